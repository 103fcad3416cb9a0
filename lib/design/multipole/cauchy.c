/* Places and gains of the modes, and the kernel of their Cauchy sums. */
#include "design/multipole/cauchy.h"

#include "design/modes.h"

#include <math.h>
#include <stdbool.h>

/* A mode on the grid has a gain of 0 at a pole of the kernel. Moving it this far gives the
 * limit. */
#define MIN_FRACTION 1e-60

/* sin(quarters pi / 2 + angle), with the relative accuracy of a small angle. */
static double turned_sine(uint32_t quarters, double angle) {
  const double value = quarters % 2 ? cos(angle) : sin(angle);
  return quarters % 4 < 2 ? value : -value;
}

uint32_t arklt_padding(uint32_t size, uint32_t core_size) {
  return (core_size - size) / 2;
}

arklt_target arklt_target_of(uint32_t size, uint32_t core_size, uint32_t mode, double offset) {
  const uint64_t grid = (uint64_t)mode * core_size;
  const double beyond = (double)(grid % size) / size + offset * core_size / M_PI;
  const double steps = round(beyond);
  const uint32_t nearest = (uint32_t)(grid / size) + (uint32_t)steps;
  const double fraction = beyond == steps ? MIN_FRACTION : beyond - steps;

  const double frequency = arklt_mode_frequency(size, mode, offset);
  const double norm = arklt_mode_amplitude(size, mode, offset);
  const double phase = size % 2 ? frequency / 2 : 0; /* of the half sample */
  const double angle = fraction * M_PI / 2;
  return (arklt_target){(int32_t)nearest,
                        fraction,
                        {norm * turned_sine(mode + 1, phase) * turned_sine(nearest, angle),
                         -norm * turned_sine(mode, phase) * turned_sine(nearest + 1, angle)}};
}

static double half_angle(uint32_t core_size, double distance) {
  return distance * M_PI / (2.0 * core_size);
}

double arklt_cauchy_kernel(uint32_t core_size, double distance) {
  return 1 / (core_size * sin(half_angle(core_size, distance)));
}

void arklt_near_kernel_init(arklt_near_kernel *near, uint32_t core_size) {
  near->core_size = core_size;
  for (int32_t i = 0; i <= 2 * ARKLT_NEAR_REACH; i++) {
    near->sines[i] = sin(half_angle(core_size, i - ARKLT_NEAR_REACH));
    near->cosines[i] = cos(half_angle(core_size, i - ARKLT_NEAR_REACH));
  }
}

void arklt_near_kernel_add(const arklt_near_kernel *near, const arklt_target *target, int32_t first,
                           int32_t step, int32_t count, double *values) {
  const double angle = half_angle(near->core_size, target->fraction);
  const double cosine = near->core_size * cos(angle);
  const double sine = near->core_size * sin(angle);
  for (int32_t i = 0; i < count; i++) {
    const int32_t whole = target->nearest - first - i * step;
    const bool wraps = whole > ARKLT_NEAR_REACH;
    const int32_t at = ARKLT_NEAR_REACH + (wraps ? whole - 2 * (int32_t)near->core_size : whole);
    values[i] += (wraps ? -1 : 1) / (near->sines[at] * cosine + near->cosines[at] * sine);
  }
}
