/* What the files of this folder give to their instruction set's table, and their lane operations.
 */
#pragma once

#include "kernels/analysis/analysis.h"
#include "kernels/vector.h"

extern const arklt_level_kernels ARKLT_FOR_SET(arklt_float_levels);
extern const arklt_level_kernels ARKLT_FOR_SET(arklt_double_levels);
extern const arklt_choice_kernels ARKLT_FOR_SET(arklt_choice_kernels);
arklt_sum_kernel ARKLT_FOR_SET(arklt_sum);
arklt_pairs_kernel ARKLT_FOR_SET(arklt_add_pairs);
arklt_mixed_kernel ARKLT_FOR_SET(arklt_mixed_8x8);
arklt_search_kernel ARKLT_FOR_SET(arklt_search);
arklt_run_cost_kernel ARKLT_FOR_SET(arklt_run_cost);

typedef int64_t vlong __attribute__((vector_size(VECTOR_BYTES)));

/* `yes` in the lanes where the comparison `mask` holds, else `no`. */
#define WHERE(mask, yes, no)                                                                       \
  ((__typeof__(yes))(((vint)(mask) & (vint)(yes)) | (~(vint)(mask) & (vint)(no))))

ARKLT_INLINE vfloat absolute(vfloat x) {
  return (vfloat)((vint)x & INT32_MAX);
}

/* Both give `limit` for NaN. */
ARKLT_INLINE vfloat at_most(vfloat x, float limit) {
  const vfloat limits = limit - (vfloat){0};
#if defined(ARKLT_SET_AVX512)
  return _mm512_min_ps(x, limits);
#elif defined(ARKLT_SET_AVX2)
  return _mm256_min_ps(x, limits);
#else
  return WHERE(x < limits, x, limits);
#endif
}

ARKLT_INLINE vfloat at_least(vfloat x, float limit) {
  const vfloat limits = limit - (vfloat){0};
#if defined(ARKLT_SET_AVX512)
  return _mm512_max_ps(x, limits);
#elif defined(ARKLT_SET_AVX2)
  return _mm256_max_ps(x, limits);
#else
  return WHERE(x > limits, x, limits);
#endif
}

ARKLT_INLINE float sum_of_lanes(vfloat x) {
#ifdef ARKLT_SET_AVX512
  return _mm512_reduce_add_ps(x);
#else
  float sum = 0;
  ARKLT_UNROLL
  for (size_t lane = 0; lane < FLOAT_LANES; lane += 4)
    sum += (x[lane] + x[lane + 2]) + (x[lane + 1] + x[lane + 3]);
  return sum;
#endif
}

/* Fewer than FLOAT_LANES values; the other lanes are 0. */
ARKLT_INLINE vfloat load_rest(const float *from, size_t count) {
  vfloat v = {0};
  if (count)
    memcpy(&v, from, count * sizeof(float));
  return v;
}
