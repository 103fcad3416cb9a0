/* The calls that run a plan: checks their arguments and picks the way to run. */
#include "transform/plan.h"

static bool workspace_matches(const arklt_workspace *workspace, const arklt_plan *plan) {
  if (plan->fused || !workspace)
    return plan->fused;
  const arklt_plan_config *a = &workspace->config;
  const arklt_plan_config *b = &plan->config;
  return a->block_width == b->block_width && a->block_height == b->block_height &&
         a->form == b->form && a->precision == b->precision && a->tolerance == b->tolerance &&
         a->omit_scale == b->omit_scale && workspace->kernels == plan->kernels;
}

static arklt_status run_plane(arklt_job job, const arklt_plane *samples, double offset, size_t size,
                              const arklt_rows *rows) {
  if (!job.plan)
    return ARKLT_ERROR_ARGUMENT;
  if (!workspace_matches(job.workspace, job.plan))
    return ARKLT_ERROR_WORKSPACE;
  const arklt_plan_config *config = &job.plan->config;
  job.region.grid =
      (arklt_grid){config->block_width, config->block_height, .precision = config->precision};
  const arklt_status status =
      arklt_region_check(samples, offset, job.coefficients, size, rows, &job.region);
  if (status == ARKLT_OK)
    (job.plan->fused ? arklt_run_fused : arklt_run_staged)(&job);
  return status;
}

arklt_status arklt_forward(const arklt_plan *plan, arklt_workspace *workspace,
                           const arklt_plane *samples, double offset, void *coefficients,
                           size_t size, const arklt_rows *rows) {
  const arklt_job job = {plan, workspace, .coefficients = coefficients, .forward = true};
  return run_plane(job, samples, offset, size, rows);
}

arklt_status arklt_inverse(const arklt_plan *plan, arklt_workspace *workspace,
                           const void *coefficients, size_t size, double offset,
                           const arklt_plane *samples, const arklt_rows *rows) {
  const arklt_job job = {plan, workspace, .coefficients = (void *)coefficients};
  return run_plane(job, samples, offset, size, rows);
}

static arklt_status run_blocks(const arklt_plan *plan, arklt_workspace *workspace, const void *in,
                               void *out, size_t count, bool forward) {
  if (!plan || !in || !out || count > UINT32_MAX / plan->config.block_height)
    return ARKLT_ERROR_ARGUMENT;
  if (!workspace_matches(workspace, plan))
    return ARKLT_ERROR_WORKSPACE;
  const size_t value_size = arklt_precision_size(plan->config.precision);
  if (((uintptr_t)in | (uintptr_t)out) & (value_size - 1))
    return ARKLT_ERROR_ALIGNMENT;
  if (!plan->fused || count == 0) {
    arklt_run_passes(plan, workspace, in, out, count, forward);
    return ARKLT_OK;
  }
  /* Contiguous blocks are a plane one block wide. */
  const arklt_plane plane = {
      .data = forward ? (void *)in : out,
      .stride = (ptrdiff_t)(plan->config.block_width * value_size),
      .width = plan->config.block_width,
      .height = (uint32_t)count * plan->config.block_height,
      .type = value_size == sizeof(float) ? ARKLT_SAMPLE_F32 : ARKLT_SAMPLE_F64,
  };
  const arklt_job job = {plan, .coefficients = forward ? out : (void *)in, .forward = forward};
  return run_plane(job, &plane, 0, SIZE_MAX, ARKLT_ALL_ROWS);
}

arklt_status arklt_forward_blocks(const arklt_plan *plan, arklt_workspace *workspace,
                                  const void *in, void *out, size_t count) {
  return run_blocks(plan, workspace, in, out, count, true);
}

arklt_status arklt_inverse_blocks(const arklt_plan *plan, arklt_workspace *workspace,
                                  const void *in, void *out, size_t count) {
  return run_blocks(plan, workspace, in, out, count, false);
}
