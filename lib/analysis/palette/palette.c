/* Creates and describes palettes. */
#include "analysis/palette/palette.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The longest side for which each pair has a plan of its own. */
#define PAIRED_SIZE 32

/* A workspace holds enough blocks to learn from, where memory allows. */
#define MAX_BLOCKS 8192
#define MAX_SAMPLES 524288

/* Wide blocks have at most 64 bands in a row, each of whole vectors. */
#define BAND_UNIT 16
#define MAX_BANDS 64

void arklt_palette_default(arklt_palette_config *config) {
  static const double rho[] = {1, 0.97, 0.94, 0.9, 0.85, 0.8, 0.72, 0.62, 0.5, 0.3, 0, -1};
  if (!config)
    return;
  config->size = sizeof rho / sizeof *rho;
  memset(config->rho, 0, sizeof config->rho);
  memcpy(config->rho, rho, sizeof rho);
}

/* A direction of length 1 has the same transform for every entry, and takes the first. */
static void list_candidates(arklt_palette *palette) {
  const arklt_palette_config *config = &palette->config;
  const uint32_t across = config->block_width > 1 ? config->size : 1;
  const uint32_t down = config->block_height > 1 ? config->size : 1;
  double max = -INFINITY;
  for (uint32_t v = 0; v < down; v++)
    for (uint32_t h = 0; h < across; h++) {
      palette->candidates[palette->candidate_count++] = ARKLT_CHOICE(h, v);
      if (config->rho[h] + config->rho[v] > max) {
        max = config->rho[h] + config->rho[v];
        palette->base = ARKLT_CHOICE(h, v);
      }
    }
}

static arklt_status add_stage(arklt_palette *palette, bool horizontal, bool vertical) {
  const arklt_palette_config *config = &palette->config;
  arklt_stage *stage = &palette->stages[palette->stage_count++];
  stage->mask = ARKLT_CHOICE(horizontal && config->block_width > 1 ? 15 : 0,
                             vertical && config->block_height > 1 ? 15 : 0);
  stage->transposed = !horizontal;
  arklt_status status = ARKLT_OK;
  for (size_t i = 0; i < palette->candidate_count && status == ARKLT_OK; i++) {
    const uint8_t key = palette->candidates[i] & stage->mask;
    const double down = config->rho[ARKLT_CHOICE_VERTICAL(key)];
    const arklt_plan_config plan = {
        .block_width = horizontal ? config->block_width : config->block_height,
        .block_height = horizontal && vertical ? config->block_height : 1,
        .rho_horizontal = horizontal ? config->rho[ARKLT_CHOICE_HORIZONTAL(key)] : down,
        .rho_vertical = down,
        .form = config->form,
        .precision = config->precision,
        .tolerance = config->tolerance,
    };
    if (!stage->plans[key])
      status = arklt_plan_create(&plan, &stage->plans[key]);
  }
  return status;
}

static bool is_mixed_size(uint32_t size) {
  return size % 4 == 0 && size <= ARKLT_MAX_MIXED_SIZE;
}

static arklt_status add_stages(arklt_palette *palette) {
  const arklt_palette_config *config = &palette->config;
  if (is_mixed_size(config->block_width) && is_mixed_size(config->block_height) &&
      config->form == ARKLT_FORM_AUTO && config->precision == ARKLT_PRECISION_FLOAT &&
      config->tolerance == 0) {
    const arklt_plan_config base = {config->block_width, config->block_height,
                                    config->rho[ARKLT_CHOICE_HORIZONTAL(palette->base)],
                                    .rho_vertical =
                                        config->rho[ARKLT_CHOICE_VERTICAL(palette->base)]};
    return arklt_plan_create(&base, &palette->base_plan);
  }
  if (config->block_height == 1 ||
      (config->block_width <= PAIRED_SIZE && config->block_height <= PAIRED_SIZE))
    return add_stage(palette, true, true);
  const arklt_status status = add_stage(palette, true, false);
  return status == ARKLT_OK ? add_stage(palette, false, true) : status;
}

static arklt_status prepare_search(arklt_palette *palette) {
  const size_t width = palette->config.block_width;
  const bool wide = width > ARKLT_MAX_SEARCH_SIZE;
  palette->band = wide ? ((width - 1) / ((size_t)BAND_UNIT * MAX_BANDS) + 1) * BAND_UNIT : 1;
  palette->bands = (width - 1) / palette->band + 1;
  return wide ? ARKLT_OK : arklt_palette_design(palette);
}

static size_t capacity_for(size_t block_size) {
  return block_size * MAX_BLOCKS < MAX_SAMPLES ? MAX_BLOCKS : (MAX_SAMPLES - 1) / block_size + 1;
}

static arklt_status check_config(const arklt_palette_config *config, arklt_grid *block) {
  if (config->size < 1 || config->size > ARKLT_MAX_PALETTE_SIZE)
    return ARKLT_ERROR_PALETTE;
  for (size_t i = 0; i < config->size; i++)
    if (!(fabs(config->rho[i]) <= 1))
      return ARKLT_ERROR_RHO;
  return arklt_grid_init(block, 1, 1, config->block_width, config->block_height, config->precision);
}

arklt_status arklt_palette_create(const arklt_palette_config *config, arklt_palette **palette) {
  if (!config || !palette)
    return ARKLT_ERROR_ARGUMENT;
  *palette = NULL;
  arklt_grid block;
  arklt_status status = check_config(config, &block);
  if (status != ARKLT_OK)
    return status;
  arklt_palette *made = calloc(1, sizeof *made);
  if (!made)
    return ARKLT_ERROR_MEMORY;
  made->config = *config;
  made->kernels = arklt_kernels_select();
  made->block_size = (size_t)config->block_width * config->block_height;
  made->block_bytes = block.size;
  made->capacity = capacity_for(made->block_size);
  list_candidates(made);
  status = made->kernels ? add_stages(made) : ARKLT_ERROR_CPU;
  if (status == ARKLT_OK)
    status = prepare_search(made);
  if (status == ARKLT_OK)
    *palette = made;
  else
    arklt_palette_destroy(made);
  return status;
}

void arklt_palette_destroy(arklt_palette *palette) {
  if (!palette)
    return;
  for (size_t stage = 0; stage < palette->stage_count; stage++)
    for (size_t key = 0; key < ARKLT_CHOICES; key++)
      arklt_plan_destroy(palette->stages[stage].plans[key]);
  arklt_plan_destroy(palette->base_plan);
  free(palette->matrices);
  free(palette->weights);
  free(palette->fixed_weights);
  free(palette);
}

const arklt_palette_config *arklt_palette_get_config(const arklt_palette *palette) {
  return &palette->config;
}

const char *arklt_palette_kernel(const arklt_palette *palette) {
  return palette->kernels->name;
}

bool arklt_palette_matches(const arklt_palette *palette, const arklt_palette_config *config) {
  const arklt_palette_config *own = &palette->config;
  return own->block_width == config->block_width && own->block_height == config->block_height &&
         own->size == config->size && own->form == config->form &&
         own->precision == config->precision && own->tolerance == config->tolerance;
}
