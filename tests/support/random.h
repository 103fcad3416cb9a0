/* Seeded random numbers and AR(1) fields. The state is the seed, and any value will do. */
#pragma once

#include <stddef.h>
#include <stdint.h>

uint64_t random_bits(uint64_t *state);
uint32_t random_below(uint64_t *state, uint32_t limit);
double random_uniform(uint64_t *state); /* from 0 to 1 */
double random_normal(uint64_t *state);
void random_bytes(uint64_t *state, void *bytes, size_t count);

/* A stationary, separable AR(1) field of unit variance, row-major. Height 1 gives audio. */
void random_field(uint64_t *state, size_t width, size_t height, double rho_horizontal,
                  double rho_vertical, double *field);
