/* Runs a plan in stages: gather, the horizontal line, the vertical line, a batch at a time. */
#include "transform/plan.h"
#include "transform/samples.h"

static size_t block_bytes(const arklt_plan_config *config) {
  return (size_t)config->block_width * config->block_height *
         arklt_precision_size(config->precision);
}

static void transpose_blocks(const void *from, void *to, size_t count, size_t rows, size_t columns,
                             arklt_precision precision) {
  for (size_t block = 0; block < count * rows * columns; block += rows * columns)
    for (size_t x = 0; x < columns; x++)
      for (size_t y = 0; y < rows; y++)
        if (precision == ARKLT_PRECISION_FLOAT)
          ((float *)to)[block + x * rows + y] = ((const float *)from)[block + y * columns + x];
        else
          ((double *)to)[block + x * rows + y] = ((const double *)from)[block + y * columns + x];
}

static void run_line(const arklt_plan *plan, const arklt_workspace *workspace,
                     arklt_direction direction, const void *in, void *out, size_t count,
                     bool forward) {
  const arklt_pass *pass = &plan->passes[direction];
  (forward ? pass->class->forward : pass->class->inverse)(pass->line, workspace->scratch[direction],
                                                          in, out, count);
}

void arklt_run_passes(const arklt_plan *plan, arklt_workspace *workspace, const void *in, void *out,
                      size_t count, bool forward) {
  const size_t width = plan->config.block_width;
  const size_t height = plan->config.block_height;
  for (size_t done = 0; done < count; done += workspace->batch) {
    const size_t batch = count - done < workspace->batch ? count - done : workspace->batch;
    const size_t at = done * block_bytes(&plan->config);
    uint8_t *blocks = (uint8_t *)out + at;
    run_line(plan, workspace, ARKLT_HORIZONTAL, (const uint8_t *)in + at, blocks, batch * height,
             forward);
    if (height == 1)
      continue;
    void *columns = workspace->transposed;
    transpose_blocks(blocks, columns, batch, height, width, plan->config.precision);
    run_line(plan, workspace, ARKLT_VERTICAL, columns, columns, batch * width, forward);
    transpose_blocks(columns, blocks, batch, width, height, plan->config.precision);
  }
}

void arklt_run_staged(const arklt_job *job) {
  const arklt_plan *plan = job->plan;
  arklt_workspace *workspace = job->workspace;
  const size_t end = ((size_t)job->rows.first + job->rows.count) * job->grid.columns;
  for (size_t first = (size_t)job->rows.first * job->grid.columns; first < end;
       first += workspace->batch) {
    const size_t count = end - first < workspace->batch ? end - first : workspace->batch;
    uint8_t *coefficients = job->coefficients + first * block_bytes(&plan->config);
    if (job->forward) {
      arklt_gather_blocks(plan->kernels, &job->plane, &job->grid, job->offset, first, count,
                          coefficients);
      arklt_run_passes(plan, workspace, coefficients, coefficients, count, true);
    } else {
      arklt_run_passes(plan, workspace, coefficients, workspace->blocks, count, false);
      arklt_scatter_blocks(plan->kernels, &job->plane, &job->grid, job->offset, first, count,
                           workspace->blocks);
    }
  }
}
