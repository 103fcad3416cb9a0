/* The transform W(size, rho) as numbers: its modes, its coding gain and its matrix.
 *
 * `size` is from 1 to 65536 and `rho` from -1 to 1. Modes come by decreasing variance. `count` is
 * the number of values that the caller's array holds. Nothing here allocates. */
#pragma once

#include <arklt/status.h>

#include <stddef.h>
#include <stdint.h>

ARKLT_BEGIN_DECLS

/* The frequency of each mode, in radians a sample. It falls from near pi when rho is negative.
 * Errors: ARGUMENT, BLOCK_SIZE, RHO, BUFFER_SIZE. */
ARKLT_API arklt_status arklt_design_frequencies(uint32_t size, double rho, double *frequencies,
                                                size_t count);

/* The variance of each mode for a source of unit variance: size, 0, 0 ... at rho = 1 and -1.
 * Errors: ARGUMENT, BLOCK_SIZE, RHO, BUFFER_SIZE. */
ARKLT_API arklt_status arklt_design_variances(uint32_t size, double rho, double *variances,
                                              size_t count);

/* The variances' arithmetic mean over their geometric mean. Infinite at rho = 1 and -1, unless the
 * size is 1.
 * Errors: ARGUMENT, BLOCK_SIZE, RHO. */
ARKLT_API arklt_status arklt_design_coding_gain(uint32_t size, double rho, double *decibels);

/* The size * size entries of W, a mode in each row.
 * Errors: ARGUMENT, BLOCK_SIZE, RHO, BUFFER_SIZE. */
ARKLT_API arklt_status arklt_design_matrix(uint32_t size, double rho, double *matrix, size_t count);

#define ARKLT_MIN_MATRIX_BITS 4
#define ARKLT_MAX_MATRIX_BITS 24

/* W times 2^(bits - 2) sqrt(size), rounded: signed integers of `bits` bits. At 8 bits this is the
 * scale of the matrices of HEVC and VVC, where a flat row is all 64.
 * Errors: ARGUMENT, BLOCK_SIZE, RHO, BIT_DEPTH, BUFFER_SIZE. */
ARKLT_API arklt_status arklt_design_integer_matrix(uint32_t size, double rho, uint32_t bits,
                                                   int32_t *matrix, size_t count);

ARKLT_END_DECLS
