/* The small loops around the search: statistics of blocks, and the minimum of many costs. */
#include "kernels/analysis/lanes.h"

#define LOG_RUN 1024

static void measure(const float *block, size_t size, float *sum, float *squares) {
  const size_t whole = size - size % FLOAT_LANES;
  vfloat sums = load_rest(block + whole, size - whole);
  vfloat energy = sums * sums;
  for (size_t i = 0; i < whole; i += FLOAT_LANES) {
    const vfloat x = load_float(block + i);
    sums += x;
    energy += x * x;
  }
  *sum = sum_of_lanes(sums);
  *squares = sum_of_lanes(energy);
}

ARKLT_INLINE void survey_blocks(const float *blocks, size_t size, size_t count, float limit,
                                float *energies, uint32_t *lengths) {
  const size_t whole = size - size % FLOAT_LANES;
  for (size_t block = 0; block < count; block++, blocks += size) {
    vfloat energy = {0};
    vfloat max = {0};
    uint32_t length = (uint32_t)size;
    if (whole < size) {
      const vfloat x = load_rest(blocks + whole, size - whole);
      energy = max = x * x;
      length = all_lanes(max <= limit) ? (uint32_t)whole : length;
    }
    vint small = max <= limit;
#pragma GCC unroll 8
    for (size_t i = whole; i > 0; i -= FLOAT_LANES) {
      const vfloat x = load_float(blocks + i - FLOAT_LANES);
      energy += x * x;
      small &= x * x <= limit;
      length -= all_lanes(small) * FLOAT_LANES;
    }
    energies[block] = sum_of_lanes(energy);
    lengths[block] = length;
  }
}

static void survey(const float *blocks, size_t size, size_t count, float limit, float *energies,
                   uint32_t *lengths) {
  if (size == 64)
    survey_blocks(blocks, 64, count, limit, energies, lengths);
  else
    survey_blocks(blocks, size, count, limit, energies, lengths);
}

static void count_levels(const float *values, size_t count, float scale,
                         uint32_t (*counts)[ARKLT_RATE_LEVELS]) {
  for (size_t first = 0; first < count; first += FLOAT_LANES) {
    const size_t lanes = count - first < FLOAT_LANES ? count - first : FLOAT_LANES;
    const vfloat x =
        lanes < FLOAT_LANES ? load_rest(values + first, lanes) : load_float(values + first);
    const vint levels = __builtin_convertvector(
        vmin(vabs(x) * scale + ARKLT_SEARCH_ROUNDING, ARKLT_RATE_LEVELS - 1), vint);
    ARKLT_UNROLL
    for (size_t lane = 0; lane < lanes; lane++)
      counts[first + lane][levels[lane]]++;
  }
}

/* Up to two vectors of blocks, from `first` on. */
ARKLT_INLINE void improve_some(const arklt_contest *c, size_t first, size_t count) {
  vfloat best[2] = {0};
  vfloat chosen[2] = {0};
  memcpy(best, c->best + first, count * sizeof(float));
  memcpy(chosen, c->best_choices + first, count * sizeof(float));
  for (size_t k = 0; k < c->choice_count; k++) {
    const uint8_t choice = c->choices[k];
    ARKLT_UNROLL
    for (size_t i = 0; i < 2; i++) {
      const vfloat cost =
          load_float(c->costs + choice * c->pitch + first + i * FLOAT_LANES) + c->rates[choice];
      const vint better = cost < best[i];
      best[i] = SELECT(better, cost, best[i]);
      chosen[i] = SELECT(better, (vfloat)((vint){0} + choice), chosen[i]);
    }
  }
  memcpy(c->best + first, best, count * sizeof(float));
  memcpy(c->best_choices + first, chosen, count * sizeof(float));
}

static void improve(const arklt_contest *c, size_t first, size_t end) {
  const size_t run = (size_t)2 * FLOAT_LANES;
  for (; first + run <= end; first += run)
    improve_some(c, first, run);
  if (first < end)
    improve_some(c, first, end - first);
}

static float saving(const float *costs, size_t count, float rate, const float *best) {
  const size_t whole = count - count % FLOAT_LANES;
  vfloat sum = {0};
  for (size_t i = 0; i < whole; i += FLOAT_LANES)
    sum += vmax(load_float(best + i) - (load_float(costs + i) + rate), 0);
  float rest = 0;
  for (size_t i = whole; i < count; i++) {
    const float saved = best[i] - (costs[i] + rate);
    rest += saved > 0 ? saved : 0;
  }
  return sum_of_lanes(sum) + rest;
}

/* The bits of a float are its logarithm, apart from a curved error between powers of two. A
 * parabola takes out most of that. NaN and infinity count as one large value. */
ARKLT_INLINE vfloat rough_log2(vfloat x) {
  const vint bits = (vint)vmin(x, 0x1p30F) - 0x3f800000;
  const vfloat fraction = __builtin_convertvector(bits & 0x7fffff, vfloat) * 0x1p-23F;
  return __builtin_convertvector(bits, vfloat) * 0x1p-23F + 0.3466F * fraction * (1 - fraction);
}

static double log_sum(const float *values, size_t count, float scale) {
  const size_t whole = count - count % FLOAT_LANES;
  double total =
      sum_of_lanes(rough_log2(1 + vabs(load_rest(values + whole, count - whole)) * scale));
  for (size_t first = 0; first < whole; first += LOG_RUN) {
    vfloat sum = {0};
    for (size_t i = first; i < whole && i < first + LOG_RUN; i += FLOAT_LANES)
      sum += rough_log2(1 + vabs(load_float(values + i)) * scale);
    total += sum_of_lanes(sum);
  }
  return total;
}

const arklt_choice_kernels ARKLT_FOR_SET(arklt_choice) = {(size_t)4 * FLOAT_LANES,
                                                          ARKLT_FOR_SET(arklt_mixed),
                                                          ARKLT_FOR_SET(arklt_search),
                                                          ARKLT_FOR_SET(arklt_search_fixed),
                                                          ARKLT_FOR_SET(arklt_run_cost),
                                                          measure,
                                                          survey,
                                                          count_levels,
                                                          improve,
                                                          saving,
                                                          log_sum};
