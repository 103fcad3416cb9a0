/* The constants of the `fast` form, laid out for its kernels. */
#pragma once

#include "design/multipole/basis.h"
#include "design/multipole/cauchy.h"
#include "kernels/multipole/multipole.h"
#include "transform/line.h"

/* The line of arklt_fast_line. */
typedef struct {
  arklt_core core;
  arklt_correction correction;
  arklt_basis basis;
  arklt_near_kernel near_kernel;
  double *offsets;
  const arklt_core_kernels *core_kernels;
  const arklt_correction_kernels *kernels;
  size_t value_size;
  void *memory; /* of all the tables */
} arklt_fast_tables;

/* The levels of the tree for `size`; the core has ARKLT_BOX << levels values. */
size_t arklt_fast_levels(size_t size);

arklt_status arklt_fast_tables_create(const arklt_line_config *config, void **tables);
void arklt_fast_tables_destroy(void *tables);
void arklt_fast_tables_redesign(void *tables, double rho);
