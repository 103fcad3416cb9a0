/* The quantiser, and the measures of an experiment. */
#include <arklt/quantize.h>

#include "analysis/quantize/entropy.h"

#include <arklt/design.h>
#include <arklt/palette.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* At rho = 0 all variances are equal, and at 1 all but one are 0. Just inside they have an
 * order. */
#define INSIDE 1e-6

/* The modes of highest model variance. Variances fall along both directions, so these are the first
 * `kept[v]` modes of each row. */
typedef struct {
  double rho_horizontal;
  double rho_vertical;
  uint32_t keep;
  uint32_t kept[ARKLT_MAX_BLOCK_HEIGHT];
} arklt_zone;

struct arklt_quantizer {
  const arklt_kernels *kernels;
  uint32_t block_width;
  uint32_t block_height;
  arklt_zone zones[UINT8_MAX + 1]; /* by choice */
  arklt_entropy_tables tables;
  double variances[]; /* scratch for a block's width */
};

arklt_status arklt_quantizer_create(uint32_t block_width, uint32_t block_height,
                                    arklt_quantizer **quantizer) {
  if (!quantizer)
    return ARKLT_ERROR_ARGUMENT;
  *quantizer = NULL;
  arklt_grid grid;
  const arklt_status status =
      arklt_grid_init(&grid, 1, 1, block_width, block_height, ARKLT_PRECISION_FLOAT);
  if (status != ARKLT_OK)
    return status;
  const arklt_kernels *kernels = arklt_kernels_select();
  if (!kernels)
    return ARKLT_ERROR_CPU;
  arklt_quantizer *made = *quantizer = calloc(1, sizeof *made + block_width * sizeof(double));
  if (!made)
    return ARKLT_ERROR_MEMORY;
  made->kernels = kernels;
  made->block_width = block_width;
  made->block_height = block_height;
  return ARKLT_OK;
}

void arklt_quantizer_destroy(arklt_quantizer *quantizer) {
  free(quantizer);
}

static size_t blocks_of(const arklt_grid *grid) {
  return (size_t)grid->columns * grid->rows;
}

static size_t positions_of(const arklt_grid *grid) {
  return (size_t)grid->block_width * grid->block_height;
}

/* The grid's own `size` is not trusted. */
static arklt_status check_buffer(const arklt_grid *grid, const void *coefficients, size_t size) {
  if (!grid || !coefficients)
    return ARKLT_ERROR_ARGUMENT;
  arklt_grid block;
  const arklt_status status =
      arklt_grid_init(&block, 1, 1, grid->block_width, grid->block_height, grid->precision);
  if (status != ARKLT_OK)
    return status;
  const uint64_t blocks = (uint64_t)grid->columns * grid->rows;
  if (blocks == 0 || blocks > UINT32_MAX)
    return ARKLT_ERROR_PLANE;
  if (blocks > size / block.size)
    return ARKLT_ERROR_BUFFER_SIZE;
  return (uintptr_t)coefficients % arklt_precision_size(grid->precision) ? ARKLT_ERROR_ALIGNMENT
                                                                         : ARKLT_OK;
}

static arklt_status check_coding(const arklt_coding *coding) {
  if (!coding->map)
    return fabs(coding->rho_horizontal) <= 1 && fabs(coding->rho_vertical) <= 1 ? ARKLT_OK
                                                                                : ARKLT_ERROR_RHO;
  const arklt_status status =
      coding->palette ? arklt_map_check(coding->map, blocks_of(&coding->grid), coding->palette_size)
                      : ARKLT_ERROR_ARGUMENT;
  for (size_t i = 0; status == ARKLT_OK && i < coding->palette_size; i++)
    if (!(fabs(coding->palette[i]) <= 1))
      return ARKLT_ERROR_RHO;
  return status;
}

static arklt_status check_call(const arklt_quantizer *quantizer,
                               const arklt_quantization *quantization, const arklt_coding *coding,
                               const void *in, const void *out, size_t size) {
  if (!quantizer || !quantization || !coding ||
      coding->grid.block_width != quantizer->block_width ||
      coding->grid.block_height != quantizer->block_height)
    return ARKLT_ERROR_ARGUMENT;
  if (!(quantization->step >= 0 && quantization->step <= DBL_MAX))
    return ARKLT_ERROR_STEP;
  if (!(quantization->rounding >= 0 && quantization->rounding <= 1))
    return ARKLT_ERROR_ROUNDING;
  arklt_status status = check_buffer(&coding->grid, in, size);
  if (status == ARKLT_OK)
    status = check_buffer(&coding->grid, out, size);
  return status == ARKLT_OK ? check_coding(coding) : status;
}

static void design_variances(uint32_t size, double rho, double *variances) {
  arklt_design_variances(size, fmin(fmax(fabs(rho), INSIDE), 1 - INSIDE), variances, size);
}

/* Fills `kept` from the other fields, with `keep` below the size of a block. */
static void design_zone(arklt_zone *zone, uint32_t width, uint32_t height, double *variances) {
  if (height == 1) {
    zone->kept[0] = zone->keep;
    return;
  }
  double vertical[ARKLT_MAX_BLOCK_HEIGHT];
  design_variances(width, zone->rho_horizontal, variances);
  design_variances(height, zone->rho_vertical, vertical);
  for (uint32_t i = 0; i < zone->keep; i++) {
    size_t best = 0;
    double max = -1;
    for (size_t v = 0; v < height; v++)
      if (zone->kept[v] < width && vertical[v] * variances[zone->kept[v]] > max) {
        max = vertical[v] * variances[zone->kept[v]];
        best = v;
      }
    zone->kept[best]++;
  }
}

static const arklt_zone *zone_of(arklt_quantizer *quantizer, const arklt_coding *coding,
                                 uint32_t keep, size_t block) {
  const uint8_t choice = coding->map ? coding->map[block] : 0;
  const double horizontal =
      coding->map ? coding->palette[ARKLT_CHOICE_HORIZONTAL(choice)] : coding->rho_horizontal;
  const double vertical =
      coding->map ? coding->palette[ARKLT_CHOICE_VERTICAL(choice)] : coding->rho_vertical;
  arklt_zone *zone = &quantizer->zones[choice];
  if (zone->keep != keep || zone->rho_horizontal != horizontal || zone->rho_vertical != vertical) {
    *zone = (arklt_zone){horizontal, vertical, .keep = keep};
    design_zone(zone, quantizer->block_width, quantizer->block_height, quantizer->variances);
  }
  return zone;
}

arklt_status arklt_quantize(arklt_quantizer *quantizer, const arklt_quantization *quantization,
                            const arklt_coding *coding, const void *in, void *out, size_t size,
                            arklt_rate *rate) {
  const arklt_status status = check_call(quantizer, quantization, coding, in, out, size);
  if (status != ARKLT_OK)
    return status;
  const arklt_grid *grid = &coding->grid;
  const arklt_level_kernels *kernels = quantizer->kernels->level[grid->precision];
  const size_t block_size = positions_of(grid) * arklt_precision_size(grid->precision);
  const size_t count = blocks_of(grid) * positions_of(grid);
  const bool zonal = quantization->keep && quantization->keep < positions_of(grid);
  double squares = 0;
  if (in != out && (zonal || quantization->step == 0))
    in = memcpy(out, in, blocks_of(grid) * block_size);
  const arklt_zone *zone = NULL;
  for (size_t block = 0; zonal && block < blocks_of(grid); block++) {
    if (!zone || coding->map)
      zone = zone_of(quantizer, coding, quantization->keep, block);
    squares += kernels->keep((uint8_t *)out + block * block_size, grid->block_width,
                             grid->block_height, zone->kept);
  }
  const double step = quantization->step;
  if (!rate && step > 0)
    kernels->quantize(&(arklt_level_rows){in, out, count, count, 1, step, quantization->rounding});
  if (!rate)
    return ARKLT_OK;
  const arklt_level_rows blocks = {in,
                                   out,
                                   positions_of(grid),
                                   positions_of(grid),
                                   blocks_of(grid),
                                   step,
                                   quantization->rounding};
  const arklt_level_totals totals =
      step > 0 ? arklt_measure_levels(quantizer->kernels, &quantizer->tables, grid, &blocks)
               : (arklt_level_totals){.bits = arklt_value_bits(&quantizer->tables, grid, out)};
  rate->map_bits = coding->map ? arklt_map_bits(coding->map, blocks_of(grid)) : 0;
  rate->bits = rate->map_bits + totals.bits;
  rate->mean_squared_error = (squares + totals.squared_error) / (double)count;
  return ARKLT_OK;
}

double arklt_psnr(double mean_squared_error, double peak) {
  return mean_squared_error == 0 ? INFINITY : 20 * log10(peak) - 10 * log10(mean_squared_error);
}

arklt_status arklt_add_energies(const arklt_grid *grid, const void *coefficients, size_t size,
                                double *energies) {
  const arklt_status status =
      energies ? check_buffer(grid, coefficients, size) : ARKLT_ERROR_ARGUMENT;
  if (status != ARKLT_OK)
    return status;
  const arklt_kernels *kernels = arklt_kernels_select();
  if (!kernels)
    return ARKLT_ERROR_CPU;
  const size_t block_size = positions_of(grid) * arklt_precision_size(grid->precision);
  for (size_t block = 0; block < blocks_of(grid); block++)
    kernels->level[grid->precision]->add_energies(
        (const uint8_t *)coefficients + block * block_size, positions_of(grid), energies);
  return ARKLT_OK;
}

arklt_status arklt_measured_gain(const double *energies, size_t count, double *gain) {
  if (!energies || !count || !gain)
    return ARKLT_ERROR_ARGUMENT;
  double mean = 0;
  double logarithms = 0;
  for (size_t i = 0; i < count; i++) {
    if (!(energies[i] >= 0 && energies[i] <= DBL_MAX))
      return ARKLT_ERROR_ARGUMENT;
    if (energies[i] == 0)
      return ARKLT_ERROR_FLAT;
    mean += energies[i] / (double)count;
    logarithms += log10(energies[i]);
  }
  *gain = 10 * (log10(mean) - logarithms / (double)count);
  return ARKLT_OK;
}
