/* The designs for sizes 2, 4 and 8, which need no iteration.
 *
 * Each finds c = cos w of the symmetric modes, in falling order. The same formula at -rho gives
 * the antisymmetric modes, negated and in reverse. See "Closed forms" in docs/mathematics.md. */
#include "design/modes.h"

#include <math.h>

typedef void symmetric_cosines(double rho, double *cosines);

static void two_point(double rho, double *cosines) {
  cosines[0] = (1 + rho) / 2;
}

/* The rows of a branch are (cos psi, sin psi) and (sin psi, -cos psi), and the second entry of any
 * row is 2 c - rho times its first. The angle equation gives cot 2 psi. */
static void four_point(double rho, double *cosines) {
  const double cotangent = -(1 - rho) / 2;
  const double tangent = sqrt(1 + cotangent * cotangent) - cotangent;
  cosines[0] = (rho + tangent) / 2;
  cosines[1] = (rho - 1 / tangent) / 2;
}

/* The largest root of z^3 + a z^2 + b z + c, whose roots are all real. Cardano's two cube roots
 * are then conjugate, and their sum is twice a real part. */
static double max_cubic_root(double a, double b, double c) {
  const double modulus = sqrt(a * a - 3 * b) / 3;
  const double real_part = (9 * a * b - 2 * a * a * a - 27 * c) / 54;
  return 2 * modulus * cos(acos(real_part / (modulus * modulus * modulus)) / 3) - a / 3;
}

/* Ferrari's method on the quartic, which with 2 c = y + shift is y^4 + p y^2 + q y + r. The
 * largest root of the resolvent is the squared sum of the two largest y. */
static void eight_point(double rho, double *cosines) {
  const double shift = (1 + rho) / 4;
  const double square = shift * shift;
  const double p = rho - 3 - 6 * square;
  const double q = 2 * shift * (1 + rho - 4 * square);
  const double r = 1 - rho + square * (5 + rho - 3 * square);
  const double resolvent = max_cubic_root(2 * p, p * p - 4 * r, -q * q);
  const double sum = sqrt(resolvent);
  const double upper_gap = sqrt(-resolvent - 2 * p - 2 * q / sum);
  const double lower_gap = sqrt(-resolvent - 2 * p + 2 * q / sum);
  cosines[0] = shift / 2 + (sum + upper_gap) / 4;
  cosines[1] = shift / 2 + (sum - upper_gap) / 4;
  cosines[2] = shift / 2 - (sum - lower_gap) / 4;
  cosines[3] = shift / 2 - (sum + lower_gap) / 4;
}

/* The right side of the phase equation, from 1 - cos w. Unlike w less its grid point, it keeps the
 * offset's relative accuracy. */
static double offset_from(uint32_t size, double rho, double versine) {
  return 2 * atan2((1 - rho) * sqrt(2 - versine), (1 + rho) * sqrt(versine)) / size;
}

bool arklt_closed_offsets(uint32_t size, double rho, double *offsets) {
  static symmetric_cosines *const designs[ARKLT_MAX_CLOSED_SIZE + 1] = {
      [2] = two_point, [4] = four_point, [8] = eight_point};
  if (size > ARKLT_MAX_CLOSED_SIZE || !designs[size])
    return false;
  double symmetric[ARKLT_MAX_CLOSED_SIZE / 2];
  double mirrored[ARKLT_MAX_CLOSED_SIZE / 2];
  designs[size](rho, symmetric);
  designs[size](-rho, mirrored);
  /* 1 - c cancels for mode 0 as rho nears 1, but the symmetric 2 (1 - c) multiply to 1 - rho. */
  double first_versine = (1 - rho) / 2;
  for (uint32_t mode = 1; mode < size; mode++) {
    const double versine = mode % 2 ? 1 + mirrored[(size - 1 - mode) / 2] : 1 - symmetric[mode / 2];
    offsets[mode] = offset_from(size, rho, versine);
    if (mode % 2 == 0)
      first_versine /= 2 * versine;
  }
  offsets[0] = offset_from(size, rho, first_versine);
  return true;
}
