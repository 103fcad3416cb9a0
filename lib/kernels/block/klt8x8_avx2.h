/* The loads and stores of the AVX2 layer: a vector holds one row of one block. */
#pragma once

#include "kernels/block/klt8x8.h"

#define STEP_BLOCKS 1
#define MASKS_STORES false
#define PICKS_WORDS 0
#define BROADCASTS_LOADS 1
#define KEEPS_ORDER 1
#define SCALES_LANES 1

typedef __m256 row;
typedef __m256i integers;

ARKLT_INLINE row row_of(const void *lanes) {
  return load_float(lanes);
}

ARKLT_INLINE row load_pair(const float *from) {
  double pair;
  memcpy(&pair, from, sizeof pair);
  return (row)_mm256_set1_pd(pair);
}

/* Adds the products of all pairs but the first. */
ARKLT_INLINE row add_later_products(row sum, const row weights[4], const float *from) {
  ARKLT_UNROLL
  for (size_t k = 1; k < 4; k++)
    sum = _mm256_fmadd_ps(load_pair(from + 2 * k), weights[k], sum);
  return sum;
}

ARKLT_INLINE row load_paired_products(const row weights[4], const float *from) {
  return add_later_products(load_pair(from) * weights[0], weights, from);
}

/* The same weights, with a tiny one in place of any that is about 0. */
ARKLT_INLINE row as_divisors(row weights) {
  const row tiny = _mm256_set1_ps(0x1p-32F);
  return _mm256_blendv_ps(weights, tiny, (row)(weights * weights < tiny * tiny));
}

ARKLT_INLINE void store_row(void *to, ptrdiff_t next, row x) {
  (void)next;
  store_float(to, x);
}

#define permute_quarters _mm256_permute4x64_epi64

ARKLT_INLINE row row_swap_halves(row x) {
  return _mm256_permute2f128_ps(x, x, 1);
}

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

/* Stores two rows of two blocks. `x` holds four bytes of the first row of each block, and then of
 * the second row, in every cell. */
ARKLT_INLINE void store_joined(uint8_t *first, uint8_t *second, integers x) {
  const __m128i natural = _mm_setr_epi8(0, 2, 8, 10, 11, 9, 3, 1, 4, 6, 12, 14, 15, 13, 7, 5);
  store_windows(
      first, second, 0, 16,
      _mm256_shuffle_epi8(permute_quarters(x, 0xd8), _mm256_broadcastsi128_si256(natural)));
}

/* Converting NaN, or a value beyond 32 bits, raises the processor's flag for invalid operations.
 * The first function clears it, and returns the caller's flags for the second to put back. */
ARKLT_INLINE uint32_t watch_conversions(void) {
  const uint32_t flags = _mm_getcsr();
  _mm_setcsr(flags & ~(uint32_t)_MM_EXCEPT_INVALID);
  __asm__ volatile("" ::: "memory");
  return flags;
}

ARKLT_INLINE bool conversions_were_valid(uint32_t flags) {
  __asm__ volatile("" ::: "memory");
  const bool valid = !(_mm_getcsr() & _MM_EXCEPT_INVALID);
  _mm_setcsr(flags);
  return valid;
}
