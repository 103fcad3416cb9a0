/* The KLT by Jacobi's eigenvalue method.
 *
 * The inverse covariance is (1 + rho^2) I - rho A, where A has ones beside its diagonal and rho in
 * its two corners. So A has the KLT's eigenvectors, and unlike the covariance it keeps its
 * eigenvalues apart at rho = 0 and rho = 1. */
#include "reference.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

static void *zeroed(size_t count, size_t size) {
  void *memory = calloc(count, size);
  if (!memory)
    abort();
  return memory;
}

static void rotate(long double *p, long double *q, size_t count, size_t step, long double angle) {
  const long double c = cosl(angle);
  const long double s = sinl(angle);
  for (size_t i = 0; i < count * step; i += step) {
    const long double first = p[i];
    p[i] = c * first - s * q[i];
    q[i] = s * first + c * q[i];
  }
}

/* Returns whether anything was left to do. */
static bool sweep(long double *a, long double *rows, size_t n) {
  bool rotated = false;
  for (size_t p = 0; p < n; p++)
    for (size_t q = p + 1; q < n; q++) {
      if (fabsl(a[p * n + q]) < 1e-18L)
        continue;
      const long double gap = a[q * n + q] - a[p * n + p];
      const long double angle = atan2l(copysignl(2, gap) * a[p * n + q], fabsl(gap)) / 2;
      rotate(a + p * n, a + q * n, n, 1, angle);
      rotate(a + p, a + q, n, n, angle);
      rotate(rows + p * n, rows + q * n, n, 1, angle);
      a[p * n + q] = a[q * n + p] = 0;
      rotated = true;
    }
  return rotated;
}

double *reference_matrix(size_t size, double rho) {
  long double *a = zeroed(size * size, sizeof *a);
  long double *rows = zeroed(size * size, sizeof *rows);
  double *matrix = zeroed(size * size, sizeof *matrix);
  const long double sign = rho < 0 ? -1 : 1; /* so that variance rises with the eigenvalue */
  for (size_t i = 0; i < size; i++) {
    rows[i * size + i] = 1;
    if (i > 0)
      a[i * size + i - 1] = a[(i - 1) * size + i] = sign;
  }
  a[0] = a[size * size - 1] = sign * rho;
  while (sweep(a, rows, size))
    ;
  for (size_t i = 0; i < size; i++) {
    size_t rank = 0;
    for (size_t j = 0; j < size; j++)
      rank += a[j * size + j] > a[i * size + i];
    for (size_t k = 0; k < size; k++)
      matrix[rank * size + k] = (double)(copysignl(1, rows[i * size]) * rows[i * size + k]);
  }
  free(a);
  free(rows);
  return matrix;
}

static double entry(const double *matrix, size_t size, size_t row, size_t column, bool transposed) {
  return transposed ? matrix[column * size + row] : matrix[row * size + column];
}

static void apply(const double *horizontal, size_t width, const double *vertical, size_t height,
                  const double *in, double *out, bool transposed) {
  long double *half = zeroed(width * height, sizeof *half);
  for (size_t y = 0; y < height; y++)
    for (size_t h = 0; h < width; h++)
      for (size_t x = 0; x < width; x++)
        half[y * width + h] +=
            (long double)entry(horizontal, width, h, x, transposed) * in[y * width + x];
  for (size_t v = 0; v < height; v++)
    for (size_t h = 0; h < width; h++) {
      long double sum = 0;
      for (size_t y = 0; y < height; y++)
        sum += entry(vertical, height, v, y, transposed) * half[y * width + h];
      out[v * width + h] = (double)sum;
    }
  free(half);
}

void reference_forward(const double *horizontal, size_t width, const double *vertical,
                       size_t height, const double *block, double *out) {
  apply(horizontal, width, vertical, height, block, out, false);
}

void reference_inverse(const double *horizontal, size_t width, const double *vertical,
                       size_t height, const double *coefficients, double *block) {
  apply(horizontal, width, vertical, height, coefficients, block, true);
}
