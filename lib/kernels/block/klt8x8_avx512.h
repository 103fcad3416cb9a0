/* The loads and stores of the AVX-512 layer: a vector holds the same row of two blocks. Each
 * function does for both blocks what its twin in klt8x8_avx2.h does for one. */
#pragma once

#include "kernels/block/klt8x8.h"

#define STEP_BLOCKS 2
#define MASKS_STORES true
#define PICKS_WORDS 1
#define BROADCASTS_LOADS 0
#define KEEPS_ORDER 0
#define SCALES_LANES 0

typedef __m512 row;
typedef __m512i integers;

ARKLT_INLINE row row_of(const void *lanes) {
  return _mm512_broadcast_f32x8(_mm256_loadu_ps(lanes));
}

#define permute_quarters _mm512_permutex_epi64

ARKLT_INLINE row row_swap_halves(row x) {
  return (row)permute_quarters((integers)x, 0x4e);
}

ARKLT_INLINE row permute_lanes(row x, integers order) {
  return _mm512_permutexvar_ps(_mm512_mask_add_epi32(order, 0xff00, order, _mm512_set1_epi32(8)),
                               x);
}

ARKLT_INLINE row load_row(const float *from, ptrdiff_t next) {
  return _mm512_insertf32x8(_mm512_castps256_ps512(_mm256_loadu_ps(from)),
                            _mm256_loadu_ps((const void *)((const uint8_t *)from + next)), 1);
}

ARKLT_INLINE void store_row(void *to, ptrdiff_t next, row x) {
  _mm256_storeu_ps(to, _mm512_castps512_ps256(x));
  _mm256_storeu_ps((void *)((uint8_t *)to + next), _mm512_extractf32x8_ps(x, 1));
}

/* The eight bytes of each block, from one load; the second block's lie SECOND_BYTES further on. */
#define SECOND_BYTES _mm512_maskz_set1_epi16(0xffff0000, 8)
ARKLT_INLINE integers load_bytes(const uint8_t *from) {
  return _mm512_broadcast_i32x4(_mm_loadu_si128((const void *)from));
}

ARKLT_INLINE integers load_window(const uint8_t *from, ptrdiff_t next, size_t size) {
  const void *first = from;
  const void *second = from + next;
  if (size == 8)
    return _mm512_mask_broadcastq_epi64(_mm512_broadcastq_epi64(_mm_loadl_epi64(first)), 0xf0,
                                        _mm_loadl_epi64(second));
  if (size == 16)
    return _mm512_mask_broadcast_i32x4(_mm512_broadcast_i32x4(_mm_loadu_si128(first)), 0xff00,
                                       _mm_loadu_si128(second));
  return _mm512_inserti64x4(_mm512_castsi256_si512(_mm256_loadu_si256(first)),
                            _mm256_loadu_si256(second), 1);
}

ARKLT_INLINE integers shuffle_into(integers x, integers window, integers control) {
  return _mm512_mask_shuffle_epi8(x, ~_mm512_movepi8_mask(control), window, control);
}

/* The words that `order` names among the `own` bytes of each block's row; other bytes read as 0. */
ARKLT_INLINE integers pick_words(const uint8_t *from, ptrdiff_t next, uint32_t own,
                                 integers order) {
  return _mm512_permutex2var_epi16(
      _mm512_castsi256_si512(_mm256_maskz_loadu_epi8(own, from)),
      order | _mm512_maskz_set1_epi16(0xffff0000, 32),
      _mm512_castsi256_si512(_mm256_maskz_loadu_epi8(own, from + next)));
}

ARKLT_INLINE void store_four(uint8_t *const to[4], integers x) {
  _mm_storeu_si128((void *)to[0], _mm512_castsi512_si128(x));
  _mm_storeu_si128((void *)to[1], _mm512_extracti32x4_epi32(x, 1));
  _mm_storeu_si128((void *)to[2], _mm512_extracti32x4_epi32(x, 2));
  _mm_storeu_si128((void *)to[3], _mm512_extracti32x4_epi32(x, 3));
}

ARKLT_INLINE void store_windows(uint8_t *first, uint8_t *second, ptrdiff_t next, size_t size,
                                integers x) {
  (void)size;
  store_four((uint8_t *[]){first, second, first + next, second + next}, x);
}

ARKLT_INLINE void store_bytes(uint8_t *const to[4], integers control, integers x) {
  const integers rows = _mm512_setr_epi32(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
  store_four(to, _mm512_shuffle_epi8(_mm512_permutexvar_epi32(rows, x), control));
}

/* A masked store may overhang the row, so here the second window follows the first directly. */
ARKLT_INLINE void merge_windows(uint8_t *first, ptrdiff_t second, ptrdiff_t next, size_t size,
                                integers control, integers x) {
  (void)second;
  (void)size;
  const __mmask32 own = ~_mm256_movepi8_mask(_mm512_castsi512_si256(control));
  _mm256_mask_storeu_epi8(first, own, _mm512_castsi512_si256(x));
  _mm256_mask_storeu_epi8(first + next, own, _mm512_extracti64x4_epi64(x, 1));
}
