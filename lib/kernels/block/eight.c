/* The 8x8 kernels in float: samples to coefficients, or back, in one pass.
 *
 * Each row of a block is one vector, so the vertical pass is plain vector arithmetic. The
 * horizontal pass needs no transposition. Its butterfly leaves sums and differences in alternate
 * lanes, as even and odd modes alternate, so lane h needs just the lanes h, h^2, h^4 and h^6:
 * three shuffles and four products for both 4x4 matrices at once.
 *
 * Samples are loaded and stored in the order 0 7 1 6 2 5 3 4, where the butterfly joins
 * neighbours: z = signs * x + neighbours(x), with 1 in the lanes of the sums and -1 in the others.
 * That matrix is symmetric, so the inverse uses it too. */
#include "kernels/block/eight.h"

#ifdef ARKLT_SET_C
#include "kernels/block/eight_portable.h"
#else
#include "kernels/block/eight_x86.h"
#endif

#define BLOCK 64

typedef struct {
  row horizontal[4];
  row vertical[2][4][4];
  row signs;
  row offset; /* in the lanes of the sums */
  sample_access samples;
  mode_access modes;
} context;

ARKLT_INLINE row horizontal_products(const context *c, row x) {
  const row far = row_swap_halves(x);
  row y = row_mul(x, c->horizontal[0]);
  y = row_fma(row_swap_pairs(x), c->horizontal[1], y);
  y = row_fma(far, c->horizontal[2], y);
  return row_fma(row_swap_pairs(far), c->horizontal[3], y);
}

ARKLT_INLINE row vertical_products(const row weights[4], const row x[4], row first) {
  ARKLT_UNROLL
  for (int k = 1; k < 4; k++)
    first = row_fma(x[k], weights[k], first);
  return first;
}

ARKLT_INLINE void forward_step(const context *c, layout kind, step s) {
  row folded[2][4];
  ARKLT_UNROLL
  for (int k = 0; k < 4; k++) {
    const row top = load_folded(&c->samples, kind, s, k, c->signs);
    const row bottom = load_folded(&c->samples, kind, s, 7 - k, c->signs);
    folded[0][k] = row_sub(row_add(top, bottom), c->offset);
    folded[1][k] = row_sub(top, bottom);
  }
  ARKLT_UNROLL
  for (int m = 0; m < 4; m++) {
    row modes[2];
    ARKLT_UNROLL
    for (int branch = 0; branch < 2; branch++) {
      const row *weights = c->vertical[branch][m];
      const row first = row_mul(folded[branch][0], weights[0]);
      modes[branch] = horizontal_products(c, vertical_products(weights, folded[branch], first));
    }
    store_modes(&c->modes, s, m, modes);
  }
}

ARKLT_INLINE row unfold(const context *c, row z) {
  return row_fma(z, c->signs, row_swap_neighbours(z));
}

ARKLT_INLINE void inverse_step(const context *c, layout kind, step s) {
  row sums[4];
  row differences[4];
  ARKLT_UNROLL
  for (int m = 0; m < 4; m++) {
    row modes[2];
    load_modes(&c->modes, s, m, modes);
    sums[m] = horizontal_products(c, modes[0]);
    differences[m] = horizontal_products(c, modes[1]);
  }
  ARKLT_UNROLL
  for (int k = 0; k < 4; k++) {
    const row *even = c->vertical[0][k];
    const row *odd = c->vertical[1][k];
    const row u = vertical_products(even, sums, row_fma(sums[0], even[0], c->offset));
    const row v = vertical_products(odd, differences, row_mul(differences[0], odd[0]));
    store_rows(&c->samples, kind, s, k, unfold(c, row_add(u, v)), unfold(c, row_sub(u, v)));
  }
}

static row alternate(uint32_t parity, float there, float elsewhere) {
  float lanes[8];
  for (uint32_t i = 0; i < 8; i++)
    lanes[i] = i % 2 == parity ? there : elsewhere;
  return row_of(lanes);
}

ARKLT_INLINE void prepare(context *c, const arklt_eight *constants,
                          const arklt_eight_region *region, layout kind, bool forward) {
  const uint32_t parity = constants->horizontal_sum_parity;
  for (int j = 0; j < 4; j++)
    c->horizontal[j] = row_of(constants->horizontal[j]);
  for (int branch = 0; branch < 2; branch++)
    for (int i = 0; i < 4; i++)
      for (int k = 0; k < 4; k++)
        c->vertical[branch][i][k] = row_all(constants->vertical[branch][i][k]);
  c->signs = alternate(parity, 1, -1);
  c->modes = mode_access_for(constants->vertical_sum_parity);
  const double bias = forward ? prepare_loads(&c->samples, region->format, kind, parity)
                              : prepare_stores(&c->samples, region->format, kind);
  /* Each sum of the forward transform holds four samples. */
  c->offset = alternate(parity, (float)((region->offset - bias) * (forward ? 4 : 1)), 0);
}

ARKLT_INLINE void run(const arklt_eight *constants, const arklt_eight_region *region, layout kind,
                      bool forward) {
  context c;
  prepare(&c, constants, region, kind, forward);
  /* A single column, such as a sound, is walked downwards as one run. */
  const bool column = region->columns == 1;
  const size_t runs = column ? 1 : region->rows;
  const size_t length = column ? region->rows : region->columns;
  const ptrdiff_t advance = 8 * (column ? region->stride : (ptrdiff_t)region->format->step);
  const ptrdiff_t pitch = BLOCK * (column ? (ptrdiff_t)region->pitch : 1);
  const ptrdiff_t stride = region->stride;
  for (size_t r = 0; r < runs; r++) {
    uint8_t *samples = region->samples + (ptrdiff_t)r * 8 * stride;
    float *coefficients = region->coefficients + r * region->pitch * BLOCK;
    for (ptrdiff_t i = 0; i < (ptrdiff_t)length; i += STEP_BLOCKS) {
      const bool pair = i + 1 < (ptrdiff_t)length;
      const step s = {samples + i * advance, stride, pair ? advance : 0, coefficients + i * pitch,
                      pair ? pitch : 0};
      if (forward)
        forward_step(&c, kind, s);
      else
        inverse_step(&c, kind, s);
    }
  }
}

static layout layout_of(const arklt_sample_format *format) {
  const bool packed = format->step == format->size;
  if (format->floating)
    return format->size == 4 && packed && !format->swapped ? LAYOUT_FLOATS : LAYOUT_UNSUPPORTED;
  if (format->step > 4 || (!SHUFFLES_BYTES && (!packed || format->swapped)))
    return LAYOUT_UNSUPPORTED;
  if (format->size == 2)
    return packed ? LAYOUT_WORDS : LAYOUT_FAR_WORDS;
  if (format->size != 1 || format->least != 0 || format->mask != UINT8_MAX)
    return LAYOUT_UNSUPPORTED;
  if (packed)
    return LAYOUT_BYTES;
  return format->step == 2 ? LAYOUT_NEAR_BYTES : LAYOUT_FAR_BYTES;
}

ARKLT_INLINE bool run_any(const arklt_eight *constants, const arklt_eight_region *region,
                          bool forward) {
  const layout kind = layout_of(region->format);
  if (kind == LAYOUT_BYTES)
    run(constants, region, LAYOUT_BYTES, forward);
  else if (kind == LAYOUT_WORDS)
    run(constants, region, LAYOUT_WORDS, forward);
  else if (kind == LAYOUT_FLOATS)
    run(constants, region, LAYOUT_FLOATS, forward);
  else if (SHUFFLES_BYTES && kind == LAYOUT_NEAR_BYTES)
    run(constants, region, LAYOUT_NEAR_BYTES, forward);
  else if (SHUFFLES_BYTES && kind == LAYOUT_FAR_BYTES)
    run(constants, region, LAYOUT_FAR_BYTES, forward);
  else if (SHUFFLES_BYTES && kind == LAYOUT_FAR_WORDS)
    run(constants, region, LAYOUT_FAR_WORDS, forward);
  return kind != LAYOUT_UNSUPPORTED;
}

bool ARKLT_FOR_SET(arklt_forward_eight)(const arklt_eight *constants,
                                        const arklt_eight_region *region) {
  return run_any(constants, region, true);
}

bool ARKLT_FOR_SET(arklt_inverse_eight)(const arklt_eight *constants,
                                        const arklt_eight_region *region) {
  return run_any(constants, region, false);
}
