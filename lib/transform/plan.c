/* Creates, redesigns and describes plans and their workspaces. */
#include "transform/plan.h"

#include "design/modes.h"

#include <libavutil/mem.h>
#include <stdlib.h>

/* A staged batch holds at least BATCH_SAMPLES samples, to spread the cost of a call, and at least
 * BATCH_ROWS rows, to fill the lanes of the widest vectors. */
#define BATCH_SAMPLES 8192
#define BATCH_ROWS 32

static arklt_status check_rho(double horizontal, double vertical) {
  const arklt_status status = arklt_design_check(1, horizontal);
  return status == ARKLT_OK ? arklt_design_check(1, vertical) : status;
}

static uint32_t size_along(const arklt_plan_config *config, arklt_direction direction) {
  return direction == ARKLT_HORIZONTAL ? config->block_width : config->block_height;
}

static arklt_status check_config(const arklt_plan_config *config) {
  arklt_grid grid;
  const arklt_status status =
      arklt_grid_init(&grid, 1, 1, config->block_width, config->block_height, config->precision);
  if (status != ARKLT_OK)
    return status;
  if (config->tolerance != 0 &&
      !(config->tolerance >= ARKLT_MIN_TOLERANCE && config->tolerance <= ARKLT_MAX_TOLERANCE))
    return ARKLT_ERROR_TOLERANCE;
  return check_rho(config->rho_horizontal, config->rho_vertical);
}

static arklt_status create_pass(arklt_plan *plan, arklt_direction direction) {
  const arklt_plan_config *config = &plan->config;
  arklt_pass *pass = &plan->passes[direction];
  arklt_line_config line = {
      .size = size_along(config, direction),
      .form = config->form,
      .precision = config->precision,
      .tolerance = config->tolerance,
      .omit_scale = config->omit_scale,
      .kernels = plan->kernels,
  };
  const arklt_status status = arklt_form_resolve(&line, &pass->class);
  pass->form = line.form;
  return status == ARKLT_OK ? pass->class->create(&line, &pass->line) : status;
}

static void redesign(arklt_plan *plan, bool horizontal, bool vertical) {
  const arklt_pass *across = &plan->passes[ARKLT_HORIZONTAL];
  const arklt_pass *down = &plan->passes[ARKLT_VERTICAL];
  if (horizontal)
    across->class->redesign(across->line, plan->config.rho_horizontal);
  if (vertical)
    down->class->redesign(down->line, plan->config.rho_vertical);
  if (plan->is_8x8 && (horizontal || vertical))
    arklt_merged_8x8(across->line, down->line, &plan->forward_8x8, &plan->inverse_8x8);
}

arklt_status arklt_plan_create(const arklt_plan_config *config, arklt_plan **plan) {
  if (!config || !plan)
    return ARKLT_ERROR_ARGUMENT;
  *plan = NULL;
  arklt_status status = check_config(config);
  if (status != ARKLT_OK)
    return status;
  arklt_plan *made = calloc(1, sizeof *made);
  if (!made)
    return ARKLT_ERROR_MEMORY;
  made->config = *config;
  made->kernels = arklt_kernels_select();
  status = made->kernels ? create_pass(made, ARKLT_HORIZONTAL) : ARKLT_ERROR_CPU;
  if (status == ARKLT_OK)
    status = create_pass(made, ARKLT_VERTICAL);
  if (status != ARKLT_OK) {
    arklt_plan_destroy(made);
    return status;
  }
  made->fused = made->passes[ARKLT_HORIZONTAL].class == &arklt_merged_line &&
                made->passes[ARKLT_VERTICAL].class == &arklt_merged_line &&
                config->block_width <= ARKLT_MAX_BLOCK_HEIGHT;
  made->is_8x8 = made->fused && config->block_width == 8 && config->block_height == 8 &&
                 config->precision == ARKLT_PRECISION_FLOAT;
  made->is_dyadic = made->fused && !made->is_8x8 && made->kernels->dyadic->run &&
                    arklt_merged_axis(made->passes[ARKLT_HORIZONTAL].line)->paired[0] &&
                    arklt_merged_axis(made->passes[ARKLT_VERTICAL].line)->paired[0];
  redesign(made, true, true);
  *plan = made;
  return ARKLT_OK;
}

void arklt_plan_destroy(arklt_plan *plan) {
  if (!plan)
    return;
  for (size_t i = 0; i < 2; i++)
    if (plan->passes[i].line)
      plan->passes[i].class->destroy(plan->passes[i].line);
  free(plan);
}

arklt_status arklt_plan_set_rho(arklt_plan *plan, double rho_horizontal, double rho_vertical) {
  const arklt_status status = plan ? check_rho(rho_horizontal, rho_vertical) : ARKLT_ERROR_ARGUMENT;
  if (status != ARKLT_OK)
    return status;
  const bool horizontal = rho_horizontal != plan->config.rho_horizontal;
  const bool vertical = rho_vertical != plan->config.rho_vertical;
  plan->config.rho_horizontal = rho_horizontal;
  plan->config.rho_vertical = rho_vertical;
  redesign(plan, horizontal, vertical);
  return ARKLT_OK;
}

const arklt_plan_config *arklt_plan_get_config(const arklt_plan *plan) {
  return plan ? &plan->config : NULL;
}

arklt_form arklt_plan_form(const arklt_plan *plan, arklt_direction direction) {
  return plan && (size_t)direction <= ARKLT_VERTICAL ? plan->passes[direction].form
                                                     : ARKLT_FORM_AUTO;
}

const char *arklt_plan_kernel(const arklt_plan *plan) {
  return plan ? plan->kernels->name : NULL;
}

arklt_status arklt_plan_scale(const arklt_plan *plan, arklt_direction direction, double *scale,
                              size_t count) {
  if (!plan || !scale || (size_t)direction > ARKLT_VERTICAL)
    return ARKLT_ERROR_ARGUMENT;
  const size_t size = size_along(&plan->config, direction);
  if (count < size)
    return ARKLT_ERROR_BUFFER_SIZE;
  const arklt_pass *pass = &plan->passes[direction];
  const double *omitted = pass->class->scale ? pass->class->scale(pass->line) : NULL;
  for (size_t i = 0; i < size; i++)
    scale[i] = omitted ? omitted[i] : 1;
  return ARKLT_OK;
}

bool arklt_plan_needs_workspace(const arklt_plan *plan) {
  return plan && !plan->fused;
}

static arklt_status allocate_buffers(arklt_workspace *workspace, const arklt_plan *plan) {
  const size_t height = plan->config.block_height;
  const size_t samples = plan->config.block_width * height;
  const size_t for_rows = (BATCH_ROWS + height - 1) / height;
  workspace->batch = for_rows > BATCH_SAMPLES / samples ? for_rows : BATCH_SAMPLES / samples;
  const size_t size = workspace->batch * samples * arklt_precision_size(plan->config.precision);
  workspace->blocks = av_malloc(size);
  workspace->transposed = av_malloc(height > 1 ? size : 1);
  arklt_status status = workspace->blocks && workspace->transposed ? ARKLT_OK : ARKLT_ERROR_MEMORY;
  for (size_t i = 0; i < 2 && status == ARKLT_OK; i++) {
    workspace->classes[i] = plan->passes[i].class;
    status = workspace->classes[i]->create_scratch(plan->passes[i].line, &workspace->scratch[i]);
  }
  return status;
}

arklt_status arklt_workspace_create(const arklt_plan *plan, arklt_workspace **workspace) {
  if (!plan || !workspace)
    return ARKLT_ERROR_ARGUMENT;
  arklt_workspace *made = *workspace = calloc(1, sizeof *made);
  if (!made)
    return ARKLT_ERROR_MEMORY;
  made->config = plan->config;
  made->kernels = plan->kernels;
  const arklt_status status = plan->fused ? ARKLT_OK : allocate_buffers(made, plan);
  if (status != ARKLT_OK) {
    arklt_workspace_destroy(made);
    *workspace = NULL;
  }
  return status;
}

void arklt_workspace_destroy(arklt_workspace *workspace) {
  if (!workspace)
    return;
  for (size_t i = 0; i < 2; i++)
    if (workspace->scratch[i])
      workspace->classes[i]->destroy_scratch(workspace->scratch[i]);
  av_free(workspace->blocks);
  av_free(workspace->transposed);
  free(workspace);
}
