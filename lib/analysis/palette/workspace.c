/* Creates the memory in which a palette runs: workspaces and costs. */
#include "analysis/palette/palette.h"

#include <stdlib.h>

/* Takes `size` bytes from `base`, which is NULL while the arrays are only being measured. */
static void *take(uint8_t *base, size_t *used, size_t size) {
  void *array = base && size ? base + *used : NULL;
  *used += (size + ARKLT_CACHE_LINE - 1) / ARKLT_CACHE_LINE * ARKLT_CACHE_LINE;
  return array;
}

static size_t scratch_size(const arklt_palette *palette) {
  const arklt_palette_config *config = &palette->config;
  return palette->weights ? ARKLT_SEARCH_WORK_BYTES(config->block_width, config->block_height)
                          : sizeof(uint32_t) * ARKLT_RATE_LEVELS * palette->band;
}

/* Points the arrays of `w` into `base`, and returns the size of it all. */
static size_t lay_out(const arklt_palette *palette, arklt_palette_workspace *w, uint8_t *base) {
  const size_t count = palette->capacity;
  const bool wide_values = palette->config.precision != ARKLT_PRECISION_FLOAT;
  const size_t rows = (size_t)palette->candidates[palette->candidate_count - 1] + 1;
  size_t used = 0;
  take(base, &used, sizeof *w);
  w->pitch = count + ARKLT_SEARCH_SLACK;
  w->blocks = take(base, &used, count * palette->block_bytes);
  w->collected = take(base, &used, count * palette->block_bytes);
  w->trial = take(base, &used, count * palette->block_bytes);
  w->floats = take(base, &used, wide_values ? count * palette->block_size * sizeof(float) : 0);
  w->costs = take(base, &used, rows * w->pitch * sizeof *w->costs);
  w->best = take(base, &used, count * sizeof *w->best);
  w->order = take(base, &used, count * sizeof *w->order);
  w->by_plan = take(base, &used, count * sizeof *w->by_plan);
  w->best_choices = take(base, &used, count * sizeof *w->best_choices);
  w->choices = take(base, &used, count);
  w->extents = take(base, &used, count);
  w->scratch = take(base, &used, scratch_size(palette));
  return used;
}

arklt_status arklt_palette_workspace_create(const arklt_palette *palette,
                                            arklt_palette_workspace **workspace) {
  if (!palette || !workspace)
    return ARKLT_ERROR_ARGUMENT;
  arklt_palette_workspace empty = {.config = palette->config, .kernels = palette->kernels};
  arklt_palette_workspace *made = *workspace =
      aligned_alloc(ARKLT_CACHE_LINE, lay_out(palette, &empty, NULL));
  if (!made)
    return ARKLT_ERROR_MEMORY;
  *made = empty;
  lay_out(palette, made, (uint8_t *)made);
  arklt_status status = ARKLT_OK;
  for (size_t i = 0; i < palette->stage_count && status == ARKLT_OK; i++)
    status = arklt_workspace_create(palette->stages[i].plans[0], &made->stages[i]);
  if (status != ARKLT_OK) {
    arklt_palette_workspace_destroy(made);
    *workspace = NULL;
  }
  return status;
}

void arklt_palette_workspace_destroy(arklt_palette_workspace *workspace) {
  if (!workspace)
    return;
  arklt_workspace_destroy(workspace->stages[0]);
  arklt_workspace_destroy(workspace->stages[1]);
  free(workspace);
}

arklt_status arklt_costs_create(const arklt_palette *palette, arklt_costs **costs) {
  if (!palette || !costs)
    return ARKLT_ERROR_ARGUMENT;
  const size_t tables = palette->bands * palette->config.block_height;
  *costs = calloc(1, sizeof **costs + tables * sizeof(arklt_rate_table));
  if (!*costs)
    return ARKLT_ERROR_MEMORY;
  (*costs)->config = palette->config;
  return ARKLT_OK;
}

void arklt_costs_destroy(arklt_costs *costs) {
  free(costs);
}
