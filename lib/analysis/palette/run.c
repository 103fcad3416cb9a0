/* Runs a palette over a plane, a batch of blocks at a time. */
#include "analysis/palette/batch.h"
#include "transform/samples.h"

#include <string.h>

/* Enough to fill the lanes of every class, and little enough for the second-level cache. */
#define BATCH_BLOCKS 1024

arklt_status arklt_palette_check(const arklt_palette *palette,
                                 const arklt_palette_workspace *workspace,
                                 const arklt_plane *samples, double offset,
                                 const void *coefficients, size_t size, const arklt_rows *rows,
                                 arklt_region *region) {
  if (!palette)
    return ARKLT_ERROR_ARGUMENT;
  if (!workspace || !arklt_palette_fits(palette, &workspace->config) ||
      workspace->kernels != palette->kernels)
    return ARKLT_ERROR_WORKSPACE;
  region->grid = (arklt_grid){palette->config.block_width, palette->config.block_height,
                              .precision = palette->config.precision};
  return arklt_run_check(samples, offset, coefficients, size, rows, &region->plane, &region->grid,
                         &region->rows);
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

/* Blocks in raster order. */
typedef struct {
  size_t first;
  size_t end;
  size_t all;
  size_t batch;
} span;

static size_t least_of(size_t a, size_t b) {
  return a < b ? a : b;
}

static arklt_status find_span(const arklt_palette *palette, const arklt_region *region,
                              const uint8_t *map, size_t map_size, span *blocks) {
  const size_t columns = region->grid.columns;
  *blocks = (span){region->rows.first * columns,
                   ((size_t)region->rows.first + region->rows.count) * columns,
                   region->grid.rows * columns, least_of(palette->capacity, BATCH_BLOCKS)};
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
    const size_t rivals = list->count > 1 ? list->count : 0;
    const size_t first = batch->starts[group];
    const size_t end = batch->starts[group + 1];
    if (rivals)
      arklt_batch_try(batch, list->candidates, rivals, first, end);
    arklt_batch_choose(batch, list->candidates, rivals, batch->costs->choice_prices, first, end);
  }
  for (size_t i = 0; i < batch->count; i++)
    w->choices[w->order[i]] = (uint8_t)w->winners[i];
}

arklt_status arklt_palette_forward(const arklt_palette *palette, arklt_palette_workspace *workspace,
                                   const arklt_costs *costs, const arklt_plane *samples,
                                   double offset, void *coefficients, size_t size, uint8_t *map,
                                   size_t map_size, const arklt_rows *rows) {
  arklt_region region;
  span blocks;
  arklt_status status =
      arklt_palette_check(palette, workspace, samples, offset, coefficients, size, rows, &region);
  if (status == ARKLT_OK)
    status = find_span(palette, &region, map, map_size, &blocks);
  if (status != ARKLT_OK)
    return status;
  if (!costs || costs->scale == 0 || !arklt_palette_fits(palette, &costs->config))
    return ARKLT_ERROR_ARGUMENT;
  /* The rounding of a cost depends on the blocks in the other lanes. So batches start at fixed
   * places and are searched whole, even where the range wants only a part. */
  while (blocks.first < blocks.end) {
    const size_t skipped = blocks.first % blocks.batch;
    const size_t start = blocks.first - skipped;
    arklt_block_batch batch = {
        palette, workspace, costs, least_of(blocks.batch, blocks.all - start), {0}};
    const size_t count = least_of(batch.count - skipped, blocks.end - blocks.first);
    arklt_gather_blocks(palette->kernels, &region.plane, &region.grid, offset, start, batch.count,
                        workspace->blocks);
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
  arklt_region region;
  span blocks;
  arklt_status status =
      arklt_palette_check(palette, workspace, samples, offset, coefficients, size, rows, &region);
  if (status == ARKLT_OK)
    status = find_span(palette, &region, map, map_size, &blocks);
  if (status == ARKLT_OK)
    status = arklt_map_check(map + blocks.first, blocks.end - blocks.first, palette->config.size);
  if (status != ARKLT_OK)
    return status;
  for (size_t first = blocks.first; first < blocks.end; first += blocks.batch) {
    const size_t count = least_of(blocks.batch, blocks.end - first);
    arklt_palette_transform(palette, workspace, map + first, count,
                            (const uint8_t *)coefficients + first * palette->block_bytes,
                            workspace->blocks, false);
    arklt_scatter_blocks(palette->kernels, &region.plane, &region.grid, offset, first, count,
                         workspace->blocks);
  }
  return ARKLT_OK;
}
