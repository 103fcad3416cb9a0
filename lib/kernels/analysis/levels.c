/* Template over `real`: the quantiser, and what is counted from coefficients. All the arithmetic
 * is in double. */
#include "kernels/analysis/lanes.h"

#include <float.h>
#include <math.h>

#define MAX_REAL (sizeof(real) == sizeof(float) ? FLT_MAX : DBL_MAX)

typedef real vnarrow __attribute__((vector_size(DOUBLE_LANES * sizeof(real))));

/* Lanes past `count` are 0. */
ARKLT_INLINE vdouble load_some(const real *from, size_t count) {
  vnarrow v = {0};
  memcpy(&v, from, count * sizeof(real));
  return __builtin_convertvector(v, vdouble);
}

ARKLT_INLINE vdouble magnitude(vdouble x) {
  return (vdouble)((vlong)x & INT64_MAX);
}

ARKLT_INLINE vdouble floor_of_positive(vdouble x) {
#ifdef SIMD
  return SIMD(floor_pd)(x);
#else
  const vdouble nearest = (x + 0x1p52) - 0x1p52;
  return SELECT(x < 0x1p52, SELECT(nearest > x, nearest - 1, nearest), x);
#endif
}

/* Quantises up to one vector of values, and returns their errors. */
ARKLT_INLINE vdouble quantize_some(const real *in, real *out, size_t count, double step,
                                   double rounding) {
  const vdouble zero = {0};
  const vdouble c = load_some(in, count);
  const vdouble size = floor_of_positive(magnitude(c) / step + rounding) * step;
  const vdouble signed_size = SELECT(c == 0, zero, SELECT(c < 0, zero - size, size));
  const vdouble result = SELECT(size <= MAX_REAL, signed_size, c);
  const vnarrow stored = __builtin_convertvector(result, vnarrow);
  memcpy(out, &stored, count * sizeof(real));
  return SELECT(magnitude(c) <= DBL_MAX, c - __builtin_convertvector(stored, vdouble), zero);
}

static double quantize(const void *in, void *out, size_t count, double step, double rounding) {
  const real *from = in;
  real *to = out;
  const size_t whole = count - count % DOUBLE_LANES;
  const vdouble last = quantize_some(from + whole, to + whole, count - whole, step, rounding);
  vdouble squares = last * last;
  for (size_t i = 0; i < whole; i += DOUBLE_LANES) {
    const vdouble errors = quantize_some(from + i, to + i, DOUBLE_LANES, step, rounding);
    squares += errors * errors;
  }
  double sum = 0;
  for (size_t lane = 0; lane < DOUBLE_LANES; lane++)
    sum += squares[lane];
  return sum;
}

static double keep(void *block, size_t width, size_t height, const uint32_t *kept) {
  double sum = 0;
  for (size_t v = 0; v < height; v++) {
    real *row = (real *)block + v * width;
    double squares = 0;
    for (size_t h = kept[v]; h < width; h++) {
      squares += isfinite(row[h]) ? (double)row[h] * row[h] : 0;
      row[h] = 0;
    }
    sum += squares;
  }
  return sum;
}

/* Adding 1.5 * 2^52 leaves the nearest integer in the low bits. */
ARKLT_INLINE void bin_some(const real *from, size_t count, double scale, int64_t *bins) {
  const vdouble level = load_some(from, count) * scale;
  const vlong nearest = (vlong)(level + (0x1.8p52 + ARKLT_ZERO_BIN));
  const vlong bin = nearest & (magnitude(level) < ARKLT_ZERO_BIN - 0.5) & INT32_MAX;
  memcpy(bins, &bin, sizeof bin);
}

static void histogram(const void *values, size_t pitch, size_t positions, size_t blocks,
                      double step, arklt_bins *counts) {
  const size_t whole = positions - positions % DOUBLE_LANES;
  const double scale = 1 / step;
  for (size_t block = 0; block < blocks; block++) {
    const real *from = (const real *)values + block * pitch;
    int64_t bins[ARKLT_HISTOGRAM_POSITIONS];
    for (size_t i = 0; i < whole; i += DOUBLE_LANES)
      bin_some(from + i, DOUBLE_LANES, scale, bins + i);
    if (whole < positions)
      bin_some(from + whole, positions - whole, scale, bins + whole);
    ARKLT_UNROLL
    for (size_t i = 0; i < positions; i++)
      counts[i][bins[i]]++;
  }
}

static void add_energies(const void *values, size_t count, double *restrict energies) {
  const size_t whole = count - count % DOUBLE_LANES;
  for (size_t i = 0; i < whole; i += DOUBLE_LANES) {
    const vdouble c = load_some((const real *)values + i, DOUBLE_LANES);
    store_double(energies + i,
                 load_double(energies + i) + SELECT(magnitude(c) <= DBL_MAX, c * c, (vdouble){0}));
  }
  for (size_t i = whole; i < count; i++) {
    const double c = ((const real *)values)[i];
    energies[i] += isfinite(c) ? c * c : 0;
  }
}

const arklt_level_kernels ARKLT_FOR_REAL(arklt_level) = {quantize, keep, histogram, add_energies};
