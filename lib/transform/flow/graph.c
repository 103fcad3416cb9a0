/* Creates and destroys the graphs of the forms and of the baselines. */
#include "transform/flow/graph.h"

#include "design/modes.h"
#include "transform/line.h"

#include <math.h>
#include <stdlib.h>

static arklt_graph *start(uint32_t size) {
  arklt_graph *graph = calloc(1, sizeof *graph);
  if (graph)
    arklt_flow_init(&graph->flow, size);
  return graph;
}

static arklt_status finish(arklt_graph *made, arklt_graph **graph) {
  if (made->flow.arena.failed) {
    arklt_graph_destroy(made);
    return ARKLT_ERROR_MEMORY;
  }
  *graph = made;
  return ARKLT_OK;
}

arklt_status arklt_graph_build(arklt_form form, uint32_t size, uint32_t levels, bool omit_scale,
                               arklt_graph **graph) {
  arklt_graph *made = start(size);
  if (!made)
    return ARKLT_ERROR_MEMORY;
  arklt_constants_init(&made->constants, &made->flow.arena, form, size,
                       levels ? levels : UINT32_MAX);
  if (!made->flow.arena.failed)
    arklt_wire_form(&made->flow, &made->constants, omit_scale);
  made->scale = omit_scale ? made->constants.scale : NULL;
  return finish(made, graph);
}

arklt_status arklt_graph_create(arklt_form form, uint32_t size, double rho, uint32_t levels,
                                arklt_graph **graph) {
  if (!graph)
    return ARKLT_ERROR_ARGUMENT;
  *graph = NULL;
  if (form == ARKLT_FORM_AUTO || form == ARKLT_FORM_FAST)
    return ARKLT_ERROR_ARGUMENT;
  arklt_status status = arklt_form_check(form, size);
  if (status == ARKLT_OK)
    status = arklt_design_check(size, rho);
  if (status == ARKLT_OK)
    status = arklt_graph_build(form, size, levels, true, graph);
  if (status == ARKLT_OK)
    arklt_constants_redesign(&(*graph)->constants, rho);
  return status;
}

static void wire_baseline(arklt_graph *graph, arklt_baseline baseline) {
  arklt_flow *flow = &graph->flow;
  if (baseline != ARKLT_BASELINE_LOEFFLER) {
    arklt_wires halves[2];
    arklt_wire_chen(flow, &flow->outputs, baseline == ARKLT_BASELINE_CHEN_THREE, halves);
    arklt_interleave(halves, &flow->outputs);
    return;
  }
  arklt_wire_loeffler(flow, &flow->outputs);
  double *scale = arklt_arena_alloc_table(&flow->arena, "scale", ARKLT_LOEFFLER_SIZE, 0);
  for (size_t n = 0; scale && n < ARKLT_LOEFFLER_SIZE; n++)
    scale[n] = 1 / sqrt(ARKLT_LOEFFLER_SIZE);
  graph->scale = scale;
}

arklt_status arklt_graph_create_baseline(arklt_baseline baseline, uint32_t size,
                                         arklt_graph **graph) {
  if (!graph)
    return ARKLT_ERROR_ARGUMENT;
  *graph = NULL;
  if ((size_t)baseline > ARKLT_BASELINE_LOEFFLER ||
      (baseline == ARKLT_BASELINE_LOEFFLER && size != ARKLT_LOEFFLER_SIZE))
    return ARKLT_ERROR_ARGUMENT;
  const arklt_status status = arklt_form_check(ARKLT_FORM_FACTORED, size);
  if (status != ARKLT_OK)
    return status;
  arklt_graph *made = start(size);
  if (!made)
    return ARKLT_ERROR_MEMORY;
  wire_baseline(made, baseline);
  return finish(made, graph);
}

void arklt_graph_destroy(arklt_graph *graph) {
  if (!graph)
    return;
  arklt_constants_clear(&graph->constants);
  arklt_flow_clear(&graph->flow);
  free(graph);
}

const arklt_table *arklt_graph_table(const arklt_graph *graph, size_t index) {
  return graph ? arklt_arena_table(&graph->flow.arena, index) : NULL;
}
