/* The cost of coding blocks under each of many pairs of transforms.
 *
 * Each lane holds a block of its own, so both passes are plain vector arithmetic. The butterflies
 * are done once, and the vertical pass once for all the candidates that share it. The energy of a
 * row of modes does not depend on the horizontal transform, and bounds its levels under all of
 * them: most rows are skipped or take the fast path. Loops are unrolled just as far as 8x8 blocks
 * need, since more would swell the code for other sizes. */
#include "kernels/analysis/rd_cost.h"
#include "kernels/cells.h"

#define ROOT_HALF 0.70710678F
#define SQUARE(x) ((x) * (x))

/* Energies below which every level is 0, or within the table. */
#define ZERO_ENERGY SQUARE(1 - ARKLT_SEARCH_ROUNDING)
#define SMALL_ENERGY SQUARE(LAST_LEVEL + 0.5F)

ARKLT_INLINE bool all_below(vfloat x, float limit) {
#if defined(ARKLT_SET_AVX512)
  return !_mm512_cmp_ps_mask(x, _mm512_set1_ps(limit), _CMP_NLT_UQ);
#elif defined(ARKLT_SET_AVX2)
  return _mm256_movemask_ps((vfloat)(x < limit)) == 0xff;
#else
  const vlong below = (vlong)(x < limit);
  return (below[0] & below[1]) == -1;
#endif
}

/* Spare lanes repeat the last block. */
ARKLT_INLINE void load_blocks(const arklt_search *s, size_t size, size_t first, vfloat *samples) {
  uint32_t at[FLOAT_LANES];
  for (size_t lane = 0; lane < FLOAT_LANES; lane++) {
    const size_t place = first + lane < s->count ? first + lane : s->count - 1;
    at[lane % 4 * CELLS + lane / 4] = (uint32_t)(s->order[place] * size * sizeof(float));
  }
  size_t i = 0;
  for (; i + 4 <= size; i += 4) {
    vfloat v[4];
    ARKLT_UNROLL
    for (size_t k = 0; k < 4; k++)
      v[k] = load_cells((const uint8_t *)(s->blocks + i), at + k * CELLS);
    transpose_quarters(v);
    ARKLT_UNROLL
    for (size_t k = 0; k < 4; k++)
      samples[i + k] = v[k];
  }
  for (; i < size; i++)
    for (size_t lane = 0; lane < FLOAT_LANES; lane++)
      samples[i][lane] = s->blocks[at[lane % 4 * CELLS + lane / 4] / sizeof(float) + i];
}

/* Both butterflies. Sums come first in each direction, then as many differences. */
ARKLT_INLINE void fold(const vfloat *samples, size_t width, size_t height, float scale,
                       vfloat *folded) {
  const size_t across = (width + 1) / 2;
  const size_t down = (height + 1) / 2;
  for (size_t y = 0; y < down; y++) {
    const vfloat *top = samples + y * width;
    const vfloat *bottom = samples + (height - 1 - y) * width;
    vfloat *sums = folded + y * 2 * across;
    vfloat *differences = sums + down * 2 * across;
#pragma GCC unroll 4
    for (size_t x = 0; x < across; x++) {
      const size_t far = width - 1 - x;
      const float factor = scale * (x == far ? ROOT_HALF : 1) * (top == bottom ? ROOT_HALF : 1);
      const vfloat even[2] = {top[x] + bottom[x], top[far] + bottom[far]};
      const vfloat odd[2] = {top[x] - bottom[x], top[far] - bottom[far]};
      sums[x] = (even[0] + even[1]) * factor;
      sums[across + x] = (even[0] - even[1]) * factor;
      differences[x] = (odd[0] + odd[1]) * factor;
      differences[across + x] = (odd[0] - odd[1]) * factor;
    }
  }
}

ARKLT_INLINE vfloat product(const float *weights, const vfloat *values, size_t pitch,
                            size_t count) {
  vfloat sum = weights[0] * values[0];
#pragma GCC unroll 4
  for (size_t k = 1; k < count; k++)
    sum += weights[k] * values[k * pitch];
  return sum;
}

/* Four modes go through each stage together, since one alone is a long chain of dependent steps. */
ARKLT_INLINE vfloat row_cost(const vfloat *row, size_t width, arklt_basis basis,
                             const arklt_rate_table *rates, bool small) {
  const size_t across = (width + 1) / 2;
  rd_sums b = {-(vfloat){0}, -(vfloat){0}, {0}};
  ARKLT_UNROLL
  for (size_t branch = 0; branch < 2; branch++) {
    const size_t parity = branch ^ basis.sum_parity;
    const float *weights = basis.weights + parity * across;
    const size_t modes = (width + 1 - branch) / 2;
    size_t i = 0;
    for (; i + 4 <= modes; i += 4) {
      vfloat c[4] = {0};
#pragma GCC unroll 4
      for (size_t k = 0; k < across; k++) {
        ARKLT_UNROLL
        for (size_t j = 0; j < 4; j++) {
          const vfloat term = weights[2 * (i + j) * across + k] * row[branch * across + k];
          c[j] = k ? c[j] + term : term;
        }
      }
      ARKLT_UNROLL
      for (size_t j = 0; j < 4; j++)
        (small ? add_small_cost : add_cost)(&b, c[j], rates + parity + 2 * (i + j));
    }
    for (; i < modes; i++)
      (small ? add_small_cost
             : add_cost)(&b, product(weights + 2 * i * across, row + branch * across, 1, across),
                         rates + parity + 2 * i);
  }
  return small ? total_small(&b) : total(&b, width);
}

/* Rows of modes, by the work that they need. */
typedef struct {
  uint64_t small;
  uint64_t large;
  vfloat energy; /* of all but the large ones */
} row_kinds;

ARKLT_INLINE row_kinds vertical_pass(arklt_basis basis, size_t columns, size_t height,
                                     const vfloat *restrict folded, vfloat *restrict rows) {
  const size_t down = (height + 1) / 2;
  row_kinds kinds = {0};
  for (size_t mode = 0; mode < height; mode++) {
    const vfloat *branch = folded + (mode % 2 ^ basis.sum_parity) * down * columns;
    vfloat halves[2] = {0};
#pragma GCC unroll 8
    for (size_t x = 0; x < columns; x++) {
      const vfloat value = product(basis.weights + mode * down, branch + x, columns, down);
      rows[mode * columns + x] = value;
      halves[x % 2] += value * value;
    }
    const vfloat energy = (halves[0] + halves[1]) * 0.5F;
    const bool large = !all_below(energy, SMALL_ENERGY);
    kinds.large |= (uint64_t)large << mode;
    kinds.small |= (uint64_t)!all_below(energy, ZERO_ENERGY) << mode;
    kinds.energy += (vfloat)((vint)energy & ((int32_t)large - 1));
  }
  kinds.small &= ~kinds.large;
  return kinds;
}

ARKLT_INLINE vfloat rows_cost(const arklt_search *s, size_t width, const vfloat *rows,
                              uint64_t modes, arklt_basis basis, bool small) {
  vfloat cost = {0};
  for (; modes; modes &= modes - 1) {
    const size_t mode = (size_t)__builtin_ctzll(modes);
    cost +=
        row_cost(rows + mode * (width + width % 2), width, basis, s->rates + mode * width, small);
  }
  return cost;
}

ARKLT_INLINE void search(const arklt_search *s, size_t width, size_t height) {
  vfloat *folded = s->work;
  vfloat *rows = folded + (width + 1) * (height + 1);
  for (size_t place = 0; place < s->count; place += FLOAT_LANES) {
    load_blocks(s, width * height, place, rows);
    fold(rows, width, height, s->scale, folded);
    row_kinds kinds = {0};
    for (size_t c = 0; c < s->candidate_count; c++) {
      const size_t vertical = s->candidates[c] / 16;
      if (c == 0 || vertical != s->candidates[c - 1] / 16U)
        kinds = vertical_pass(s->vertical[vertical], width + width % 2, height, folded, rows);
      const arklt_basis basis = s->horizontal[s->candidates[c] % 16];
      store_float(s->costs + c * s->pitch + place,
                  kinds.energy + rows_cost(s, width, rows, kinds.large, basis, false) +
                      rows_cost(s, width, rows, kinds.small, basis, true));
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
