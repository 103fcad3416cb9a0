/* Small matrix products on both branches at once, with one vector of the batch in each lane. */
#pragma once

#include "kernels/multipole/multipole.h"
#include "kernels/vector.h"

#define NODE_PITCH ARKLT_NODE_PITCH(sizeof(real))
#define TILE ((size_t)4) /* rows at once: with two branches, enough sums to hide the latency */
#define TALL_TILE ((size_t)6)

/* Steps between weights. They are constants wherever a product is inlined. */
typedef struct {
  size_t row;
  size_t column;
  size_t branch; /* 0 if the branches share the matrix */
} strides;

typedef struct {
  const real *weights;
  strides step;
  const vreal *in; /* [column][branch] */
  size_t columns;
} product;

ARKLT_INLINE void sum_tile(const product *products, size_t count, size_t first, size_t rows,
                           vreal *out) {
  vreal sums[2 * TALL_TILE];
  ARKLT_UNROLL
  for (size_t i = 0; i < 2 * rows; i++)
    sums[i] = (vreal){0};
  ARKLT_UNROLL
  for (size_t k = 0; k < count; k++) {
    const strides step = products[k].step;
    const real *weights = products[k].weights + first * step.row;
    const vreal *in = products[k].in;
    for (const vreal *end = in + 2 * products[k].columns; in < end; in += 2) {
      ARKLT_UNROLL
      for (size_t i = 0; i < 2 * rows; i++)
        sums[i] += weights[i / 2 * step.row + i % 2 * step.branch] * in[i % 2];
      weights += step.column;
    }
  }
  ARKLT_UNROLL
  for (size_t i = 0; i < 2 * rows; i++)
    out[2 * first + i] = sums[i];
}

/* out[row][branch] is the sum of `count` products, for an even number of rows, 4 or more. */
ARKLT_INLINE void sum_products(const product *products, size_t count, size_t rows, vreal *out) {
  size_t first = 0;
  if (rows % TILE) {
    sum_tile(products, count, 0, TALL_TILE, out);
    first = TALL_TILE;
  }
  for (; first < rows; first += TILE)
    sum_tile(products, count, first, TILE, out);
}
