/* The arithmetic of dyadic.c on one group.
 *
 * Nothing is transposed. Loading leaves the horizontal sums and differences in alternate lanes, as
 * even and odd modes alternate. The vertical pass is then plain vector arithmetic. The horizontal
 * pass multiplies each pair of a sum and a difference by that pair's weights in all the modes. It
 * broadcasts the pairs of wide blocks from memory, and shuffles those of narrow ones. */
#pragma once

#include "kernels/block/dyadic_x86.h"

#define MAX_SIDE ARKLT_MAX_DYADIC_SIDE
#define MAX_PANELS (MAX_SIDE / PANEL)
#define ROWS ARKLT_PRODUCT_ROWS
#define MAX_SHUFFLED_WIDTH 8
#define NOTHING (-(vfloat){0}) /* the zero that the compiler may leave out of a sum */
#define PAGE 4096
#define UNROLL_BY(count) _Pragma(#count)

typedef struct {
  sample_access samples;
  vfloat shuffled[4]; /* the horizontal weights of a narrow block */
  vfloat offset;      /* in the lanes of the sums */
  const float *paired;
  const float *vertical[2];
  ptrdiff_t stride;
  size_t branch_at[2]; /* where each branch has its row in a pair of coefficient rows */
} context;

ARKLT_INLINE size_t panels_of(shape s) {
  return s.width > PANEL ? s.width / PANEL : 1;
}

ARKLT_INLINE size_t rows_of(shape s) {
  return s.flat ? ROWS / 2 : ROWS;
}

/* The butterflies leave the multipliers idle. The widest blocks have products enough to hide them,
 * so there each group does those of its neighbour during its horizontal pass. */
ARKLT_INLINE bool overlaps(shape s) {
  return s.kind == LAYOUT_BYTES && s.width == MAX_SIDE && !s.flat;
}

/* Keeps the sums of a long product in turn, which pays with sixteen registers. */
ARKLT_INLINE vfloat in_turn(shape s, vfloat sum) {
  return overlaps(s) && VECTOR_BYTES == 32 ? in_order(sum) : sum;
}

ARKLT_INLINE slice add(slice a, slice b) {
  return (slice){{a.half[0] + b.half[0], a.half[1] + b.half[1]}};
}

ARKLT_INLINE slice subtract(slice a, slice b) {
  return (slice){{a.half[0] - b.half[0], a.half[1] - b.half[1]}};
}

/* Up to ROWS rows of one branch's product, from row `first` on, added to `start`. */
ARKLT_INLINE void vertical_products(const float *matrix, shape s, size_t first, const slice *in,
                                    size_t pitch, vfloat start, slice out[ROWS]) {
  const size_t order = s.height / 2;
  const size_t rows = rows_of(s);
  matrix += first * order;
  ARKLT_UNROLL
  for (size_t i = 0; i < rows; i++)
    out[i] = (slice){{start, start}};
  for (size_t left = order; left; left -= rows) {
    ARKLT_UNROLL
    for (size_t k = 0; k < rows; k++, matrix += ROWS, in += pitch) {
      ARKLT_UNROLL
      for (size_t i = 0; i < rows; i++) {
        out[i].half[0] = in_turn(s, out[i].half[0] + matrix[i] * in->half[0]);
        out[i].half[1] = in_turn(s, out[i].half[1] + matrix[i] * in->half[1]);
      }
    }
  }
}

/* Lane h needs the lanes h, h^2, h^4 and h^6 of its block; see klt8x8_passes.h. */
ARKLT_INLINE vfloat shuffled_products(const context *c, shape s, vfloat x) {
  const vfloat swapped = swap_pairs(x);
  if (s.width == 4)
    return x * c->shuffled[0] + swapped * c->shuffled[1];
  const vfloat across = swap_fours(x * c->shuffled[2] + swapped * c->shuffled[3]);
  return x * c->shuffled[0] + (swapped * c->shuffled[1] + across);
}

/* Adds the products of pair k to ROWS rows of a panel of wide blocks. The rows of its first block
 * start at `rows`, and those of the next `next` floats further on. */
ARKLT_INLINE void add_pair(const float *paired, shape s, size_t panel, size_t k,
                           const float *const rows[ROWS], size_t next, slice out[ROWS]) {
  ARKLT_UNROLL
  for (size_t i = 0; i < ROWS; i++) {
    ARKLT_UNROLL
    for (size_t j = 0; j < 2; j++) {
      const size_t block = j * FLOAT_LANES / s.width;
      const size_t mode = panel * PANEL + j * FLOAT_LANES % s.width;
      out[i].half[j] = in_turn(s, out[i].half[j] + broadcast_pair(rows[i] + block * next + 2 * k) *
                                                       load_float(paired + k * s.width + mode));
    }
  }
}

/* Where half `j` of row `first + i` of a panel lies among the group's coefficients. */
ARKLT_INLINE size_t coefficient_at(const context *c, shape s, size_t panel, size_t first, size_t i,
                                   size_t j) {
  const size_t x = j * FLOAT_LANES;
  return x / s.width * s.width * s.height + (first + i / 2 * 2) * s.width + c->branch_at[i % 2] +
         panel * PANEL + x % s.width;
}

/* Each array is `[row * panels + panel]`, with the branches' rows in turn. */
typedef struct {
  slice folded[MAX_SIDE * MAX_PANELS]; /* between the butterflies and the vertical pass */
  slice half[MAX_SIDE * MAX_PANELS];   /* between the passes */
} group;

/* The butterflies between `folded` and rows k and height - 1 - k of a panel's samples. */
ARKLT_INLINE void butterflies(const context *c, shape s, uint8_t *samples, size_t panel, size_t k,
                              slice *folded, bool forward) {
  uint8_t *const rows[2] = {samples + (ptrdiff_t)k * c->stride,
                            samples + (ptrdiff_t)(s.height - 1 - k) * c->stride};
  slice *sum = &folded[2 * k * panels_of(s) + panel];
  slice *difference = sum + panels_of(s);
  if (forward) {
    const slice top = load_folded(&c->samples, s, rows[0], panel);
    const slice bottom = load_folded(&c->samples, s, rows[1], panel);
    *sum = subtract(add(top, bottom), (slice){{c->offset, c->offset}});
    *difference = subtract(top, bottom);
  } else {
    store_unfolded(&c->samples, s, rows, panel, add(*sum, *difference),
                   subtract(*sum, *difference));
  }
}

ARKLT_INLINE void all_butterflies(const context *c, shape s, uint8_t *samples, slice *folded,
                                  bool forward) {
  UNROLL_BY(GCC unroll 2)
  for (size_t k = 0; k < s.height / 2; k++) {
    butterflies(c, s, samples, 0, k, folded, forward);
    if (s.width > PANEL)
      butterflies(c, s, samples, 1, k, folded, forward);
  }
}

ARKLT_INLINE void transform_columns(const context *c, shape s, const slice *in, slice *out,
                                    bool forward) {
  const size_t panels = panels_of(s);
  for (size_t panel = 0; panel < panels; panel++)
    for (size_t first = 0; first < s.height / 2; first += ROWS) {
      ARKLT_UNROLL
      for (size_t branch = 0; branch < 2; branch++) {
        slice rows[ROWS];
        vertical_products(c->vertical[branch], s, first, in + branch * panels + panel, 2 * panels,
                          forward || branch ? NOTHING : c->offset, rows);
        ARKLT_UNROLL
        for (size_t i = 0; i < rows_of(s); i++)
          out[(2 * (first + i) + branch) * panels + panel] = rows[i];
      }
    }
}

/* The horizontal pass of ROWS rows of a panel, from `half` to the coefficients or back. The same
 * rows of `folded` meanwhile come from the samples of `neighbour` or go to them, unless it is NULL.
 */
ARKLT_INLINE void transform_rows(const context *c, shape s, size_t panel, size_t first, group *g,
                                 float *coefficients, uint8_t *neighbour, bool forward) {
  const size_t area = s.width * s.height;
  const size_t panels = panels_of(s);
  const size_t next = forward ? s.width : area;
  const float *paired = c->paired;
  const float *rows[ROWS];
  slice x[ROWS];
  ARKLT_UNROLL
  for (size_t i = 0; i < ROWS; i++) {
    rows[i] = forward ? (const float *)&g->half[(first + i) * panels]
                      : coefficients + coefficient_at(c, s, 0, first, i, 0);
    x[i] = (slice){{NOTHING, NOTHING}};
  }
  if (overlaps(s)) {
    ARKLT_OPAQUE(paired);
    UNROLL_BY(GCC unroll 16)
    for (size_t k = 0; k < MAX_SIDE / 2; k++) {
      if (neighbour && k % (MAX_SIDE / 4) == 0)
        butterflies(c, s, neighbour, panel, first / 2 + k / (MAX_SIDE / 4), g->folded, forward);
      add_pair(paired, s, panel, k, rows, next, x);
    }
  } else if (s.width > MAX_SHUFFLED_WIDTH) {
    UNROLL_BY(GCC unroll 4)
    for (size_t k = 0; k < s.width / 2; k++)
      add_pair(paired, s, panel, k, rows, next, x);
  }
  ARKLT_UNROLL
  for (size_t i = 0; i < ROWS; i++) {
    ARKLT_UNROLL
    for (size_t j = 0; j < 2; j++) {
      vfloat *inner = &g->half[(first + i) * panels + panel].half[j];
      float *outer = coefficients + coefficient_at(c, s, panel, first, i, j);
      if (s.width <= MAX_SHUFFLED_WIDTH)
        x[i].half[j] = shuffled_products(c, s, forward ? *inner : load_rows(s, outer, area));
      if (forward)
        store_rows(s, outer, area, x[i].half[j]);
      else
        *inner = x[i].half[j];
    }
  }
  prefetch_span(coefficients + (first * panels + panel * ROWS) * PANEL, PAGE,
                ROWS * PANEL * sizeof(float));
}

/* Both passes, from `folded` to the coefficients or back. */
ARKLT_INLINE void transform_group(const context *c, shape s, group *g, float *coefficients,
                                  uint8_t *neighbour, bool forward) {
  if (forward)
    transform_columns(c, s, g->folded, g->half, true);
  const bool both = overlaps(s) && s.width > PANEL; /* quicker with a constant panel */
  for (size_t panel = 0; panel < panels_of(s); panel += 1 + both)
    for (size_t first = 0; first < s.height; first += ROWS) {
      transform_rows(c, s, panel, first, g, coefficients, neighbour, forward);
      if (both)
        transform_rows(c, s, 1, first, g, coefficients, neighbour, forward);
    }
  if (!forward)
    transform_columns(c, s, g->half, g->folded, false);
}
