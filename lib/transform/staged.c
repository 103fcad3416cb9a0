/* Runs a plan in stages: gather, the horizontal line, the vertical line, a batch at a time. */
#include "transform/plan.h"

static size_t block_bytes(const arklt_plan_config *config) {
  return (size_t)config->block_width * config->block_height *
         arklt_precision_size(config->precision);
}

static void run_line(const arklt_plan *plan, const arklt_workspace *workspace,
                     arklt_direction direction, const void *in, void *out, size_t count,
                     bool forward) {
  const arklt_pass *pass = &plan->passes[direction];
  pass->class->run(pass->line, workspace->scratch[direction], in, out, count, forward);
}

void arklt_run_passes(const arklt_plan *plan, arklt_workspace *workspace, const void *in, void *out,
                      size_t count, bool forward) {
  const size_t width = plan->config.block_width;
  const size_t height = plan->config.block_height;
  for (size_t done = 0; done < count; done += workspace->batch) {
    const size_t batch = arklt_min(count - done, workspace->batch);
    const size_t at = done * block_bytes(&plan->config);
    uint8_t *blocks = (uint8_t *)out + at;
    run_line(plan, workspace, ARKLT_HORIZONTAL, (const uint8_t *)in + at, blocks, batch * height,
             forward);
    if (height == 1)
      continue;
    void *columns = workspace->transposed;
    arklt_transpose_blocks(blocks, columns, batch, height, width, plan->config.precision);
    run_line(plan, workspace, ARKLT_VERTICAL, columns, columns, batch * width, forward);
    arklt_transpose_blocks(columns, blocks, batch, width, height, plan->config.precision);
  }
}

void arklt_run_staged(const arklt_job *job) {
  const arklt_plan *plan = job->plan;
  arklt_workspace *workspace = job->workspace;
  const size_t end =
      ((size_t)job->region.rows.first + job->region.rows.count) * job->region.grid.columns;
  for (size_t first = (size_t)job->region.rows.first * job->region.grid.columns; first < end;
       first += workspace->batch) {
    const size_t count = arklt_min(end - first, workspace->batch);
    uint8_t *coefficients = job->coefficients + first * block_bytes(&plan->config);
    if (job->forward) {
      arklt_move_blocks(plan->kernels, &job->region, first, count, coefficients, ARKLT_READ_PLANE);
      arklt_run_passes(plan, workspace, coefficients, coefficients, count, true);
    } else {
      arklt_run_passes(plan, workspace, coefficients, workspace->blocks, count, false);
      arklt_move_blocks(plan->kernels, &job->region, first, count, workspace->blocks,
                        ARKLT_WRITE_PLANE);
    }
  }
}
