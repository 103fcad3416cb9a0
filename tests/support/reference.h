/* The KLT by a general eigensolver, sharing no formula and no code with the library. */
#pragma once

#include <stddef.h>

/* W(size, rho), row-major, for the caller to free(). O(size^3): meant for sizes up to about 256. */
double *reference_matrix(size_t size, double rho);

/* out = vertical * block * horizontal^T, by plain sums. */
void reference_forward(const double *horizontal, size_t width, const double *vertical,
                       size_t height, const double *block, double *out);

/* block = vertical^T * coefficients * horizontal. */
void reference_inverse(const double *horizontal, size_t width, const double *vertical,
                       size_t height, const double *coefficients, double *block);
