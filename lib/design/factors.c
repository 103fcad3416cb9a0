/* The factors of W for one size: fixed cores, two corrections, and their merged products. */
#include "design/factors.h"

#include "design/modes.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
  size_t order;
  double *core; /* the left half of the DCT-II rows of this parity */
  double *correction;
  double *merged;
} branch_factors;

struct arklt_factors {
  uint32_t size;
  branch_factors branches[2];
  double *offsets;
  double *sines; /* sin(i pi / (2 size)) for one whole turn */
  double storage[];
};

static double sine(const arklt_factors *factors, size_t steps) {
  return factors->sines[steps % (4 * (size_t)factors->size)];
}

static void fill_sines(arklt_factors *factors) {
  const size_t quarter = factors->size;
  for (size_t i = 0; i <= quarter; i++)
    factors->sines[i] = factors->sines[2 * quarter - i] =
        sin((double)i * M_PI / (double)(2 * quarter));
  for (size_t i = 1; i < 2 * quarter; i++)
    factors->sines[2 * quarter + i] = -factors->sines[i];
}

static void fill_core(const arklt_factors *factors, arklt_branch branch) {
  const branch_factors *part = &factors->branches[branch];
  for (size_t j = 0; j < part->order; j++) {
    const size_t mode = 2 * j + branch;
    const double norm = sqrt((mode ? 2.0 : 1.0) / factors->size);
    for (size_t k = 0; k < part->order; k++)
      part->core[j * part->order + k] = norm * sine(factors, mode * (2 * k + 1) + factors->size);
  }
}

arklt_status arklt_factors_create(uint32_t size, arklt_factors **factors) {
  const size_t half = ((size_t)size + 1) / 2;
  arklt_factors *made =
      malloc(sizeof *made + (5 * (size_t)size + 6 * half * half) * sizeof(double));
  if (!made)
    return ARKLT_ERROR_MEMORY;
  made->size = size;
  made->offsets = made->storage;
  made->sines = made->offsets + size;
  fill_sines(made);
  double *next = made->sines + 4 * (size_t)size;
  for (arklt_branch branch = 0; branch < 2; branch++) {
    const size_t order = arklt_branch_order(size, branch);
    const size_t area = order * order;
    made->branches[branch] = (branch_factors){order, next, next + area, next + 2 * area};
    next += 3 * area;
    fill_core(made, branch);
  }
  *factors = made;
  return ARKLT_OK;
}

void arklt_factors_destroy(arklt_factors *factors) {
  free(factors);
}

/* One row by the correction equation. */
static void fill_correction_row(const arklt_factors *factors, arklt_branch branch, size_t i) {
  const branch_factors *part = &factors->branches[branch];
  const size_t size = factors->size;
  const size_t mode = 2 * i + branch;
  const double c = cos(factors->offsets[mode] / 2);
  const double s = sin(factors->offsets[mode] / 2);
  double *row = part->correction + i * part->order;
  double energy = 0;
  for (size_t j = 0; j < part->order; j++) {
    const size_t sum = mode + 2 * j + branch;
    const size_t difference = 4 * size + 2 * i - 2 * j;
    const double denominator =
        (sine(factors, sum) * c + sine(factors, sum + size) * s) *
        (sine(factors, difference) * c + sine(factors, difference + size) * s);
    row[j] = s > 0 ? part->core[j * part->order] / denominator : i == j;
    energy += row[j] * row[j];
  }
  const double norm = 1 / sqrt(energy);
  for (size_t j = 0; j < part->order; j++)
    row[j] *= norm;
}

static void fill_merged_row(const branch_factors *part, size_t i) {
  double *restrict row = part->merged + i * part->order;
  for (size_t k = 0; k < part->order; k++)
    row[k] = 0;
  for (size_t j = 0; j < part->order; j++)
    for (size_t k = 0; k < part->order; k++)
      row[k] += part->correction[i * part->order + j] * part->core[j * part->order + k];
}

void arklt_factors_redesign(arklt_factors *factors, double rho) {
  arklt_solve_offsets(factors->size, rho, factors->offsets);
  for (arklt_branch branch = 0; branch < 2; branch++)
    for (size_t i = 0; i < factors->branches[branch].order; i++) {
      fill_correction_row(factors, branch, i);
      fill_merged_row(&factors->branches[branch], i);
    }
}

const double *arklt_factors_correction(const arklt_factors *factors, arklt_branch branch) {
  return factors->branches[branch].correction;
}

const double *arklt_factors_merged(const arklt_factors *factors, arklt_branch branch) {
  return factors->branches[branch].merged;
}
