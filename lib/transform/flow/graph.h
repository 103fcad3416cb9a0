/* The private struct of a graph: its stages, and the constants that they point to. */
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
