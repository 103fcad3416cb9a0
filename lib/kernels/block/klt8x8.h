/* The interface between the 8x8 body in klt8x8.c and its layer for each instruction set.
 *
 * A layer defines `row`, eight floats of each of STEP_BLOCKS blocks, with its arithmetic, and
 * `sample_access`, through which rows of samples are loaded and stored. */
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
