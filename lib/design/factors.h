/* The factors of W for one size: fixed cores, two corrections, and their merged products. */
#pragma once

#include <arklt/status.h>

#include <stdint.h>

typedef enum {
  ARKLT_BRANCH_SYMMETRIC,     /* modes 0, 2, 4 ... */
  ARKLT_BRANCH_ANTISYMMETRIC, /* modes 1, 3, 5 ... */
} arklt_branch;

static inline uint32_t arklt_branch_order(uint32_t size, arklt_branch branch) {
  return (size + 1 - branch) / 2;
}

typedef struct arklt_factors arklt_factors;

/* Computes the cores, for any size from 1 up. */
arklt_status arklt_factors_create(uint32_t size, arklt_factors **factors);
void arklt_factors_destroy(arklt_factors *factors);

/* Computes the corrections and the merged products for rho in [0, 1]. Allocates nothing. */
void arklt_factors_redesign(arklt_factors *factors, double rho);

/* Q of one branch: row-major, of the branch's order. */
const double *arklt_factors_correction(const arklt_factors *factors, arklt_branch branch);

/* Correction times core, with the butterfly's scale. Entry [i][k] is W[2 i + branch][k]. */
const double *arklt_factors_merged(const arklt_factors *factors, arklt_branch branch);
