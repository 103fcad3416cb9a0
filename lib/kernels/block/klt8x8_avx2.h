/* The loads and stores of the AVX2 layer: a vector holds one row of one block. */
#pragma once

#include "kernels/block/klt8x8.h"

#define STEP_BLOCKS 1
#define MASKS_STORES false
#define PICKS_WORDS 0

typedef __m256 row;
typedef __m256i integers;

ARKLT_INLINE row row_of(const void *lanes) {
  return load_float(lanes);
}

ARKLT_INLINE row load_row(const float *from, ptrdiff_t next) {
  (void)next;
  return load_float(from);
}

ARKLT_INLINE void store_row(void *to, ptrdiff_t next, row x) {
  (void)next;
  store_float(to, x);
}

#define permute_quarters _mm256_permute4x64_epi64

ARKLT_INLINE row permute_lanes(row x, integers order) {
  return _mm256_permutevar8x32_ps(x, order);
}

/* `size` bytes, 8, 16 or 32, of each block, repeated across its half of the vector. */
ARKLT_INLINE integers load_window(const uint8_t *from, ptrdiff_t next, size_t size) {
  (void)next;
  if (size == 8)
    return _mm256_broadcastq_epi64(_mm_loadl_epi64((const void *)from));
  if (size == 16)
    return _mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)from));
  return (integers)row_of(from);
}

#define SECOND_BYTES _mm256_setzero_si256()
ARKLT_INLINE integers load_bytes(const uint8_t *from) {
  return load_window(from, 0, 8);
}

/* Fills the zero bytes of `x` that `control` names from `window`. */
ARKLT_INLINE integers shuffle_into(integers x, integers window, integers control) {
  return x | _mm256_shuffle_epi8(window, control);
}

/* Stores the first `size` bytes, 8 or 16, of each block's two cells. */
ARKLT_INLINE void store_windows(uint8_t *first, uint8_t *second, ptrdiff_t next, size_t size,
                                integers x) {
  (void)next;
  if (size == 8) {
    _mm_storel_epi64((void *)first, _mm256_castsi256_si128(x));
    _mm_storel_epi64((void *)second, _mm256_extracti128_si256(x, 1));
  } else {
    _mm256_storeu2_m128i((void *)second, (void *)first, x);
  }
}

/* The same for two windows of one row, keeping the bytes whose `control` has its top bit set. */
ARKLT_INLINE void merge_windows(uint8_t *first, ptrdiff_t second, ptrdiff_t next, size_t size,
                                integers control, integers x) {
  const integers old = _mm256_blend_epi32(load_window(first, next, size),
                                          load_window(first + second, next, size), 0xf0);
  store_windows(first, first + second, next, size, _mm256_blendv_epi8(x, old, control));
}

/* `x` holds four bytes of each of four rows in every cell; `control` orders a row's eight. */
ARKLT_INLINE void store_bytes(uint8_t *const to[4], integers control, integers x) {
  x = _mm256_shuffle_epi8(_mm256_permutevar8x32_epi32(x, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7)),
                          control);
  const __m128i high = _mm256_extracti128_si256(x, 1);
  _mm_storel_epi64((void *)to[0], _mm256_castsi256_si128(x));
  _mm_storeh_pi((void *)to[1], (__m128)_mm256_castsi256_si128(x));
  _mm_storel_epi64((void *)to[2], high);
  _mm_storeh_pi((void *)to[3], (__m128)high);
}
