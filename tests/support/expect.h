/* What the tests of the forms compare with, and how. */
#pragma once

#include <math.h>
#include <stddef.h>

/* The largest difference; infinite if there is a NaN. */
static inline double distance(const double *a, const double *b, size_t count) {
  double largest = 0;
  for (size_t i = 0; i < count; i++)
    largest = fmax(largest, isnan(a[i] - b[i]) ? INFINITY : fabs(a[i] - b[i]));
  return largest;
}

static inline double dct2_entry(size_t size, size_t mode, size_t k) {
  const double turns = (double)(mode * (2 * k + 1) % (4 * size)) / (double)(4 * size);
  return sqrt((mode ? 2.0 : 1.0) / (double)size) * cos(2 * M_PI * turns);
}
