/* The interface between the 8x8 body in klt8x8.c and its layer for each instruction set.
 *
 * A layer defines `row`, eight floats of each of STEP_BLOCKS blocks, with its arithmetic, and
 * `sample_access`, through which rows of samples are loaded and stored. It also says what it can
 * do:
 *
 * - SHUFFLES_BYTES: take interleaved and byte-swapped samples.
 * - PICKS_WORDS: load them with one permutation of words.
 * - BROADCASTS_LANES: multiply by the lanes of a row, with paired_products().
 * - BROADCASTS_LOADS: multiply by coefficients in memory, with load_paired_products().
 * - SCALES_LANES: save some products on packed bytes, as scale_lanes() describes.
 * - KEEPS_ORDER: run in an order that suits sixteen registers, fixed with in_order(). A block's
 *   packed bytes are then held back, and stored with its neighbour's. */
#pragma once

#include "kernels/block/block.h"
#include "kernels/vector.h"

/* The ways in which a row of eight samples may lie in memory. */
typedef enum {
  LAYOUT_BYTES,      /* packed and unsigned, with the blocks of a step side by side */
  LAYOUT_NEAR_BYTES, /* unsigned, one or two bytes apart */
  LAYOUT_FAR_BYTES,  /* unsigned, three or four bytes apart */
  LAYOUT_WORDS,      /* packed, of 16 bits, with any sign, depth and byte order */
  LAYOUT_FAR_WORDS,  /* the same, three or four bytes apart */
  LAYOUT_FLOATS,     /* packed, in this machine's byte order */
  /* For loading only, where the layer PICKS_WORDS: each sample starts a 16-bit word of the row, in
   * this machine's byte order. */
  LAYOUT_PICKED_BYTES,
  LAYOUT_PICKED_WORDS,
  LAYOUT_UNSUPPORTED,
} layout;

/* The blocks of one step: the first, and the distance to the second, which may be 0. */
typedef struct {
  uint8_t *samples;
  ptrdiff_t stride;
  ptrdiff_t next_samples;
  float *coefficients;
  ptrdiff_t next_coefficients;
} step;

/* A layer that SHUFFLES_BYTES reaches a row through one or two windows that never leave it. */
ARKLT_INLINE size_t window_size(layout kind) {
  return kind == LAYOUT_BYTES || kind == LAYOUT_NEAR_BYTES ? 8 : 16;
}

ARKLT_INLINE bool has_one_window(layout kind) {
  return kind == LAYOUT_BYTES || kind == LAYOUT_WORDS;
}

ARKLT_INLINE bool has_words(layout kind) {
  return kind == LAYOUT_WORDS || kind == LAYOUT_FAR_WORDS || kind == LAYOUT_PICKED_WORDS;
}

ARKLT_INLINE size_t last_window(const arklt_sample_format *format, layout kind) {
  return 7 * format->step + format->size - window_size(kind);
}

/* Where a byte of a sample, counted from the least significant, lies in the row. */
ARKLT_INLINE size_t place_of(const arklt_sample_format *format, size_t sample, size_t byte) {
  return sample * format->step + (format->swapped ? format->size - 1 - byte : byte);
}
