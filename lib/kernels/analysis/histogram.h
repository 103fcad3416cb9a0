/* Counts levels by their position in a block. */
#pragma once

#include "kernels/analysis/lanes.h"

/* Levels are counted in runs of this many positions, a batch of rows at a time. Up to SMALL, as
 * most levels of a picture are, they are counted in bytes. */
#define RUN 64
#define BATCH_LEVELS 1024
#define SMALL 4

/* The counts in one run of the levels from -SMALL to SMALL, for up to UINT8_MAX rows. */
typedef uint8_t small_counts[2 * SMALL + 1][RUN];

ARKLT_INLINE void count_level(arklt_bins counts, int32_t level) {
  const uint32_t bin = (uint32_t)(level + ARKLT_ZERO_BIN);
  counts[bin < 2 * ARKLT_ZERO_BIN ? bin : 0]++;
}

#ifdef ARKLT_SET_AVX2
typedef uint8_t vcount __attribute__((vector_size(VECTOR_BYTES)));
typedef int8_t vbyte __attribute__((vector_size(VECTOR_BYTES)));

/* VECTOR_BYTES levels, saturated. */
ARKLT_INLINE vbyte pack_levels(const int32_t *levels) {
  typedef long long integers __attribute__((vector_size(VECTOR_BYTES)));
  integers v[4];
  ARKLT_UNROLL
  for (size_t i = 0; i < 4; i++)
    v[i] = (integers)load_float(levels + i * FLOAT_LANES);
  const integers packed =
      _mm256_packs_epi16(_mm256_packs_epi32(v[0], v[1]), _mm256_packs_epi32(v[2], v[3]));
  return (vbyte)_mm256_permutevar8x32_epi32(packed, (integers)(vint){0, 4, 1, 5, 2, 6, 3, 7});
}

/* Counts one run of each row. The levels from `count` to RUN are 0. */
static inline void count_runs(const int32_t *levels, size_t count, size_t pitch, size_t rows,
                              small_counts small, arklt_bins *counts) {
  uint32_t larger[BATCH_LEVELS / RUN][RUN / VECTOR_BYTES];
  (void)count;
  for (size_t i = 0; i < RUN; i += VECTOR_BYTES) {
    vcount sums[2 * SMALL + 1];
    ARKLT_UNROLL
    for (int k = 0; k <= 2 * SMALL; k++)
      sums[k] = (vcount)load_float(small[k] + i);
    for (size_t row = 0; row < rows; row++) {
      const vbyte level = pack_levels(levels + row * pitch + i);
      ARKLT_UNROLL
      for (int k = 0; k <= 2 * SMALL; k++)
        sums[k] -= k == SMALL ? (vcount){0} : (vcount)(level == (int8_t)(k - SMALL));
      /* Moves the small levels to the top of the range. */
      const vbyte moved = (vbyte)((vcount)level + (INT8_MAX - SMALL));
      larger[row][i / VECTOR_BYTES] =
          (uint32_t)_mm256_movemask_epi8((__m256i)(moved < INT8_MAX - 2 * SMALL));
    }
    ARKLT_UNROLL
    for (int k = 0; k <= 2 * SMALL; k++)
      store_float(small[k] + i, (vfloat)sums[k]);
  }
  for (size_t row = 0; row < rows; row++, levels += pitch)
    for (uint64_t left = larger[row][0] | (uint64_t)larger[row][1] << 32; left; left &= left - 1)
      count_level(counts[__builtin_ctzll(left)], levels[__builtin_ctzll(left)]);
}
#else
static inline void count_runs(const int32_t *levels, size_t count, size_t pitch, size_t rows,
                              small_counts small, arklt_bins *counts) {
  (void)small;
  for (size_t row = 0; row < rows; row++, levels += pitch)
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++)
      count_level(counts[i], levels[i]);
}
#endif
