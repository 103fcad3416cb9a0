/* The rate-distortion cost of a vector of coefficients, which come in units of the step. */
#pragma once

#include "kernels/analysis/lanes.h"

/* Adding this leaves the nearest integer in the low bits. */
#define ROUNDER 0x1.8p23F
#define LAST_LEVEL (ARKLT_RATE_LEVELS - 1)

/* A float's bits, less this many low ones, are its logarithm in fixed point. */
#define LOG_SHIFT 8

typedef uint32_t vunsigned __attribute__((vector_size(VECTOR_BYTES)));

ARKLT_INLINE vfloat look_up(const float table[ARKLT_RATE_LEVELS], vfloat rounded) {
#if defined(ARKLT_SET_AVX512)
  return _mm512_permutexvar_ps((__m512i)rounded, _mm512_broadcast_f32x8(_mm256_loadu_ps(table)));
#elif defined(ARKLT_SET_AVX2)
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

/* The cost where no level exceeds the table. It leaves out c^2, whose sum is the same for every
 * orthonormal transform: (|c| - l)^2 = c^2 + l^2 - 2 l |c|. */
ARKLT_INLINE void add_small_cost(rd_sums *b, vfloat c, const arklt_rate_table *rates) {
  const vfloat size = vabs(c);
  const vfloat rounded = round_level(size);
  b->errors += (rounded - ROUNDER) * size;
  b->rates += look_up(rates->with_square, rounded);
}

ARKLT_INLINE vfloat total_small(const rd_sums *b) {
  return b->rates - 2 * b->errors;
}
