/* Samples a plane sparsely, in short runs of samples or of blocks.
 *
 * Lines are picked at random within equal bands, so that no period of the content can alias, but
 * even and odd in turn, so that both fields weigh the same. Columns follow the golden ratio, which
 * spreads them more evenly than chance would. */
#include "analysis/probe.h"

#define GOLDEN_RATIO UINT64_C(0x9e3779b97f4a7c15)

/* Narrow blocks are much quicker to read side by side than singly. */
#define BLOCK_RUN 4
#define BLOCK_RUN_WIDTH 16

uint64_t arklt_hash(uint64_t seed) {
  for (int round = 0; round < 2; round++)
    seed = (seed ^ seed >> 29) * GOLDEN_RATIO + 1;
  return seed ^ seed >> 32;
}

static double fraction_of(uint64_t bits) {
  return (double)(int64_t)(bits >> 32) * 0x1p-32;
}

size_t arklt_stratified(size_t index, size_t count, size_t total, uint64_t seed) {
  if (count == total)
    return index;
  const double within = fraction_of(arklt_hash(seed * GOLDEN_RATIO + index));
  const size_t item = (size_t)(((double)index + within) * (double)total / (double)count);
  return arklt_min(item, total - 1);
}

arklt_probe arklt_probe_plane(const arklt_kernels *kernels, const arklt_plane *plane, bool audio,
                              size_t run_length, size_t samples, uint64_t seed) {
  const size_t area = arklt_plane_area(plane);
  const bool joined = audio && plane->stride == (ptrdiff_t)(plane->width * plane->step);
  arklt_probe probe = {
      .kernels = kernels->convert[ARKLT_PRECISION_DOUBLE],
      .format = arklt_plane_format(plane),
      .data = plane->data,
      .stride = plane->stride,
      .lines = joined ? 1 : plane->height,
      .line_length = joined ? area : plane->width,
      .area = area,
      .mid = arklt_plane_mid(plane),
      .run_length = run_length,
      .seed = seed,
  };
  probe.columns = (probe.line_length + run_length - 1) / run_length;
  probe.count = probe.lines * probe.columns;
  if (samples < area / 2)
    probe.count = 1 + (size_t)((double)probe.count * (double)samples / (double)area);
  return probe;
}

arklt_place arklt_probe_place(const arklt_probe *probe, size_t index) {
  if (probe->lines == 1)
    return (arklt_place){0, arklt_stratified(index, probe->count, probe->columns, probe->seed) *
                                probe->run_length};
  if (probe->count == probe->lines * probe->columns)
    return (arklt_place){index / probe->columns, index % probe->columns * probe->run_length};
  const size_t pair = arklt_stratified(index, probe->count, (probe->lines + 1) / 2, probe->seed);
  const double across = fraction_of((index + probe->seed * probe->count) * GOLDEN_RATIO);
  return (arklt_place){2 * pair + index % 2,
                       (size_t)(across * (double)probe->columns) * probe->run_length};
}

static size_t samples_at(const arklt_probe *probe, arklt_place place, size_t max_count) {
  if (place.line >= probe->lines)
    return 0;
  const size_t length = place.line + 1 < probe->lines
                            ? probe->line_length
                            : probe->area - place.line * probe->line_length;
  return place.x < length ? arklt_min(length - place.x, max_count) : 0;
}

static const uint8_t *address_of(const arklt_probe *probe, arklt_place place) {
  return probe->data + (ptrdiff_t)place.line * probe->stride + place.x * probe->format.step;
}

void arklt_probe_prefetch(const arklt_probe *probe, arklt_place place) {
  const size_t bytes = samples_at(probe, place, probe->run_length + 1) * probe->format.step;
  for (size_t at = 0; at < bytes; at += ARKLT_CACHE_LINE)
    __builtin_prefetch(address_of(probe, place) + at);
}

size_t arklt_probe_read(const arklt_probe *probe, arklt_place place, size_t count, double *values) {
  count = samples_at(probe, place, count);
  if (count)
    probe->kernels->read(&(arklt_runs){
        &probe->format, probe->mid, (uint8_t *)address_of(probe, place), values, count, 1, 0, 0});
  return count;
}

size_t arklt_sample_blocks(const arklt_kernels *kernels, const arklt_region *region,
                           size_t max_count, uint64_t seed, void *blocks) {
  const arklt_grid *grid = &region->grid;
  const size_t total = (size_t)grid->columns * grid->rows;
  if (total <= max_count) {
    arklt_move_blocks(kernels, region, 0, total, blocks, ARKLT_READ_PLANE);
    return total;
  }
  const size_t run = grid->block_width < BLOCK_RUN_WIDTH && max_count >= BLOCK_RUN ? BLOCK_RUN : 1;
  for (size_t i = 0; i < max_count / run; i++)
    arklt_move_blocks(kernels, region,
                      arklt_stratified(i, max_count / run, total / run, seed) * run, run,
                      (uint8_t *)blocks + i * run * (grid->size / total), ARKLT_READ_PLANE);
  return max_count / run * run;
}
