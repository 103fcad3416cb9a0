/* The lane operations that the analysis kernels share, for vectors of up to 32 bytes. */
#pragma once

#include "kernels/analysis/analysis.h"
#include "kernels/vector.h"

/* These have files of their own, and join the table in choice.c. */
arklt_mixed_kernel ARKLT_FOR_SET(arklt_mixed);
arklt_search_kernel ARKLT_FOR_SET(arklt_search);
arklt_search_kernel ARKLT_FOR_SET(arklt_search_fixed);
arklt_run_cost_kernel ARKLT_FOR_SET(arklt_run_cost);

typedef uint32_t vunsigned __attribute__((vector_size(VECTOR_BYTES)));
typedef int64_t vlong __attribute__((vector_size(VECTOR_BYTES)));

/* Adding this to a float leaves the nearest integer in the low bits. */
#define ROUNDER 0x1.8p23F

/* `yes` in the lanes where the comparison `mask` holds, else `no`. */
#define SELECT(mask, yes, no)                                                                      \
  ((__typeof__(yes))(((vint)(mask) & (vint)(yes)) | (~(vint)(mask) & (vint)(no))))

ARKLT_INLINE vfloat vabs(vfloat x) {
  return (vfloat)((vint)x & INT32_MAX);
}

/* The lane-wise minimum and maximum. Both give `limit` for NaN. */
#ifdef ARKLT_SET_AVX2
#define vmin(x, limit) _mm256_min_ps(x, (float)(limit) - (vfloat){0})
#define vmax(x, limit) _mm256_max_ps(x, (float)(limit) - (vfloat){0})
#else
ARKLT_INLINE vfloat vmin(vfloat x, float limit) {
  return SELECT(x < limit, x, limit - (vfloat){0});
}

ARKLT_INLINE vfloat vmax(vfloat x, float limit) {
  return SELECT(x > limit, x, limit - (vfloat){0});
}
#endif

ARKLT_INLINE bool all_lanes(vint mask) {
#ifdef ARKLT_SET_AVX2
  return _mm256_movemask_ps((vfloat)mask) == 0xff;
#else
  return (((vlong)mask)[0] & ((vlong)mask)[1]) == -1;
#endif
}

ARKLT_INLINE float sum_of_lanes(vfloat x) {
  typedef float four __attribute__((vector_size(16)));
  four sum = __builtin_shufflevector(x, x, 0, 1, 2, 3);
#ifdef ARKLT_SET_AVX2
  sum += __builtin_shufflevector(x, x, 4, 5, 6, 7);
#endif
  sum += __builtin_shufflevector(sum, sum, 2, 3, 2, 3);
  return sum[0] + sum[1];
}

/* Fewer than FLOAT_LANES values; the other lanes are 0. */
ARKLT_INLINE vfloat load_rest(const float *from, size_t count) {
  vfloat v = {0};
  if (count)
    memcpy(&v, from, count * sizeof(float));
  return v;
}
