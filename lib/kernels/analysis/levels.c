/* Template over `real`: the quantiser, and what is counted from coefficients.
 *
 * The results are those of arithmetic in double. Floats are first quantised in float, and a vector
 * is done again in double only if one of its values is too near the edge of a level to be sure. */
#include "kernels/analysis/histogram.h"

#include <float.h>
#include <math.h>
#include <stdalign.h>

#define MAX_REAL (sizeof(real) == sizeof(float) ? FLT_MAX : DBL_MAX)

#define PREFETCH_BYTES 2048

/* A bound on the relative error of a level in float, near the edges where it is rounded. */
#define LEVEL_ERROR 0x1p-20F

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

ARKLT_INLINE double sum_of_doubles(vdouble x) {
  double sum = 0;
  ARKLT_UNROLL
  for (size_t lane = 0; lane < DOUBLE_LANES; lane++)
    sum += x[lane];
  return sum;
}

ARKLT_INLINE vdouble floor_of_positive(vdouble x) {
#ifdef ARKLT_SET_AVX2
  return _mm256_floor_pd(x);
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

/* Quantises `count` values in double, and returns their squared errors. A level that has no bin of
 * its own is given as -ARKLT_ZERO_BIN. */
static __attribute__((noinline)) vdouble quantize_in_double(const arklt_level_rows *r,
                                                            const real *in, real *out, size_t count,
                                                            int32_t *levels) {
  typedef int32_t vlevels __attribute__((vector_size(DOUBLE_LANES * sizeof(int32_t))));
  const double scale = 1 / r->step;
  vdouble squares = {0};
  for (size_t i = 0; i < count; i += DOUBLE_LANES) {
    const bool whole = i + DOUBLE_LANES <= count;
    const vdouble errors = whole
                               ? quantize_some(in + i, out + i, DOUBLE_LANES, r->step, r->rounding)
                               : quantize_some(in + i, out + i, count - i, r->step, r->rounding);
    squares += errors * errors;
    if (!levels)
      continue;
    const vdouble level =
        (whole ? load_some(out + i, DOUBLE_LANES) : load_some(out + i, count - i)) * scale;
    const vdouble binned = SELECT(magnitude(level) < ARKLT_BINNED_LIMIT,
                                  (level + 0x1.8p52) - 0x1.8p52, (vdouble){0} - ARKLT_ZERO_BIN);
    const vlevels stored = __builtin_convertvector(binned, vlevels);
    memcpy(levels + i, &stored, sizeof stored);
  }
  return squares;
}

/* How a value comes back from its level. */
typedef enum {
  ALL_IN_DOUBLE,
  FLOAT_STEP, /* the step is a float, so a product in float is rounded as one in double would be */
  DOUBLE_STEP,
} method;

/* Above a rounding of 1/2, the difference of a float and its result would not be exact. */
static method method_for(const arklt_level_rows *r) {
  if (sizeof(real) != sizeof(float) || r->rounding > 0.5 || r->step < 0x1p-60 || r->step > 0x1p60)
    return ALL_IN_DOUBLE;
  return (float)r->step == r->step ? FLOAT_STEP : DOUBLE_STEP;
}

typedef struct {
  const arklt_level_rows *rows;
  double step;
  float scale;
  vint bias; /* the bits of rounding - 1/2 */
  vdouble squares;
} quantizer;

ARKLT_INLINE quantizer quantizer_for(const arklt_level_rows *r, method how) {
  return (quantizer){r, r->step, how == ALL_IN_DOUBLE ? 0 : (float)(1 / r->step),
                     .bias = (vint)((float)(r->rounding - 0.5) - (vfloat){0})};
}

typedef float vhalf __attribute__((vector_size(VECTOR_BYTES / 2)));
typedef union {
  vfloat whole;
  vhalf halves[2];
} halved;

ARKLT_INLINE vdouble widen(vhalf x) {
#ifdef ARKLT_SET_AVX2
  return _mm256_cvtps_pd(x);
#else
  return __builtin_convertvector(x, vdouble);
#endif
}

ARKLT_INLINE vfloat times_in_double(vfloat x, double factor) {
  const halved parts = {x};
  const vhalf low = __builtin_convertvector(widen(parts.halves[0]) * factor, vhalf);
  const vhalf high = __builtin_convertvector(widen(parts.halves[1]) * factor, vhalf);
#ifdef ARKLT_SET_AVX2
  return _mm256_set_m128(high, low);
#else
  return __builtin_shufflevector(low, high, 0, 1, 2, 3);
#endif
}

/* What quantising leaves to be measured. An error that has been added to the squares is 0 here. */
typedef struct {
  alignas(ARKLT_CACHE_LINE) int32_t levels[BATCH_LEVELS];
  float errors[BATCH_LEVELS];
} batch;

static __attribute__((noinline)) void fall_back(quantizer *q, const real *in, real *out,
                                                size_t count, batch *b, size_t at) {
  q->squares += quantize_in_double(q->rows, in, out, count, b ? b->levels + at : NULL);
  if (b)
    memset(b->errors + at, 0, count * sizeof *b->errors);
}

/* Quantises up to four vectors of floats, and notes them from `at` on in a batch, if one is given.
 * Returns false, having done nothing, if one is too near the edge of a level. */
ARKLT_INLINE bool quantize_vectors(quantizer q, method how, const real *in, real *out,
                                   size_t vectors, batch *b, size_t at) {
  vfloat rounded[4];
  vint doubt = {0};
  ARKLT_UNROLL
  for (size_t i = 0; i < vectors; i++) {
    const vfloat c = load_float(in + i * FLOAT_LANES);
    const vfloat level = c * q.scale + (vfloat)(((vint)c & INT32_MIN) ^ q.bias);
    rounded[i] = level * (1 - LEVEL_ERROR) + ROUNDER;
    doubt |= (vint)((level * (1 + LEVEL_ERROR) + ROUNDER) - rounded[i]);
  }
  if (__builtin_expect(!all_lanes(doubt == 0), 0))
    return false;
  ARKLT_UNROLL
  for (size_t i = 0; i < vectors; i++, at += FLOAT_LANES) {
    const vfloat level = rounded[i] - ROUNDER;
    const vfloat result =
        how == FLOAT_STEP ? level * (float)q.step : times_in_double(level, q.step);
    const vfloat error = load_float(in + i * FLOAT_LANES) - result;
    store_float(out + i * FLOAT_LANES, result);
    if (!b)
      continue;
    store_float(b->levels + at, (vfloat)((vint)rounded[i] - (vint)(ROUNDER - (vfloat){0})));
    store_float(b->errors + at, error);
  }
  return true;
}

/* Quantises `count` values from the start of a row. */
ARKLT_INLINE void quantize_from(quantizer *q, method how, size_t row, size_t count, batch *b,
                                size_t at) {
  const real *in = (const real *)q->rows->in + row * q->rows->pitch;
  real *out = (real *)q->rows->out + row * q->rows->pitch;
  const quantizer constants = *q;
  const size_t group = (size_t)4 * FLOAT_LANES;
  size_t i = 0;
  for (; how != ALL_IN_DOUBLE && i + group <= count; i += group) {
    prefetch_span(in + i, PREFETCH_BYTES, group * sizeof *in);
    if (!quantize_vectors(constants, how, in + i, out + i, 4, b, at + i))
      fall_back(q, in + i, out + i, group, b, at + i);
  }
  while (how != ALL_IN_DOUBLE && i + FLOAT_LANES <= count &&
         quantize_vectors(constants, how, in + i, out + i, 1, b, at + i))
    i += FLOAT_LANES;
  if (i < count)
    fall_back(q, in + i, out + i, count - i, b, at + i);
}

ARKLT_INLINE void quantize_rows(const arklt_level_rows *r, method how) {
  quantizer q = quantizer_for(r, how);
  for (size_t row = 0; row < r->rows; row++)
    quantize_from(&q, how, row, r->positions, NULL, 0);
}

static void quantize(const arklt_level_rows *r) {
  const method how = method_for(r);
  if (how == FLOAT_STEP)
    quantize_rows(r, FLOAT_STEP);
  else if (how == DOUBLE_STEP)
    quantize_rows(r, DOUBLE_STEP);
  else
    quantize_rows(r, ALL_IN_DOUBLE);
}

/* `count` is a multiple of RUN. */
static vdouble squares_of(const float *errors, size_t count) {
  vdouble sums[8] = {0};
  for (size_t first = 0; first < count; first += (size_t)8 * DOUBLE_LANES) {
    ARKLT_UNROLL
    for (size_t i = 0; i < 8; i++) {
      vhalf part;
      memcpy(&part, errors + first + i * DOUBLE_LANES, sizeof part);
      sums[i] += widen(part) * widen(part);
    }
  }
  return ((sums[0] + sums[1]) + (sums[2] + sums[3])) + ((sums[4] + sums[5]) + (sums[6] + sums[7]));
}

/* At most UINT8_MAX rows. Quantising, squaring and counting are loops of their own, since together
 * they would make too long a chain of dependent instructions. */
ARKLT_INLINE void measure_rows(quantizer *q, method how, size_t first, size_t end,
                               arklt_bins *counts) {
  const size_t positions = q->rows->positions;
  const size_t pitch = (positions + RUN - 1) / RUN * RUN;
  const size_t max_rows = BATCH_LEVELS / pitch;
  small_counts small[ARKLT_HISTOGRAM_POSITIONS / RUN] = {0};
  batch b = {0};
  for (; first < end; first += max_rows) {
    const size_t rows = end - first < max_rows ? end - first : max_rows;
    const size_t joined = pitch == positions && pitch == q->rows->pitch ? rows : 1;
    for (size_t row = 0; row < rows; row += joined)
      quantize_from(q, how, first + row, joined * positions, &b, row * pitch);
    if (how != ALL_IN_DOUBLE)
      q->squares += squares_of(b.errors, rows * pitch);
    for (size_t i = 0; counts && i < positions; i += RUN)
      count_runs(b.levels + i, positions - i < RUN ? positions - i : RUN, pitch, rows,
                 small[i / RUN], counts + i);
  }
  for (size_t i = 0; counts && i < positions; i++)
    for (size_t k = 0; k <= (size_t)2 * SMALL; k++)
      counts[i][ARKLT_ZERO_BIN - SMALL + k] += small[i / RUN][k][i % RUN];
}

ARKLT_INLINE double measure_by(const arklt_level_rows *r, method how, arklt_bins *counts) {
  quantizer q = quantizer_for(r, how);
  for (size_t row = 0; row < r->rows; row += UINT8_MAX)
    measure_rows(&q, how, row, r->rows - row < UINT8_MAX ? r->rows : row + UINT8_MAX, counts);
  return sum_of_doubles(q.squares);
}

static double measure(const arklt_level_rows *r, arklt_bins *counts) {
  const method how = method_for(r);
  return how == FLOAT_STEP    ? measure_by(r, FLOAT_STEP, counts)
         : how == DOUBLE_STEP ? measure_by(r, DOUBLE_STEP, counts)
                              : measure_by(r, ALL_IN_DOUBLE, counts);
}

/* Zeroes all but the first `kept` of a vector of values, and returns the squares of the rest. */
ARKLT_INLINE vdouble drop_some(real *values, int32_t kept) {
  static const int32_t words[] = {0, 1, 2, 3, 4, 5, 6, 7};
  const vint stays = (vint)load_float(words) < kept * (int32_t)(sizeof(real) / sizeof *words);
  const vreal c = load_real(values);
  store_real(values, (vint)c & stays);
  const vreal dropped = (vreal)((vint)c & ~stays & (vint)(0 * c == 0));
#ifdef ARKLT_REAL_FLOAT
  const halved parts = {dropped};
  return widen(parts.halves[0]) * widen(parts.halves[0]) +
         widen(parts.halves[1]) * widen(parts.halves[1]);
#else
  return dropped * dropped;
#endif
}

ARKLT_INLINE double keep_in(void *block, size_t width, size_t height, const uint32_t *kept) {
  const size_t whole = width - width % LANES;
  vdouble squares = {0};
  real *row = block;
  for (size_t v = 0; v < height; v++, row += width) {
    for (size_t h = 0; h < whole; h += LANES) {
      prefetch_at(row + h, PREFETCH_BYTES);
      squares += drop_some(row + h, (int32_t)kept[v] - (int32_t)h);
    }
  }
  double sum = sum_of_doubles(squares);
  row = block;
  for (size_t v = 0; whole < width && v < height; v++, row += width)
    for (size_t h = kept[v] > whole ? kept[v] : whole; h < width; h++) {
      sum += isfinite(row[h]) ? (double)row[h] * row[h] : 0;
      row[h] = 0;
    }
  return sum;
}

static double keep(void *block, size_t width, size_t height, const uint32_t *kept) {
  return width == 8 ? keep_in(block, 8, height, kept) : keep_in(block, width, height, kept);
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

const arklt_level_kernels ARKLT_FOR_REAL(arklt_level) = {quantize, measure, keep, add_energies};
