/* An orthogonal matrix as plane rotations, and a rotation as three shears. */
#pragma once

#include <stddef.h>

static inline size_t arklt_rotation_count(size_t order) {
  return order * (order - 1) / 2;
}

/* Factors `matrix`, overwriting it, as G_1 ... G_K S. The planes (p, q) of the rotations run (0,
 * 1), (0, 2) ... (1, 2) ..., and no angle exceeds a right angle. S is the diagonal of `signs`. */
void arklt_factor_rotations(double *matrix, size_t order, double *angles, double *signs);

/* A rotation is p += shears[0] * q, then q += shears[1] * p, then p += shears[0] * q. */
void arklt_rotation_shears(double angle, double shears[2]);
