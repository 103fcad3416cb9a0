/* The context of a symbol, which is the size of a weighted sum of the magnitudes around it, and the
 * quantisers that go by it. */
#pragma once

#include "kernels/coder/lanes.h"

/* Where a slot's terms lie for the first group of a row, and their weights. */
typedef struct {
  const uint16_t *near[2];
  const uint16_t *ring[4];
  const uint16_t *sides[2];
  const uint16_t *above;
  const uint16_t *onward[2];
  const uint16_t *luma;
  const uint16_t *sibling;
  const uint16_t *recent;
  vshort weights[ARKLT_TERMS];
} context_terms;

/* The blocks' own magnitudes and those beside them have `pitch`. The others are the row's, from
 * lane `first` on. */
ARKLT_INLINE context_terms find_terms(const arklt_lane_row *row, const arklt_context_rule *rule,
                                      const uint16_t *own, const uint16_t *sides, size_t pitch,
                                      size_t first, const uint16_t *recent) {
  const size_t at = rule->slot * row->pitch + first;
  context_terms t = {.above = row->above + at,
                     .luma = row->luma ? row->luma + at : NULL,
                     .sibling = row->luma ? row->sibling + at : NULL,
                     .recent = recent};
  ARKLT_UNROLL
  for (size_t i = 0; i < ARKLT_TERMS; i++)
    t.weights[i] = all_pairs(rule->weights[i]);
  ARKLT_UNROLL
  for (size_t i = 0; i < 2; i++) {
    t.near[i] = own + rule->near[i] * pitch;
    t.sides[i] = sides + rule->near[i] * pitch;
    t.ring[i] = own + rule->ring[i] * pitch;
    t.ring[i + 2] = own + rule->ring[i + 2] * pitch;
    t.onward[i] = row->above + rule->onward[i] * row->pitch + first;
  }
  return t;
}

ARKLT_INLINE vshort both_sides(const uint16_t *at) {
  return load_short(at - 1) + load_short(at + 1);
}

ARKLT_INLINE vshort weighted_sum(const context_terms *t, size_t x) {
  const vshort *w = t->weights;
  const vshort near = load_short(t->near[0] + x) + load_short(t->near[1] + x);
  const vshort ring = load_short(t->ring[0] + x) + load_short(t->ring[1] + x) +
                      load_short(t->ring[2] + x) + load_short(t->ring[3] + x);
  const vshort sides = both_sides(t->sides[0] + x) + both_sides(t->sides[1] + x);
  const vshort onward = load_short(t->onward[0] + x) + load_short(t->onward[1] + x);
  vshort sum = w[ARKLT_TERM_BIAS] + near * w[ARKLT_TERM_NEAR] + ring * w[ARKLT_TERM_RING] +
               load_short(t->recent + x) * w[ARKLT_TERM_RECENT] + sides * w[ARKLT_TERM_SIDES] +
               load_short(t->above + x) * w[ARKLT_TERM_ABOVE] +
               both_sides(t->above + x) * w[ARKLT_TERM_CORNERS] + onward * w[ARKLT_TERM_ONWARD];
  if (t->luma)
    sum += load_short(t->luma + x) * w[ARKLT_TERM_LUMA] +
           load_short(t->sibling + x) * w[ARKLT_TERM_SIBLING];
  return sum;
}

/* Two contexts to an octave of the sum. Converting 16 bits to float is exact, and leaves the
 * position of the leading 1 and the bit after it side by side. */
ARKLT_INLINE vshort context_of(vshort sums) {
  const vpair even = float_bits(every_other(sums, 0));
  const vpair odd = float_bits(every_other(sums, 1));
  return less_or_zero((vshort)(even >> 22 | odd >> 22 << 16), (vshort){0} + 254);
}

ARKLT_INLINE void find_contexts(const context_terms *t, size_t x, uint16_t contexts[ARKLT_GROUP]) {
  ARKLT_UNROLL
  for (size_t i = 0; i < ARKLT_GROUP; i += SHORT_LANES)
    store_short(contexts + i, context_of(weighted_sum(t, x + i)));
}

/* Sums a group's magnitudes over the two diagonals before `diagonal`. */
ARKLT_INLINE void sum_recent(const arklt_context_rule *rules, size_t diagonal,
                             const uint16_t *magnitudes, size_t pitch, uint16_t *recent) {
  vshort sums[HALVES] = {0};
  const size_t end = arklt_first_rule(diagonal);
  for (size_t i = arklt_first_rule(diagonal > 3 ? diagonal - 2 : 1); i < end; i++) {
    ARKLT_UNROLL
    for (size_t h = 0; h < HALVES; h++)
      sums[h] += load_short(magnitudes + rules[i].slot * pitch + h * SHORT_LANES);
  }
  ARKLT_UNROLL
  for (size_t h = 0; h < HALVES; h++)
    store_short(recent + h * SHORT_LANES, sums[h]);
}

/* The price of an error of one step squared, against rate. Uniform quantisation at a high rate
 * trades the two at 12 / (2 ln 2) = 8.7 bits. */
#define DISTORTION_PRICE (9.0F * ARKLT_PRICE_UNIT)

/* What the quick quantiser adds to a size before rounding down. It is less where levels are
 * expected to be small, since a larger one costs more bits there. */
ARKLT_INLINE vfloat rounding_in(vint context) {
  return min_float(max_float(to_float(context) * 0.025F, all_float(0.2F)), all_float(0.46F));
}

/* The exact quantiser: of the two magnitudes around `size`, the one that costs less in rate and
 * distortion. Adds that cost to `total`. */
ARKLT_INLINE vint cheapest_magnitude(const arklt_lane_tables *tables, vint table, vfloat size,
                                     vfloat *total) {
  const vint floor = to_int(size);
  const vfloat rest = size - to_float(floor);
  const vint prices =
      gather(tables->prices[0],
             table * ARKLT_PRICED_LEVELS + min_int(floor, all_int(ARKLT_PRICED_LEVELS - 1)));
  const vfloat down = to_float(prices & UINT16_MAX) + rest * rest * DISTORTION_PRICE;
  const vfloat up = to_float(prices >> 16) + (1 - rest) * (1 - rest) * DISTORTION_PRICE;
  *total += min_float(down, up);
  return floor - (up < down);
}
