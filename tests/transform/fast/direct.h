/* Rows of the KLT at any size, from the paper's phase equation in long double. It shares no formula
 * and no code with the library. */
#pragma once

#include <stddef.h>

void direct_row(size_t size, double rho, size_t mode, double *row);

double direct_sum(const double *a, const double *b, size_t size);
