/* Builds the list of stages of a flow graph. */
#include "transform/flow/stages.h"

#include <stdlib.h>
#include <string.h>

void arklt_flow_init(arklt_flow *flow, uint32_t size) {
  *flow = (arklt_flow){.outputs.count = size};
  for (uint32_t k = 0; k < size; k++)
    flow->outputs.at[k] = k;
}

void arklt_flow_clear(arklt_flow *flow) {
  arklt_arena_clear(&flow->arena);
  free(flow->stages);
}

static void append(arklt_flow *flow, const arklt_stage *stage) {
  if (flow->count == flow->capacity) {
    const size_t capacity = 2 * flow->capacity + 32;
    arklt_stage *stages = realloc(flow->stages, capacity * sizeof *stages);
    if (!stages) {
      flow->arena.failed = true;
      return;
    }
    flow->stages = stages;
    flow->capacity = capacity;
  }
  flow->stages[flow->count++] = *stage;
}

void arklt_flow_add(arklt_flow *flow, arklt_stage_kind kind, uint32_t a, uint32_t b,
                    const double *constants) {
  append(flow, &(arklt_stage){.kind = kind, .a = a, .b = b, .constants = constants});
}

void arklt_flow_add_product(arklt_flow *flow, const uint32_t *wires, uint32_t order,
                            const double *matrix, const double *unit_columns) {
  uint32_t *kept = arklt_arena_alloc(&flow->arena, order, sizeof *kept);
  if (!kept)
    return;
  memcpy(kept, wires, order * sizeof *kept);
  append(flow, &(arklt_stage){.kind = ARKLT_STAGE_PRODUCT,
                              .order = order,
                              .wires = kept,
                              .constants = matrix,
                              .unit_columns = unit_columns});
}

void arklt_flow_fold(arklt_flow *flow, const arklt_wires *wires, arklt_wires halves[2]) {
  halves[0] = *wires;
  halves[0].count = (wires->count + 1) / 2;
  halves[1].count = wires->count / 2;
  for (uint32_t k = 0; k < halves[1].count; k++) {
    halves[1].at[k] = wires->at[wires->count - 1 - k];
    arklt_flow_add(flow, ARKLT_STAGE_BUTTERFLY, halves[0].at[k], halves[1].at[k], NULL);
  }
}

void arklt_interleave(const arklt_wires halves[2], arklt_wires *wires) {
  wires->count = halves[0].count + halves[1].count;
  for (uint32_t n = 0; n < wires->count; n++)
    wires->at[n] = halves[n % 2].at[n / 2];
}
