/* Template over `real`: the quantiser, and what is counted from coefficients.
 *
 * The results are those of arithmetic in double. Floats are first quantised in float, and a vector
 * is done again in double only if one of its values is too near the edge of a level to be sure. */
#include "kernels/analysis/lanes.h"

#include <float.h>
#include <math.h>
#include <stdalign.h>

#define MAX_REAL (sizeof(real) == sizeof(float) ? FLT_MAX : DBL_MAX)

#define PREFETCH_BYTES 2048

/* Levels are counted in runs of this many positions, a batch of rows at a time. Up to SMALL, as
 * most levels of a picture are, they are counted in bytes. */
#define RUN 64
#define BATCH_LEVELS 1024
#define SMALL 2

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
    const vdouble binned = SELECT(magnitude(level) < ARKLT_ZERO_BIN - 0.5,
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
  vdouble squares[2];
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

ARKLT_INLINE vdouble widen_half(vfloat x, size_t half) {
  const vhalf part = (halved){x}.halves[half];
#ifdef ARKLT_SET_AVX2
  return _mm256_cvtps_pd(part);
#else
  return __builtin_convertvector(part, vdouble);
#endif
}

ARKLT_INLINE vfloat times_in_double(vfloat x, double factor) {
  const vhalf low = __builtin_convertvector(widen_half(x, 0) * factor, vhalf);
  const vhalf high = __builtin_convertvector(widen_half(x, 1) * factor, vhalf);
#ifdef ARKLT_SET_AVX2
  return _mm256_set_m128(high, low);
#else
  return __builtin_shufflevector(low, high, 0, 1, 2, 3);
#endif
}

/* Quantises up to four vectors of floats. With `levels`, it stores them and adds up the squared
 * errors. */
ARKLT_INLINE void quantize_vectors(quantizer *q, method how, const real *in, real *out,
                                   size_t vectors, int32_t *levels) {
  vfloat rounded[4];
  vint doubt = {0};
  ARKLT_UNROLL
  for (size_t i = 0; i < vectors; i++) {
    const vfloat c = load_float(in + i * FLOAT_LANES);
    const vfloat level = c * q->scale + (vfloat)(((vint)c & INT32_MIN) ^ q->bias);
    rounded[i] = level * (1 - LEVEL_ERROR) + ROUNDER;
    doubt |= (vint)((level * (1 + LEVEL_ERROR) + ROUNDER) - rounded[i]);
  }
  if (__builtin_expect(!all_lanes(doubt == 0), 0)) {
    q->squares[0] += quantize_in_double(q->rows, in, out, vectors * FLOAT_LANES, levels);
    return;
  }
  ARKLT_UNROLL
  for (size_t i = 0; i < vectors; i++) {
    const vfloat level = rounded[i] - ROUNDER;
    const vfloat result =
        how == FLOAT_STEP ? level * (float)q->step : times_in_double(level, q->step);
    const vfloat error = load_float(in + i * FLOAT_LANES) - result;
    store_float(out + i * FLOAT_LANES, result);
    if (!levels)
      continue;
    store_float(levels + i * FLOAT_LANES,
                (vfloat)((vint)rounded[i] - (vint)(ROUNDER - (vfloat){0})));
    q->squares[0] += widen_half(error, 0) * widen_half(error, 0);
    q->squares[1] += widen_half(error, 1) * widen_half(error, 1);
  }
}

/* `levels` is used only when `measuring`. */
ARKLT_INLINE void quantize_row(quantizer *q, method how, bool measuring, size_t row,
                               int32_t *levels) {
  const size_t count = q->rows->positions;
  const real *in = (const real *)q->rows->in + row * q->rows->pitch;
  real *out = (real *)q->rows->out + row * q->rows->pitch;
  const size_t group = (size_t)4 * FLOAT_LANES;
  size_t i = 0;
  for (; how != ALL_IN_DOUBLE && i + group <= count; i += group) {
    prefetch_span(in + i, PREFETCH_BYTES, group * sizeof *in);
    quantize_vectors(q, how, in + i, out + i, 4, measuring ? levels + i : NULL);
  }
  for (; how != ALL_IN_DOUBLE && i + FLOAT_LANES <= count; i += FLOAT_LANES)
    quantize_vectors(q, how, in + i, out + i, 1, measuring ? levels + i : NULL);
  if (i < count)
    q->squares[0] +=
        quantize_in_double(q->rows, in + i, out + i, count - i, measuring ? levels + i : NULL);
}

ARKLT_INLINE void quantize_rows(const arklt_level_rows *r, method how) {
  quantizer q = quantizer_for(r, how);
  for (size_t row = 0; row < r->rows; row++)
    quantize_row(&q, how, false, row, NULL);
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

/* The counts in one run of the levels from -SMALL to SMALL, for up to UINT8_MAX rows. */
typedef uint8_t small_counts[2 * SMALL + 1][RUN];

ARKLT_INLINE void count_level(arklt_bins counts, int32_t level) {
  const uint32_t bin = (uint32_t)(level + ARKLT_ZERO_BIN);
  counts[bin < 2 * ARKLT_ZERO_BIN ? bin : 0]++;
}

#ifdef ARKLT_SET_AVX2
typedef uint8_t vcount __attribute__((vector_size(VECTOR_BYTES)));
typedef int8_t vbyte __attribute__((vector_size(VECTOR_BYTES)));

/* VECTOR_BYTES levels, saturated. */
ARKLT_INLINE vbyte pack_levels(const int32_t *levels) {
  typedef long long integers __attribute__((vector_size(VECTOR_BYTES)));
  integers v[4];
  ARKLT_UNROLL
  for (size_t i = 0; i < 4; i++)
    v[i] = (integers)load_float(levels + i * FLOAT_LANES);
  const integers packed =
      _mm256_packs_epi16(_mm256_packs_epi32(v[0], v[1]), _mm256_packs_epi32(v[2], v[3]));
  return (vbyte)_mm256_permutevar8x32_epi32(packed, (integers)(vint){0, 4, 1, 5, 2, 6, 3, 7});
}

ARKLT_INLINE uint64_t bits_of(vbyte mask) {
  return (uint32_t)_mm256_movemask_epi8((__m256i)mask);
}

/* Counts one run of each row. The levels from `count` to RUN are 0. */
static void count_runs(const int32_t *levels, size_t count, size_t pitch, size_t rows,
                       small_counts small, arklt_bins *counts) {
  uint64_t larger[BATCH_LEVELS / RUN] = {0};
  for (size_t i = 0; i < count; i += VECTOR_BYTES) {
    vcount sums[2 * SMALL + 1];
    ARKLT_UNROLL
    for (int k = 0; k <= 2 * SMALL; k++)
      sums[k] = (vcount)load_float(small[k] + i);
    for (size_t row = 0; row < rows; row++) {
      const vbyte level = pack_levels(levels + row * pitch + i);
      ARKLT_UNROLL
      for (int k = 0; k <= 2 * SMALL; k++)
        sums[k] -= k == SMALL ? (vcount){0} : (vcount)(level == (int8_t)(k - SMALL));
      /* Moves the small levels to the top of the range. */
      const vbyte moved = (vbyte)((vcount)level + (INT8_MAX - SMALL));
      larger[row] |= bits_of(moved < INT8_MAX - 2 * SMALL) << i;
    }
    ARKLT_UNROLL
    for (int k = 0; k <= 2 * SMALL; k++)
      store_float(small[k] + i, (vfloat)sums[k]);
  }
  for (size_t row = 0; row < rows; row++, levels += pitch)
    for (uint64_t left = larger[row]; left; left &= left - 1)
      count_level(counts[__builtin_ctzll(left)], levels[__builtin_ctzll(left)]);
}
#else
static void count_runs(const int32_t *levels, size_t count, size_t pitch, size_t rows,
                       small_counts small, arklt_bins *counts) {
  (void)small;
  for (size_t row = 0; row < rows; row++, levels += pitch)
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++)
      count_level(counts[i], levels[i]);
}
#endif

/* At most UINT8_MAX rows. */
ARKLT_INLINE void measure_rows(quantizer *q, method how, size_t first, size_t end,
                               arklt_bins *counts) {
  const size_t positions = q->rows->positions;
  const size_t pitch = (positions + RUN - 1) / RUN * RUN;
  const size_t batch = BATCH_LEVELS / pitch;
  small_counts small[ARKLT_HISTOGRAM_POSITIONS / RUN] = {0};
  alignas(ARKLT_CACHE_LINE) int32_t levels[BATCH_LEVELS] = {0};
  for (; first < end; first += batch) {
    const size_t rows = end - first < batch ? end - first : batch;
    for (size_t row = 0; row < rows; row++)
      quantize_row(q, how, true, first + row, levels + row * pitch);
    for (size_t i = 0; counts && i < positions; i += RUN)
      count_runs(levels + i, positions - i < RUN ? positions - i : RUN, pitch, rows, small[i / RUN],
                 counts + i);
  }
  for (size_t i = 0; counts && i < positions; i++)
    for (size_t k = 0; k <= (size_t)2 * SMALL; k++)
      counts[i][ARKLT_ZERO_BIN - SMALL + k] += small[i / RUN][k][i % RUN];
}

ARKLT_INLINE double measure_by(const arklt_level_rows *r, method how, arklt_bins *counts) {
  quantizer q = quantizer_for(r, how);
  for (size_t row = 0; row < r->rows; row += UINT8_MAX)
    measure_rows(&q, how, row, r->rows - row < UINT8_MAX ? r->rows : row + UINT8_MAX, counts);
  const vdouble squares = q.squares[0] + q.squares[1];
  double sum = 0;
  for (size_t lane = 0; lane < DOUBLE_LANES; lane++)
    sum += squares[lane];
  return sum;
}

static double measure(const arklt_level_rows *r, arklt_bins *counts) {
  const method how = method_for(r);
  return how == FLOAT_STEP    ? measure_by(r, FLOAT_STEP, counts)
         : how == DOUBLE_STEP ? measure_by(r, DOUBLE_STEP, counts)
                              : measure_by(r, ALL_IN_DOUBLE, counts);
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
