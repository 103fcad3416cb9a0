/* The separable DST-VII, by matrix products in double. */
#include "dst7.h"

#include <glib.h>
#include <math.h>
#include <string.h>

/* Returns the matrix with a mode in each row, or in each column if `transposed`. */
static double *make_basis(size_t size, bool transposed) {
  double *basis = g_new(double, size *size);
  const double period = 2 * (double)size + 1;
  for (size_t mode = 0; mode < size; mode++)
    for (size_t k = 0; k < size; k++)
      basis[transposed ? k * size + mode : mode * size + k] =
          2 / sqrt(period) * sin(G_PI * (double)((2 * mode + 1) * (k + 1)) / period);
  return basis;
}

/* Four sums at a time keep the processor's adders busy. */
static void multiply(const double *left, const double *right, double *product, size_t rows,
                     size_t inner, size_t columns) {
  for (size_t row = 0; row < rows; row++, left += inner, product += columns) {
    size_t column = 0;
    for (; column + 4 <= columns; column += 4) {
      double sums[4] = {0};
      for (size_t k = 0; k < inner; k++)
        for (size_t i = 0; i < 4; i++)
          sums[i] += left[k] * right[k * columns + column + i];
      memcpy(product + column, sums, sizeof sums);
    }
    for (; column < columns; column++) {
      product[column] = 0;
      for (size_t k = 0; k < inner; k++)
        product[column] += left[k] * right[k * columns + column];
    }
  }
}

void dst7_run(const arklt_grid *grid, const arklt_plane *samples, double offset, void *coefficients,
              bool inverse) {
  const uint32_t width = grid->block_width;
  const uint32_t height = grid->block_height;
  const size_t area = (size_t)width * height;
  double *vertical = make_basis(height, inverse);
  double *horizontal = make_basis(width, !inverse);
  double *block = g_new0(double, 2 * area);
  const bool single = grid->precision == ARKLT_PRECISION_FLOAT;
  arklt_plane stored = {.width = (uint32_t)area,
                        .height = 1,
                        .stride = (ptrdiff_t)(area * arklt_precision_size(grid->precision)),
                        .type = single ? ARKLT_SAMPLE_F32 : ARKLT_SAMPLE_F64};
  for (size_t index = 0; index < (size_t)grid->rows * grid->columns; index++) {
    const uint32_t x = (uint32_t)(index % grid->columns) * width;
    const uint32_t y = (uint32_t)(index / grid->columns) * height;
    stored.data = (char *)coefficients + index * (size_t)stored.stride;
    if (inverse)
      arklt_plane_read(&stored, 0, 0, stored.width, block);
    for (uint32_t row = 0; !inverse && row < height; row++)
      arklt_plane_read(samples, x, y + row, width, block + (size_t)row * width);
    for (size_t i = 0; !inverse && i < area; i++)
      block[i] -= offset;
    multiply(vertical, block, block + area, height, height, width);
    multiply(block + area, horizontal, block, height, width, width);
    for (size_t i = 0; inverse && i < area; i++)
      block[i] += offset;
    for (uint32_t row = 0; inverse && row < height; row++)
      arklt_plane_write(samples, x, y + row, width, block + (size_t)row * width);
    if (!inverse)
      arklt_plane_write(&stored, 0, 0, stored.width, block);
  }
  g_free(vertical);
  g_free(horizontal);
  g_free(block);
}
