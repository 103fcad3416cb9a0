/* Runs a graph on numbers, many vectors at a time. */
#include "transform/flow/numbers.h"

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

void *arklt_registers_create(const arklt_graph *graph) {
  return av_malloc(REGISTER_BYTES * ARKLT_GRAPH_REGISTERS(graph->flow.outputs.count));
}

void arklt_graph_run(const arklt_graph *graph, arklt_precision precision, bool inverse,
                     void *registers, const void *in, void *out, size_t count) {
  if (precision == ARKLT_PRECISION_FLOAT)
    run_float(graph, inverse, registers, in, out, count);
  else
    run_double(graph, inverse, registers, in, out, count);
}

static void transpose(double *matrix, size_t size) {
  for (size_t n = 0; n < size; n++)
    for (size_t k = 0; k < n; k++) {
      const double below = matrix[n * size + k];
      matrix[n * size + k] = matrix[k * size + n];
      matrix[k * size + n] = below;
    }
}

arklt_status arklt_graph_matrix(const arklt_graph *graph, double *matrix, size_t count) {
  if (!graph || !matrix)
    return ARKLT_ERROR_ARGUMENT;
  const size_t size = graph->flow.outputs.count;
  if (count < size * size)
    return ARKLT_ERROR_BUFFER_SIZE;
  double *registers = arklt_registers_create(graph);
  if (!registers)
    return ARKLT_ERROR_MEMORY;
  for (size_t i = 0; i < size * size; i++)
    matrix[i] = i % (size + 1) == 0;
  run_double(graph, false, registers, matrix, matrix, size);
  av_free(registers);
  transpose(matrix, size);
  for (size_t n = 0; graph->scale && n < size; n++)
    for (size_t k = 0; k < size; k++)
      matrix[n * size + k] *= graph->scale[n];
  return ARKLT_OK;
}
