/* The passes of the 8x8 transform with a block in each lane, and so with any rho in each.
 *
 * Once folded by both butterflies, a block holds the sums of a direction in places 0 to 3 and the
 * differences in 4 to 7. Even modes take the sums, and odd modes the differences. */
#pragma once

#include "kernels/coder/lanes.h"

#define SIDE ((size_t)8)
#define WEIGHTS (ARKLT_FLAT_WEIGHTS + 4)

extern const struct arklt_lane_block_kernels ARKLT_FOR_SET(arklt_lane_block);

/* One direction's weights for each lane. */
typedef struct {
  vfloat at[WEIGHTS];
} basis;

ARKLT_INLINE void pick_basis(const arklt_lane_bases *bases, size_t direction, vint entries,
                             basis *b) {
  if (bases->count <= 4) {
#pragma GCC unroll 6
    for (size_t i = 0; i < WEIGHTS; i++)
      b->at[i] = pick_of_four(bases->weights[direction][i], entries);
    return;
  }
#pragma GCC unroll 6
  for (size_t i = 0; i < WEIGHTS; i++)
    b->at[i] = pick(bases->weights[direction][i], entries);
}

/* The bases of the lanes from `lane` on. With one entry, those of lane 0 serve the whole group. */
ARKLT_INLINE void pick_bases(const arklt_lane_bases *bases, const uint8_t *choices, size_t lane,
                             basis b[2]) {
  if (lane > 0 && bases->count == 1)
    return;
  pick_basis(bases, 0, widen_bytes(choices + lane) & 15, &b[0]);
  pick_basis(bases, 1, widen_bytes(choices + lane) >> 4, &b[1]);
}

/* Part of a group's values: a vector for each mode, ARKLT_GROUP floats apart. */
#define VALUE(values, mode) ((values) + (mode)*ARKLT_GROUP)

/* Takes folded places to modes along one direction. Two lines go together, and share each load of
 * a weight. */
ARKLT_INLINE void pass(const basis *b, const float *restrict in, float *restrict out, size_t along,
                       size_t across) {
#pragma GCC unroll 1
  for (size_t line = 0; line < SIDE; line += 2) {
    ARKLT_UNROLL
    for (size_t parity = 0; parity < 2; parity++) {
      vfloat x[2][4];
      ARKLT_UNROLL
      for (size_t i = 0; i < SIDE; i++)
        x[i / 4][i % 4] =
            load_float(VALUE(in, (line + i / 4) * across + (4 * parity + i % 4) * along));
      ARKLT_UNROLL
      for (size_t i = 0; i < SIDE; i++) {
        const size_t mode = i / 2 * 2 + parity;
        const vfloat *w = &b->at[4 * mode];
        const vfloat *v = x[i % 2];
        store_float(VALUE(out, (line + i % 2) * across + mode * along),
                    w[0] * v[0] + w[1] * v[1] + w[2] * v[2] + w[3] * v[3]);
      }
    }
  }
}

static inline void horizontal_pass(const basis *b, const float *restrict in, float *restrict out) {
  pass(b, in, out, 1, SIDE);
}

static inline void vertical_pass(const basis *b, const float *restrict in, float *restrict out) {
  pass(b, in, out, SIDE, 1);
}

/* Quantises each block's own level, and takes it off the modes. The level replaces the first mode,
 * and what is left of that goes to the last slot. */
ARKLT_INLINE void take_level(const basis *horizontal, const basis *vertical, float *values) {
  const vfloat *across = &horizontal->at[ARKLT_FLAT_WEIGHTS];
  const vfloat *down = &vertical->at[ARKLT_FLAT_WEIGHTS];
  const vfloat level = to_float(round_to_int(load_float(values) / (across[0] * down[0])));
  ARKLT_UNROLL
  for (size_t i = 0; i < 16; i++) {
    float *value = VALUE(values, i / 4 * 2 * SIDE + i % 4 * 2);
    store_float(value, load_float(value) - level * down[i / 4] * across[i % 4]);
  }
  store_float(VALUE(values, ARKLT_LEVEL_ERROR), load_float(values));
  store_float(values, level);
}
