/* Rational interpolation at Chebyshev's nodes x_i, with poles at 3 / z_i, where z_i are the
 * nodes of one order less.
 *
 * Distant sources lie beyond the neighbouring boxes, at |y| >= 3, and that is where the poles are.
 * The relative error in 1 / (y - x) is r(x) / r(y), with r(x) the product of (x - x_i) / (1 - x z_i
 * / 3). It falls by about 12 for each node, where that of polynomials falls by 5.8. With
 * fewer poles than nodes, constants are exact, and errors add up less from level to level. */
#include "design/multipole/basis.h"

#include <float.h>
#include <math.h>

#define SEPARATION 3
#define MIN_ORDER 4

/* The relative error of the transform on its worst input, for the orders 4, 6 ... 16. It grows
 * slowly with the size: these bound it at 65536, as found by the power method. The last two are
 * lost in rounding, and continue the series. */
static const double worst_errors[] = {1.5e-4, 9.2e-7, 6.5e-9, 4.5e-11, 3e-13, 2.1e-15, 1.5e-17};

static uint32_t order_for(double tolerance, arklt_precision precision) {
  const double epsilon = precision == ARKLT_PRECISION_FLOAT ? FLT_EPSILON : DBL_EPSILON;
  const double rounding = 3 * epsilon;
  uint32_t i = 0;
  while (worst_errors[i] > epsilon && hypot(worst_errors[i], rounding) > tolerance)
    i++;
  return MIN_ORDER + 2 * i;
}

static double chebyshev_node(uint32_t index, uint32_t count) {
  return sin((2.0 * index + 1 - count) * M_PI / (2 * count));
}

static void evaluate_unscaled(const arklt_basis *basis, double place, double *values) {
  double before = 1;
  double denominator = 1;
  for (uint32_t k = 0; k < basis->order; k++) {
    values[k] = before;
    before *= place - basis->nodes[k];
    denominator *= 1 - place * basis->inverse_poles[k];
  }
  double after = 1 / denominator;
  for (uint32_t k = basis->order; k-- > 0;) {
    values[k] *= after;
    after *= place - basis->nodes[k];
  }
}

void arklt_basis_init(arklt_basis *basis, double tolerance, arklt_precision precision) {
  const uint32_t order = order_for(tolerance, precision);
  *basis = (arklt_basis){.order = order};
  for (uint32_t k = 0; k < order; k++)
    basis->nodes[k] = chebyshev_node(k, order);
  for (uint32_t k = 0; k + 1 < order; k++)
    basis->inverse_poles[k] = chebyshev_node(k, order - 1) / SEPARATION;
  for (uint32_t k = 0; k < order; k++) {
    double values[ARKLT_MAX_MULTIPOLE_ORDER];
    evaluate_unscaled(basis, basis->nodes[k], values);
    basis->weights[k] = 1 / values[k];
  }
}

void arklt_basis_evaluate(const arklt_basis *basis, double place, double *values) {
  evaluate_unscaled(basis, place, values);
  for (uint32_t k = 0; k < basis->order; k++)
    values[k] *= basis->weights[k];
}
