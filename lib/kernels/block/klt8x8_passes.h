/* The arithmetic of the 8x8 kernels, and its constants.
 *
 * Each row of a block is one vector, so the vertical pass is plain vector arithmetic. The
 * horizontal pass needs no transposition. Its butterfly leaves sums and differences in alternate
 * lanes, as even and odd modes alternate, so lane h needs just the lanes h, h^2, h^4 and h^6: four
 * products do both 4x4 matrices at once. The two for h^4 and h^6 are summed in the other half of
 * the row and then moved over together, which leaves two shuffles. A layer that can broadcast a
 * pair of lanes for nothing needs no shuffle: it multiplies each pair by its weights in all lanes.
 *
 * Samples are loaded and stored in the order 0 7 1 6 2 5 3 4, where the butterfly joins neighbours:
 * z = signs * x + neighbours(x), with 1 in the lanes of the sums and -1 in the others. That matrix
 * is symmetric, so the inverse uses it too. */
#pragma once

#include "kernels/block/klt8x8.h"

#if defined(WITH_NEON)
#include "kernels/block/klt8x8_neon.h"
#elif defined(ARKLT_SET_C)
#include "kernels/block/klt8x8_portable.h"
#else
#include "kernels/block/klt8x8_x86.h"
#endif

/* The four weights of one output of the vertical pass. */
#if BROADCASTS_LANES
typedef vfloat column_weights;
#define TO_WEIGHT(value) (value)
#define WEIGHT(weights, k) row_all((weights)[k])
#else
typedef row column_weights[4];
#define TO_WEIGHT(value) row_all(value)
#define WEIGHT(weights, k) (weights)[k]
#endif

typedef struct {
  row horizontal[4];
  column_weights vertical[2][4];
  row signs;
  row offset; /* in the lanes of the sums */
  sample_access samples;
  ptrdiff_t branch_at[2]; /* where each branch has its row in a pair of coefficient rows */
} context;

/* Whether a quarter of the horizontal weights are 1; see scale_lanes(). */
ARKLT_INLINE bool is_scaled(layout kind) {
  return SCALES_LANES && kind == LAYOUT_BYTES;
}

ARKLT_INLINE row horizontal_products(const context *c, layout kind, row x) {
#if BROADCASTS_LANES
  (void)kind;
  return paired_products(c->horizontal, x);
#else
  const row swapped = row_swap_pairs(x);
  row across = x;
  if (!is_scaled(kind))
    across = row_mul(x, c->horizontal[2]);
  across = row_fma(swapped, c->horizontal[3], across);
  return row_fma(x, c->horizontal[0], row_fma(swapped, c->horizontal[1], row_swap_halves(across)));
#endif
}

/* Row `i` of the coefficients, counted with the branches in turn. */
ARKLT_INLINE float *coefficient_row(const context *c, step s, ptrdiff_t i) {
  return s.coefficients + c->branch_at[i % 2] + i / 2 * 16;
}

ARKLT_INLINE row inverse_row(const context *c, layout kind, const float *from, ptrdiff_t next) {
#if SCALES_LANES
  if (is_scaled(kind))
    return add_later_products(load_pair(from), c->horizontal, from);
#endif
#if BROADCASTS_LOADS
  (void)kind;
  (void)next;
  return load_paired_products(c->horizontal, from);
#else
  return horizontal_products(c, kind, load_row(from, next * (ptrdiff_t)sizeof(float)));
#endif
}

/* `x` holds four rows of each branch in turn. The sum starts from `start`, unless that is NULL. */
ARKLT_INLINE row vertical_products(const column_weights given, const row *x, const row *start) {
#if BROADCASTS_LANES
  const column_weights weights = in_register(given);
#else
  const row *weights = given;
#endif
  row sum = start ? row_fma(x[0], WEIGHT(weights, 0), *start) : row_mul(x[0], WEIGHT(weights, 0));
  ARKLT_UNROLL
  for (size_t k = 1; k < 4; k++)
    sum = row_fma(x[2 * k], WEIGHT(weights, k), sum);
  return sum;
}

/* Both butterflies of rows k and 7 - k. */
ARKLT_INLINE void fold_rows(const context *c, layout kind, step s, ptrdiff_t k, row folded[8]) {
  const row top = load_folded(&c->samples, kind, s, k, c->signs);
  const row bottom = load_folded(&c->samples, kind, s, 7 - k, c->signs);
  folded[2 * k] = row_sub(row_add(top, bottom), c->offset);
  folded[2 * k + 1] = row_sub(top, bottom);
}

ARKLT_INLINE void start_forward(const context *c, layout kind, step s, row folded[8]) {
  ARKLT_UNROLL
  for (ptrdiff_t k = 0; k < 4; k++)
    fold_rows(c, kind, s, k, folded);
}

ARKLT_INLINE void middle_forward(const context *c, const row folded[8], row half[8]) {
  ARKLT_UNROLL
  for (size_t i = 0; i < 8; i++)
    half[i] = vertical_products(c->vertical[i % 2][i / 2], folded + i % 2, NULL);
}

ARKLT_INLINE void finish_forward(const context *restrict c, layout kind, step s,
                                 const row half[8]) {
  float *const branches[2] = {coefficient_row(c, s, 0), coefficient_row(c, s, 1)};
  ARKLT_UNROLL
  for (ptrdiff_t i = 0; i < 8; i++)
    store_row(branches[i % 2] + i / 2 * 16, s.next_coefficients * (ptrdiff_t)sizeof(float),
              horizontal_products(c, kind, half[i]));
}

ARKLT_INLINE void start_inverse(const context *c, layout kind, step s, row half[8]) {
  ARKLT_UNROLL
  for (ptrdiff_t i = 0; i < 8; i++)
    half[i] = inverse_row(c, kind, coefficient_row(c, s, i), s.next_coefficients);
}

ARKLT_INLINE void middle_inverse(const context *c, const row half[8], row folded[8]) {
  ARKLT_UNROLL
  for (size_t k = 0; k < 4; k++) {
    folded[2 * k] = vertical_products(c->vertical[0][k], half, &c->offset);
    folded[2 * k + 1] = vertical_products(c->vertical[1][k], half + 1, NULL);
  }
}

ARKLT_INLINE row unfold(const context *c, layout kind, row z) {
#if SCALES_LANES
  if (is_scaled(kind))
    return _mm256_addsub_ps(z, row_swap_neighbours(z));
#else
  (void)kind;
#endif
  return row_fma(z, c->signs, row_swap_neighbours(z));
}

#if !BROADCASTS_LOADS
ARKLT_INLINE void finish_inverse(const context *c, layout kind, step s, const row folded[8]) {
  ARKLT_UNROLL
  for (ptrdiff_t y = 0; y < 4; y += 2) {
    row rows[4];
    ARKLT_UNROLL
    for (ptrdiff_t i = 0; i < 4; i += 2) {
      rows[i] = unfold(c, kind, row_add(folded[2 * y + i], folded[2 * y + i + 1]));
      rows[i + 1] = unfold(c, kind, row_sub(folded[2 * y + i], folded[2 * y + i + 1]));
    }
    store_samples(&c->samples, kind, s, y, rows);
  }
}
#endif

static row alternate(uint32_t parity, float there, float elsewhere) {
  float lanes[8];
  for (uint32_t i = 0; i < 8; i++)
    lanes[i] = i % 2 == parity ? there : elsewhere;
  return row_of(lanes);
}

#if SCALES_LANES
/* Each lane has vertical weights of its own, so they can take over one of its four horizontal
 * weights, which saves that product. The inverse's also take the signs of the butterfly, which then
 * needs no multiplier, provided that the sums are in the even lanes. */
ARKLT_INLINE void scale_lanes(context *c, bool forward) {
  row scale = as_divisors(c->horizontal[forward ? 2 : 0]);
  for (size_t j = 0; j < 4; j++)
    if (forward && j % 2) /* these weigh the swapped pairs */
      c->horizontal[j] /= row_swap_pairs(scale);
    else
      c->horizontal[j] /= scale;
  if (!forward)
    scale *= c->signs;
  for (size_t i = 0; i < 32; i++)
    c->vertical[i / 16][i / 4 % 4][i % 4] *= scale;
}
#endif

ARKLT_INLINE void prepare(context *c, const arklt_klt8x8 *constants,
                          const arklt_block_region *region, layout kind, bool forward) {
  const uint32_t parity = constants->horizontal_sum_parity;
  /* Samples are loaded where they lie in their words; a power of two undoes the shift exactly. */
  const float unit = forward ? (float)(1U << region->format->shift) : 1;
  const bool paired = BROADCASTS_LANES || (BROADCASTS_LOADS && !forward);
  for (int j = 0; j < 4; j++)
    c->horizontal[j] = row_mul(row_of(paired ? constants->paired[j] : constants->horizontal[j]),
                               row_all(1 / unit));
  for (int branch = 0; branch < 2; branch++)
    for (int i = 0; i < 4; i++)
      for (int k = 0; k < 4; k++)
        c->vertical[branch][i][k] = TO_WEIGHT(constants->vertical[branch][i][k]);
  c->signs = alternate(parity, 1, -1);
  c->branch_at[0] = constants->vertical_sum_parity ? 8 : 0;
  c->branch_at[1] = 8 - c->branch_at[0];
  const double bias = forward ? prepare_loads(&c->samples, region->format, kind, parity)
                              : prepare_stores(&c->samples, region->format, kind);
  /* Each sum of the forward transform holds four samples. */
  c->offset = alternate(parity, (float)((region->offset * unit - bias) * (forward ? 4 : 1)), 0);
#if SCALES_LANES
  if (is_scaled(kind))
    scale_lanes(c, forward);
#endif
}
