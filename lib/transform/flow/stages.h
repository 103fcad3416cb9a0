/* A flow graph as a list of stages, and the calls that build one.
 *
 * A stage works in place on some of the graph's wires, and points to its constants. The list does
 * not depend on rho, so a redesign leaves it alone. */
#pragma once

#include "design/arena.h"

typedef enum {
  ARKLT_STAGE_BUTTERFLY, /* a, b = a + b, a - b */
  ARKLT_STAGE_SIGN,      /* a times a constant that is 1 or -1 */
  ARKLT_STAGE_SCALE,     /* a times a constant */
  ARKLT_STAGE_SHEAR,     /* a += constant * b */
  ARKLT_STAGE_ROTATION,  /* a, b times a symmetric 2 by 2 matrix, in three multiplications */
  ARKLT_STAGE_PRODUCT,   /* `wires` times a square matrix */
} arklt_stage_kind;

typedef struct {
  arklt_stage_kind kind;
  uint32_t a;
  uint32_t b;
  uint32_t order;
  const uint32_t *wires;
  const double *constants;
  const double *unit_columns; /* NULL, or where each row of a product needs no multiplication */
} arklt_stage;

/* The wires that carry a vector, in the order of its entries. */
typedef struct {
  uint32_t count;
  uint32_t at[ARKLT_MAX_QUADRATIC_SIZE];
} arklt_wires;

typedef struct {
  arklt_arena arena; /* records any allocation failure */
  arklt_stage *stages;
  size_t count;
  size_t capacity;
  arklt_wires outputs;
} arklt_flow;

/* Starts a flow with no stages, whose outputs are its inputs. */
void arklt_flow_init(arklt_flow *flow, uint32_t size);
void arklt_flow_clear(arklt_flow *flow);

/* Adds a stage of one or two wires. */
void arklt_flow_add(arklt_flow *flow, arklt_stage_kind kind, uint32_t a, uint32_t b,
                    const double *constants);

void arklt_flow_add_product(arklt_flow *flow, const uint32_t *wires, uint32_t order,
                            const double *matrix, const double *unit_columns);

/* The butterfly without its scale: the sums, with the middle of an odd count, and the
 * differences. */
void arklt_flow_fold(arklt_flow *flow, const arklt_wires *wires, arklt_wires halves[2]);

/* Takes the halves' entries in turn. */
void arklt_interleave(const arklt_wires halves[2], arklt_wires *wires);
