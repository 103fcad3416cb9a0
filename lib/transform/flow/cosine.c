/* The flow graphs of the DCT-II. "The cores" in docs/mathematics.md derives the DCT-IV's. */
#include "transform/flow/graph.h"

#include <math.h>

static const double root_half = M_SQRT1_2;
static const double root_two = M_SQRT2;

typedef struct {
  arklt_flow *flow;
  bool three_multiplications;
  double gain; /* taken up by the last multiplication of every output */
} chen_builder;

/* cos(steps pi / (4 order)), with whole turns taken off in integers. */
static double cosine(uint32_t steps, uint32_t order) {
  return cos(steps % (8 * order) * M_PI / (4 * order));
}

static double sine(uint32_t steps, uint32_t order) {
  return cosine(steps + 6 * order, order);
}

static double *alloc_matrix(const chen_builder *builder, size_t order) {
  return arklt_arena_alloc(&builder->flow->arena, order * order, sizeof(double));
}

/* `matrix` is symmetric. */
static void wire_pair(const chen_builder *builder, const uint32_t pair[2], const double *matrix) {
  if (builder->three_multiplications)
    arklt_flow_add(builder->flow, ARKLT_STAGE_ROTATION, pair[0], pair[1], matrix);
  else
    arklt_flow_add_product(builder->flow, pair, 2, matrix, NULL);
}

/* The rows (cos, sin) and (sin, -cos) of the angle steps pi / (4 order). */
static void wire_reflection(const chen_builder *builder, const uint32_t pair[2], uint32_t steps,
                            uint32_t order) {
  double *matrix = alloc_matrix(builder, 2);
  if (!matrix)
    return;
  matrix[0] = builder->gain * cosine(steps, order);
  matrix[1] = matrix[2] = builder->gain * sine(steps, order);
  matrix[3] = -matrix[0];
  wire_pair(builder, pair, matrix);
}

static void wire_twiddle(const chen_builder *builder, const uint32_t pair[2], uint32_t steps,
                         uint32_t order) {
  if (steps != order) {
    wire_reflection(&(chen_builder){builder->flow, builder->three_multiplications, 1}, pair, steps,
                    order);
    return;
  }
  arklt_flow_add(builder->flow, ARKLT_STAGE_BUTTERFLY, pair[0], pair[1], NULL);
  arklt_flow_add(builder->flow, ARKLT_STAGE_SCALE, pair[0], 0, &root_half);
  arklt_flow_add(builder->flow, ARKLT_STAGE_SCALE, pair[1], 0, &root_half);
}

/* Rows gain * cos(f (2 k + 1) pi / (2 size)), for f = first, first + 2 ... */
static void wire_dense_core(const chen_builder *builder, const arklt_wires *wires, uint32_t first,
                            uint32_t size) {
  const uint32_t order = wires->count;
  double *matrix = alloc_matrix(builder, order);
  for (uint32_t i = 0; matrix && i < order; i++) {
    const uint32_t f = 2 * i + first;
    for (uint32_t k = 0; k < order; k++)
      matrix[i * order + k] = builder->gain * (f ? cosine(2 * f * (2 * k + 1), size) : root_half);
  }
  arklt_flow_add_product(builder->flow, wires->at, order, matrix, NULL);
}

/* In a DCT-IV of order M, a group of wires holds the real and imaginary parts of count / 2 numbers.
 * It yields the frequencies f pi / (2 M) for which count * f equals `phase`, modulo 4 M. */
static void finish_group(const chen_builder *builder, const arklt_wires *group, uint32_t phase,
                         arklt_wires *outputs) {
  const uint32_t order = outputs->count;
  const uint32_t count = group->count;
  double *matrix = alloc_matrix(builder, count);
  for (uint32_t i = 0; i < count; i++) {
    const uint32_t f = (phase + 4 * order * i) / count;
    const bool aliased = f > 2 * order;
    outputs->at[(aliased ? 4 * order - f : f) / 2] = group->at[i];
    for (uint32_t k = 0; matrix && k < count; k++)
      matrix[i * count + k] = (aliased ? -builder->gain : builder->gain) *
                              (k % 2 ? sine(f * k, order) : cosine(f * (k + 1), order));
  }
  if (count == 2)
    wire_pair(builder, group->at, matrix);
  else
    arklt_flow_add_product(builder->flow, group->at, count, matrix, NULL);
}

static void wire_group(const chen_builder *builder, const arklt_wires *group, uint32_t phase,
                       arklt_wires *outputs) {
  if (group->count % 4) {
    finish_group(builder, group, phase, outputs);
    return;
  }
  arklt_wires sums = {.count = group->count / 2};
  arklt_wires differences = {.count = group->count / 2};
  for (uint32_t k = 0; k < sums.count; k += 2) {
    const uint32_t *mirrored = &group->at[group->count - 2 - k];
    wire_twiddle(builder, mirrored, phase, outputs->count);
    for (uint32_t part = 0; part < 2; part++) {
      sums.at[k + part] = group->at[k + part];
      differences.at[k + part] = mirrored[part];
      arklt_flow_add(builder->flow, ARKLT_STAGE_BUTTERFLY, sums.at[k + part], mirrored[part], NULL);
    }
  }
  wire_group(builder, &sums, phase / 2, outputs);
  wire_group(builder, &differences, phase / 2 + 2 * outputs->count, outputs);
}

static void wire_dct4(const chen_builder *builder, arklt_wires *wires) {
  const uint32_t order = wires->count;
  if (order % 2) {
    wire_dense_core(builder, wires, 1, 2 * order);
    return;
  }
  arklt_wires group = {.count = order};
  for (uint32_t k = 0; k < order; k++)
    group.at[k] = wires->at[k % 2 ? order - 1 - k / 2 : k / 2];
  wire_group(builder, &group, order, wires);
}

static void wire_dct2(const chen_builder *builder, const arklt_wires *wires,
                      arklt_wires halves[2]) {
  arklt_flow_fold(builder->flow, wires, halves);
  if (wires->count % 2) {
    wire_dense_core(builder, &halves[0], 0, wires->count);
    wire_dense_core(builder, &halves[1], 1, wires->count);
    return;
  }
  arklt_wires quarters[2];
  wire_dct2(builder, &halves[0], quarters);
  arklt_interleave(quarters, &halves[0]);
  wire_dct4(builder, &halves[1]);
}

void arklt_wire_chen(arklt_flow *flow, const arklt_wires *wires, bool three_multiplications,
                     arklt_wires halves[2]) {
  wire_dct2(&(chen_builder){flow, three_multiplications, sqrt(2.0 / wires->count)}, wires, halves);
}

void arklt_wire_loeffler(arklt_flow *flow, arklt_wires *wires) {
  arklt_wires halves[2];
  arklt_wires quarters[2];
  arklt_flow_fold(flow, wires, halves);
  arklt_flow_fold(flow, &halves[0], quarters);
  arklt_flow_add(flow, ARKLT_STAGE_BUTTERFLY, quarters[0].at[0], quarters[0].at[1], NULL);
  wire_reflection(&(chen_builder){flow, true, root_two}, quarters[1].at, 2, 4);
  arklt_interleave(quarters, &halves[0]);

  const uint32_t *v = halves[1].at;
  const chen_builder unscaled = {flow, true, 1};
  wire_reflection(&unscaled, (const uint32_t[]){v[0], v[3]}, 5, 4);
  wire_reflection(&unscaled, (const uint32_t[]){v[1], v[2]}, 7, 4);
  arklt_flow_add(flow, ARKLT_STAGE_BUTTERFLY, v[3], v[1], NULL);
  arklt_flow_add(flow, ARKLT_STAGE_BUTTERFLY, v[0], v[2], NULL);
  arklt_flow_add(flow, ARKLT_STAGE_BUTTERFLY, v[3], v[0], NULL);
  arklt_flow_add(flow, ARKLT_STAGE_SCALE, v[1], 0, &root_two);
  arklt_flow_add(flow, ARKLT_STAGE_SCALE, v[2], 0, &root_two);
  halves[1] = (arklt_wires){4, {v[3], v[1], v[2], v[0]}};
  arklt_interleave(halves, wires);
}
