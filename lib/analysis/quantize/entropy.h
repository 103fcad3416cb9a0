/* Zeroth-order entropies, in bounded memory. */
#pragma once

#include "kernels/analysis/analysis.h"

#include <arklt/plane.h>

/* Twice the distinct levels that one position may have for its entropy to be exact. */
#define ARKLT_LEVEL_SLOTS 131072

typedef struct {
  arklt_bins bins[ARKLT_HISTOGRAM_POSITIONS];
  uint64_t slot_levels[ARKLT_LEVEL_SLOTS];
  uint32_t slot_counts[ARKLT_LEVEL_SLOTS];
} arklt_entropy_tables;

typedef struct {
  double bits;
  double squared_error;
} arklt_level_totals;

/* Quantises a plane, given with a row for each of its at most UINT32_MAX blocks. */
arklt_level_totals arklt_measure_levels(const arklt_kernels *kernels, arklt_entropy_tables *tables,
                                        const arklt_grid *grid, const arklt_level_rows *blocks);

/* The entropy, in bits, of such a plane when each distinct value is a level. */
double arklt_value_bits(arklt_entropy_tables *tables, const arklt_grid *grid, const void *values);

/* The entropy, in bits, of at most UINT32_MAX choices. */
double arklt_map_bits(const uint8_t *map, size_t count);
