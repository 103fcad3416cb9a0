/* The separable DST-VII, by matrix products in double. */
#include "dst7.h"

#include <glib.h>
#include <math.h>
#include <string.h>

typedef struct {
  double *basis; /* a mode in each row */
  double *transposed;
} matrices;

struct dst7 {
  matrices horizontal;
  matrices vertical;
  double *block;
  double *halfway;
};

static matrices design(size_t size) {
  const matrices made = {g_new(double, size *size), g_new(double, size *size)};
  const double period = 2 * (double)size + 1;
  for (size_t mode = 0; mode < size; mode++)
    for (size_t k = 0; k < size; k++)
      made.basis[mode * size + k] = made.transposed[k * size + mode] =
          2 / sqrt(period) * sin(G_PI * (double)((2 * mode + 1) * (k + 1)) / period);
  return made;
}

dst7 *dst7_new(uint32_t block_width, uint32_t block_height) {
  const size_t area = (size_t)block_width * block_height;
  dst7 *self = g_new(dst7, 1);
  *self =
      (dst7){design(block_width), design(block_height), g_new(double, area), g_new(double, area)};
  return self;
}

void dst7_free(dst7 *self) {
  g_free(self->horizontal.basis);
  g_free(self->horizontal.transposed);
  g_free(self->vertical.basis);
  g_free(self->vertical.transposed);
  g_free(self->block);
  g_free(self->halfway);
  g_free(self);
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

static void transform_block(dst7 *self, const arklt_grid *grid, const double *left,
                            const double *right) {
  const size_t width = grid->block_width;
  const size_t height = grid->block_height;
  multiply(left, self->block, self->halfway, height, height, width);
  multiply(self->halfway, right, self->block, height, width, width);
}

arklt_status dst7_forward(dst7 *self, const arklt_grid *grid, const arklt_plane *samples,
                          double offset, void *coefficients) {
  const uint32_t width = grid->block_width;
  const size_t area = (size_t)width * grid->block_height;
  for (size_t block = 0; block < (size_t)grid->rows * grid->columns; block++) {
    const uint32_t x = (uint32_t)(block % grid->columns) * width;
    const uint32_t y = (uint32_t)(block / grid->columns) * grid->block_height;
    for (uint32_t row = 0; row < grid->block_height; row++) {
      const arklt_status status =
          arklt_plane_read(samples, x, y + row, width, self->block + (size_t)row * width);
      if (status != ARKLT_OK)
        return status;
    }
    for (size_t i = 0; i < area; i++)
      self->block[i] -= offset;
    transform_block(self, grid, self->vertical.basis, self->horizontal.transposed);
    for (size_t i = 0; i < area; i++)
      if (grid->precision == ARKLT_PRECISION_FLOAT)
        ((float *)coefficients)[block * area + i] = (float)self->block[i];
      else
        ((double *)coefficients)[block * area + i] = self->block[i];
  }
  return ARKLT_OK;
}

arklt_status dst7_inverse(dst7 *self, const arklt_grid *grid, const void *coefficients,
                          double offset, const arklt_plane *samples) {
  const uint32_t width = grid->block_width;
  const size_t area = (size_t)width * grid->block_height;
  for (size_t block = 0; block < (size_t)grid->rows * grid->columns; block++) {
    const uint32_t x = (uint32_t)(block % grid->columns) * width;
    const uint32_t y = (uint32_t)(block / grid->columns) * grid->block_height;
    for (size_t i = 0; i < area; i++)
      self->block[i] = grid->precision == ARKLT_PRECISION_FLOAT
                           ? ((const float *)coefficients)[block * area + i]
                           : ((const double *)coefficients)[block * area + i];
    transform_block(self, grid, self->vertical.transposed, self->horizontal.basis);
    for (size_t i = 0; i < area; i++)
      self->block[i] += offset;
    for (uint32_t row = 0; row < grid->block_height; row++) {
      const arklt_status status =
          arklt_plane_write(samples, x, y + row, width, self->block + (size_t)row * width);
      if (status != ARKLT_OK)
        return status;
    }
  }
  return ARKLT_OK;
}
