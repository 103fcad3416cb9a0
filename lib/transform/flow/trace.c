/* Turns a graph's stages into single operations, and counts them.
 *
 * The inverse runs the stages backwards, each one transposed. */
#include "transform/flow/graph.h"

/* A long sum is made of runs of this many terms. In one run of 512, the rounding errors of a flat
 * float input add up to half a step of 16-bit samples. */
#define RUN_TERMS 32

typedef struct {
  arklt_arithmetic *arithmetic;
  void *context;
  uint32_t spare; /* the first register that is no wire */
  bool inverse;
} tracer;

static void emit(const tracer *trace, arklt_operation_kind kind, uint32_t target, uint32_t left,
                 uint32_t right, double constant) {
  trace->arithmetic(&(arklt_operation){kind, target, left, right, constant}, trace->context);
}

static void copy(const tracer *trace, uint32_t target, uint32_t source) {
  emit(trace, ARKLT_OPERATION_COPY, target, source, 0, 0);
}

static void trace_butterfly(const tracer *trace, uint32_t a, uint32_t b) {
  copy(trace, trace->spare, a);
  emit(trace, ARKLT_OPERATION_ADD, a, a, b, 0);
  emit(trace, ARKLT_OPERATION_SUBTRACT, b, trace->spare, b, 0);
}

static void trace_rotation(const tracer *trace, uint32_t a, uint32_t b, const double *matrix) {
  emit(trace, ARKLT_OPERATION_ADD, trace->spare, a, b, 0);
  emit(trace, ARKLT_OPERATION_MULTIPLY, trace->spare, trace->spare, 0, matrix[1]);
  emit(trace, ARKLT_OPERATION_MULTIPLY_ADD, a, a, trace->spare, matrix[0] - matrix[1]);
  emit(trace, ARKLT_OPERATION_MULTIPLY_ADD, b, b, trace->spare, matrix[3] - matrix[1]);
}

/* Adds input k's share of output i of a product to `sum`, or starts a run with it. */
static void trace_term(const tracer *trace, const arklt_stage *stage, uint32_t i, uint32_t k,
                       uint32_t sum) {
  const size_t row = trace->inverse ? k : i;
  const size_t column = trace->inverse ? i : k;
  const double entry = stage->constants[row * stage->order + column];
  const bool adds = k % RUN_TERMS;
  const uint32_t wire = stage->wires[k];
  if (!stage->unit_columns || stage->unit_columns[row] != (double)column)
    emit(trace, adds ? ARKLT_OPERATION_MULTIPLY_ADD : ARKLT_OPERATION_MULTIPLY, sum, wire, sum,
         entry);
  else if (adds)
    emit(trace, entry > 0 ? ARKLT_OPERATION_ADD : ARKLT_OPERATION_SUBTRACT, sum, sum, wire, 0);
  else
    emit(trace, entry > 0 ? ARKLT_OPERATION_COPY : ARKLT_OPERATION_NEGATE, sum, wire, 0, 0);
}

static void trace_product(const tracer *trace, const arklt_stage *stage) {
  for (uint32_t i = 0; i < stage->order; i++)
    for (uint32_t first = 0; first < stage->order; first += RUN_TERMS) {
      const uint32_t total = trace->spare + i;
      const uint32_t sum = first ? total + 1 : total;
      for (uint32_t k = first; k < first + RUN_TERMS && k < stage->order; k++)
        trace_term(trace, stage, i, k, sum);
      if (first)
        emit(trace, ARKLT_OPERATION_ADD, total, total, sum, 0);
    }
  for (uint32_t i = 0; i < stage->order; i++)
    copy(trace, stage->wires[i], trace->spare + i);
}

static void trace_stage(const tracer *trace, const arklt_stage *stage) {
  const uint32_t a = stage->a;
  const uint32_t b = stage->b;
  switch (stage->kind) {
  case ARKLT_STAGE_BUTTERFLY:
    trace_butterfly(trace, a, b);
    break;
  case ARKLT_STAGE_SIGN:
    if (*stage->constants < 0)
      emit(trace, ARKLT_OPERATION_NEGATE, a, a, 0, 0);
    break;
  case ARKLT_STAGE_SCALE:
    emit(trace, ARKLT_OPERATION_MULTIPLY, a, a, 0, *stage->constants);
    break;
  case ARKLT_STAGE_SHEAR:
    if (trace->inverse)
      emit(trace, ARKLT_OPERATION_MULTIPLY_ADD, b, a, b, *stage->constants);
    else
      emit(trace, ARKLT_OPERATION_MULTIPLY_ADD, a, b, a, *stage->constants);
    break;
  case ARKLT_STAGE_ROTATION:
    trace_rotation(trace, a, b, stage->constants);
    break;
  case ARKLT_STAGE_PRODUCT:
    trace_product(trace, stage);
    break;
  }
}

/* Moves the modes between their wires and their own order. */
static void trace_order(const tracer *trace, const arklt_wires *outputs) {
  for (uint32_t n = 0; n < outputs->count; n++)
    copy(trace, trace->spare + n, trace->inverse ? n : outputs->at[n]);
  for (uint32_t n = 0; n < outputs->count; n++)
    copy(trace, trace->inverse ? outputs->at[n] : n, trace->spare + n);
}

arklt_status arklt_graph_trace(const arklt_graph *graph, bool inverse, arklt_arithmetic *arithmetic,
                               void *context) {
  if (!graph || !arithmetic)
    return ARKLT_ERROR_ARGUMENT;
  const arklt_flow *flow = &graph->flow;
  const tracer trace = {arithmetic, context, flow->outputs.count, inverse};
  if (inverse)
    trace_order(&trace, &flow->outputs);
  for (size_t i = 0; i < flow->count; i++)
    trace_stage(&trace, &flow->stages[inverse ? flow->count - 1 - i : i]);
  if (!inverse)
    trace_order(&trace, &flow->outputs);
  return ARKLT_OK;
}

static void count_operation(const arklt_operation *operation, void *context) {
  arklt_counts *counts = context;
  const arklt_operation_kind kind = operation->kind;
  const bool both = kind == ARKLT_OPERATION_MULTIPLY_ADD;
  counts->multiplications += both || kind == ARKLT_OPERATION_MULTIPLY;
  counts->additions += both || kind == ARKLT_OPERATION_ADD || kind == ARKLT_OPERATION_SUBTRACT;
}

arklt_status arklt_graph_count(const arklt_graph *graph, arklt_counts *counts) {
  if (!counts)
    return ARKLT_ERROR_ARGUMENT;
  *counts = (arklt_counts){0, 0};
  return arklt_graph_trace(graph, false, count_operation, counts);
}
