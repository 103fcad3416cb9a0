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

/* Locates a mode from its offset d_n. For an even size, the gain of the other parity is 0. */
arklt_target arklt_target_of(uint32_t size, uint32_t core_size, uint32_t mode, double offset);

double arklt_cauchy_kernel(uint32_t core_size, double distance);

#define ARKLT_NEAR_REACH 64

/* The sines and cosines of whole distances, from which the kernel follows near its poles. */
typedef struct {
  uint32_t core_size;
  double sines[2 * ARKLT_NEAR_REACH + 1];
  double cosines[2 * ARKLT_NEAR_REACH + 1];
} arklt_near_kernel;

void arklt_near_kernel_init(arklt_near_kernel *near, uint32_t core_size);

/* Adds kernel(place - j) to `values`, for j = first, first + step ... Each j is within
 * ARKLT_NEAR_REACH of the target, or of the place 2 core_size before it. */
void arklt_near_kernel_add(const arklt_near_kernel *near, const arklt_target *target, int32_t first,
                           int32_t step, int32_t count, double *values);
