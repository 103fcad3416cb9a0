/* Rational interpolation at Chebyshev's nodes x_i, with poles at 3 / x_i.
 *
 * Distant sources lie beyond the neighbouring boxes, at |y| >= 3, and that is where the poles are.
 * The relative error in 1 / (y - x) is r(x) / r(y), with r(x) the product of (x - x_i) / (1 - x x_i
 * / 3). It falls by about 12 for each node, where that of polynomials falls by 5.8. */
#include "design/multipole/basis.h"

#include <float.h>
#include <math.h>

#define SEPARATION 3
#define GAIN_PER_NODE 11.5
#define ERROR_FACTOR 1.5 /* a correction's error is below this over GAIN_PER_NODE^order */
#define LEAST_ORDER 4

static uint32_t order_for(double tolerance, arklt_precision precision) {
  const double least = precision == ARKLT_PRECISION_FLOAT ? FLT_EPSILON : DBL_EPSILON;
  /* The rest of the tolerance is left for rounding. */
  const double allowed = fmax(tolerance - 2 * least, least);
  uint32_t order = LEAST_ORDER;
  while (ERROR_FACTOR * pow(GAIN_PER_NODE, -(double)order) > allowed)
    order += 2;
  return order;
}

static void evaluate_unscaled(const arklt_basis *basis, double place, double *values) {
  double before = 1;
  double denominator = 1;
  for (uint32_t k = 0; k < basis->order; k++) {
    values[k] = before;
    before *= place - basis->nodes[k];
    denominator *= 1 - place * basis->nodes[k] / SEPARATION;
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
    basis->nodes[k] = sin((2.0 * k + 1 - order) * M_PI / (2 * order));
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
