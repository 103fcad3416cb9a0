/* Frequencies, variances, coding gain and matrices, straight from the phase equation's roots. */
#include "design/modes.h"

#include <arklt/plane.h>

#include <math.h>

arklt_status arklt_design_check(uint32_t size, double rho) {
  if (size < 1 || size > ARKLT_MAX_BLOCK_WIDTH)
    return ARKLT_ERROR_BLOCK_SIZE;
  return rho >= -1 && rho <= 1 ? ARKLT_OK : ARKLT_ERROR_RHO;
}

static arklt_status check_output(uint32_t size, double rho, const void *values, size_t rows) {
  const arklt_status status = values ? arklt_design_check(size, rho) : ARKLT_ERROR_ARGUMENT;
  return status == ARKLT_OK && rows < size ? ARKLT_ERROR_BUFFER_SIZE : status;
}

arklt_status arklt_design_frequencies(uint32_t size, double rho, double *frequencies,
                                      size_t count) {
  const arklt_status status = check_output(size, rho, frequencies, count);
  if (status != ARKLT_OK)
    return status;
  arklt_solve_offsets(size, fabs(rho), frequencies);
  for (uint32_t mode = 0; mode < size; mode++) {
    const double frequency = arklt_mode_frequency(size, mode, frequencies[mode]);
    frequencies[mode] = rho < 0 ? M_PI - frequency : frequency;
  }
  return ARKLT_OK;
}

/* The variance equation, for rho in [0, 1]. */
static double variance_at(uint32_t size, double rho, double frequency) {
  if (frequency == 0)
    return size;
  const double sine = sin(frequency / 2);
  return (1 - rho) * (1 + rho) / ((1 - rho) * (1 - rho) + 4 * rho * sine * sine);
}

arklt_status arklt_design_variances(uint32_t size, double rho, double *variances, size_t count) {
  const arklt_status status = arklt_design_frequencies(size, fabs(rho), variances, count);
  for (uint32_t mode = 0; status == ARKLT_OK && mode < size; mode++)
    variances[mode] = variance_at(size, fabs(rho), variances[mode]);
  return status;
}

arklt_status arklt_design_coding_gain(uint32_t size, double rho, double *decibels) {
  const arklt_status status = decibels ? arklt_design_check(size, rho) : ARKLT_ERROR_ARGUMENT;
  if (status == ARKLT_OK)
    *decibels = size > 1 ? 10.0 * (size - 1) / size * log10(1 / ((1 - rho) * (1 + rho))) : 0;
  return status;
}

typedef struct {
  uint32_t size;
  uint32_t mode;
  bool alternating;
  double offset;
  double amplitude;
} row_design;

static row_design design_row(uint32_t size, double rho, uint32_t mode, double offset) {
  return (row_design){size, mode, rho < 0, offset, arklt_mode_amplitude(size, mode, offset)};
}

/* The row equation. Whole turns come off in integers, so the error does not grow with the size. */
static double row_entry(const row_design *row, uint32_t k) {
  const uint64_t steps = row->mode * (2 * (uint64_t)k + 1) % (4 * (uint64_t)row->size);
  const double phase = (double)steps * M_PI / row->size + row->offset * (2.0 * k + 1 - row->size);
  return (row->alternating && k % 2 ? -row->amplitude : row->amplitude) * cos(phase / 2);
}

static arklt_status check_matrix(uint32_t size, double rho, const void *matrix, size_t count) {
  return check_output(size, rho, matrix, size ? count / size : 0);
}

arklt_status arklt_design_matrix(uint32_t size, double rho, double *matrix, size_t count) {
  const arklt_status status = check_matrix(size, rho, matrix, count);
  if (status != ARKLT_OK)
    return status;
  double *offsets = matrix + (size_t)(size - 1) * size; /* in the row that is written last */
  arklt_solve_offsets(size, fabs(rho), offsets);
  for (uint32_t mode = 0; mode < size; mode++) {
    const row_design row = design_row(size, rho, mode, offsets[mode]);
    for (uint32_t k = 0; k < size; k++)
      *matrix++ = row_entry(&row, k);
  }
  return ARKLT_OK;
}

arklt_status arklt_design_integer_matrix(uint32_t size, double rho, uint32_t bits, int32_t *matrix,
                                         size_t count) {
  if (bits < ARKLT_MIN_MATRIX_BITS || bits > ARKLT_MAX_MATRIX_BITS)
    return ARKLT_ERROR_BIT_DEPTH;
  const arklt_status status = check_matrix(size, rho, matrix, count);
  const double scale = ldexp(sqrt(size), (int)bits - 2);
  for (uint32_t mode = 0; status == ARKLT_OK && mode < size; mode++) {
    const row_design row = design_row(size, rho, mode, arklt_solve_offset(size, fabs(rho), mode));
    for (uint32_t k = 0; k < size; k++)
      *matrix++ = (int32_t)lround(scale * row_entry(&row, k));
  }
  return status;
}
