/* Zeroth-order entropies, in bounded memory.
 *
 * Small levels are counted in bins, many positions in one pass. A position with a larger level is
 * counted again through a hash table, as are all positions of a plane with few blocks. */
#include "analysis/quantize/entropy.h"

#include "analysis/probe.h"

#include <math.h>
#include <string.h>

#define MIN_BLOCKS_FOR_BINS 32
#define MAX_PROBES 256

static double bits_of(const uint32_t *counts, size_t size, size_t total) {
  const double rarest = log2((double)total);
  double bits = 0;
  for (size_t i = 0; i < size; i++)
    if (counts[i])
      bits += counts[i] == 1 ? rarest : counts[i] * log2((double)total / counts[i]);
  return bits;
}

/* Returns the bits of a value as a hash key, with one key for both zeros and one for every NaN. */
static uint64_t level_at(const void *values, arklt_precision precision, size_t index) {
  const double value = precision == ARKLT_PRECISION_FLOAT ? ((const float *)values)[index]
                                                          : ((const double *)values)[index];
  uint64_t level;
  memcpy(&level, &(double){isnan(value) ? NAN : value + 0.0}, sizeof level);
  return level;
}

/* The slot that holds `level` or is free for it; `slots` if the search grows long. */
static size_t find_slot(const arklt_entropy_tables *tables, size_t slots, uint64_t level) {
  const uint64_t home = arklt_hash(level);
  for (size_t probe = 0; probe < MAX_PROBES; probe++) {
    const size_t slot = (size_t)(home + probe) & (slots - 1);
    if (!tables->slot_counts[slot] || tables->slot_levels[slot] == level)
      return slot;
  }
  return slots;
}

static double hashed_bits(arklt_entropy_tables *tables, const arklt_grid *grid, const void *values,
                          size_t position) {
  const size_t blocks = (size_t)grid->columns * grid->rows;
  const size_t pitch = (size_t)grid->block_width * grid->block_height;
  size_t slots = 2;
  while (slots < 2 * blocks && slots < ARKLT_LEVEL_SLOTS)
    slots *= 2;
  memset(tables->slot_counts, 0, slots * sizeof *tables->slot_counts);
  size_t room = slots / 2;
  size_t unique = 0;
  for (size_t block = 0; block < blocks; block++) {
    const uint64_t level = level_at(values, grid->precision, block * pitch + position);
    const size_t slot = find_slot(tables, slots, level);
    if (slot == slots || (!tables->slot_counts[slot] && !room)) {
      unique++;
      continue;
    }
    room -= !tables->slot_counts[slot]++;
    tables->slot_levels[slot] = level;
  }
  return bits_of(tables->slot_counts, slots, blocks) + (double)unique * log2((double)blocks);
}

double arklt_level_bits(const arklt_kernels *kernels, arklt_entropy_tables *tables,
                        const arklt_grid *grid, const void *values, double step) {
  const size_t blocks = (size_t)grid->columns * grid->rows;
  const size_t pitch = (size_t)grid->block_width * grid->block_height;
  const bool binned = blocks >= MIN_BLOCKS_FOR_BINS && step > 0;
  double bits = 0;
  for (size_t first = 0; first < pitch; first += ARKLT_HISTOGRAM_POSITIONS) {
    const size_t count = arklt_min(pitch - first, ARKLT_HISTOGRAM_POSITIONS);
    if (binned) {
      memset(tables->bins, 0, count * sizeof *tables->bins);
      kernels->level[grid->precision]->histogram((const uint8_t *)values +
                                                     first * arklt_precision_size(grid->precision),
                                                 pitch, count, blocks, step, tables->bins);
    }
    for (size_t i = 0; i < count; i++)
      bits += binned && !tables->bins[i][0] ? bits_of(tables->bins[i], ARKLT_BIN_COUNT, blocks)
                                            : hashed_bits(tables, grid, values, first + i);
  }
  return bits;
}

double arklt_map_bits(const uint8_t *map, size_t count) {
  uint32_t counts[UINT8_MAX + 1] = {0};
  for (size_t i = 0; i < count; i++)
    counts[map[i]]++;
  return bits_of(counts, UINT8_MAX + 1, count);
}
