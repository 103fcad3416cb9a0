/* Moves blocks between a caller's plane and arrays of float or double. */
#pragma once

#include "kernels/block/block.h"
#include "plane/plane.h"

/* Describes a checked plane's samples for the kernels. */
arklt_sample_format arklt_plane_format(const arklt_plane *plane);

/* Blocks in memory, in the grid's precision. The pitches count values, so the blocks may lie one
 * after another or side by side in a strip. */
typedef struct {
  size_t first; /* in the plane's raster order */
  size_t count;
  void *values;
  size_t row_pitch;
  size_t block_pitch;
} arklt_batch;

/* Reading pads the edges and subtracts the offset. Writing adds the offset, rounds and clamps
 * integers, and drops the padding. */
typedef enum {
  ARKLT_READ_PLANE,
  ARKLT_WRITE_PLANE,
} arklt_access;

void arklt_move_batch(const arklt_kernels *kernels, const arklt_region *region,
                      const arklt_batch *batch, arklt_access access);

/* Moves `count` contiguous blocks, starting at block `first` of the plane. */
void arklt_move_blocks(const arklt_kernels *kernels, const arklt_region *region, size_t first,
                       size_t count, void *blocks, arklt_access access);

/* Transposes `count` contiguous blocks of `rows` by `columns` values. */
void arklt_transpose_blocks(const void *from, void *to, size_t count, size_t rows, size_t columns,
                            arklt_precision precision);
