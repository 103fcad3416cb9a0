/* The cost of coding blocks under each of many pairs of transforms.
 *
 * Each lane holds a block of its own, so both passes are plain vector arithmetic. The butterflies
 * are done once, and the vertical pass once for all the candidates that share it. The energy of a
 * row of modes does not depend on the horizontal transform, and bounds its levels under all of
 * them: most rows are skipped or take the short way. */
#include "kernels/analysis/price.h"
#include "kernels/cells.h"

#define ROOT_HALF 0.70710678F
#define SQUARE(x) ((x) * (x))

/* Energies below which every level is 0, or within the table. */
#define QUIET_ENERGY SQUARE(1 - ARKLT_PRICED_ROUNDING)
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
    ARKLT_UNROLL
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
  ARKLT_UNROLL
  for (size_t k = 1; k < count; k++)
    sum += weights[k] * values[k * pitch];
  return sum;
}

ARKLT_INLINE vfloat row_cost(const vfloat *row, size_t width, arklt_basis basis,
                             const arklt_prices *prices, bool small) {
  const size_t across = (width + 1) / 2;
  const size_t first_modes[2] = {basis.sum_parity, !basis.sum_parity};
  bill b = {-(vfloat){0}, -(vfloat){0}, {0}};
  ARKLT_UNROLL
  for (size_t branch = 0; branch < 2; branch++) {
    ARKLT_UNROLL
    for (size_t i = 0; i < (width + 1 - branch) / 2; i++) {
      const size_t mode = first_modes[branch] + 2 * i;
      const vfloat c = product(basis.weights + mode * across, row + branch * across, 1, across);
      (small ? charge_small : charge)(&b, c, prices + mode);
    }
  }
  return small ? total_small(&b) : total(&b, width);
}

/* The candidates `first` to `end`, which share their vertical transform. */
ARKLT_INLINE void try_candidates(const arklt_search *s, size_t width, size_t height,
                                 const vfloat *folded, size_t first, size_t end, float *costs) {
  const size_t columns = (width + 1) / 2 * 2;
  const size_t down = (height + 1) / 2;
  const arklt_basis vertical = s->vertical[s->candidates[first] / 16];
  vfloat sums[16];
  vfloat shared = {0};
  for (size_t c = first; c < end; c++)
    sums[c - first] = shared;
  for (size_t mode = 0; mode < height; mode++) {
    const vfloat *branch = folded + (mode % 2 ^ vertical.sum_parity) * down * columns;
    const arklt_prices *prices = s->prices + mode * width;
    vfloat row[ARKLT_MAX_SEARCH_SIZE];
    vfloat energy = {0};
    ARKLT_UNROLL
    for (size_t x = 0; x < columns; x++) {
      row[x] = product(vertical.weights + mode * down, branch + x, columns, down);
      energy += row[x] * row[x];
    }
    energy *= 0.5F;
    if (!all_below(energy, SMALL_ENERGY)) {
      for (size_t c = first; c < end; c++)
        sums[c - first] +=
            row_cost(row, width, s->horizontal[s->candidates[c] % 16], prices, false);
      continue;
    }
    shared += energy;
    if (!all_below(energy, QUIET_ENERGY))
      for (size_t c = first; c < end; c++)
        sums[c - first] += row_cost(row, width, s->horizontal[s->candidates[c] % 16], prices, true);
  }
  for (size_t c = first; c < end; c++)
    store_float(costs + c * s->pitch, sums[c - first] + shared);
}

ARKLT_INLINE void search(const arklt_search *s, size_t width, size_t height) {
  vfloat *samples = s->work;
  vfloat *folded = samples + width * height;
  for (size_t place = 0; place < s->count; place += FLOAT_LANES) {
    load_blocks(s, width * height, place, samples);
    fold(samples, width, height, s->scale, folded);
    for (size_t first = 0, end = 0; first < s->candidate_count; first = end) {
      while (end < s->candidate_count && s->candidates[end] / 16 == s->candidates[first] / 16)
        end++;
      try_candidates(s, width, height, folded, first, end, s->costs + place);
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
                                    const arklt_prices *prices) {
  const size_t whole = count / FLOAT_LANES;
  bill b = {0};
  charge(&b, load_rest(values + whole * FLOAT_LANES, count % FLOAT_LANES) * scale, prices);
  for (size_t i = 0; i < whole; i++)
    charge(&b, load_float(values + i * FLOAT_LANES) * scale, prices);
  return sum_of_lanes(total(&b, whole + 1));
}
