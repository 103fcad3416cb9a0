/* Float blocks whose sides are 4, 8, 16 or 32: samples to coefficients, or back, in one pass.
 *
 * The body works on a group: a panel of two vectors' width, which holds whole blocks side by side,
 * or a block of two panels. Small groups stay in registers, and large ones spill to the stack. */
#include "kernels/block/dyadic.h"

#ifdef ARKLT_SET_C
const arklt_dyadic_kernels ARKLT_FOR_SET(arklt_dyadic) = {NULL};
#else
#include "kernels/block/dyadic_passes.h"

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
  group g;
  slice *const half = g.half;
  transform_rows(c, s, 0, 0, &g, coefficients, NULL, false);
  for (size_t n = 0; n < groups; n++, samples += PANEL) {
    slice sums[ROWS];
    slice differences[ROWS];
    prefetch_samples(c, s, samples, n);
    coefficients += n + 1 < groups ? PANEL * ROWS : 0;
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
    prefetch_span(coefficients, PAGE, ROWS * sizeof *half);
  }
}

ARKLT_INLINE void run_row(const context *c, shape s, size_t groups, float *coefficients,
                          uint8_t *samples, bool forward) {
  const size_t span = panels_of(s) * PANEL;
  const size_t bytes = span * sample_bytes(s);
  group g;
  for (size_t i = 0; i < groups; i++, samples += bytes, coefficients += span * s.height) {
    const bool follows = overlaps(s) && i > 0;
    const bool leads = overlaps(s) && i + 1 < groups;
    if (s.kind != LAYOUT_FLOATS)
      prefetch_samples(c, s, samples, i);
    if (forward) {
      if (!follows)
        all_butterflies(c, s, samples, g.folded, true);
      transform_group(c, s, &g, coefficients, leads ? samples + bytes : NULL, true);
    } else {
      transform_group(c, s, &g, coefficients, follows ? samples - bytes : NULL, false);
      if (!leads)
        all_butterflies(c, s, samples, g.folded, false);
    }
  }
}

ARKLT_INLINE void run(const context *prepared, shape s, const arklt_block_region *region,
                      bool forward) {
  const context c = *prepared;
  const size_t groups = region->columns * s.width / (panels_of(s) * PANEL);
  for (size_t y = 0; y < region->rows; y++) {
    uint8_t *samples = region->samples + (ptrdiff_t)(y * s.height) * c.stride;
    float *coefficients = region->coefficients + y * region->pitch * s.width * s.height;
    if (is_relayed(s, forward))
      relay_inverse(&c, s, groups, coefficients, samples);
    else
      run_row(&c, s, groups, coefficients, samples, forward);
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
