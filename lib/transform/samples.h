/* Moves blocks between a caller's plane and arrays of float or double. */
#pragma once

#include "kernels/block/block.h"

#include <arklt/plane.h>

/* Checks a plane and copies it to `checked` with `step`, `depth` and `length` filled in; `length`
 * stays 0 where the caller left it so. The functions below take checked planes only. */
arklt_status arklt_plane_check(const arklt_plane *plane, arklt_plane *checked);

/* The plane's samples as the kernels see them. */
arklt_sample_format arklt_plane_format(const arklt_plane *plane);

/* What every run starts with: checks the plane, the offset, the buffer and the range. `grid` comes
 * in with its block size and precision and is completed; `range` is `rows` cut to the grid. */
arklt_status arklt_run_check(const arklt_plane *plane, double offset, const void *coefficients,
                             size_t size, const arklt_rows *rows, arklt_plane *checked,
                             arklt_grid *grid, arklt_rows *range);

/* Copies `count` blocks, from block `first` in raster order, to `blocks`: padded, less `offset`,
 * in the grid's precision and layout. */
void arklt_gather_blocks(const arklt_kernels *kernels, const arklt_plane *plane,
                         const arklt_grid *grid, double offset, size_t first, size_t count,
                         void *blocks);

/* The reverse: adds `offset`, rounds and clamps integers, and drops the padding. */
void arklt_scatter_blocks(const arklt_kernels *kernels, const arklt_plane *plane,
                          const arklt_grid *grid, double offset, size_t first, size_t count,
                          const void *blocks);

/* Blocks in memory at any pitches, counted in values: side by side in a strip, for instance. */
typedef struct {
  size_t first; /* in the plane's raster order */
  size_t count;
  void *values;
  size_t row_pitch;
  size_t block_pitch;
} arklt_batch;

/* Gathering and scattering for such a batch. */
void arklt_gather_batch(const arklt_kernels *kernels, const arklt_plane *plane,
                        const arklt_grid *grid, double offset, const arklt_batch *batch);
void arklt_scatter_batch(const arklt_kernels *kernels, const arklt_plane *plane,
                         const arklt_grid *grid, double offset, const arklt_batch *batch);

/* Whether the plane is one block wide with its rows end to end, and padded as one long row. */
bool arklt_plane_is_sound(const arklt_plane *plane, const arklt_grid *grid);
