/* Designs the lifting transform: the merged form, with its butterflies and both half-size products
 * as plane rotations, and each rotation as three shears. */
#include "design/ladder.h"

#include "design/factors.h"
#include "design/rotations.h"

#include <arklt/design.h>

#include <math.h>

#define MAX_ORDER (ARKLT_MAX_LIFTING_SIZE / 2)

static void add_shear(arklt_ladder *ladder, uint32_t target, uint32_t source, double factor) {
  const int32_t multiplier = (int32_t)lround(ldexp(factor, (int)ladder->bits));
  if (multiplier)
    ladder->steps[ladder->step_count++] = (arklt_lifting_step){target, source, multiplier};
}

static void add_rotation(arklt_ladder *ladder, uint32_t p, uint32_t q, double angle) {
  double shears[2];
  arklt_rotation_shears(angle, shears);
  add_shear(ladder, p, q, shears[0]);
  add_shear(ladder, q, p, shears[1]);
  add_shear(ladder, p, q, shears[0]);
}

/* The butterflies leave the differences at the front, and the sums in reverse at the back. */
static uint32_t place(const arklt_ladder *ladder, arklt_branch branch, uint32_t k) {
  return branch == ARKLT_BRANCH_SYMMETRIC ? ladder->size - 1 - k : k;
}

/* Factors the transpose, so that the signs come last, where they need no step. */
static void add_branch(arklt_ladder *ladder, const double *matrix, arklt_branch branch,
                       uint32_t first_mode) {
  const uint32_t size = ladder->size;
  const uint32_t order = arklt_branch_order(size, branch);
  double transposed[MAX_ORDER * MAX_ORDER];
  double angles[MAX_ORDER * MAX_ORDER / 2];
  double signs[MAX_ORDER];
  for (uint32_t i = 0; i < order; i++)
    for (uint32_t k = 0; k < order; k++)
      transposed[k * order + i] =
          matrix[(2 * i + first_mode) * size + k] * (2 * k + 1 == size ? 1 : M_SQRT2);
  arklt_factor_rotations(transposed, order, angles, signs);
  const double *angle = angles;
  for (uint32_t p = 0; p < order; p++) {
    for (uint32_t q = p + 1; q < order; q++)
      add_rotation(ladder, place(ladder, branch, p), place(ladder, branch, q), -*angle++);
    ladder->order[2 * p + first_mode] = place(ladder, branch, p);
    ladder->signs[2 * p + first_mode] = (int32_t)signs[p];
  }
}

arklt_status arklt_ladder_design(arklt_ladder *ladder, uint32_t size, double rho, uint32_t bits) {
  if (size < 1 || size > ARKLT_MAX_LIFTING_SIZE)
    return ARKLT_ERROR_LIFTING_SIZE;
  if (bits < ARKLT_MIN_LIFTING_BITS || bits > ARKLT_MAX_LIFTING_BITS)
    return ARKLT_ERROR_BIT_DEPTH;
  double matrix[ARKLT_MAX_LIFTING_SIZE * ARKLT_MAX_LIFTING_SIZE];
  const arklt_status status =
      arklt_design_matrix(size, rho, matrix, sizeof matrix / sizeof *matrix);
  if (status != ARKLT_OK)
    return status;
  ladder->size = size;
  ladder->bits = bits;
  ladder->step_count = 0;
  for (uint32_t k = 0; k < size / 2; k++)
    add_rotation(ladder, k, size - 1 - k, M_PI_4);
  /* At an even size, negative rho makes the odd modes the symmetric ones. */
  const bool swapped = rho < 0 && size % 2 == 0;
  add_branch(ladder, matrix, ARKLT_BRANCH_SYMMETRIC, swapped);
  add_branch(ladder, matrix, ARKLT_BRANCH_ANTISYMMETRIC, !swapped);
  return ARKLT_OK;
}
