/* Describes and checks planes, sample types and grids. */
#include "plane/plane.h"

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

arklt_status arklt_plane_range(const arklt_plane *plane, double *min, double *max) {
  if (!plane || !min || !max)
    return ARKLT_ERROR_ARGUMENT;
  const uint8_t depth = depth_of(plane);
  if (!depth)
    return ARKLT_ERROR_PLANE;
  const bool floating = sample_types[plane->type].floating;
  const double half = floating ? 1 : (double)(UINT64_C(1) << (depth - 1));
  *min = sample_types[plane->type].is_signed ? -half : 0;
  *max = floating ? 1 : *min + 2 * half - 1;
  return ARKLT_OK;
}

double arklt_plane_mid(const arklt_plane *plane) {
  return sample_types[plane->type].is_signed ? 0 : (double)(UINT64_C(1) << (plane->depth - 1));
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

arklt_status arklt_region_check(const arklt_plane *plane, double offset, const void *coefficients,
                                size_t size, const arklt_rows *rows, arklt_region *region) {
  arklt_grid *grid = &region->grid;
  arklt_status status =
      coefficients ? arklt_plane_check(plane, &region->plane) : ARKLT_ERROR_ARGUMENT;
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
  region->offset = offset;
  region->rows = rows ? *rows : (arklt_rows){0, grid->rows};
  if (region->rows.first > grid->rows)
    return ARKLT_ERROR_ROWS;
  region->rows.count = (uint32_t)arklt_min(region->rows.count, grid->rows - region->rows.first);
  return ARKLT_OK;
}

bool arklt_region_is_audio(const arklt_region *region) {
  const arklt_plane *plane = &region->plane;
  return plane->width == region->grid.block_width &&
         plane->stride == (ptrdiff_t)(plane->width * plane->step) &&
         (plane->length || plane->height % region->grid.block_height == 0);
}
