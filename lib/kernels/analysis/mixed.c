/* Float 8x8 blocks, each through its own pair of matrices. */
#include "kernels/analysis/lanes.h"

#include <stdalign.h>

#define VECTORS (64 / FLOAT_LANES)
#define PREFETCH_BYTES 2048

/* For each lane of vector j of a block: the entry of `matrix` in that row and column k, and the
 * entry in row k and that column. */
#ifdef ARKLT_SET_AVX512
ARKLT_INLINE vfloat from_column(const float *matrix, size_t j, size_t k) {
  const vint rows = {0, 0, 0, 0, 0, 0, 0, 0, 8, 8, 8, 8, 8, 8, 8, 8};
  return _mm512_permutexvar_ps((__m512i)(rows + (int32_t)k), load_float(matrix + j * FLOAT_LANES));
}

ARKLT_INLINE vfloat from_row(const float *matrix, size_t j, size_t k) {
  (void)j;
  return _mm512_broadcast_f32x8(_mm256_loadu_ps(matrix + 8 * k));
}
#else
ARKLT_INLINE vfloat from_column(const float *matrix, size_t j, size_t k) {
  return matrix[j * FLOAT_LANES / 8 * 8 + k] - (vfloat){0};
}

ARKLT_INLINE vfloat from_row(const float *matrix, size_t j, size_t k) {
  return load_float(matrix + 8 * k + j * FLOAT_LANES % 8);
}
#endif

ARKLT_INLINE void multiply(const float *restrict left, const float *restrict right,
                           float *restrict product) {
  ARKLT_UNROLL
  for (size_t j = 0; j < VECTORS; j++) {
    vfloat halves[2];
    ARKLT_UNROLL
    for (size_t k = 0; k < 8; k++) {
      const vfloat term = from_column(left, j, k) * from_row(right, j, k);
      halves[k % 2] = k < 2 ? term : halves[k % 2] + term;
    }
    store_float(product + j * FLOAT_LANES, halves[0] + halves[1]);
  }
}

void ARKLT_FOR_SET(arklt_mixed_8x8)(const arklt_matrix_8x8 *left, const arklt_matrix_8x8 *right,
                                    const uint8_t *choices, size_t count, const float *in,
                                    float *out) {
  for (size_t i = 0; i < count; i++, in += 64, out += 64) {
    alignas(ARKLT_CACHE_LINE) float between[64];
    ARKLT_UNROLL
    for (ptrdiff_t line = 0; line < 256; line += ARKLT_CACHE_LINE) {
      prefetch_at(in, PREFETCH_BYTES + line);
      prefetch_at(out, PREFETCH_BYTES + line);
    }
    multiply(left[choices[i] / 16], in, between);
    multiply(between, right[choices[i] % 16], out);
  }
}
