/* Places and gains of the modes, and the kernel of their Cauchy sums. */
#include "design/multipole/cauchy.h"

#include "design/modes.h"

#include <math.h>

/* A mode on the grid has a gain of 0 at a pole of the kernel. Moving it this far gives the limit.
 */
#define LEAST_FRACTION 1e-60

/* sin(quarters pi / 2 + angle), with the relative accuracy of a small angle. */
static double turned_sine(uint32_t quarters, double angle) {
  const double value = quarters % 2 ? cos(angle) : sin(angle);
  return quarters % 4 < 2 ? value : -value;
}

uint32_t arklt_padding(uint32_t size, uint32_t core_size) {
  return (core_size - size) / 2;
}

arklt_target arklt_target_of(uint32_t size, uint32_t core_size, double rho, uint32_t mode) {
  const double offset = arklt_solve_offset(size, rho, mode);
  const uint64_t grid = (uint64_t)mode * core_size;
  const double beyond = (double)(grid % size) / size + offset * core_size / M_PI;
  const double steps = round(beyond);
  const uint32_t nearest = (uint32_t)(grid / size) + (uint32_t)steps;
  const double fraction = beyond == steps ? LEAST_FRACTION : beyond - steps;

  const double frequency = mode * M_PI / size + offset;
  const double excess = frequency > 0 ? sin(size * offset) / sin(frequency) : size;
  const double norm = sqrt(2 / (size + excess));
  const double phase = size % 2 ? frequency / 2 : 0; /* of the half sample */
  const double angle = fraction * M_PI / 2;
  return (arklt_target){(int32_t)nearest,
                        fraction,
                        {norm * turned_sine(mode + 1, phase) * turned_sine(nearest, angle),
                         -norm * turned_sine(mode, phase) * turned_sine(nearest + 1, angle)}};
}

double arklt_cauchy_kernel(uint32_t core_size, int32_t whole, double fraction) {
  const double period = 2.0 * core_size;
  const double distance = whole > (int32_t)core_size ? period - whole - fraction : whole + fraction;
  return 1 / (core_size * sin(distance * M_PI / period));
}
