/* Runs a flow graph on many vectors at a time, for plans and to measure its matrix. */
#include "transform/line.h"

#include "kernels/vector.h"
#include "transform/flow/graph.h"

#include <libavutil/mem.h>

/* Wide enough to spread the cost of tracing an operation. */
#define REGISTER_VECTORS 8
#define REGISTER_BYTES ((size_t)REGISTER_VECTORS * VECTOR_BYTES)
#define IN_EACH_VECTOR(statement)                                                                  \
  ARKLT_UNROLL                                                                                     \
  for (size_t i = 0; i < REGISTER_VECTORS; i++)                                                    \
  (statement)

#define REAL float
#define VECTOR vfloat
#define NAMED(name) name##_float
#include "transform/flow/lanes.h"

#define REAL double
#define VECTOR vdouble
#define NAMED(name) name##_double
#include "transform/flow/lanes.h"

static arklt_status create(const arklt_line_config *config, void **self) {
  arklt_graph *graph;
  const arklt_status status =
      arklt_graph_build(config->form, config->size, 0, config->omit_scale, &graph);
  if (status == ARKLT_OK) {
    graph->precision = config->precision;
    *self = graph;
  }
  return status;
}

static void destroy(void *graph) {
  arklt_graph_destroy(graph);
}

static void redesign(void *graph, double rho) {
  arklt_constants_redesign(&((arklt_graph *)graph)->constants, rho);
}

static arklt_status create_registers(const void *self, void **registers) {
  const arklt_graph *graph = self;
  *registers = av_malloc(REGISTER_BYTES * ARKLT_GRAPH_REGISTERS(graph->flow.outputs.count));
  return *registers ? ARKLT_OK : ARKLT_ERROR_MEMORY;
}

static void run(const void *self, void *registers, const void *in, void *out, size_t count,
                bool forward) {
  const arklt_graph *graph = self;
  if (graph->precision == ARKLT_PRECISION_FLOAT)
    run_float(graph, !forward, registers, in, out, count);
  else
    run_double(graph, !forward, registers, in, out, count);
}

static const double *omitted_scale(const void *graph) {
  return ((const arklt_graph *)graph)->scale;
}

const arklt_line_class arklt_flow_line = {
    create, destroy, redesign, create_registers, av_free, run, omitted_scale,
};

arklt_status arklt_graph_matrix(const arklt_graph *graph, double *matrix, size_t count) {
  if (!graph || !matrix)
    return ARKLT_ERROR_ARGUMENT;
  const size_t size = graph->flow.outputs.count;
  if (count < size * size)
    return ARKLT_ERROR_BUFFER_SIZE;
  void *registers;
  if (create_registers(graph, &registers) != ARKLT_OK)
    return ARKLT_ERROR_MEMORY;
  for (size_t i = 0; i < size * size; i++)
    matrix[i] = i % (size + 1) == 0;
  run_double(graph, false, registers, matrix, matrix, size);
  av_free(registers);
  /* Each unit vector gave a column, so transpose while scaling. */
  for (size_t n = 0; n < size; n++)
    for (size_t k = 0; k <= n; k++) {
      const double below = matrix[n * size + k];
      matrix[n * size + k] = matrix[k * size + n] * (graph->scale ? graph->scale[n] : 1);
      matrix[k * size + n] = below * (graph->scale ? graph->scale[k] : 1);
    }
  return ARKLT_OK;
}
