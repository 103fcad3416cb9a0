/* The inside of a graph: its stages, and the constants that they point to. */
#pragma once

#include "design/constants.h"
#include "transform/flow/stages.h"

struct arklt_graph {
  arklt_flow flow;
  arklt_constants constants; /* zeros for a baseline */
  const double *scale;       /* the diagonal that the stages leave out, or NULL */
};

/* The graph of a form and size that were checked. It needs arklt_constants_redesign() before use.
 */
arklt_status arklt_graph_build(arklt_form form, uint32_t size, uint32_t levels, bool omit_scale,
                               arklt_graph **graph);
