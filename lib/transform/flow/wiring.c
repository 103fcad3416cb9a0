/* The flow graph of each form. */
#include "design/rotations.h"
#include "transform/flow/graph.h"

static void wire_diagonal(arklt_flow *flow, arklt_stage_kind kind, const arklt_wires *wires,
                          const double *diagonal) {
  for (uint32_t k = 0; k < wires->count; k++)
    arklt_flow_add(flow, kind, wires->at[k], 0, &diagonal[k]);
}

/* Q = G_1 ... G_K S, so the signs come first and the first rotation last. */
static void wire_rotations(arklt_flow *flow, const arklt_branch_constants *part,
                           const arklt_wires *wires) {
  wire_diagonal(flow, ARKLT_STAGE_SIGN, wires, part->signs);
  const double *shears = part->shears + 2 * arklt_rotation_count(part->order);
  for (uint32_t p = part->order; p-- > 0;)
    for (uint32_t q = part->order - 1; q > p; q--) {
      shears -= 2;
      arklt_flow_add(flow, ARKLT_STAGE_SHEAR, wires->at[p], wires->at[q], &shears[0]);
      arklt_flow_add(flow, ARKLT_STAGE_SHEAR, wires->at[q], wires->at[p], &shears[1]);
      arklt_flow_add(flow, ARKLT_STAGE_SHEAR, wires->at[p], wires->at[q], &shears[0]);
    }
}

static void wire_branch(arklt_flow *flow, const arklt_branch_constants *part,
                        const arklt_wires *wires) {
  if (part->shears)
    wire_rotations(flow, part, wires);
  else if (part->angles)
    arklt_flow_add(flow, ARKLT_STAGE_ROTATION, wires->at[0], wires->at[1], part->matrix);
  else
    arklt_flow_add_product(flow, wires->at, part->order, part->matrix, part->unit_columns);
}

static void wire_branches(arklt_flow *flow, const arklt_constants *constants, arklt_wires *wires) {
  arklt_wires halves[2];
  if (constants->form == ARKLT_FORM_FACTORED || constants->form == ARKLT_FORM_GIVENS)
    arklt_wire_chen(flow, wires, false, halves);
  else
    arklt_flow_fold(flow, wires, halves);
  for (size_t branch = 0; branch < 2; branch++) {
    if (constants->half)
      wire_branches(flow, constants->half, &halves[branch]);
    wire_branch(flow, &constants->branches[branch], &halves[branch]);
  }
  arklt_interleave(halves, wires);
}

void arklt_wire_form(arklt_flow *flow, const arklt_constants *constants, bool omit_scale) {
  arklt_wires *wires = &flow->outputs;
  if (constants->form == ARKLT_FORM_DENSE) {
    arklt_flow_add_product(flow, wires->at, wires->count, constants->matrix, NULL);
    return;
  }
  wire_diagonal(flow, ARKLT_STAGE_SIGN, wires, constants->input_signs);
  wire_branches(flow, constants, wires);
  if (constants->scale && !omit_scale)
    wire_diagonal(flow, ARKLT_STAGE_SCALE, wires, constants->scale);
}
