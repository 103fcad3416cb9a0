/* Runs a palette over a plane, a batch of blocks at a time. */
#include "analysis/palette/batch.h"

#include <string.h>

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
  size_t all;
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
  blocks->all = region->grid.rows * columns;
  blocks->batch = arklt_min(palette->capacity, BATCH_BLOCKS);
  if (!map)
    return ARKLT_ERROR_ARGUMENT;
  return map_size < blocks->all ? ARKLT_ERROR_BUFFER_SIZE : ARKLT_OK;
}

/* Leaves each block's choice in the workspace's `choices`. */
static void choose(arklt_block_batch *batch) {
  arklt_palette_workspace *w = batch->workspace;
  arklt_batch_classify(batch);
  for (size_t group = 0; group < ARKLT_CLASSES; group++) {
    const arklt_shortlist *list = &batch->costs->shortlists[group];
    const size_t tried = list->count > 1 ? list->count : 0;
    const size_t first = batch->starts[group];
    const size_t end = batch->starts[group + 1];
    if (tried)
      arklt_batch_try(batch, list->candidates, tried, first, end);
    arklt_batch_choose(batch, list->candidates, tried, batch->costs->choice_rates, first, end);
  }
  for (size_t i = 0; i < batch->count; i++)
    w->choices[w->order[i]] = (uint8_t)w->best_choices[i];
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
  /* The rounding of a cost depends on the blocks in the other lanes. So batches start at fixed
   * places and are searched whole, even where the range wants only a part. */
  while (blocks.first < blocks.end) {
    const size_t skipped = blocks.first % blocks.batch;
    const size_t start = blocks.first - skipped;
    arklt_block_batch batch = {
        palette, workspace, costs, arklt_min(blocks.batch, blocks.all - start), {0}};
    const size_t count = arklt_min(batch.count - skipped, blocks.end - blocks.first);
    arklt_move_blocks(palette->kernels, &blocks.region, start, batch.count, workspace->blocks,
                      ARKLT_READ_PLANE);
    choose(&batch);
    memcpy(map + blocks.first, workspace->choices + skipped, count);
    arklt_palette_transform(palette, workspace, workspace->choices + skipped, count,
                            (uint8_t *)workspace->blocks + skipped * palette->block_bytes,
                            (uint8_t *)coefficients + blocks.first * palette->block_bytes, true);
    blocks.first += count;
  }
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
