/* Float blocks whose sides are 4, 8, 16 or 32: samples to coefficients, or back, in one pass.
 *
 * The body works on a group: a panel of two vectors' width, which holds whole blocks side by side,
 * or a block of two panels. Small groups stay in registers, and large ones spill to the stack.
 *
 * Nothing is transposed. Loading leaves the horizontal sums and differences in alternate lanes, as
 * even and odd modes alternate. The vertical pass is then plain vector arithmetic. The horizontal
 * pass multiplies each pair of a sum and a difference by that pair's weights in all the modes. It
 * broadcasts the pairs of wide blocks from memory, and shuffles those of narrow ones. */
#include "kernels/block/dyadic.h"

#ifdef ARKLT_SET_C
const arklt_dyadic_kernels ARKLT_FOR_SET(arklt_dyadic) = {NULL};
#else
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
        out[i].half[0] += matrix[i] * in->half[0];
        out[i].half[1] += matrix[i] * in->half[1];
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

/* ROWS rows of a panel of wide blocks. The rows of its first block start at `rows`, and those of
 * the next `next` floats further on. */
ARKLT_INLINE void paired_products(const context *c, shape s, size_t panel,
                                  const float *const rows[ROWS], size_t next, slice out[ROWS]) {
  const size_t pairs = s.width / 2;
  ARKLT_UNROLL
  for (size_t i = 0; i < ROWS; i++)
    out[i] = (slice){{NOTHING, NOTHING}};
  UNROLL_BY(GCC unroll 4)
  for (size_t k = 0; k < pairs; k++) {
    ARKLT_UNROLL
    for (size_t i = 0; i < ROWS; i++) {
      ARKLT_UNROLL
      for (size_t j = 0; j < 2; j++) {
        const size_t block = j * FLOAT_LANES / s.width;
        const size_t mode = panel * PANEL + j * FLOAT_LANES % s.width;
        out[i].half[j] += broadcast_pair(rows[i] + block * next + 2 * k) *
                          load_float(c->paired + k * s.width + mode);
      }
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

/* Between the passes, a group is `half[row * panels + panel]`, with the branches' rows in turn. */
ARKLT_INLINE void forward_columns(const context *c, shape s, const uint8_t *samples, size_t panel,
                                  slice *half) {
  const size_t order = s.height / 2;
  slice folded[MAX_SIDE];
  UNROLL_BY(GCC unroll 2)
  for (size_t k = 0; k < order; k++) {
    const slice top = load_folded(&c->samples, s, samples + (ptrdiff_t)k * c->stride, panel);
    const slice bottom =
        load_folded(&c->samples, s, samples + (ptrdiff_t)(s.height - 1 - k) * c->stride, panel);
    folded[2 * k] = subtract(add(top, bottom), (slice){{c->offset, c->offset}});
    folded[2 * k + 1] = subtract(top, bottom);
  }
  for (size_t first = 0; first < order; first += ROWS) {
    ARKLT_UNROLL
    for (size_t branch = 0; branch < 2; branch++) {
      slice rows[ROWS];
      vertical_products(c->vertical[branch], s, first, folded + branch, 2, NOTHING, rows);
      ARKLT_UNROLL
      for (size_t i = 0; i < rows_of(s); i++)
        half[(2 * (first + i) + branch) * panels_of(s) + panel] = rows[i];
    }
  }
}

ARKLT_INLINE void inverse_columns(const context *c, shape s, const slice *half, size_t panel,
                                  uint8_t *samples) {
  const size_t order = s.height / 2;
  const size_t panels = panels_of(s);
  for (size_t first = 0; first < order; first += ROWS) {
    slice sums[ROWS];
    slice differences[ROWS];
    vertical_products(c->vertical[0], s, first, half + panel, 2 * panels, c->offset, sums);
    vertical_products(c->vertical[1], s, first, half + panels + panel, 2 * panels, NOTHING,
                      differences);
    ARKLT_UNROLL
    for (size_t i = 0; i < rows_of(s); i++) {
      uint8_t *const rows[2] = {samples + (ptrdiff_t)(first + i) * c->stride,
                                samples + (ptrdiff_t)(s.height - 1 - first - i) * c->stride};
      store_unfolded(&c->samples, s, rows, panel, add(sums[i], differences[i]),
                     subtract(sums[i], differences[i]));
    }
  }
}

/* The horizontal pass of ROWS rows of a panel, from `half` to the coefficients or back. */
ARKLT_INLINE void transform_rows(const context *c, shape s, size_t panel, size_t first, slice *half,
                                 float *coefficients, bool forward) {
  const size_t area = s.width * s.height;
  const size_t panels = panels_of(s);
  const float *rows[ROWS];
  slice x[ROWS];
  ARKLT_UNROLL
  for (size_t i = 0; i < ROWS; i++)
    rows[i] = forward ? (const float *)&half[(first + i) * panels]
                      : coefficients + coefficient_at(c, s, 0, first, i, 0);
  if (s.width > MAX_SHUFFLED_WIDTH)
    paired_products(c, s, panel, rows, forward ? s.width : area, x);
  ARKLT_UNROLL
  for (size_t i = 0; i < ROWS; i++) {
    ARKLT_UNROLL
    for (size_t j = 0; j < 2; j++) {
      vfloat *inner = &half[(first + i) * panels + panel].half[j];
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

ARKLT_INLINE void transform_group(const context *c, shape s, uint8_t *samples, float *coefficients,
                                  bool forward) {
  slice half[MAX_SIDE * MAX_PANELS];
  if (forward)
    forward_columns(c, s, samples, 0, half);
  if (forward && s.width > PANEL)
    forward_columns(c, s, samples, 1, half);
  for (size_t panel = 0; panel < panels_of(s); panel++) {
    for (size_t first = 0; first < s.height; first += ROWS)
      transform_rows(c, s, panel, first, half, coefficients, forward);
  }
  if (!forward)
    inverse_columns(c, s, half, 0, samples);
  if (!forward && s.width > PANEL)
    inverse_columns(c, s, half, 1, samples);
}

static __attribute__((noinline)) void prepare(context *c, shape s, const arklt_axis *horizontal,
                                              const arklt_axis *vertical,
                                              const arklt_block_region *region, bool forward) {
  prepare_access(&c->samples, s, region->format, horizontal->sum_parity, forward);
  c->paired = horizontal->paired[!forward];
  for (size_t j = 0; s.width <= MAX_SHUFFLED_WIDTH && j < s.width / 2; j++)
    for (size_t lane = 0; lane < FLOAT_LANES; lane++) {
      const size_t to = (lane ^ (j & 2) * 2) % s.width;
      c->shuffled[j][lane] = c->paired[(to / 2 ^ j) * s.width + to];
    }
  for (size_t branch = 0; branch < 2; branch++) {
    c->vertical[branch] = (forward ? vertical->forward : vertical->inverse)[branch];
    c->branch_at[branch] = (branch ^ vertical->sum_parity) * s.width;
  }
  /* Each sum of the forward transform holds four samples. */
  const double offset = (region->offset - region->format->min) * (forward ? 4 : 1);
  c->offset = alternate(horizontal->sum_parity, (float)offset, 0);
  c->stride = region->stride;
}

/* Prefetches as many cache lines of the next block row as a group uses, from each row in turn. */
ARKLT_INLINE void prefetch_samples(const context *c, shape s, const uint8_t *samples,
                                   size_t index) {
  const size_t bytes = panels_of(s) * PANEL * sample_bytes(s);
  const size_t lines = bytes < ARKLT_CACHE_LINE ? s.height * bytes / ARKLT_CACHE_LINE : s.height;
  for (size_t i = 0; i < lines; i++)
    prefetch_at(samples, (ptrdiff_t)(s.height + (index * lines & (s.height - 1)) + i) * c->stride);
}

/* A group of flat, narrow blocks is one chain of dependent instructions. With sixteen registers,
 * it pays to load the next group's rows in turns with the stores of this one. */
ARKLT_INLINE bool is_relayed(shape s, bool forward) {
  return VECTOR_BYTES == 32 && !forward && s.flat && s.width <= MAX_SHUFFLED_WIDTH &&
         s.kind == LAYOUT_BYTES;
}

ARKLT_INLINE void relay_inverse(const context *c, shape s, size_t groups, float *coefficients,
                                uint8_t *samples) {
  slice half[ROWS];
  transform_rows(c, s, 0, 0, half, coefficients, false);
  for (size_t group = 0; group < groups; group++, samples += PANEL) {
    slice sums[ROWS];
    slice differences[ROWS];
    prefetch_samples(c, s, samples, group);
    coefficients += group + 1 < groups ? PANEL * ROWS : 0;
    vertical_products(c->vertical[0], s, 0, half, 2, c->offset, sums);
    vertical_products(c->vertical[1], s, 0, half + 1, 2, NOTHING, differences);
    ARKLT_UNROLL
    for (size_t k = 0; k < ROWS / 2; k++) {
      uint8_t *const rows[2] = {samples + (ptrdiff_t)k * c->stride,
                                samples + (ptrdiff_t)(ROWS - 1 - k) * c->stride};
      ARKLT_UNROLL
      for (size_t i = 4 * k; i < 4 * k + 4; i++)
        half[i / 2].half[i % 2] = shuffled_products(
            c, s,
            load_rows(s, coefficients + coefficient_at(c, s, 0, 0, i / 2, i % 2), s.width * ROWS));
      store_unfolded(&c->samples, s, rows, 0, add(sums[k], differences[k]),
                     subtract(sums[k], differences[k]));
    }
    prefetch_span(coefficients, PAGE, sizeof half);
  }
}

ARKLT_INLINE void run(const context *prepared, shape s, const arklt_block_region *region,
                      bool forward) {
  const context c = *prepared;
  const size_t span = panels_of(s) * PANEL;
  const size_t groups = region->columns * s.width / span;
  for (size_t y = 0; y < region->rows; y++) {
    uint8_t *samples = region->samples + (ptrdiff_t)(y * s.height) * c.stride;
    float *coefficients = region->coefficients + y * region->pitch * s.width * s.height;
    if (is_relayed(s, forward)) {
      relay_inverse(&c, s, groups, coefficients, samples);
      continue;
    }
    for (size_t i = 0; i < groups; i++) {
      if (s.kind != LAYOUT_FLOATS)
        prefetch_samples(&c, s, samples, i);
      transform_group(&c, s, samples, coefficients, forward);
      samples += span * sample_bytes(s);
      coefficients += span * s.height;
    }
  }
}

typedef void copy_of_body(const context *c, shape s, const arklt_block_region *region);

/* Each width has a copy for flat blocks and one for all other heights, in each direction, for bytes
 * and for the wider layouts. */
#define DEFINE_COPY(name, w, flat, bytes, forward)                                                 \
  static void name(const context *c, shape s, const arklt_block_region *region) {                  \
    const layout wide = s.kind == LAYOUT_WORDS ? LAYOUT_WORDS : LAYOUT_FLOATS;                     \
    run(c, (shape){w, (flat) ? ROWS : s.height, flat, (bytes) ? LAYOUT_BYTES : wide}, region,      \
        forward);                                                                                  \
  }
#define LIST_COPY(name, w, flat, bytes, forward) [(w) / 8][flat][bytes][forward] = (name),
#define DIRECTIONS(X, name, ...)                                                                   \
  X(name##_forward, __VA_ARGS__, true) X(name##_inverse, __VA_ARGS__, false)
#define LAYOUTS(X, name, ...)                                                                      \
  DIRECTIONS(X, name##_bytes, __VA_ARGS__, true) DIRECTIONS(X, name##_wide, __VA_ARGS__, false)
#define HEIGHTS(X, w) LAYOUTS(X, flat_##w, w, true) LAYOUTS(X, tall_##w, w, false)
#define COPIES(X) HEIGHTS(X, 4) HEIGHTS(X, 8) HEIGHTS(X, 16) HEIGHTS(X, 32)
COPIES(DEFINE_COPY)

static bool run_any(const arklt_axis *horizontal, const arklt_axis *vertical,
                    const arklt_block_region *region, bool forward) {
  static copy_of_body *const copies[MAX_SIDE / 8 + 1][2][2][2] = {COPIES(LIST_COPY)};
  const arklt_sample_format *f = region->format;
  const bool bytes = f->size == 1 && f->min == 0 && f->mask == UINT8_MAX;
  if (f->step != f->size || f->swapped || !(bytes || f->size == (f->floating ? 4 : 2)))
    return false;
  const layout wide = f->floating ? LAYOUT_FLOATS : LAYOUT_WORDS;
  const shape s = {horizontal->size, vertical->size, vertical->size == ROWS,
                   bytes ? LAYOUT_BYTES : wide};
  context c;
  prepare(&c, s, horizontal, vertical, region, forward);
  copies[s.width / 8][s.flat][bytes][forward](&c, s, region);
  return true;
}

const arklt_dyadic_kernels ARKLT_FOR_SET(arklt_dyadic) = {run_any};
#endif
