/* Runs a merged plan of up to 64 by 64 on the block kernels.
 *
 * Whole blocks of the common sizes and formats go straight through their kernel. All others pass
 * through a strip on the stack, small enough to stay in the first-level cache. */
#include "transform/plan.h"

#include <stdalign.h>
#include <string.h>

/* A strip holds up to STRIP_VALUES values, and STRIP_BYTES adds room for its padding. */
#define STRIP_VALUES 4096
#define STRIP_BYTES                                                                                \
  (STRIP_VALUES * sizeof(double) + (size_t)ARKLT_MAX_BLOCK_HEIGHT * ARKLT_PANEL_BYTES)

static const arklt_sample_format floats = {.step = 4, .size = 4, .floating = true};

/* Returns false for a format that the plan's kernel cannot take directly. */
static bool run_region(const arklt_job *job, const arklt_block_region *region) {
  const arklt_plan *plan = job->plan;
  if (plan->is_dyadic)
    return plan->kernels->dyadic->run(arklt_merged_axis(plan->passes[ARKLT_HORIZONTAL].line),
                                      arklt_merged_axis(plan->passes[ARKLT_VERTICAL].line), region,
                                      job->forward);
  return job->forward ? plan->kernels->klt8x8->forward(&plan->forward_8x8, region)
                      : plan->kernels->klt8x8->inverse(&plan->inverse_8x8, region);
}

/* The blocks side by side that the plan's kernel takes at a time. */
static size_t group_of(const arklt_plan *plan) {
  return plan->is_dyadic ? ARKLT_MAX_DYADIC_SIDE / plan->config.block_width : 1;
}

/* Fills up a last, partial group with zeros, and keeps its coefficients apart. */
static void run_dyadic_strip(const arklt_job *job, const arklt_batch *batch, float *coefficients) {
  const size_t width = job->region.grid.block_width;
  const size_t height = job->region.grid.block_height;
  const size_t group = group_of(job->plan);
  const size_t rest = batch->count % group;
  const size_t whole = batch->count - rest;
  arklt_block_region region = {&floats,
                               batch->values,
                               (ptrdiff_t)(batch->row_pitch * sizeof(float)),
                               0,
                               whole,
                               1,
                               coefficients,
                               0};
  if (whole)
    run_region(job, &region);
  if (!rest)
    return;
  alignas(ARKLT_CACHE_LINE) float spare[ARKLT_MAX_DYADIC_SIDE * ARKLT_MAX_DYADIC_SIDE];
  float *values = (float *)batch->values + whole * width;
  const size_t block_bytes = width * height * sizeof *spare;
  coefficients += whole * width * height;
  for (size_t y = 0; job->forward && y < height; y++)
    memset(values + y * batch->row_pitch + rest * width, 0,
           (group - rest) * width * sizeof *values);
  if (!job->forward)
    memcpy(memset(spare, 0, group * block_bytes), coefficients, rest * block_bytes);
  region.samples = (uint8_t *)values;
  region.columns = group;
  region.coefficients = spare;
  run_region(job, &region);
  if (job->forward)
    memcpy(coefficients, spare, rest * block_bytes);
}

static void transform_batch(const arklt_job *job, const arklt_batch *batch) {
  const arklt_plan *plan = job->plan;
  const size_t value_size = arklt_precision_size(job->region.grid.precision);
  void *coefficients = job->coefficients + batch->first * job->region.grid.block_width *
                                               job->region.grid.block_height * value_size;
  if (plan->is_dyadic) {
    run_dyadic_strip(job, batch, coefficients);
    return;
  }
  if (plan->is_8x8) {
    const bool column = batch->row_pitch == 8;
    run_region(job, &(arklt_block_region){
                        &floats, batch->values, (ptrdiff_t)(batch->row_pitch * value_size), 0,
                        column ? 1 : batch->count, column ? batch->count : 1, coefficients, 1});
    return;
  }
  alignas(ARKLT_CACHE_LINE) double
      work[ARKLT_STRIP_WORK_BYTES(ARKLT_MAX_BLOCK_HEIGHT) / sizeof(double)];
  const arklt_strip strip = {arklt_merged_axis(plan->passes[ARKLT_HORIZONTAL].line),
                             job->region.grid.block_height > 1
                                 ? arklt_merged_axis(plan->passes[ARKLT_VERTICAL].line)
                                 : NULL,
                             batch->count, batch->row_pitch, work};
  const arklt_strip_kernels *kernels = plan->kernels->strip[job->region.grid.precision];
  if (job->forward)
    kernels->forward(&strip, batch->values, coefficients);
  else
    kernels->inverse(&strip, coefficients, batch->values);
}

/* Blocks `first` to `end` in raster order, by way of strips. */
static void run_strips(const arklt_job *job, size_t first, size_t end) {
  alignas(ARKLT_CACHE_LINE) double values[STRIP_BYTES / sizeof(double)];
  const size_t width = job->region.grid.block_width;
  const size_t max_count = STRIP_VALUES / (width * job->region.grid.block_height);
  const size_t panel = ARKLT_PANEL_BYTES / arklt_precision_size(job->region.grid.precision);
  arklt_batch batch = {first, 0, values, (max_count * width + panel - 1) / panel * panel, width};
  /* The 8x8 kernels can run down a column of audio blocks, so those are read contiguously. */
  if (job->plan->is_8x8 && arklt_region_is_audio(&job->region))
    batch = (arklt_batch){first, 0, values, 8, 64};
  for (; batch.first < end; batch.first += max_count) {
    batch.count = arklt_min(end - batch.first, max_count);
    if (job->forward)
      arklt_move_batch(job->plan->kernels, &job->region, &batch, ARKLT_READ_PLANE);
    transform_batch(job, &batch);
    if (!job->forward)
      arklt_move_batch(job->plan->kernels, &job->region, &batch, ARKLT_WRITE_PLANE);
  }
}

/* Runs the groups of blocks that need no padding, and the blocks to their right. Returns the first
 * block row that is left to do. */
static size_t run_whole_blocks(const arklt_job *job) {
  const arklt_plane *plane = &job->region.plane;
  const arklt_grid *grid = &job->region.grid;
  const size_t first = job->region.rows.first;
  const size_t rows = arklt_plane_area(plane) / plane->width / grid->block_height;
  const size_t end = arklt_min(rows, first + job->region.rows.count);
  const size_t group = group_of(job->plan);
  const size_t whole = plane->width / grid->block_width / group * group;
  if (end <= first || whole == 0)
    return first;
  const size_t columns = grid->columns;
  const arklt_sample_format format = arklt_plane_format(plane);
  const arklt_block_region region = {
      .format = &format,
      .samples = (uint8_t *)plane->data + (ptrdiff_t)(first * grid->block_height) * plane->stride,
      .stride = plane->stride,
      .offset = job->region.offset,
      .columns = whole,
      .rows = end - first,
      .coefficients = (float *)(void *)job->coefficients +
                      first * columns * grid->block_width * grid->block_height,
      .pitch = columns,
  };
  if (!run_region(job, &region))
    return first;
  for (size_t row = first; whole < columns && row < end; row++)
    run_strips(job, row * columns + whole, (row + 1) * columns);
  return end;
}

void arklt_run_fused(const arklt_job *job) {
  const bool direct = job->plan->is_8x8 || job->plan->is_dyadic;
  const size_t first = direct ? run_whole_blocks(job) : job->region.rows.first;
  const size_t end = (size_t)job->region.rows.first + job->region.rows.count;
  if (first < end)
    run_strips(job, first * job->region.grid.columns, end * job->region.grid.columns);
}
