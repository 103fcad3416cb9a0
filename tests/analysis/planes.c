/* Planes of generated samples for the analysis tests. */
#include "planes.h"

#include <math.h>
#include <stdlib.h>

arklt_plane new_plane(uint32_t width, uint32_t height, arklt_sample_type type) {
  const size_t size = arklt_sample_size(type);
  return (arklt_plane){calloc((size_t)width * height, size),
                       (ptrdiff_t)(width * size),
                       size,
                       width,
                       height,
                       .type = type};
}

void fill_plane(const arklt_plane *plane, const double *values) {
  int failures = 0;
  for (uint32_t y = 0; y < plane->height; y++)
    failures +=
        arklt_plane_write(plane, 0, y, plane->width, values + (size_t)y * plane->width) != ARKLT_OK;
  ck_assert_int_eq(failures, 0);
}

void fill_field(const arklt_plane *plane, uint64_t *seed, double rho_horizontal,
                double rho_vertical, double mean, double deviation) {
  const size_t count = (size_t)plane->width * plane->height;
  double *values = calloc(count, sizeof *values);
  if (deviation > 0)
    random_field(seed, plane->width, plane->height, rho_horizontal, rho_vertical, values);
  for (size_t i = 0; i < count; i++)
    values[i] = mean + deviation * values[i];
  fill_plane(plane, values);
  free(values);
}

void fill_flat(const arklt_plane *plane, double value) {
  fill_field(plane, NULL, 0, 0, value, 0);
}

arklt_plane crop(const arklt_plane *plane, uint32_t x, uint32_t y, uint32_t width,
                 uint32_t height) {
  arklt_plane part = *plane;
  part.data = (uint8_t *)plane->data + y * plane->stride + x * plane->step;
  part.width = width;
  part.height = height;
  return part;
}

double value_at(const void *values, arklt_precision precision, size_t index) {
  return precision == ARKLT_PRECISION_FLOAT ? ((const float *)values)[index]
                                            : ((const double *)values)[index];
}

static int ascending(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

double entropy_bits(double *values, size_t count) {
  qsort(values, count, sizeof *values, ascending);
  double bits = 0;
  for (size_t first = 0, end = 0; first < count; first = end) {
    while (end < count && values[end] == values[first])
      end++;
    bits -= (double)(end - first) * log2((double)(end - first) / (double)count);
  }
  return bits;
}
