/* The private struct of a graph, and the calls that wire each kind of graph. */
#pragma once

#include "design/constants.h"
#include "transform/flow/stages.h"

struct arklt_graph {
  arklt_flow flow;
  arklt_constants constants; /* zeros for a baseline */
  const double *scale;       /* the diagonal that the stages leave out, or NULL */
  arklt_precision precision; /* in which a plan runs it */
};

/* The graph of a form and size that were checked. It needs arklt_constants_redesign() before
 * use. */
arklt_status arklt_graph_build(arklt_form form, uint32_t size, uint32_t levels, bool omit_scale,
                               arklt_graph **graph);

/* Adds the form's stages to an empty flow. They point into `constants`. */
void arklt_wire_form(arklt_flow *flow, const arklt_constants *constants, bool omit_scale);

/* Chen's butterfly and DCT-II and DCT-IV cores: the orthonormal DCT-II of any size, whose even and
 * odd outputs are left in `halves`. Odd factors of the size cost dense products. */
void arklt_wire_chen(arklt_flow *flow, const arklt_wires *wires, bool three_multiplications,
                     arklt_wires halves[2]);

#define ARKLT_LOEFFLER_SIZE 8

/* Loeffler's graph: the orthonormal DCT-II times the square root of its size. */
void arklt_wire_loeffler(arklt_flow *flow, arklt_wires *wires);
