/* The lane operations that the analysis kernels share. */
#pragma once

#include "kernels/analysis/analysis.h"
#include "kernels/vector.h"

/* These have files of their own, and join the table in choice.c. */
arklt_mixed_kernel ARKLT_FOR_SET(arklt_mixed_8x8);
arklt_search_kernel ARKLT_FOR_SET(arklt_search);
arklt_run_cost_kernel ARKLT_FOR_SET(arklt_run_cost);

typedef int64_t vlong __attribute__((vector_size(VECTOR_BYTES)));

/* `yes` in the lanes where the comparison `mask` holds, else `no`. */
#define SELECT(mask, yes, no)                                                                      \
  ((__typeof__(yes))(((vint)(mask) & (vint)(yes)) | (~(vint)(mask) & (vint)(no))))

ARKLT_INLINE vfloat vabs(vfloat x) {
  return (vfloat)((vint)x & INT32_MAX);
}

/* The lane-wise minimum and maximum. Both give `limit` for NaN. */
#ifdef SIMD
#define vmin(x, limit) SIMD(min_ps)(x, (float)(limit) - (vfloat){0})
#define vmax(x, limit) SIMD(max_ps)(x, (float)(limit) - (vfloat){0})
#else
ARKLT_INLINE vfloat vmin(vfloat x, float limit) {
  return SELECT(x < limit, x, limit - (vfloat){0});
}

ARKLT_INLINE vfloat vmax(vfloat x, float limit) {
  return SELECT(x > limit, x, limit - (vfloat){0});
}
#endif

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
