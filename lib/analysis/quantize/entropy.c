/* Zeroth-order entropies, in bounded memory.
 *
 * Small levels are counted in bins while they are quantised. Larger ones are counted afterwards
 * through a hash table, as are all the levels of a plane with few blocks. */
#include "analysis/quantize/entropy.h"

#include "analysis/probe.h"

#include <math.h>
#include <string.h>

#define MIN_BLOCKS_FOR_BINS 32
#define MIN_ROW 64
#define BIN_RUN 16
#define MAX_PROBES 256

/* A table that stays in the caches is tried first. */
#define FEW_SLOTS 8192
#define PREFETCH_BLOCKS 16

static double bits_of(const uint32_t *counts, size_t size, size_t total) {
  const double rarest = log2((double)total);
  double bits = 0;
  for (size_t i = 0; i < size; i++)
    if (counts[i])
      bits += counts[i] == 1 ? rarest : counts[i] * log2((double)total / counts[i]);
  return bits;
}

/* The values at one position of each block. */
typedef struct {
  const arklt_grid *grid;
  const void *values;
  size_t position;
  double scale; /* 1 / step, which tells the levels that have bins; NaN if none has */
} column;

/* Returns the bits of a value as a hash key, with one key for both zeros and one for every NaN. */
static uint64_t key_of(double value) {
  uint64_t key;
  memcpy(&key, &(double){isnan(value) ? NAN : value + 0.0}, sizeof key);
  return key;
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

/* Counts one position in `slots` slots, and returns the number of values that found no room. Below
 * the full size, it stops at the first. */
static size_t fill_slots(arklt_entropy_tables *tables, size_t slots, column c) {
  const size_t blocks = (size_t)c.grid->columns * c.grid->rows;
  const size_t size = arklt_precision_size(c.grid->precision);
  const size_t pitch = (size_t)c.grid->block_width * c.grid->block_height * size;
  const uint8_t *first = (const uint8_t *)c.values + c.position * size;
  memset(tables->slot_counts, 0, slots * sizeof *tables->slot_counts);
  size_t room = slots / 2;
  size_t unique = 0;
  for (size_t block = 0; block < blocks && (!unique || slots == ARKLT_LEVEL_SLOTS); block++) {
    __builtin_prefetch(first + arklt_min(block + PREFETCH_BLOCKS, blocks - 1) * pitch);
    const void *at = first + block * pitch;
    const double value = size == sizeof(float) ? *(const float *)at : *(const double *)at;
    if (fabs(value * c.scale) < ARKLT_BINNED_LIMIT)
      continue;
    const uint64_t level = key_of(value);
    const size_t slot = find_slot(tables, slots, level);
    if (slot == slots || (!tables->slot_counts[slot] && !room)) {
      unique++;
      continue;
    }
    room -= !tables->slot_counts[slot]++;
    tables->slot_levels[slot] = level;
  }
  return unique;
}

static double hashed_bits(arklt_entropy_tables *tables, column c) {
  const size_t blocks = (size_t)c.grid->columns * c.grid->rows;
  size_t slots = 2;
  while (slots < 2 * blocks && slots < FEW_SLOTS)
    slots *= 2;
  size_t unique = fill_slots(tables, slots, c);
  if (unique) {
    slots = ARKLT_LEVEL_SLOTS;
    unique = fill_slots(tables, slots, c);
  }
  return bits_of(tables->slot_counts, slots, blocks) + (double)unique * log2((double)blocks);
}

double arklt_value_bits(arklt_entropy_tables *tables, const arklt_grid *grid, const void *values) {
  double bits = 0;
  for (size_t i = 0; i < (size_t)grid->block_width * grid->block_height; i++)
    bits += hashed_bits(tables, (column){grid, values, i, NAN});
  return bits;
}

/* The bits of the levels that have bins. The kernel leaves the zeros to be worked out. Most runs of
 * bins are empty. */
static double binned_bits(arklt_bins bins, size_t blocks) {
  static const uint32_t empty[BIN_RUN];
  uint32_t zeros = (uint32_t)blocks - bins[0];
  double bits = 0;
  bins[0] = bins[ARKLT_ZERO_BIN] = 0;
  for (const uint32_t *run = bins; run < bins + ARKLT_BIN_COUNT; run += BIN_RUN) {
    if (memcmp(run, empty, sizeof empty) == 0)
      continue;
    bits += bits_of(run, BIN_RUN, blocks);
    for (size_t i = 0; i < BIN_RUN; i++)
      zeros -= run[i];
  }
  return bits + bits_of(&zeros, 1, blocks);
}

static arklt_level_rows moved_by(arklt_level_rows rows, size_t values, arklt_precision precision) {
  rows.in = (const uint8_t *)rows.in + values * arklt_precision_size(precision);
  rows.out = (uint8_t *)rows.out + values * arklt_precision_size(precision);
  return rows;
}

/* Small blocks are joined into rows that fill the kernel's vectors, and their bins then added. */
static double measure_joined(const arklt_level_kernels *kernels, arklt_level_rows blocks,
                             arklt_precision precision, arklt_bins *bins) {
  const size_t area = blocks.positions;
  const size_t joined = area == blocks.pitch && area < MIN_ROW ? MIN_ROW / area : 1;
  arklt_level_rows rows = blocks;
  rows.positions *= joined;
  rows.pitch *= joined;
  rows.rows /= joined;
  blocks = moved_by(blocks, joined > 1 ? rows.rows * rows.pitch : 0, precision);
  blocks.rows %= joined;
  memset(bins, 0, rows.positions * sizeof *bins);
  const double squares = kernels->measure(&rows, bins) + kernels->measure(&blocks, bins);
  for (size_t i = area; i < rows.positions; i++)
    for (size_t bin = 0; bin < ARKLT_BIN_COUNT; bin++)
      bins[i % area][bin] += bins[i][bin];
  return squares;
}

arklt_level_totals arklt_measure_levels(const arklt_kernels *kernels, arklt_entropy_tables *tables,
                                        const arklt_grid *grid, const arklt_level_rows *blocks) {
  const arklt_level_kernels *level = kernels->level[grid->precision];
  const bool binned = blocks->rows >= MIN_BLOCKS_FOR_BINS;
  arklt_level_totals totals = {0};
  for (size_t first = 0; first < blocks->positions; first += ARKLT_HISTOGRAM_POSITIONS) {
    arklt_level_rows part = moved_by(*blocks, first, grid->precision);
    part.positions = arklt_min(blocks->positions - first, ARKLT_HISTOGRAM_POSITIONS);
    totals.squared_error += binned ? measure_joined(level, part, grid->precision, tables->bins)
                                   : level->measure(&part, NULL);
    for (size_t i = 0; i < part.positions; i++) {
      if (!binned || tables->bins[i][0])
        totals.bits += hashed_bits(
            tables, (column){grid, blocks->out, first + i, binned ? 1 / blocks->step : NAN});
      if (binned)
        totals.bits += binned_bits(tables->bins[i], blocks->rows);
    }
  }
  return totals;
}

double arklt_map_bits(const uint8_t *map, size_t count) {
  uint32_t counts[UINT8_MAX + 1] = {0};
  for (size_t i = 0; i < count; i++)
    counts[map[i]]++;
  return bits_of(counts, UINT8_MAX + 1, count);
}
