/* Measures how far the integer transforms are from the exact one. */
#include "accuracy.h"

#include <arklt/design.h>

#include <glib.h>

#define IMPULSE (1 << 30)
#define NOISE_VECTORS 16384

void measure_lifting_matrix(const arklt_lifting *lifting, size_t size, double *matrix) {
  for (size_t k = 0; k < size; k++) {
    int32_t column[ARKLT_MAX_LIFTING_SIZE] = {0};
    column[k] = IMPULSE;
    arklt_lifting_forward(lifting, column, column, 1);
    for (size_t n = 0; n < size; n++)
      matrix[n * size + k] = (double)column[n] / IMPULSE;
  }
}

double measure_rounding_noise(const arklt_lifting *lifting, const double *matrix, size_t size) {
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  double energy = 0;
  for (size_t i = 0; i < NOISE_VECTORS; i++) {
    int32_t samples[ARKLT_MAX_LIFTING_SIZE];
    int32_t coefficients[ARKLT_MAX_LIFTING_SIZE];
    for (size_t k = 0; k < size; k++)
      samples[k] = g_rand_int_range(random, INT16_MIN, INT16_MAX + 1);
    arklt_lifting_forward(lifting, samples, coefficients, 1);
    for (size_t n = 0; n < size; n++) {
      double error = coefficients[n];
      for (size_t k = 0; k < size; k++)
        error -= matrix[n * size + k] * samples[k];
      energy += error * error;
    }
  }
  return energy / (double)(NOISE_VECTORS * size);
}

double measure_basis_error(const double *matrix, uint32_t size, double rho) {
  const size_t area = (size_t)size * size;
  g_autofree double *exact = g_new0(double, area);
  arklt_design_matrix(size, rho, exact, area);
  double trace = 0;
  for (size_t row = 0; row < area; row += size) {
    double earlier = 0; /* the row's differences so far, each times rho to its distance */
    for (size_t k = 0; k < size; k++) {
      const double difference = matrix[row + k] - exact[row + k];
      trace += difference * (difference + 2 * earlier);
      earlier = rho * (earlier + difference);
    }
  }
  return trace / size;
}
