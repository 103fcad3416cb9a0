/* The 8x8 kernels in float: samples to coefficients, or back, in one pass.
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
 * is symmetric, so the inverse uses it too.
 *
 * A block is one long chain of dependent instructions, longer than processors look ahead. So each
 * iteration finishes one step while it starts the next. Where the inverse broadcasts its loads,
 * the two take turns row by row, which keeps the multipliers busy during the stores. */
#include "kernels/block/klt8x8.h"

#if defined(WITH_NEON)
#include "kernels/block/klt8x8_neon.h"
#elif defined(ARKLT_SET_C)
#include "kernels/block/klt8x8_portable.h"
#else
#include "kernels/block/klt8x8_x86.h"
#endif

#define BLOCK 64
#define PAGE 4096
#define HOLDS_TWO_STEPS (VECTOR_BYTES == 64) /* in registers, with room for the constants */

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

ARKLT_INLINE void start_forward(const context *c, layout kind, step s, row folded[8]) {
  ARKLT_UNROLL
  for (ptrdiff_t k = 0; k < 4; k++) {
    const row top = load_folded(&c->samples, kind, s, k, c->signs);
    const row bottom = load_folded(&c->samples, kind, s, 7 - k, c->signs);
    folded[2 * k] = row_sub(row_add(top, bottom), c->offset);
    folded[2 * k + 1] = row_sub(top, bottom);
  }
}

ARKLT_INLINE void middle_forward(const context *c, const row folded[8], row half[8]) {
  ARKLT_UNROLL
  for (size_t i = 0; i < 8; i++)
    half[i] = vertical_products(c->vertical[i % 2][i / 2], folded + i % 2, NULL);
}

ARKLT_INLINE void finish_forward(const context *restrict c, layout kind, step s,
                                 const row half[8]) {
  float *branches[2] = {coefficient_row(c, s, 0), coefficient_row(c, s, 1)};
  if (VECTOR_BYTES == 32) { /* two addresses in registers, and not eight on the stack */
    ARKLT_OPAQUE(branches[0]);
    ARKLT_OPAQUE(branches[1]);
  }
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
#else
/* Stores the samples of `s` from `folded`, in turns with the rows of `next`, which take its place.
 * `second` marks the later of two blocks whose bytes are stored together. */
ARKLT_INLINE void relay_inverse(const context *restrict c, layout kind, step s, step next,
                                row folded[8], held_rows *held, bool second) {
  const float *branches[2] = {coefficient_row(c, next, 0), coefficient_row(c, next, 1)};
  row half[8];
  ARKLT_OPAQUE(branches[0]);
  ARKLT_OPAQUE(branches[1]);
  ARKLT_UNROLL
  for (ptrdiff_t k = 0; k < 4; k++) {
    store_mirrored(&c->samples, kind, s, k,
                   unfold(c, kind, row_add(folded[2 * k], folded[2 * k + 1])),
                   unfold(c, kind, row_sub(folded[2 * k], folded[2 * k + 1])), held, second);
    half[2 * k] = inverse_row(c, kind, branches[0] + 16 * k, 0);
    half[2 * k + 1] = inverse_row(c, kind, branches[1] + 16 * k, 0);
  }
  middle_inverse(c, half, folded);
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

/* A row or a column of blocks. */
typedef struct {
  step first;
  ptrdiff_t length;
  bool downwards;
} block_run;

/* Whether the layer needs two neighbouring blocks at a time. */
ARKLT_INLINE bool takes_neighbours(layout kind, bool forward) {
  return kind == LAYOUT_BYTES && (STEP_BLOCKS > 1 || (JOINS_STORES && !forward));
}

/* The step that starts at block `i`, or the last one. A last block without a partner is done twice
 * over, or with the block before it where the layer needs neighbours. */
ARKLT_INLINE step step_at(block_run line, layout kind, ptrdiff_t i, bool forward) {
  const ptrdiff_t last = line.length - 1 - takes_neighbours(kind, forward);
  step s = line.first;
  i = i < last ? i : last;
  s.samples += i * s.next_samples;
  s.coefficients += i * s.next_coefficients;
  if (kind != LAYOUT_BYTES && i == last)
    s.next_samples = s.next_coefficients = 0;
  return s;
}

/* Prefetches the coefficients a page ahead, and as many cache lines of samples as a step uses. For
 * audio those are a page ahead too; for video they are in each of the next eight rows in turn. */
ARKLT_INLINE void prefetch(block_run line, layout kind, step s, ptrdiff_t i) {
  const bool near = kind == LAYOUT_NEAR_BYTES || kind == LAYOUT_WORDS;
  const ptrdiff_t lines = kind == LAYOUT_BYTES ? 1 : near ? 2 : 4; /* of one block, at most */
  const ptrdiff_t ahead = line.downwards ? PAGE : (8 + (i * lines & 7)) * s.stride;
  const ptrdiff_t spacing = line.downwards ? ARKLT_CACHE_LINE : s.stride;
  ARKLT_UNROLL
  for (ptrdiff_t j = 0; j < (ptrdiff_t)4 * STEP_BLOCKS; j++)
    prefetch_at(s.coefficients, PAGE + j * ARKLT_CACHE_LINE);
  ARKLT_UNROLL
  for (ptrdiff_t j = 0; j < lines * STEP_BLOCKS; j++)
    prefetch_at(s.samples, ahead + j * spacing);
}

ARKLT_INLINE void forward_run(const context *c, layout kind, block_run line) {
  row half[8];
  row folded[8];
  if (VECTOR_BYTES == 16) { /* one step fills the registers */
    for (ptrdiff_t i = 0; i < line.length; i++) {
      const step s = step_at(line, kind, i, true);
      prefetch(line, kind, s, i);
      ARKLT_OPAQUE(c);
      start_forward(c, kind, s, folded);
      middle_forward(c, folded, half);
      finish_forward(c, kind, s, half);
    }
    return;
  }
  step s = step_at(line, kind, 0, true);
  start_forward(c, kind, s, folded);
  middle_forward(c, folded, half);
  for (ptrdiff_t i = 0; i < line.length; i += STEP_BLOCKS) {
    const step next = step_at(line, kind, i + STEP_BLOCKS, true);
    prefetch(line, kind, s, i);
    if (HOLDS_TWO_STEPS) {
      start_forward(c, kind, next, folded);
      finish_forward(c, kind, s, half);
    } else {
      finish_forward(c, kind, s, half);
      start_forward(c, kind, next, folded);
    }
    middle_forward(c, folded, half);
    s = next;
  }
}

ARKLT_INLINE void inverse_run(const context *c, layout kind, block_run line) {
  row half[8];
  row folded[8];
  step s = step_at(line, kind, 0, false);
  start_inverse(c, kind, s, half);
#if !BROADCASTS_LOADS
  for (ptrdiff_t i = 0; i < line.length; i += STEP_BLOCKS) {
    const step next = step_at(line, kind, i + STEP_BLOCKS, false);
    prefetch(line, kind, s, i);
    middle_inverse(c, half, folded);
    start_inverse(c, kind, next, half);
    finish_inverse(c, kind, s, folded);
    s = next;
  }
#else
  const bool joined = takes_neighbours(kind, false);
  middle_inverse(c, half, folded);
  for (ptrdiff_t i = 0; i < line.length; i += 1 + joined) {
    const step next = step_at(line, kind, i + 1 + joined, false);
    const step neighbour = {s.samples, s.stride, .coefficients = s.coefficients + BLOCK};
    held_rows held;
    prefetch(line, kind, s, i);
    ARKLT_OPAQUE(c);
    relay_inverse(c, kind, s, joined ? neighbour : next, folded, &held, false);
    if (joined) {
      prefetch(line, kind, neighbour, i + 1);
      ARKLT_OPAQUE(c);
      relay_inverse(c, kind, s, next, folded, &held, true);
    }
    s = next;
  }
#endif
}

ARKLT_INLINE void run(const arklt_klt8x8 *constants, const arklt_block_region *region, layout kind,
                      bool forward) {
  context c;
  prepare(&c, constants, region, kind, forward);
  const ptrdiff_t stride = region->stride;
  const ptrdiff_t pitch = (ptrdiff_t)region->pitch * BLOCK;
  const ptrdiff_t width = kind == LAYOUT_BYTES ? 8 : 8 * (ptrdiff_t)region->format->step;
  block_run line = {{region->samples, stride, width, region->coefficients, BLOCK},
                    (ptrdiff_t)region->columns,
                    false};
  ptrdiff_t lines = (ptrdiff_t)region->rows;
  /* A single column of blocks, as in audio, is one run downwards. */
  if (kind != LAYOUT_BYTES && region->columns == 1) {
    line = (block_run){
        {region->samples, stride, 8 * stride, region->coefficients, pitch}, lines, true};
    lines = 1;
  }
  for (ptrdiff_t y = 0; y < lines; y++) {
    line.first.samples = region->samples + y * 8 * stride;
    line.first.coefficients = region->coefficients + y * pitch;
    if (forward)
      forward_run(&c, kind, line);
    else
      inverse_run(&c, kind, line);
  }
}

static layout layout_of(const arklt_sample_format *format, size_t columns, bool forward) {
  const bool packed = format->step == format->size;
  if (format->floating)
    return format->size == 4 && packed && !format->swapped ? LAYOUT_FLOATS : LAYOUT_UNSUPPORTED;
  if (format->step > 4 || (!SHUFFLES_BYTES && (!packed || format->swapped)))
    return LAYOUT_UNSUPPORTED;
  const bool picked = PICKS_WORDS && forward && format->step % 2 == 0 && !format->swapped;
  if (format->size == 2 && picked)
    return LAYOUT_PICKED_WORDS;
  if (format->size == 2)
    return packed ? LAYOUT_WORDS : LAYOUT_FAR_WORDS;
  if (format->size != 1 || format->min != 0 || format->mask != UINT8_MAX)
    return LAYOUT_UNSUPPORTED;
  if (picked)
    return LAYOUT_PICKED_BYTES;
  if (packed && columns > takes_neighbours(LAYOUT_BYTES, forward))
    return LAYOUT_BYTES;
  return format->step <= 2 ? LAYOUT_NEAR_BYTES : LAYOUT_FAR_BYTES;
}

/* Each layout gets a copy of the body in which it is a constant. */
ARKLT_INLINE bool run_any(const arklt_klt8x8 *constants, const arklt_block_region *region,
                          bool forward) {
  layout kind = layout_of(region->format, region->columns, forward);
#if JOINS_STORES
  /* Those stores clamp only what fits in 32 bits. Anything else sends the region the slower way, as
   * does a horizontal rho below 0, which puts the sums in the odd lanes. */
  if (kind == LAYOUT_BYTES && !forward) {
    if (constants->horizontal_sum_parity == 0) {
      const uint32_t flags = watch_conversions();
      run(constants, region, LAYOUT_BYTES, false);
      if (conversions_were_valid(flags))
        return true;
    }
    kind = LAYOUT_NEAR_BYTES;
  }
#endif
#define RUN_AS(constant, possible)                                                                 \
  if ((possible) && kind == (constant))                                                            \
  run(constants, region, constant, forward)
  RUN_AS(LAYOUT_BYTES, forward || !JOINS_STORES);
  RUN_AS(LAYOUT_WORDS, true);
  RUN_AS(LAYOUT_FLOATS, true);
  RUN_AS(LAYOUT_NEAR_BYTES, SHUFFLES_BYTES);
  RUN_AS(LAYOUT_FAR_BYTES, SHUFFLES_BYTES);
  RUN_AS(LAYOUT_FAR_WORDS, SHUFFLES_BYTES);
  RUN_AS(LAYOUT_PICKED_BYTES, PICKS_WORDS && forward);
  RUN_AS(LAYOUT_PICKED_WORDS, PICKS_WORDS && forward);
  return kind != LAYOUT_UNSUPPORTED;
}

static bool forward_8x8(const arklt_klt8x8 *constants, const arklt_block_region *region) {
  return run_any(constants, region, true);
}

static bool inverse_8x8(const arklt_klt8x8 *constants, const arklt_block_region *region) {
  return run_any(constants, region, false);
}

const arklt_klt8x8_kernels ARKLT_FOR_SET(arklt_klt8x8) = {forward_8x8, inverse_8x8};
