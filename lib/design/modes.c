/* Solves the phase equation N d = 2 atan2(kappa cos(w / 2), sin(w / 2)), with w = n pi / N + d. */
#include "design/modes.h"

#include <math.h>

#define MAX_ITERATIONS 64

/* The residual is increasing and concave in d, so after one step Newton's method climbs to the
 * root from below, and the bracket needs only its lower end. */
double arklt_iterate_offset(uint32_t size, double rho, uint32_t mode) {
  const double kappa = (1 - rho) / (1 + rho);
  if (kappa == 0)
    return 0;
  const double grid = mode * M_PI / size;
  double offset = mode ? 0 : fmin(2 * sqrt(kappa / size), M_PI / (size + 1));
  for (int i = 0; i < MAX_ITERATIONS; i++) {
    const double across = kappa * cos((grid + offset) / 2);
    const double along = sin((grid + offset) / 2);
    const double residual = size * offset - 2 * atan2(across, along);
    const double step = residual / (size + kappa / (along * along + across * across));
    offset = fmax(offset - step, offset / 4);
    if (fabs(step) <= 1e-9 * offset) /* the next step would be its square */
      break;
  }
  return offset;
}

double arklt_solve_offset(uint32_t size, double rho, uint32_t mode) {
  double offsets[ARKLT_MAX_CLOSED_SIZE];
  return arklt_closed_offsets(size, rho, offsets) ? offsets[mode]
                                                  : arklt_iterate_offset(size, rho, mode);
}

void arklt_solve_offsets(uint32_t size, double rho, double *offsets) {
  if (!arklt_closed_offsets(size, rho, offsets))
    for (uint32_t mode = 0; mode < size; mode++)
      offsets[mode] = arklt_iterate_offset(size, rho, mode);
}

double arklt_mode_frequency(uint32_t size, uint32_t mode, double offset) {
  return mode * M_PI / size + offset;
}

double arklt_mode_amplitude(uint32_t size, uint32_t mode, double offset) {
  const double frequency = arklt_mode_frequency(size, mode, offset);
  const double excess = frequency > 0 ? sin(size * offset) / sin(frequency) : size;
  return sqrt(2 / (size + excess));
}
