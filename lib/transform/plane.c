/* Describes and checks planes, sample types and grids. */
#include "transform/samples.h"

#include <math.h>

static const struct {
  uint8_t size;
  bool is_signed;
  bool floating;
} sample_types[] = {
    [ARKLT_SAMPLE_U8] = {1, false, false},  [ARKLT_SAMPLE_S8] = {1, true, false},
    [ARKLT_SAMPLE_U16] = {2, false, false}, [ARKLT_SAMPLE_S16] = {2, true, false},
    [ARKLT_SAMPLE_U24] = {3, false, false}, [ARKLT_SAMPLE_S24] = {3, true, false},
    [ARKLT_SAMPLE_U32] = {4, false, false}, [ARKLT_SAMPLE_S32] = {4, true, false},
    [ARKLT_SAMPLE_F32] = {4, true, true},   [ARKLT_SAMPLE_F64] = {8, true, true},
};

size_t arklt_sample_size(arklt_sample_type type) {
  return (size_t)type < sizeof sample_types / sizeof *sample_types ? sample_types[type].size : 0;
}

size_t arklt_precision_size(arklt_precision precision) {
  if (precision == ARKLT_PRECISION_FLOAT)
    return sizeof(float);
  return precision == ARKLT_PRECISION_DOUBLE ? sizeof(double) : 0;
}

arklt_status arklt_grid_init(arklt_grid *grid, uint32_t width, uint32_t height,
                             uint32_t block_width, uint32_t block_height,
                             arklt_precision precision) {
  if (!grid || !arklt_precision_size(precision))
    return ARKLT_ERROR_ARGUMENT;
  if (block_width < 1 || block_width > ARKLT_MAX_BLOCK_WIDTH || block_height < 1 ||
      block_height > ARKLT_MAX_BLOCK_HEIGHT || block_width * block_height > ARKLT_MAX_BLOCK_SAMPLES)
    return ARKLT_ERROR_BLOCK_SIZE;
  if (!width || !height)
    return ARKLT_ERROR_PLANE;
  const uint32_t columns = (width - 1) / block_width + 1;
  const uint32_t rows = (height - 1) / block_height + 1;
  const size_t block_size = (size_t)block_width * block_height * arklt_precision_size(precision);
  if ((uint64_t)columns * rows > PTRDIFF_MAX / block_size)
    return ARKLT_ERROR_PLANE;
  *grid = (arklt_grid){block_width, block_height, columns,
                       rows,        precision,    block_size * columns * rows};
  return ARKLT_OK;
}

/* The depth with its default filled in, or 0 if type, depth and shift do not go together. */
static uint8_t depth_of(const arklt_plane *plane) {
  const size_t bits = 8 * arklt_sample_size(plane->type);
  if (plane->shift >= bits || (size_t)plane->depth + plane->shift > bits)
    return 0;
  const size_t depth = plane->depth ? plane->depth : bits - plane->shift;
  return sample_types[plane->type].floating && depth != bits ? 0 : (uint8_t)depth;
}

arklt_sample_format arklt_plane_format(const arklt_plane *plane) {
  arklt_sample_format format = {
      .step = plane->step,
      .size = sample_types[plane->type].size,
      .floating = sample_types[plane->type].floating,
      .swapped = plane->swapped && sample_types[plane->type].size > 1,
  };
  if (!format.floating) {
    format.shift = plane->shift;
    format.mask = (uint32_t)((UINT64_C(1) << depth_of(plane)) - 1);
    format.least = sample_types[plane->type].is_signed ? -(int32_t)(format.mask / 2) - 1 : 0;
  }
  return format;
}

arklt_status arklt_plane_range(const arklt_plane *plane, double *least, double *greatest) {
  if (!plane || !least || !greatest)
    return ARKLT_ERROR_ARGUMENT;
  if (!depth_of(plane))
    return ARKLT_ERROR_PLANE;
  const arklt_sample_format format = arklt_plane_format(plane);
  *least = format.floating ? -1 : format.least;
  *greatest = format.floating ? 1 : (double)format.mask + format.least;
  return ARKLT_OK;
}

arklt_status arklt_plane_check(const arklt_plane *plane, arklt_plane *checked) {
  if (!plane || !plane->data)
    return ARKLT_ERROR_ARGUMENT;
  const uint8_t depth = depth_of(plane);
  const size_t size = arklt_sample_size(plane->type);
  const size_t step = plane->step ? plane->step : size;
  if (!depth || !plane->width || !plane->height || step < size || step > PTRDIFF_MAX / plane->width)
    return ARKLT_ERROR_PLANE;
  const uint64_t area = (uint64_t)plane->width * plane->height;
  if (plane->length && (plane->length > area || plane->length <= area - plane->width))
    return ARKLT_ERROR_PLANE;
  /* Rows that overlap are a stride in samples where bytes were meant, or none at all. */
  const uint64_t distance = plane->stride < 0 ? -(uint64_t)plane->stride : (uint64_t)plane->stride;
  if (plane->height > 1 &&
      (distance < (plane->width - 1) * step + size || distance > PTRDIFF_MAX / plane->height))
    return ARKLT_ERROR_PLANE;
  *checked = *plane;
  checked->step = step;
  checked->depth = depth;
  return ARKLT_OK;
}

arklt_status arklt_run_check(const arklt_plane *plane, double offset, const void *coefficients,
                             size_t size, const arklt_rows *rows, arklt_plane *checked,
                             arklt_grid *grid, arklt_rows *range) {
  arklt_status status = coefficients ? arklt_plane_check(plane, checked) : ARKLT_ERROR_ARGUMENT;
  if (status == ARKLT_OK)
    status = arklt_grid_init(grid, plane->width, plane->height, grid->block_width,
                             grid->block_height, grid->precision);
  if (status != ARKLT_OK)
    return status;
  if (!isfinite(offset))
    return ARKLT_ERROR_OFFSET;
  if (size < grid->size)
    return ARKLT_ERROR_BUFFER_SIZE;
  if ((uintptr_t)coefficients & (arklt_precision_size(grid->precision) - 1))
    return ARKLT_ERROR_ALIGNMENT;
  *range = rows ? *rows : (arklt_rows){0, grid->rows};
  if (range->first > grid->rows)
    return ARKLT_ERROR_ROWS;
  if (range->count > grid->rows - range->first)
    range->count = grid->rows - range->first;
  return ARKLT_OK;
}
