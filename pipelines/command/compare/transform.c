/* The transform behind each curve, for one plane of one stream. */
#include "transform.h"

#include "command.h"
#include "dst7.h"

/* One of `sine`, `palette` and `plan` is set, with the fields that follow it. */
struct transform {
  dst7 *sine;

  arklt_palette *palette;
  arklt_palette_workspace *palette_workspace;
  arklt_costs *costs[MAX_STEPS]; /* made when first needed */

  arklt_plan *plan;
  arklt_workspace *workspace;
  arklt_estimator *estimator; /* NULL for the DCT */
};

static gboolean set_up_palette(transform *self, const arklt_palette_config *config,
                               GError **error) {
  return succeeded(arklt_palette_create(config, &self->palette), error) &&
         succeeded(arklt_palette_workspace_create(self->palette, &self->palette_workspace), error);
}

static gboolean set_up_plan(transform *self, const arklt_palette_config *blocks, GError **error) {
  const arklt_plan_config dct = {.block_width = blocks->block_width,
                                 .block_height = blocks->block_height,
                                 .rho_horizontal = 1,
                                 .rho_vertical = 1,
                                 .precision = blocks->precision};
  return succeeded(arklt_plan_create(&dct, &self->plan), error) &&
         succeeded(arklt_workspace_create(self->plan, &self->workspace), error);
}

transform *transform_new(curve_kind kind, const experiment_settings *settings,
                         arklt_precision precision, gboolean is_audio, double step,
                         GError **error) {
  transform *self = g_new0(transform, 1);
  arklt_palette_config blocks = settings->palette;
  blocks.precision = precision;
  const arklt_estimator_config estimation = {
      .block_width = blocks.block_width,
      .block_height = blocks.block_height,
      .memory = settings->memory,
      .criterion = kind == CURVE_RATE ? ARKLT_CRITERION_RATE : ARKLT_CRITERION_CORRELATION,
      .sound = is_audio,
      .step = step};
  gboolean ready = TRUE;
  if (kind == CURVE_DST7)
    self->sine = dst7_new(blocks.block_width, blocks.block_height);
  else if (kind == CURVE_BLOCK)
    ready = set_up_palette(self, &blocks, error);
  else
    ready = set_up_plan(self, &blocks, error) &&
            (kind == CURVE_DCT ||
             succeeded(arklt_estimator_create(&estimation, &self->estimator), error));
  if (!ready)
    g_clear_pointer(&self, transform_free);
  return self;
}

void transform_free(transform *self) {
  g_clear_pointer(&self->sine, dst7_free);
  arklt_palette_destroy(self->palette);
  arklt_palette_workspace_destroy(self->palette_workspace);
  for (guint s = 0; s < MAX_STEPS; s++)
    arklt_costs_destroy(self->costs[s]);
  arklt_plan_destroy(self->plan);
  arklt_workspace_destroy(self->workspace);
  arklt_estimator_destroy(self->estimator);
  g_free(self);
}

static size_t count_blocks(const arklt_grid *grid) {
  return (size_t)grid->rows * grid->columns;
}

static arklt_status forward_by_block(transform *self, const arklt_plane *samples, guint step_index,
                                     double step, transformed *result) {
  const arklt_palette_config *config = arklt_palette_get_config(self->palette);
  arklt_coding *coding = &result->coding;
  coding->map = result->map;
  coding->palette = config->rho;
  coding->palette_size = config->size;
  arklt_costs **costs = &self->costs[step_index];
  arklt_status status = *costs ? ARKLT_OK : arklt_costs_create(self->palette, costs);
  if (status == ARKLT_OK)
    status = arklt_palette_learn(self->palette, self->palette_workspace, samples, result->offset,
                                 step, *costs);
  if (status != ARKLT_OK)
    return status;
  return arklt_palette_forward(self->palette, self->palette_workspace, *costs, samples,
                               result->offset, result->coefficients, coding->grid.size, result->map,
                               count_blocks(&coding->grid), ARKLT_ALL_ROWS);
}

static arklt_status forward_by_plan(transform *self, const arklt_plane *samples,
                                    transformed *result) {
  arklt_estimate rho = {.rho_horizontal = 1, .rho_vertical = 1};
  arklt_status status = ARKLT_OK;
  if (self->estimator)
    status = arklt_estimator_update(self->estimator, samples, result->offset, 0, &rho);
  if (status == ARKLT_OK)
    status = arklt_plan_set_rho(self->plan, rho.rho_horizontal, rho.rho_vertical);
  if (status != ARKLT_OK)
    return status;
  result->coding.rho_horizontal = rho.rho_horizontal;
  result->coding.rho_vertical = rho.rho_vertical;
  return arklt_forward(self->plan, self->workspace, samples, result->offset, result->coefficients,
                       result->coding.grid.size, ARKLT_ALL_ROWS);
}

arklt_status transform_forward(transform *self, const arklt_plane *samples, guint step_index,
                               double step, transformed *result) {
  result->coding = (arklt_coding){.grid = result->coding.grid};
  if (self->sine)
    return dst7_forward(self->sine, &result->coding.grid, samples, result->offset,
                        result->coefficients);
  if (self->palette)
    return forward_by_block(self, samples, step_index, step, result);
  return forward_by_plan(self, samples, result);
}

arklt_status transform_inverse(transform *self, const transformed *latest, const void *coefficients,
                               const arklt_plane *samples) {
  const arklt_grid *grid = &latest->coding.grid;
  if (self->sine)
    return dst7_inverse(self->sine, grid, coefficients, latest->offset, samples);
  if (self->palette)
    return arklt_palette_inverse(self->palette, self->palette_workspace, coefficients, grid->size,
                                 latest->map, count_blocks(grid), latest->offset, samples,
                                 ARKLT_ALL_ROWS);
  return arklt_inverse(self->plan, self->workspace, coefficients, grid->size, latest->offset,
                       samples, ARKLT_ALL_ROWS);
}
