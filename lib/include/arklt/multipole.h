/* The constants and the cost of the `fast` form. */
#pragma once

#include <arklt/plan.h>

ARKLT_BEGIN_DECLS

#define ARKLT_MAX_MULTIPOLE_ORDER 16

typedef struct {
  uint32_t core_size; /* the length of the DCT-II: a power of two, to which vectors are padded */
  uint32_t leaf_size; /* coefficients of each core in a smallest box of the tree */
  uint32_t levels;    /* of the tree */
  uint32_t order;     /* values in one expansion */
  double nodes[ARKLT_MAX_MULTIPOLE_ORDER]; /* their places in a box that spans -1 to 1 */
  /* The operations of both corrections on one vector. The DCT is NOT counted: it is a complex FFT
   * of core_size / 2 points inside libavutil, and one pass of rotations. */
  uint64_t multiplications;
  uint64_t additions;
} arklt_multipole;

/* Describes one direction of a plan. `fast` must run there, on a size of 2 or more.
 * Errors: ARGUMENT. */
ARKLT_API arklt_status arklt_plan_multipole(const arklt_plan *plan, arklt_direction direction,
                                            arklt_multipole *multipole);

ARKLT_END_DECLS
