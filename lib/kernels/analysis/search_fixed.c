/* The search of search.c in 16-bit fixed point, for blocks of moderate energy.
 *
 * A mode that falls on the wrong side of a level's threshold spoils the cost, so each block gets as
 * many fractional bits as its energy allows. Levels are packed into bytes, and a byte shuffle looks
 * up their rates; levels above 15 cost as much as 15. The blocks come as modes of the base, so a
 * pass of the base itself is left out. Rows past a block's extent are taken to cost the same under
 * every horizontal transform. */
#include "kernels/analysis/rd_cost.h"

#ifdef ARKLT_SET_AVX2
/* A block's modes have from 7 to 12 fractional bits. */
#define MIN_UNIT 128
#define MAX_UNIT 4096

/* The rounding, with 13 fractional bits. */
#define ROUNDING_BITS ((int16_t)(ARKLT_SEARCH_ROUNDING * 0x1p13F))

/* Stops the compiler from regrouping a sum, which would cost it more registers than there are. */
#define KEEP_IN_ORDER(sum) __asm__("" : "+x"(sum))

typedef long long integers __attribute__((vector_size(VECTOR_BYTES)));
typedef int16_t vshort __attribute__((vector_size(VECTOR_BYTES)));

/* One 16-bit value for each block of a group. */
typedef struct {
  integers half[2];
} words;

ARKLT_INLINE integers in_each_cell(const uint8_t table[CELL_BYTES]) {
  return _mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)table));
}

/* For each block, the quantiser in its own fixed point. */
typedef struct {
  words rounding;
  words reciprocal; /* of a step, with 16 fractional bits */
} quantizer;

/* The value of one step in each lane: the largest power of two under which no mode overflows. */
ARKLT_INLINE vfloat units_of(const arklt_search *s, size_t first) {
  vfloat energies;
  for (size_t lane = 0; lane < FLOAT_LANES; lane++)
    energies[lane] = s->energies[s->order[first + lane < s->count ? first + lane : 0]];
  const vfloat room = (INT16_MAX - MIN_UNIT) / (_mm256_sqrt_ps(energies) * s->scale);
  return (vfloat)((vint)vmax(vmin(room, MAX_UNIT), MIN_UNIT) & 0x7f800000);
}

ARKLT_INLINE integers pack(vfloat a, vfloat b) {
  return _mm256_packs_epi32(_mm256_cvtps_epi32(a), _mm256_cvtps_epi32(b));
}

ARKLT_INLINE void load_blocks(const arklt_search *s, size_t area, words *modes, quantizer *q) {
  for (size_t half = 0; half < 2; half++) {
    uint32_t at[2][FLOAT_LANES];
    vfloat units[2];
    for (size_t i = 0; i < 2; i++) {
      place_blocks(s, (2 * half + i) * FLOAT_LANES, at[i]);
      units[i] = units_of(s, (2 * half + i) * FLOAT_LANES);
    }
    /* Half a unit has been added by the rounding of the modes. */
    q->rounding.half[half] =
        pack(units[0] * ARKLT_SEARCH_ROUNDING - 0.5F, units[1] * ARKLT_SEARCH_ROUNDING - 0.5F);
    q->reciprocal.half[half] = pack(0x1p16F / units[0], 0x1p16F / units[1]);
    for (size_t i = 0; i < area; i += 4) {
      vfloat x[2][4];
      load_modes(s, at[0], i, units[0] * s->scale, x[0]);
      load_modes(s, at[1], i, units[1] * s->scale, x[1]);
      ARKLT_UNROLL
      for (size_t k = 0; k < 4; k++)
        modes[i + k].half[half] = pack(x[0][k], x[1][k]);
    }
  }
}

/* Modes m and m + 2, which share their inputs. `weights` are those of m. */
ARKLT_INLINE void products(const int32_t *weights, const words *values, size_t pitch, size_t order,
                           words out[2]) {
  ARKLT_UNROLL
  for (size_t i = 0; i < 4; i++)
    out[i / 2].half[i % 2] =
        _mm256_mulhrs_epi16(values->half[i % 2], _mm256_set1_epi32(weights[i / 2 * 2 * order]));
#pragma GCC unroll 7
  for (size_t k = 1; k < order; k++) {
    ARKLT_UNROLL
    for (size_t i = 0; i < 4; i++) {
      integers *sum = &out[i / 2].half[i % 2];
      *sum = _mm256_add_epi16(
          *sum, _mm256_mulhrs_epi16(values[k * pitch].half[i % 2],
                                    _mm256_set1_epi32(weights[i / 2 * 2 * order + k])));
      KEEP_IN_ORDER(*sum);
    }
  }
}

/* Returns the rate of a mode in bytes, and adds its squared error, in units of 2^-10, to `errors`.
 */
ARKLT_INLINE integers mode_cost(const quantizer *q, words c, const arklt_rate_table *rates,
                                words *errors) {
  words whole;
  ARKLT_UNROLL
  for (size_t i = 0; i < 2; i++) {
    const integers size = _mm256_add_epi16(_mm256_abs_epi16(c.half[i]), q->rounding.half[i]);
    const integers fraction = _mm256_srli_epi16(_mm256_mullo_epi16(size, q->reciprocal.half[i]), 3);
    const integers error = _mm256_sub_epi16(fraction, _mm256_set1_epi16(ROUNDING_BITS));
    whole.half[i] = _mm256_mulhi_epu16(size, q->reciprocal.half[i]);
    errors->half[i] = _mm256_add_epi16(errors->half[i], _mm256_mulhi_epi16(error, error));
    KEEP_IN_ORDER(errors->half[i]);
  }
  const integers level = _mm256_packus_epi16(whole.half[0], whole.half[1]);
  return _mm256_shuffle_epi8(in_each_cell(rates->fixed),
                             _mm256_min_epu8(level, _mm256_set1_epi8(ARKLT_FIXED_LEVELS - 1)));
}

ARKLT_INLINE words widen(integers bytes) {
  return (words){
      {_mm256_unpacklo_epi8(bytes, (integers){0}), _mm256_unpackhi_epi8(bytes, (integers){0})}};
}

ARKLT_INLINE words row_cost(const quantizer *q, const words *row, size_t width,
                            const arklt_rate_table *rates) {
  words sum = {0};
  words errors = {0};
#pragma GCC unroll 4
  for (size_t mode = 0; mode < width; mode += 2) {
    const integers costs[2] = {mode_cost(q, row[mode], rates + mode, &errors),
                               mode_cost(q, row[mode + 1], rates + mode + 1, &errors)};
    const words both = widen(_mm256_adds_epu8(costs[0], costs[1]));
    sum.half[0] = _mm256_add_epi16(sum.half[0], both.half[0]);
    sum.half[1] = _mm256_add_epi16(sum.half[1], both.half[1]);
  }
  ARKLT_UNROLL
  for (size_t i = 0; i < 2; i++)
    sum.half[i] = _mm256_add_epi16(
        sum.half[i],
        _mm256_mulhrs_epi16(errors.half[i], _mm256_set1_epi16(ARKLT_FIXED_COST_UNIT << 5)));
  return sum;
}

/* The cost of this many modes fits 16 bits. */
#define MAX_SHORT_MODES 256

/* Sums of rows. Only large blocks need the 32-bit ones, which are in the order of the blocks. */
typedef struct {
  words recent;
  vint quarter[4];
} totals;

ARKLT_INLINE void carry(totals *sum) {
  ARKLT_UNROLL
  for (size_t i = 0; i < 2; i++) {
    sum->quarter[2 * i] += (vint)_mm256_unpacklo_epi16(sum->recent.half[i], (integers){0});
    sum->quarter[2 * i + 1] += (vint)_mm256_unpackhi_epi16(sum->recent.half[i], (integers){0});
    sum->recent.half[i] = (integers){0};
  }
}

ARKLT_INLINE void add_row(totals *sum, size_t area, words cost, words mask) {
  ARKLT_UNROLL
  for (size_t i = 0; i < 2; i++)
    sum->recent.half[i] = _mm256_add_epi16(sum->recent.half[i], cost.half[i] & mask.half[i]);
  if (area > MAX_SHORT_MODES)
    carry(sum);
}

ARKLT_INLINE void store_costs(const arklt_search *s, uint8_t choice, totals sum) {
  float *costs = s->costs + choice * s->pitch;
  carry(&sum);
  ARKLT_UNROLL
  for (size_t i = 0; i < 4; i++)
    store_float(costs + i * FLOAT_LANES,
                __builtin_convertvector(sum.quarter[i], vfloat) * (1.0F / ARKLT_FIXED_COST_UNIT));
}

/* One group of blocks, and its rows of modes under one vertical transform. */
typedef struct {
  quantizer quantizer;
  words busy[ARKLT_MAX_SEARCH_SIZE]; /* the lanes whose extent takes in a row */
  size_t extent;                     /* the largest */
  const words *rows;
  totals quiet; /* the cost of the rows past the extents */
  totals base;  /* and of all rows under the base horizontal transform */
} vertical_pass;

ARKLT_INLINE void load_extents(const arklt_search *s, size_t height, vertical_pass *pass) {
  int32_t extents[4][FLOAT_LANES];
  pass->extent = 0;
  for (size_t i = 0; i < (size_t)4 * FLOAT_LANES; i++) {
    const uint8_t extent = s->extents[s->order[i < s->count ? i : 0]];
    extents[i / FLOAT_LANES][i % FLOAT_LANES] = extent;
    pass->extent = extent > pass->extent ? extent : pass->extent;
  }
  for (size_t i = 0; i < 2; i++) {
    const vshort packed = (vshort)_mm256_packs_epi32((integers)load_float(extents[2 * i]),
                                                     (integers)load_float(extents[2 * i + 1]));
    for (size_t v = 0; v < height; v++)
      pass->busy[v].half[i] = (integers)(packed > (int16_t)v);
  }
}

ARKLT_INLINE void measure_rows(const arklt_search *s, size_t width, size_t height,
                               vertical_pass *pass) {
  totals quiet = {0};
  totals base = {0};
  for (size_t v = 0; v < height; v++) {
    const words cost =
        row_cost(&pass->quantizer, pass->rows + v * width, width, s->rates + v * width);
    add_row(&quiet, width * height, cost,
            (words){{~pass->busy[v].half[0], ~pass->busy[v].half[1]}});
    add_row(&base, width * height, cost, cost);
  }
  pass->quiet = quiet;
  pass->base = base;
}

/* Transforms `count` lines of `size` modes. The modes of a line are `along` apart, and the lines
 * `across`. This is a loop of its own, since with the costs it would need too many registers. */
ARKLT_INLINE void transform(arklt_basis basis, size_t size, size_t along, size_t count,
                            size_t across, const words *restrict in, words *restrict out) {
  const size_t order = size / 2;
  for (size_t branch = 0; branch < 2; branch++)
    for (size_t mode = branch; mode < size; mode += 4) {
      int32_t weights[3 * ARKLT_MAX_SEARCH_SIZE / 2]; /* a copy, which no store can alias */
      memcpy(weights, basis.fixed + mode * order, 3 * order * sizeof *weights);
      for (size_t line = 0; line < count; line++) {
        words c[2];
        products(weights, in + line * across + (branch ^ basis.parity) * along, 2 * along, order,
                 c);
        out[line * across + mode * along] = c[0];
        out[line * across + (mode + 2) * along] = c[1];
      }
    }
}

ARKLT_INLINE totals candidate_cost(const arklt_search *s, size_t width, size_t height,
                                   const vertical_pass *pass, arklt_basis basis, words *trial) {
  totals sum = pass->quiet;
  transform(basis, width, 1, pass->extent, width, pass->rows, trial);
  for (size_t v = 0; v < pass->extent; v++)
    add_row(&sum, width * height,
            row_cost(&pass->quantizer, trial + v * width, width, s->rates + v * width),
            pass->busy[v]);
  return sum;
}

ARKLT_INLINE void search(const arklt_search *s, size_t width, size_t height) {
  words *modes = s->work;
  words *rows = modes + width * height;
  words *trial = rows + width * height;
  vertical_pass pass;
  load_blocks(s, width * height, modes, &pass.quantizer);
  load_extents(s, height, &pass);
  for (size_t c = 0; c < s->candidate_count;) {
    const size_t vertical = s->candidates[c] / 16;
    pass.rows = vertical == s->base / 16U ? modes : rows;
    if (pass.rows == rows)
      transform(s->vertical[vertical], height, width, width, 1, modes, rows);
    measure_rows(s, width, height, &pass);
    for (; c < s->candidate_count && s->candidates[c] / 16U == vertical; c++) {
      const size_t horizontal = s->candidates[c] % 16;
      store_costs(s, s->candidates[c],
                  horizontal == s->base % 16U
                      ? pass.base
                      : candidate_cost(s, width, height, &pass, s->horizontal[horizontal], trial));
    }
  }
}
#endif

void ARKLT_FOR_SET(arklt_search_fixed)(const arklt_search *s) {
#ifdef ARKLT_SET_AVX2
  if (s->width == 8 && s->height == 8)
    search(s, 8, 8);
  else if (s->width == 16 && s->height == 16)
    search(s, 16, 16);
  else if (s->width == 4 && s->height == 4)
    search(s, 4, 4);
  else
    search(s, s->width, s->height);
#else
  ARKLT_FOR_SET(arklt_search)(s);
#endif
}
