/* The corrections as Cauchy sums over the DCT-II of a padded vector (docs/large-sizes.md).
 *
 * Places count steps of that DCT's grid, pi / core_size. Mode n is the sum over j of
 *
 *     gains[j % 2] * (kernel(place - j) + kernel(place + j)) * C_j
 *
 * where C_j is the sum of x_k cos(j pi (k + 1/2) / core_size), halved for j = 0. */
#pragma once

#include <stdint.h>

/* A mode's place is nearest + fraction, kept apart so that its distance to a source is exact. */
typedef struct {
  int32_t nearest;
  double fraction; /* -1/2 to 1/2, and never 0 */
  double gains[2];
} arklt_target;

/* The zeros before a vector, which stands in the middle, or half a sample before it. */
uint32_t arklt_padding(uint32_t size, uint32_t core_size);

/* For rho in [0, 1]. With an even size, the gain of the other parity than the mode's is 0. */
arklt_target arklt_target_of(uint32_t size, uint32_t core_size, double rho, uint32_t mode);

/* The kernel at the distance whole + fraction, for `whole` up to 2 core_size. */
double arklt_cauchy_kernel(uint32_t core_size, int32_t whole, double fraction);
