/* Sums of samples and of pairs of samples.
 *
 * Every set adds in the same eight columns, and samples of up to 16 bits are summed exactly, so
 * the sets differ only where a fused square rounds otherwise. */
#include "kernels/analysis/lanes.h"

#include <math.h>

#define COLUMNS 8
#define PARTS (COLUMNS / DOUBLE_LANES)

/* No stream is long enough for the squares of values up to this to overflow. */
#define MAX_VALUE 1e100

typedef union {
  vdouble parts[PARTS];
  double columns[COLUMNS];
} accumulator;

ARKLT_INLINE double total_of(accumulator a) {
  const double *c = a.columns;
  return ((c[0] + c[4]) + (c[2] + c[6])) + ((c[1] + c[5]) + (c[3] + c[7]));
}

static double sum_values(const double *values, size_t *count) {
  const size_t whole = *count - *count % COLUMNS;
  accumulator a = {0};
  for (size_t i = 0; i < whole; i += COLUMNS) {
    ARKLT_UNROLL
    for (size_t p = 0; p < PARTS; p++)
      a.parts[p] += load_double(values + i + p * DOUBLE_LANES);
  }
  double sum = total_of(a);
  for (size_t i = whole; i < *count; i++)
    sum += values[i];
  if (fabs(sum) <= MAX_VALUE)
    return sum;
  const size_t all = *count;
  sum = 0;
  for (size_t i = 0; i < all; i++)
    if (fabs(values[i]) <= MAX_VALUE)
      sum += values[i];
    else
      --*count;
  return sum;
}

static void add_singly(const double *a, const double *b, size_t count, arklt_pair_sums *sums) {
  for (size_t i = 0; i < count; i++)
    if (fabs(a[i]) <= MAX_VALUE && fabs(b[i]) <= MAX_VALUE) {
      sums->pairs++;
      sums->values += a[i] + b[i];
      sums->squares += a[i] * a[i] + b[i] * b[i];
      sums->differences += (a[i] - b[i]) * (a[i] - b[i]);
    }
}

/* Uses a^2 + b^2 = ((a + b)^2 + (a - b)^2) / 2. */
ARKLT_INLINE arklt_pair_sums sum_columns(const double *a, const double *b, size_t count) {
  accumulator values = {0};
  accumulator squares = {0};
  accumulator differences = {0};
  for (size_t i = 0; i < count; i += COLUMNS) {
    ARKLT_UNROLL
    for (size_t p = 0; p < PARTS; p++) {
      const vdouble x = load_double(a + i + p * DOUBLE_LANES);
      const vdouble y = load_double(b + i + p * DOUBLE_LANES);
      values.parts[p] += x + y;
      squares.parts[p] += (x + y) * (x + y);
      differences.parts[p] += (x - y) * (x - y);
    }
  }
  const double apart = total_of(differences);
  return (arklt_pair_sums){(double)count, total_of(values), (total_of(squares) + apart) / 2, apart};
}

static bool add_pairs(const double *a, const double *b, size_t count, arklt_pair_sums *sums) {
  size_t whole = count - count % COLUMNS;
  arklt_pair_sums run = sum_columns(a, b, whole);
  if (!(run.squares <= MAX_VALUE * MAX_VALUE)) {
    run = (arklt_pair_sums){0};
    whole = 0;
  }
  if (whole < count)
    add_singly(a + whole, b + whole, count - whole, &run);
  sums->pairs += run.pairs;
  sums->values += run.values;
  sums->squares += run.squares;
  sums->differences += run.differences;
  return run.differences > 0;
}

const arklt_sum_kernels ARKLT_FOR_SET(arklt_sum) = {sum_values, add_pairs};
