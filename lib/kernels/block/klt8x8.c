/* The 8x8 kernels in float: samples to coefficients, or back, in one pass.
 *
 * A block is one long chain of dependent instructions, longer than processors look ahead. So each
 * iteration finishes one step while it starts the next. In a relay the two take turns row by row,
 * which keeps the multipliers busy during the loads and stores. */
#include "kernels/block/klt8x8_passes.h"

#define BLOCK 64
#define PAGE 4096

#if KEEPS_ORDER
/* Adds input k of a branch to its four sums. Unlike the terms of one sum, these products do not
 * wait for each other. */
ARKLT_INLINE void add_input(const context *c, ptrdiff_t branch, ptrdiff_t k, const row in[8],
                            const row *start, row sums[8]) {
  ARKLT_UNROLL
  for (ptrdiff_t i = 0; i < 4; i++) {
    const row x = in[2 * k + branch];
    const row weight = c->vertical[branch][i][k];
    row *sum = &sums[2 * i + branch];
    *sum = in_order(k       ? row_fma(x, weight, *sum)
                    : start ? row_fma(x, weight, *start)
                            : row_mul(x, weight));
  }
}

/* Stores the coefficients of `s` from `half`, whose place the rows of `next` then take. The
 * vertical weights, too many for the registers, come from a second copy of the context. */
ARKLT_INLINE void relay_forward(const context *c, const context *in_memory, layout kind, step s,
                                step next, row half[8]) {
  float *branches[2] = {coefficient_row(c, s, 0), coefficient_row(c, s, 1)};
  row folded[8];
  ARKLT_OPAQUE(in_memory);
  ARKLT_OPAQUE(branches[0]);
  ARKLT_OPAQUE(branches[1]);
  ARKLT_UNROLL
  for (ptrdiff_t k = 0; k < 4; k++) {
    store_row(branches[0] + 16 * k, 0, in_order(horizontal_products(c, kind, half[2 * k])));
    store_row(branches[1] + 16 * k, 0, in_order(horizontal_products(c, kind, half[2 * k + 1])));
    fold_rows(c, kind, next, k, folded);
    folded[2 * k] = in_order(folded[2 * k]);
    folded[2 * k + 1] = in_order(folded[2 * k + 1]);
  }
  ARKLT_UNROLL
  for (ptrdiff_t i = 0; i < 8; i++)
    add_input(in_memory, i / 4, i % 4, folded, NULL, half);
}

/* Stores the samples of `s` from `folded`, whose place the rows of `next` then take. They wait in
 * `held` for the last products, which leave the shufflers idle. `second` marks the later of two
 * blocks whose bytes are stored together. */
ARKLT_INLINE void relay_inverse(const context *c, const context *in_memory, layout kind, step s,
                                step next, row folded[8], held_rows *held, bool second) {
  const float *branches[2] = {coefficient_row(c, next, 0), coefficient_row(c, next, 1)};
  row half[8];
  integers last = {0};
  ARKLT_OPAQUE(in_memory);
  ARKLT_OPAQUE(branches[0]);
  ARKLT_OPAQUE(branches[1]);
  ARKLT_UNROLL
  for (ptrdiff_t k = 0; k < 4; k++) {
    half[2 * k] = in_order(inverse_row(c, kind, branches[0] + 16 * k, 0));
    hold_mirrored(&c->samples, kind, s, k,
                  unfold(c, kind, row_add(folded[2 * k], folded[2 * k + 1])),
                  unfold(c, kind, row_sub(folded[2 * k], folded[2 * k + 1])), &last, held, second);
  }
  ARKLT_UNROLL
  for (ptrdiff_t k = 0; k < 4; k++) {
    half[2 * k + 1] = in_order(inverse_row(c, kind, branches[1] + 16 * k, 0));
    add_input(in_memory, 0, k, half, &in_memory->offset, folded);
  }
  ARKLT_UNROLL
  for (ptrdiff_t k = 0; k < 4; k++) {
    add_input(in_memory, 1, k, half, NULL, folded);
    store_held(&c->samples, kind, s, k, held, second);
  }
}
#elif BROADCASTS_LOADS
/* Stores the samples of `s` from `folded`, whose place the rows of `next` then take. */
ARKLT_INLINE void relay_inverse(const context *restrict c, layout kind, step s, step next,
                                row folded[8]) {
  const float *branches[2] = {coefficient_row(c, next, 0), coefficient_row(c, next, 1)};
  row half[8];
  ARKLT_OPAQUE(branches[0]);
  ARKLT_OPAQUE(branches[1]);
  ARKLT_UNROLL
  for (ptrdiff_t k = 0; k < 4; k++) {
    store_mirrored(&c->samples, kind, s, k,
                   unfold(c, kind, row_add(folded[2 * k], folded[2 * k + 1])),
                   unfold(c, kind, row_sub(folded[2 * k], folded[2 * k + 1])));
    half[2 * k] = inverse_row(c, kind, branches[0] + 16 * k, 0);
    half[2 * k + 1] = inverse_row(c, kind, branches[1] + 16 * k, 0);
  }
  middle_inverse(c, half, folded);
}
#endif

/* A row or a column of blocks. */
typedef struct {
  step first;
  ptrdiff_t length;
  bool downwards;
} block_run;

/* Whether the layer needs two neighbouring blocks at a time. */
ARKLT_INLINE bool takes_neighbours(layout kind, bool forward) {
  return kind == LAYOUT_BYTES && (STEP_BLOCKS > 1 || (KEEPS_ORDER && !forward));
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
#if KEEPS_ORDER
  const context own = *c;
#endif
  step s = step_at(line, kind, 0, true);
  start_forward(c, kind, s, folded);
  middle_forward(c, folded, half);
  for (ptrdiff_t i = 0; i < line.length; i += STEP_BLOCKS) {
    const step next = step_at(line, kind, i + STEP_BLOCKS, true);
    prefetch(line, kind, s, i);
#if KEEPS_ORDER
    relay_forward(&own, c, kind, s, next, half);
#else
    start_forward(c, kind, next, folded);
    finish_forward(c, kind, s, half);
    middle_forward(c, folded, half);
#endif
    s = next;
  }
}

ARKLT_INLINE void inverse_run(const context *c, layout kind, block_run line) {
  row half[8];
  row folded[8];
  step s = step_at(line, kind, 0, false);
  start_inverse(c, kind, s, half);
#if KEEPS_ORDER
  const context own = *c;
  const bool joined = takes_neighbours(kind, false);
  middle_inverse(c, half, folded);
  for (ptrdiff_t i = 0; i < line.length; i += 1 + joined) {
    const step next = step_at(line, kind, i + 1 + joined, false);
    const step neighbour = {s.samples, s.stride, .coefficients = s.coefficients + BLOCK};
    held_rows held;
    prefetch(line, kind, s, i);
    relay_inverse(&own, c, kind, s, joined ? neighbour : next, folded, &held, false);
    if (joined) {
      prefetch(line, kind, neighbour, i + 1);
      relay_inverse(&own, c, kind, s, next, folded, &held, true);
    }
    s = next;
  }
#elif BROADCASTS_LOADS
  middle_inverse(c, half, folded);
  for (ptrdiff_t i = 0; i < line.length; i++) {
    const step next = step_at(line, kind, i + 1, false);
    prefetch(line, kind, s, i);
    ARKLT_OPAQUE(c);
    relay_inverse(c, kind, s, next, folded);
    s = next;
  }
#else
  for (ptrdiff_t i = 0; i < line.length; i += STEP_BLOCKS) {
    const step next = step_at(line, kind, i + STEP_BLOCKS, false);
    prefetch(line, kind, s, i);
    middle_inverse(c, half, folded);
    start_inverse(c, kind, next, half);
    finish_inverse(c, kind, s, folded);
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
                          layout kind, bool forward) {
#define RUN_AS(constant, possible)                                                                 \
  if ((possible) && kind == (constant))                                                            \
  run(constants, region, constant, forward)
  RUN_AS(LAYOUT_BYTES, forward || !KEEPS_ORDER);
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
  return run_any(constants, region, layout_of(region->format, region->columns, true), true);
}

static bool inverse_as(const arklt_klt8x8 *constants, const arklt_block_region *region,
                       layout kind) {
  return run_any(constants, region, kind, false);
}

#if KEEPS_ORDER
/* Joined stores clamp only what fits in 32 bits. Returns false if they met anything else. */
static bool inverse_joined(const arklt_klt8x8 *constants, const arklt_block_region *region) {
  const uint32_t flags = watch_conversions();
  run(constants, region, LAYOUT_BYTES, false);
  return conversions_were_valid(flags);
}

/* A horizontal rho below 0 puts the sums in the odd lanes, which joined stores cannot take. The
 * slower way rounds differently, so each row of blocks decides for itself, whatever the region. */
static bool inverse_bytes(const arklt_klt8x8 *constants, const arklt_block_region *region) {
  if (constants->horizontal_sum_parity)
    return inverse_as(constants, region, LAYOUT_NEAR_BYTES);
  if (inverse_joined(constants, region))
    return true;
  arklt_block_region one = *region;
  one.rows = 1;
  for (size_t y = 0; y < region->rows; y++) {
    one.samples = region->samples + (ptrdiff_t)y * 8 * region->stride;
    one.coefficients = region->coefficients + y * region->pitch * BLOCK;
    if (!inverse_joined(constants, &one))
      inverse_as(constants, &one, LAYOUT_NEAR_BYTES);
  }
  return true;
}
#endif

static bool inverse_8x8(const arklt_klt8x8 *constants, const arklt_block_region *region) {
  const layout kind = layout_of(region->format, region->columns, false);
#if KEEPS_ORDER
  if (kind == LAYOUT_BYTES)
    return inverse_bytes(constants, region);
#endif
  return inverse_as(constants, region, kind);
}

const arklt_klt8x8_kernels ARKLT_FOR_SET(arklt_klt8x8) = {forward_8x8, inverse_8x8};
