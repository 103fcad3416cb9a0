/* The constants of each form that depend on rho. */
#include "design/constants.h"

#include "design/rotations.h"

#include <arklt/design.h>

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Here the merged form is two rotations, which cost less than another halving. */
#define ROTATION_SIZE 4

static double *alloc_table(const arklt_constants *constants, arklt_arena *arena,
                           arklt_branch branch, const char *role, size_t count, size_t columns) {
  const char *parity = branch == ARKLT_BRANCH_SYMMETRIC ? "symmetric" : "antisymmetric";
  char name[48];
  if (constants->form == ARKLT_FORM_RECURSIVE)
    snprintf(name, sizeof name, "%s_%s_%u", parity, role, (unsigned)constants->size);
  else
    snprintf(name, sizeof name, "%s_%s", parity, role);
  return arklt_arena_alloc_table(arena, name, count, columns);
}

static void init_branch(arklt_constants *constants, arklt_arena *arena, arklt_branch branch) {
  arklt_branch_constants *part = &constants->branches[branch];
  const arklt_form form = constants->form;
  const uint32_t order = part->order = arklt_branch_order(constants->size, branch);
  const char *role = form == ARKLT_FORM_MERGED || form == ARKLT_FORM_SCALED ? "rows" : "correction";
  part->matrix = alloc_table(constants, arena, branch, role, (size_t)order * order, order);
  if (form == ARKLT_FORM_SCALED)
    part->unit_columns = alloc_table(constants, arena, branch, "unit_columns", order, 0);
  if (form == ARKLT_FORM_MERGED && constants->size == ROTATION_SIZE)
    part->angles = alloc_table(constants, arena, branch, "angle", 1, 0);
  if (form == ARKLT_FORM_GIVENS) {
    const size_t count = arklt_rotation_count(order);
    part->angles = alloc_table(constants, arena, branch, "angles", count, 0);
    part->shears = alloc_table(constants, arena, branch, "shears", 2 * count, 2);
    part->signs = alloc_table(constants, arena, branch, "signs", order, 0);
  }
}

static void init_branches(arklt_constants *constants, arklt_arena *arena, uint32_t levels) {
  const uint32_t size = constants->size;
  if (constants->form == ARKLT_FORM_RECURSIVE && (size % 2 || size <= ROTATION_SIZE || !levels))
    constants->form = ARKLT_FORM_MERGED;
  if (arklt_factors_create(size, &constants->factors) != ARKLT_OK)
    arena->failed = true;
  init_branch(constants, arena, ARKLT_BRANCH_SYMMETRIC);
  init_branch(constants, arena, ARKLT_BRANCH_ANTISYMMETRIC);
  const size_t order = constants->branches[ARKLT_BRANCH_SYMMETRIC].order;
  if (constants->form == ARKLT_FORM_GIVENS || constants->form == ARKLT_FORM_RECURSIVE)
    constants->work = arklt_arena_alloc(arena, order * order, sizeof(double));
  if (constants->form == ARKLT_FORM_RECURSIVE)
    constants->half = arklt_arena_alloc(arena, 1, sizeof *constants);
  if (constants->half) {
    *constants->half = (arklt_constants){.form = ARKLT_FORM_RECURSIVE, .size = size / 2};
    init_branches(constants->half, arena, levels - 1);
  }
}

void arklt_constants_init(arklt_constants *constants, arklt_arena *arena, arklt_form form,
                          uint32_t size, uint32_t levels) {
  *constants = (arklt_constants){.form = form, .size = size};
  if (form == ARKLT_FORM_DENSE) {
    constants->matrix = arklt_arena_alloc(arena, (size_t)size * size, sizeof(double));
    return;
  }
  constants->input_signs = arklt_arena_alloc_table(arena, "input_signs", size, 0);
  init_branches(constants, arena, levels);
  if (form == ARKLT_FORM_SCALED)
    constants->scale = arklt_arena_alloc_table(arena, "scale", size, 0);
}

void arklt_constants_clear(arklt_constants *constants) {
  for (; constants; constants = constants->half)
    arklt_factors_destroy(constants->factors);
}

/* Divides each row by the magnitude of its largest entry. */
static void scale_rows(const arklt_branch_constants *part, arklt_branch branch, double *scale) {
  for (size_t i = 0; i < part->order; i++) {
    double *row = part->matrix + i * part->order;
    size_t largest = 0;
    for (size_t k = 1; k < part->order; k++)
      if (fabs(row[k]) > fabs(row[largest]))
        largest = k;
    const double magnitude = scale[2 * i + branch] = fabs(row[largest]);
    part->unit_columns[i] = (double)largest;
    for (size_t k = 0; k < part->order; k++)
      row[k] /= magnitude;
  }
}

static void factor_correction(const arklt_branch_constants *part, double *work) {
  memcpy(work, part->matrix, sizeof(double) * part->order * part->order);
  arklt_factor_rotations(work, part->order, part->angles, part->signs);
  for (size_t i = 0; i < arklt_rotation_count(part->order); i++)
    arklt_rotation_shears(part->angles[i], part->shears + 2 * i);
}

/* The matrix that takes the half-size KLT to the merged rows: it holds the butterfly's scale. */
static void correct_half(const arklt_branch_constants *part, const double *merged,
                         const double *half) {
  const size_t order = part->order;
  for (size_t i = 0; i < order; i++)
    for (size_t j = 0; j < order; j++) {
      double sum = 0;
      for (size_t k = 0; k < order; k++)
        sum += merged[i * order + k] * half[j * order + k];
      part->matrix[i * order + j] = sum;
    }
}

static void redesign_branch(const arklt_constants *constants, arklt_branch branch) {
  const arklt_branch_constants *part = &constants->branches[branch];
  const arklt_form form = constants->form;
  const double *source = form == ARKLT_FORM_FACTORED || form == ARKLT_FORM_GIVENS
                             ? arklt_factors_correction(constants->factors, branch)
                             : arklt_factors_merged(constants->factors, branch);
  if (form == ARKLT_FORM_RECURSIVE)
    correct_half(part, source, constants->work);
  else
    memcpy(part->matrix, source, sizeof(double) * part->order * part->order);
  if (form == ARKLT_FORM_SCALED)
    scale_rows(part, branch, constants->scale);
  else if (form == ARKLT_FORM_GIVENS)
    factor_correction(part, constants->work);
  else if (part->angles)
    part->angles[0] = atan2(source[1], source[0]);
}

static void fill_matrix(uint32_t size, double rho, double *matrix) {
  arklt_design_matrix(size, rho, matrix, (size_t)size * size);
}

void arklt_constants_redesign(const arklt_constants *constants, double rho) {
  if (constants->form == ARKLT_FORM_DENSE) {
    fill_matrix(constants->size, rho, constants->matrix);
    return;
  }
  for (uint32_t k = 0; k < constants->size; k++)
    constants->input_signs[k] = rho < 0 && k % 2 ? -1 : 1;
  for (const arklt_constants *level = constants; level; level = level->half) {
    arklt_factors_redesign(level->factors, fabs(rho));
    if (level->half)
      fill_matrix(level->half->size, fabs(rho), level->work);
    redesign_branch(level, ARKLT_BRANCH_SYMMETRIC);
    redesign_branch(level, ARKLT_BRANCH_ANTISYMMETRIC);
  }
}
