/* The loads and stores of the AVX-512 layer: a vector holds the same row of two blocks. Each
 * function does for both blocks what its twin in eight_avx2.h does for one. */
#pragma once

#include "kernels/block/eight.h"

#define STEP_BLOCKS 2
#define SIMD(name) _mm512_##name
#define MASKS_STORES true

typedef __m512 row;
typedef __m512i integers;

ARKLT_INLINE row row_of(const void *lanes) {
  return _mm512_broadcast_f32x8(_mm256_loadu_ps(lanes));
}

#define permute_quarters _mm512_permutex_epi64

ARKLT_INLINE row permute_lanes(row x, integers order) {
  return _mm512_permutexvar_ps(_mm512_mask_add_epi32(order, 0xff00, order, _mm512_set1_epi32(8)),
                               x);
}

/* The shuffles between two rows of one block and one row of two blocks. */
typedef struct {
  integers to_block[2];
  integers to_branch[2];
} mode_access;

static mode_access mode_access_for(uint32_t sum_parity) {
  const integers low = _mm512_setr_epi64(0, 1, 2, 3, 8, 9, 10, 11);
  const integers four = _mm512_set1_epi64(4);
  const integers first = low ^ _mm512_set1_epi64(sum_parity ? 8 : 0);
  const integers sums = low ^ _mm512_set1_epi64(sum_parity ? 4 : 0);
  return (mode_access){{first, first ^ four}, {sums, sums ^ four}};
}

ARKLT_INLINE row choose(row a, integers order, row b) {
  return (row)_mm512_permutex2var_pd((__m512d)a, order, (__m512d)b);
}

ARKLT_INLINE void store_modes(const mode_access *a, step s, ptrdiff_t pair, const row modes[2]) {
  float *to = s.coefficients + 16 * pair;
  store_float(to, choose(modes[0], a->to_block[0], modes[1]));
  store_float(to + s.next_coefficients, choose(modes[0], a->to_block[1], modes[1]));
}

ARKLT_INLINE void load_modes(const mode_access *a, step s, ptrdiff_t pair, row modes[2]) {
  const row first = load_float(s.coefficients + 16 * pair);
  const row second = load_float(s.coefficients + 16 * pair + s.next_coefficients);
  modes[0] = choose(first, a->to_branch[0], second);
  modes[1] = choose(first, a->to_branch[1], second);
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

ARKLT_INLINE void store_floats(uint8_t *to, ptrdiff_t next, row x) {
  _mm256_storeu_ps((void *)to, _mm512_castps512_ps256(x));
  _mm256_storeu_ps((void *)(to + next), _mm512_extractf32x8_ps(x, 1));
}

ARKLT_INLINE void store_windows(uint8_t *first, uint8_t *second, ptrdiff_t next, size_t size,
                                integers x) {
  if (size == 8) {
    const __m256i both = _mm512_castsi512_si256(
        _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 4, 2, 6, 0, 0, 0, 0), x));
    if (next == 8) {
      _mm256_storeu2_m128i((void *)second, (void *)first, both);
      return;
    }
    memcpy(first, &(int64_t){both[0]}, size);
    memcpy(first + next, &(int64_t){both[1]}, size);
    memcpy(second, &(int64_t){both[2]}, size);
    memcpy(second + next, &(int64_t){both[3]}, size);
  } else {
    _mm_storeu_si128((void *)first, _mm512_castsi512_si128(x));
    _mm_storeu_si128((void *)second, _mm512_extracti32x4_epi32(x, 1));
    _mm_storeu_si128((void *)(first + next), _mm512_extracti32x4_epi32(x, 2));
    _mm_storeu_si128((void *)(second + next), _mm512_extracti32x4_epi32(x, 3));
  }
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
