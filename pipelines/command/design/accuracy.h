/* Measures how far the integer transforms are from the exact one. */
#pragma once

#include <arklt/lifting.h>

/* The matrix that a 1-D lifting transform applies, from impulses so large that rounding is lost. */
void measure_lifting_matrix(const arklt_lifting *lifting, size_t size, double *matrix);

/* The mean square, over seeded 16-bit noise, of a coefficient less what `matrix` gives. */
double measure_rounding_noise(const arklt_lifting *lifting, const double *matrix, size_t size);

/* tr(D R D^T) / N, where D is `matrix` less W, and R the source's covariance. */
double measure_basis_error(const double *matrix, uint32_t size, double rho);
