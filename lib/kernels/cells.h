/* A vector as a row of 16-byte cells, and transposition within the cells. Moving cells to and
 * from memory does the rest of a transposition, so no shuffle crosses a cell. */
#pragma once

#include "kernels/vector.h"

#define CELL_BYTES 16
#define CELL_VALUES (CELL_BYTES / sizeof(real)) /* in a template over `real` */
#define CELLS (VECTOR_BYTES / CELL_BYTES)

#if defined(ARKLT_SET_AVX512)
#define IN_EACH_CELL(a, b, i, j, k, l)                                                             \
  __builtin_shufflevector(a, b, i, j, k, l, (i) + 4, (j) + 4, (k) + 4, (l) + 4, (i) + 8, (j) + 8,  \
                          (k) + 8, (l) + 8, (i) + 12, (j) + 12, (k) + 12, (l) + 12)

ARKLT_INLINE vfloat load_cells(const uint8_t *base, const uint32_t *at) {
  __m512 v = _mm512_castps128_ps512(_mm_loadu_ps((const void *)(base + at[0])));
  v = _mm512_insertf32x4(v, _mm_loadu_ps((const void *)(base + at[1])), 1);
  v = _mm512_insertf32x4(v, _mm_loadu_ps((const void *)(base + at[2])), 2);
  return _mm512_insertf32x4(v, _mm_loadu_ps((const void *)(base + at[3])), 3);
}

ARKLT_INLINE void store_cells(uint8_t *base, const uint32_t *at, vfloat v) {
  _mm_storeu_ps((void *)(base + at[0]), _mm512_castps512_ps128(v));
  _mm_storeu_ps((void *)(base + at[1]), _mm512_extractf32x4_ps(v, 1));
  _mm_storeu_ps((void *)(base + at[2]), _mm512_extractf32x4_ps(v, 2));
  _mm_storeu_ps((void *)(base + at[3]), _mm512_extractf32x4_ps(v, 3));
}
#elif defined(ARKLT_SET_AVX2)
#define IN_EACH_CELL(a, b, i, j, k, l)                                                             \
  __builtin_shufflevector(a, b, i, j, k, l, (i) + 4, (j) + 4, (k) + 4, (l) + 4)

ARKLT_INLINE vfloat load_cells(const uint8_t *base, const uint32_t *at) {
  return _mm256_loadu2_m128((const void *)(base + at[1]), (const void *)(base + at[0]));
}

ARKLT_INLINE void store_cells(uint8_t *base, const uint32_t *at, vfloat v) {
  _mm256_storeu2_m128((void *)(base + at[1]), (void *)(base + at[0]), v);
}
#else
#define IN_EACH_CELL(a, b, i, j, k, l) __builtin_shufflevector(a, b, i, j, k, l)

ARKLT_INLINE vfloat load_cells(const uint8_t *base, const uint32_t *at) {
  return load_float(base + at[0]);
}

ARKLT_INLINE void store_cells(uint8_t *base, const uint32_t *at, vfloat v) {
  store_float(base + at[0], v);
}
#endif

/* Lane i of the second vector, for IN_EACH_CELL. */
#define SECOND(i) (FLOAT_LANES + (i))

/* Transposes the 2 by 2 doubles in each cell of two vectors. */
ARKLT_INLINE void transpose_halves(vfloat *a, vfloat *b) {
  const vfloat first = IN_EACH_CELL(*a, *b, 0, 1, SECOND(0), SECOND(1));
  *b = IN_EACH_CELL(*a, *b, 2, 3, SECOND(2), SECOND(3));
  *a = first;
}

/* Transposes the 4 by 4 floats in each cell of four vectors. */
ARKLT_INLINE void transpose_quarters(vfloat v[4]) {
  const vfloat a = v[0];
  const vfloat c = v[2];
  v[0] = IN_EACH_CELL(a, v[1], 0, SECOND(0), 1, SECOND(1));
  v[2] = IN_EACH_CELL(a, v[1], 2, SECOND(2), 3, SECOND(3));
  v[1] = IN_EACH_CELL(c, v[3], 0, SECOND(0), 1, SECOND(1));
  v[3] = IN_EACH_CELL(c, v[3], 2, SECOND(2), 3, SECOND(3));
  transpose_halves(&v[0], &v[1]);
  transpose_halves(&v[2], &v[3]);
}

/* Transposes floats or doubles: `count` vectors with as many values in a cell. */
ARKLT_INLINE void transpose_cells(vfloat *v, size_t count) {
  if (count == 2)
    transpose_halves(&v[0], &v[1]);
  else
    transpose_quarters(v);
}
