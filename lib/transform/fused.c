/* Runs a merged plan of up to 64 by 64 on the block kernels.
 *
 * Whole 8x8 blocks of the common formats go straight through their kernel. All others pass through
 * a strip on the stack, small enough to stay in the first-level cache. */
#include "transform/plan.h"

#include <stdalign.h>

/* A strip holds up to STRIP_VALUES values, and STRIP_BYTES adds room for its padding. */
#define STRIP_VALUES 4096
#define STRIP_BYTES                                                                                \
  (STRIP_VALUES * sizeof(double) + (size_t)ARKLT_MAX_BLOCK_HEIGHT * ARKLT_PANEL_BYTES)

static bool run_8x8(const arklt_job *job, const arklt_klt8x8_region *region) {
  const arklt_klt8x8_kernels *kernels = job->plan->kernels->klt8x8;
  return job->forward ? kernels->forward(&job->plan->forward_8x8, region)
                      : kernels->inverse(&job->plan->inverse_8x8, region);
}

static void transform_batch(const arklt_job *job, const arklt_batch *batch) {
  const arklt_plan *plan = job->plan;
  const size_t value_size = arklt_precision_size(job->region.grid.precision);
  void *coefficients = job->coefficients + batch->first * job->region.grid.block_width *
                                               job->region.grid.block_height * value_size;
  if (plan->is_8x8) {
    static const arklt_sample_format floats = {.step = 4, .size = 4, .floating = true};
    const bool column = batch->row_pitch == 8;
    run_8x8(job, &(arklt_klt8x8_region){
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

/* Runs the 8x8 blocks that need no padding, and the partial blocks to their right. Returns the
 * first block row that is left to do. */
static size_t run_whole_blocks(const arklt_job *job) {
  const arklt_plane *plane = &job->region.plane;
  const size_t first = job->region.rows.first;
  const size_t whole = arklt_plane_area(plane) / plane->width / 8;
  const size_t end = arklt_min(whole, first + job->region.rows.count);
  if (end <= first || plane->width < 8)
    return first;
  const size_t columns = job->region.grid.columns;
  const arklt_sample_format format = arklt_plane_format(plane);
  const arklt_klt8x8_region region = {
      .format = &format,
      .samples = (uint8_t *)plane->data + (ptrdiff_t)first * 8 * plane->stride,
      .stride = plane->stride,
      .offset = job->region.offset,
      .columns = plane->width / 8,
      .rows = end - first,
      .coefficients = (float *)(void *)job->coefficients + first * columns * 64,
      .pitch = columns,
  };
  if (!run_8x8(job, &region))
    return first;
  for (size_t row = first; plane->width % 8 && row < end; row++)
    run_strips(job, (row + 1) * columns - 1, (row + 1) * columns);
  return end;
}

void arklt_run_fused(const arklt_job *job) {
  const size_t first = job->plan->is_8x8 ? run_whole_blocks(job) : job->region.rows.first;
  const size_t end = (size_t)job->region.rows.first + job->region.rows.count;
  if (first < end)
    run_strips(job, first * job->region.grid.columns, end * job->region.grid.columns);
}
