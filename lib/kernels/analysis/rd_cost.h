/* What the search kernels share: loading a block into each lane, and the rate-distortion cost of a
 * vector of coefficients, which come in units of the step. */
#pragma once

#include "kernels/analysis/lanes.h"
#include "kernels/cells.h"

#define LAST_LEVEL (ARKLT_RATE_LEVELS - 1)

/* A float's bits, less this many low ones, are its logarithm in fixed point. */
#define LOG_SHIFT 8

ARKLT_INLINE vfloat look_up(const float table[ARKLT_RATE_LEVELS], vfloat rounded) {
#ifdef ARKLT_SET_AVX2
  return _mm256_permutevar8x32_ps(_mm256_loadu_ps(table), (__m256i)rounded);
#else
  const vint levels = (vint)rounded & LAST_LEVEL;
  return (vfloat){table[levels[0]], table[levels[1]], table[levels[2]], table[levels[3]]};
#endif
}

ARKLT_INLINE vfloat round_level(vfloat size) {
  return (size + (ARKLT_SEARCH_ROUNDING - 0.5F)) + ROUNDER;
}

typedef struct {
  vfloat errors;
  vfloat rates;
  vunsigned octaves;
} rd_sums;

ARKLT_INLINE void add_cost(rd_sums *b, vfloat c, const arklt_rate_table *rates) {
  const vfloat size = vabs(c);
  const vfloat rounded = round_level(size);
  const vfloat level = rounded - ROUNDER;
  b->errors += (size - level) * (size - level);
  b->rates += look_up(rates->rate, vmin(rounded, ROUNDER + LAST_LEVEL));
  b->octaves += (vunsigned)vmax(level, LAST_LEVEL) >> LOG_SHIFT;
}

ARKLT_INLINE vfloat total(const rd_sums *b, size_t charges) {
  const vunsigned min = (vunsigned)((vfloat){0} + LAST_LEVEL) >> LOG_SHIFT;
  const vfloat octaves =
      __builtin_convertvector((vint)(b->octaves - min * (uint32_t)charges), vfloat);
  return b->errors + b->rates + octaves * (ARKLT_OCTAVE_RATE * 0x1p-23F * (1 << LOG_SHIFT));
}

/* Where the blocks of one vector lie, for load_modes(). Spare lanes repeat the last block. */
ARKLT_INLINE void place_blocks(const arklt_search *s, size_t first, uint32_t at[FLOAT_LANES]) {
  for (size_t lane = 0; lane < FLOAT_LANES; lane++) {
    const size_t place = first + lane < s->count ? first + lane : s->count - 1;
    at[lane % 4 * CELLS + lane / 4] =
        s->order[place] * s->width * s->height * (uint32_t)sizeof(float);
  }
}

/* Four modes from `first` on, times `scale`, with a block in each lane. */
ARKLT_INLINE void load_modes(const arklt_search *s, const uint32_t at[FLOAT_LANES], size_t first,
                             vfloat scale, vfloat modes[4]) {
  vfloat v[4];
  ARKLT_UNROLL
  for (size_t k = 0; k < 4; k++)
    v[k] = load_cells((const uint8_t *)(s->blocks + first), at + k * CELLS);
  transpose_quarters(v);
  ARKLT_UNROLL
  for (size_t k = 0; k < 4; k++)
    modes[k] = v[k] * scale;
}
