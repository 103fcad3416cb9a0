/* Solves the phase equation N d = 2 atan2(kappa cos(w / 2), sin(w / 2)), with w = n pi / N + d. */
#include "design/modes.h"

#include <math.h>

#define MAX_ITERATIONS 64

/* The residual is increasing and concave in d, so after one step Newton's method climbs to the
 * root from below, and the bracket needs only its lower end. */
static double solve(double size, double grid, double kappa, double start) {
  double offset = start;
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

void arklt_solve_offsets(uint32_t size, double rho, double *offsets) {
  const double kappa = (1 - rho) / (1 + rho);
  for (uint32_t n = 0; n < size; n++) {
    const double start = n ? 0 : fmin(2 * sqrt(kappa / size), M_PI / (size + 1));
    offsets[n] = kappa > 0 ? solve(size, n * M_PI / size, kappa, start) : 0;
  }
}
