/* Runs a palette over a plane, a batch of blocks at a time. */
#include "analysis/palette/batch.h"

#include "transform/plan.h"

/* Enough to fill the lanes of every class, and few enough for the second-level cache. */
#define BATCH_BLOCKS 1024

arklt_status arklt_palette_check(const arklt_palette *palette,
                                 const arklt_palette_workspace *workspace,
                                 const arklt_plane *samples, double offset,
                                 const void *coefficients, size_t size, const arklt_rows *rows,
                                 arklt_region *region) {
  if (!palette)
    return ARKLT_ERROR_ARGUMENT;
  if (!workspace || !arklt_palette_matches(palette, &workspace->config) ||
      workspace->kernels != palette->kernels)
    return ARKLT_ERROR_WORKSPACE;
  region->grid = (arklt_grid){palette->config.block_width, palette->config.block_height,
                              .precision = palette->config.precision};
  return arklt_region_check(samples, offset, coefficients, size, rows, region);
}

arklt_status arklt_map_check(const uint8_t *map, size_t count, uint32_t palette_size) {
  if (!map)
    return ARKLT_ERROR_ARGUMENT;
  if (palette_size < 1 || palette_size > ARKLT_MAX_PALETTE_SIZE)
    return ARKLT_ERROR_PALETTE;
  for (size_t i = 0; i < count; i++)
    if (ARKLT_CHOICE_HORIZONTAL((uint32_t)map[i]) >= palette_size ||
        ARKLT_CHOICE_VERTICAL((uint32_t)map[i]) >= palette_size)
      return ARKLT_ERROR_MAP;
  return ARKLT_OK;
}

/* The blocks of one call, in raster order. */
typedef struct {
  arklt_region region;
  size_t first;
  size_t end;
  size_t batch;
} span;

static arklt_status find_span(const arklt_palette *palette,
                              const arklt_palette_workspace *workspace, const arklt_plane *samples,
                              double offset, const void *coefficients, size_t size,
                              const uint8_t *map, size_t map_size, const arklt_rows *rows,
                              span *blocks) {
  const arklt_region *region = &blocks->region;
  const arklt_status status = arklt_palette_check(palette, workspace, samples, offset, coefficients,
                                                  size, rows, &blocks->region);
  if (status != ARKLT_OK)
    return status;
  const size_t columns = region->grid.columns;
  blocks->first = region->rows.first * columns;
  blocks->end = blocks->first + region->rows.count * columns;
  blocks->batch = arklt_min(palette->capacity, BATCH_BLOCKS);
  if (!map)
    return ARKLT_ERROR_ARGUMENT;
  return map_size < region->grid.rows * columns ? ARKLT_ERROR_BUFFER_SIZE : ARKLT_OK;
}

static void choose(arklt_block_batch *batch, uint8_t *map) {
  const arklt_palette_workspace *w = batch->workspace;
  arklt_batch_classify(batch);
  arklt_batch_try(batch, batch->costs->shortlists);
  arklt_batch_choose(batch, batch->costs->shortlists);
  for (size_t i = 0; i < batch->count; i++)
    map[w->order[i]] = (uint8_t)w->best_choices[i];
}

/* Reads the samples, chooses, and transforms each block by its choice. */
static void forward_staged(arklt_block_batch batch, const span *blocks, uint8_t *coefficients,
                           uint8_t *map) {
  const arklt_palette *palette = batch.palette;
  arklt_palette_workspace *w = batch.workspace;
  for (size_t first = blocks->first; first < blocks->end; first += batch.count) {
    batch.count = arklt_min(blocks->batch, blocks->end - first);
    batch.modes = NULL;
    arklt_move_blocks(palette->kernels, &blocks->region, first, batch.count, w->blocks,
                      ARKLT_READ_PLANE);
    choose(&batch, map + first);
    arklt_palette_transform(palette, w, map + first, batch.count, w->blocks,
                            coefficients + first * palette->block_bytes, true);
  }
}

/* Takes the blocks that did not choose the base from its modes to their own. */
static void correct(const arklt_block_batch *batch, const uint8_t *map, float *modes) {
  const arklt_palette *palette = batch->palette;
  uint32_t *listed = batch->workspace->by_plan;
  size_t count = 0;
  for (uint32_t i = 0; i < batch->count; i++) {
    listed[count] = i;
    count += map[i] != palette->base;
  }
  palette->kernels->choice->mixed(&(arklt_mixed){
      palette->config.block_width, palette->config.block_height, palette->from_base.left,
      palette->from_base.right, map, listed, count, modes, modes});
}

/* Most blocks keep the base, so its plan first takes whole rows straight to their place. */
static void forward_from_base(arklt_block_batch batch, const span *blocks, void *coefficients,
                              uint8_t *map) {
  const arklt_palette *palette = batch.palette;
  const size_t columns = blocks->region.grid.columns;
  arklt_job job = {palette->base_plan, NULL, blocks->region, coefficients, true};
  job.region.rows.count = 0;
  for (size_t first = blocks->first; first < blocks->end; first += batch.count) {
    batch.count = arklt_min(blocks->batch, blocks->end - first);
    job.region.rows.first += job.region.rows.count;
    job.region.rows.count =
        (uint32_t)((first + batch.count - 1) / columns + 1 - job.region.rows.first);
    arklt_run_fused(&job);
    float *modes = (float *)coefficients + first * palette->block_size;
    batch.modes = modes;
    choose(&batch, map + first);
    correct(&batch, map + first, modes);
  }
}

arklt_status arklt_palette_forward(const arklt_palette *palette, arklt_palette_workspace *workspace,
                                   const arklt_costs *costs, const arklt_plane *samples,
                                   double offset, void *coefficients, size_t size, uint8_t *map,
                                   size_t map_size, const arklt_rows *rows) {
  span blocks;
  arklt_status status = find_span(palette, workspace, samples, offset, coefficients, size, map,
                                  map_size, rows, &blocks);
  if (status != ARKLT_OK)
    return status;
  if (!costs || costs->scale == 0 || !arklt_palette_matches(palette, &costs->config))
    return ARKLT_ERROR_ARGUMENT;
  const arklt_block_batch batch = {palette, workspace, .costs = costs};
  if (palette->base_plan)
    forward_from_base(batch, &blocks, coefficients, map);
  else
    forward_staged(batch, &blocks, coefficients, map);
  return ARKLT_OK;
}

arklt_status arklt_palette_inverse(const arklt_palette *palette, arklt_palette_workspace *workspace,
                                   const void *coefficients, size_t size, const uint8_t *map,
                                   size_t map_size, double offset, const arklt_plane *samples,
                                   const arklt_rows *rows) {
  span blocks;
  arklt_status status = find_span(palette, workspace, samples, offset, coefficients, size, map,
                                  map_size, rows, &blocks);
  if (status == ARKLT_OK)
    status = arklt_map_check(map + blocks.first, blocks.end - blocks.first, palette->config.size);
  if (status != ARKLT_OK)
    return status;
  for (size_t first = blocks.first; first < blocks.end; first += blocks.batch) {
    const size_t count = arklt_min(blocks.batch, blocks.end - first);
    arklt_palette_transform(palette, workspace, map + first, count,
                            (const uint8_t *)coefficients + first * palette->block_bytes,
                            workspace->blocks, false);
    arklt_move_blocks(palette->kernels, &blocks.region, first, count, workspace->blocks,
                      ARKLT_WRITE_PLANE);
  }
  return ARKLT_OK;
}
