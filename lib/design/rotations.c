/* An orthogonal matrix as plane rotations, and a rotation as three shears. */
#include "design/rotations.h"

#include <math.h>

/* Rotates two rows so that `lower` starts with 0, and returns the angle that undoes it. */
static double eliminate(double *restrict upper, double *restrict lower, size_t count) {
  const double angle = atan2(upper[0] < 0 ? -lower[0] : lower[0], fabs(upper[0]));
  const double c = cos(angle);
  const double s = sin(angle);
  for (size_t k = 0; k < count; k++) {
    const double first = upper[k];
    upper[k] = c * first + s * lower[k];
    lower[k] = c * lower[k] - s * first;
  }
  return angle;
}

void arklt_factor_rotations(double *matrix, size_t order, double *angles, double *signs) {
  for (size_t p = 0; p < order; p++) {
    double *diagonal = matrix + p * order + p;
    for (size_t q = p + 1; q < order; q++)
      *angles++ = eliminate(diagonal, matrix + q * order + p, order - p);
    signs[p] = copysign(1, *diagonal);
  }
}

void arklt_rotation_shears(double angle, double shears[2]) {
  shears[0] = -tan(angle / 2);
  shears[1] = sin(angle);
}
