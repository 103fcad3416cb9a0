/* Row m - 1 is sin(w (k + 1) + theta(w)), where (N + 1) w + 2 theta(w) = m pi. */
#include "direct.h"

#include <math.h>

#define PI 3.14159265358979323846264338327950288L
#define BISECTIONS 66

static long double boundary_phase(long double rho, long double frequency) {
  const long double half = sinl(frequency / 2);
  return atan2l(rho * sinl(frequency), 1 - rho + 2 * rho * half * half);
}

static long double frequency_of(size_t size, long double rho, size_t mode) {
  long double low = PI * mode / (size + 1);
  long double high = PI * (mode + 1) / (size + 1);
  for (int i = 0; i < BISECTIONS; i++) {
    const long double middle = (low + high) / 2;
    if ((size + 1) * middle + 2 * boundary_phase(rho, middle) < (mode + 1) * PI)
      low = middle;
    else
      high = middle;
  }
  return high;
}

void direct_row(size_t size, double rho, size_t mode, double *row) {
  const long double frequency = frequency_of(size, fabs(rho), mode);
  const long double start = frequency + boundary_phase(fabs(rho), frequency);
  const long double step_cosine = cosl(frequency);
  const long double step_sine = sinl(frequency);
  long double cosine = cosl(start);
  long double sine = sinl(start);
  for (size_t k = 0; k < size; k++) {
    row[k] = (double)(rho < 0 && k % 2 ? -sine : sine);
    const long double next = sine * step_cosine + cosine * step_sine;
    cosine = cosine * step_cosine - sine * step_sine;
    sine = next;
  }
  const double norm = sqrt(direct_sum(row, row, size));
  for (size_t k = 0; k < size; k++)
    row[k] /= norm;
}

double direct_sum(const double *a, const double *b, size_t size) {
  long double sum = 0;
  for (size_t k = 0; k < size; k++)
    sum += (long double)a[k] * b[k];
  return (double)sum;
}
