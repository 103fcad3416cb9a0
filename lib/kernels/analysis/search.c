/* The cost of coding blocks under each of many pairs of transforms, in floating point.
 *
 * Each lane holds a block of its own, so both passes are plain vector arithmetic. The vertical pass
 * is done once for all the candidates that share it. The energy of a row of modes does not depend
 * on the horizontal transform, and bounds its levels under all of them, so rows of low energy are
 * skipped. Loops are unrolled just as far as 8x8 blocks need. */
#include "kernels/analysis/rd_cost.h"

/* The energy below which every level is 0. */
#define ZERO_ENERGY ((1 - ARKLT_SEARCH_ROUNDING) * (1 - ARKLT_SEARCH_ROUNDING))

/* Scales the blocks into rows of `columns` modes. An odd side gets a last row or column of 0. */
ARKLT_INLINE void load_blocks(const arklt_search *s, size_t width, size_t height, size_t first,
                              vfloat *modes) {
  const size_t columns = width + width % 2;
  const size_t whole = width - width % 4;
  uint32_t at[FLOAT_LANES];
  place_blocks(s, first, at);
  for (size_t y = 0; y < height; y++, modes += columns) {
    for (size_t x = 0; x < whole; x += 4)
      load_modes(s, at, y * width + x, s->scale - (vfloat){0}, modes + x);
    for (size_t x = whole; x < columns; x++)
      for (size_t lane = 0; lane < FLOAT_LANES; lane++) {
        const float *block = s->blocks + at[lane % 4 * CELLS + lane / 4] / sizeof(float);
        modes[x][lane] = x < width ? block[y * width + x] * s->scale : 0;
      }
  }
  if (height % 2)
    memset(modes, 0, columns * sizeof *modes);
}

ARKLT_INLINE vfloat product(const float *weights, const vfloat *values, size_t pitch,
                            size_t count) {
  vfloat sum = weights[0] * values[0];
#pragma GCC unroll 4
  for (size_t k = 1; k < count; k++)
    sum += weights[k] * values[k * pitch];
  return sum;
}

ARKLT_INLINE vfloat row_cost(const vfloat *row, size_t width, arklt_basis basis,
                             const arklt_rate_table *rates) {
  const size_t order = (width + 1) / 2;
  rd_sums b = {0};
#pragma GCC unroll 8
  for (size_t mode = 0; mode < width; mode++)
    add_cost(&b, product(basis.weights + mode * order, row + (mode % 2 ^ basis.parity), 2, order),
             rates + mode);
  return total(&b, width);
}

/* The rows of modes under one vertical transform. */
typedef struct {
  vfloat *rows;
  vint quiet[ARKLT_MAX_SEARCH_SIZE]; /* the lanes in which a row has only zero levels */
  uint64_t active;                   /* the rows that have other lanes */
  vfloat energy;                     /* of the quiet rows of each lane */
} vertical_pass;

ARKLT_INLINE void run_vertical(arklt_basis basis, size_t columns, size_t height,
                               const vfloat *modes, vertical_pass *pass) {
  const size_t order = (height + 1) / 2;
  pass->active = 0;
  pass->energy = (vfloat){0};
  for (size_t v = 0; v < height; v++) {
    const vfloat *branch = modes + (v % 2 ^ basis.parity) * columns;
    vfloat halves[2] = {0};
#pragma GCC unroll 8
    for (size_t x = 0; x < columns; x++) {
      const vfloat value = product(basis.weights + v * order, branch + x, 2 * columns, order);
      pass->rows[v * columns + x] = value;
      halves[x % 2] += value * value;
    }
    const vfloat energy = halves[0] + halves[1];
    pass->quiet[v] = energy < ZERO_ENERGY;
    pass->active |= (uint64_t)!all_lanes(pass->quiet[v]) << v;
    pass->energy += (vfloat)((vint)energy & pass->quiet[v]);
  }
}

ARKLT_INLINE void search(const arklt_search *s, size_t width, size_t height) {
  const size_t columns = width + width % 2;
  vfloat *modes = s->work;
  vertical_pass pass = {.rows = modes + columns * (height + 1)};
  for (size_t place = 0; place < s->count; place += FLOAT_LANES) {
    load_blocks(s, width, height, place, modes);
    for (size_t c = 0; c < s->candidate_count; c++) {
      const size_t choice = s->candidates[c];
      if (c == 0 || choice / 16 != s->candidates[c - 1] / 16U)
        run_vertical(s->vertical[choice / 16], columns, height, modes, &pass);
      vfloat cost = pass.energy;
      for (uint64_t left = pass.active; left; left &= left - 1) {
        const size_t v = (size_t)__builtin_ctzll(left);
        cost += (vfloat)(~pass.quiet[v] & (vint)row_cost(pass.rows + v * columns, width,
                                                         s->horizontal[choice % 16],
                                                         s->rates + v * width));
      }
      store_float(s->costs + choice * s->pitch + place, cost);
    }
  }
}

void ARKLT_FOR_SET(arklt_search)(const arklt_search *s) {
  if (s->width == 8 && s->height == 8)
    search(s, 8, 8);
  else
    search(s, s->width, s->height);
}

float ARKLT_FOR_SET(arklt_run_cost)(const float *values, size_t count, float scale,
                                    const arklt_rate_table *rates) {
  const size_t whole = count / FLOAT_LANES;
  rd_sums b = {0};
  add_cost(&b, load_rest(values + whole * FLOAT_LANES, count % FLOAT_LANES) * scale, rates);
  for (size_t i = 0; i < whole; i++)
    add_cost(&b, load_float(values + i * FLOAT_LANES) * scale, rates);
  return sum_of_lanes(total(&b, whole + 1));
}
