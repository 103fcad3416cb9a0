/* The basis in which the field of distant sources is interpolated over one box. */
#pragma once

#include <arklt/multipole.h>

typedef struct {
  uint32_t order; /* even */
  double nodes[ARKLT_MAX_MULTIPOLE_ORDER];
  double inverse_poles[ARKLT_MAX_MULTIPOLE_ORDER];
  double weights[ARKLT_MAX_MULTIPOLE_ORDER];
} arklt_basis;

/* The smallest basis that keeps a correction within `tolerance`; 0 asks for all of `precision`. */
void arklt_basis_init(arklt_basis *basis, double tolerance, arklt_precision precision);

/* The `order` basis functions at `place`, in a box that spans -1 to 1. */
void arklt_basis_evaluate(const arklt_basis *basis, double place, double *values);
