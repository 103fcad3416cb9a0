/* Chooses each block's pair of rho by rate and distortion.
 *
 * The block is first coded under the palette's first pair, as a guess. Other pairs are then
 * estimated under that guess's contexts, with prices drawn as straight lines, which needs no
 * look-ups. The best few may go on to be priced exactly, each under the contexts that its own
 * levels make. */
#include "kernels/coder/context.h"
#include "kernels/coder/passes.h"

#define GUESS_ROUNDING 0.33F
#define MAX_KEY_COST 8e6F

/* Magnitudes of a group as [mode][lane], with a lane to spare on each side. */
#define GUESS_PITCH (2 * ARKLT_GROUP)
typedef struct {
  _Alignas(ARKLT_CACHE_LINE) uint16_t room[(ARKLT_MODES + 1) * GUESS_PITCH];
} guess;
#define MAGNITUDES(of) ((of)->room + ARKLT_GROUP)

/* Its prices count in squared steps. */
typedef struct {
  vfloat rounding;
  vfloat first; /* the price of 1 over that of 0, less `slope` */
  vfloat slope;
} tariff;

/* A block's sums of magnitudes along each direction, by which its choice is coded. */
typedef struct {
  vint sums[2];
} activity;

typedef struct {
  const arklt_lane_search *search;
  const arklt_context_rule *rules;
  size_t lane; /* of the row, where the group starts */
  uint32_t extent;
  size_t count; /* of the modes up to the extent */
  guess first;
  activity activities[PARTS];         /* of that guess */
  tariff tariffs[PARTS][ARKLT_MODES]; /* by slot */
} group_search;

ARKLT_INLINE vfloat size_at(const float *values, size_t slot) {
  return abs_float(load_float(VALUE(values, slot)));
}

ARKLT_INLINE void store_magnitudes(uint16_t *to, const vint sizes[PARTS]) {
  vshort packed[HALVES];
  store_narrow(packed, sizes);
  ARKLT_UNROLL
  for (size_t i = 0; i < HALVES; i++)
    store_short(to + i * SHORT_LANES, magnitude_of(packed[i]));
}

ARKLT_INLINE void add_activity(activity *a, size_t slot, vint magnitudes) {
  a->sums[0] += magnitudes & -(slot % SIDE > 0);
  a->sums[1] += magnitudes & -(slot >= SIDE);
}

/* The outer lanes stand in for the neighbours in other groups. */
static void make_guess(group_search *g, const arklt_group *coefficients) {
  activity activities[PARTS] = {0};
  memset(g->first.room, 0, (GUESS_PITCH + ARKLT_GROUP) * sizeof *g->first.room);
  for (size_t i = 0; i < g->count; i++) {
    const size_t slot = g->rules[i].slot;
    vint sizes[PARTS];
    ARKLT_UNROLL
    for (size_t p = 0; p < PARTS; p++) {
      sizes[p] = to_int(size_at(coefficients->at[0] + p * FLOAT_LANES, slot) + GUESS_ROUNDING);
      add_activity(&activities[p], slot, sizes[p]);
    }
    uint16_t *at = MAGNITUDES(&g->first) + slot * GUESS_PITCH;
    store_magnitudes(at, sizes);
    at[-1] = at[0];
    at[ARKLT_GROUP] = at[ARKLT_GROUP - 1];
  }
  memcpy(g->activities, activities, sizeof activities);
}

ARKLT_INLINE void contexts_under(const group_search *g, size_t rule, const guess *own,
                                 const uint16_t *recent, uint16_t contexts[ARKLT_GROUP]) {
  const context_terms terms = find_terms(g->search->row, &g->rules[rule], MAGNITUDES(own),
                                         MAGNITUDES(&g->first), GUESS_PITCH, g->lane, recent);
  find_contexts(&terms, 0, contexts);
}

static void find_tariffs(group_search *g) {
  uint16_t recent[ARKLT_GROUP];
  for (size_t diagonal = 1; diagonal <= g->extent; diagonal++) {
    sum_recent(g->rules, diagonal, MAGNITUDES(&g->first), GUESS_PITCH, recent);
    for (size_t i = arklt_first_rule(diagonal); i < arklt_first_rule(diagonal + 1); i++) {
      uint16_t contexts[ARKLT_GROUP];
      contexts_under(g, i, &g->first, recent, contexts);
      ARKLT_UNROLL
      for (size_t p = 0; p < PARTS; p++) {
        const vint line = gather_words(g->search->row->tables->tariffs +
                                           (size_t)g->rules[i].family * ARKLT_CONTEXTS,
                                       contexts + p * FLOAT_LANES);
        g->tariffs[p][g->rules[i].slot] =
            (tariff){rounding_in(widen_unsigned(contexts + p * FLOAT_LANES)),
                     to_float((line & UINT16_MAX) - (line >> 16)) * (1 / DISTORTION_PRICE),
                     to_float(line >> 16) * (1 / DISTORTION_PRICE)};
      }
    }
  }
}

/* The modes past the extent are lost whole, and so is what the level leaves of the first. */
ARKLT_INLINE vfloat dropped_energy(const group_search *g, const float *values) {
  vfloat sums[2] = {0};
  for (size_t i = g->count; i < ARKLT_MODES; i++) {
    const vfloat value = load_float(VALUE(values, g->rules[i].slot));
    const vfloat sum = sums[0] + value * value;
    sums[0] = sums[1];
    sums[1] = sum;
  }
  return sums[0] + sums[1];
}

/* What coding a coefficient costs beyond dropping it. */
ARKLT_INLINE vfloat add_estimate(vfloat total, const tariff *t, vfloat value) {
  const vfloat size = abs_float(value);
  const vfloat level = floor_of(size + t->rounding);
  return total +
         (level * (level - 2 * size + t->slope) + min_float(level, all_float(1)) * t->first);
}

/* Estimates a pair on values that are already transformed vertically. The transform
 * keeps energy, so only the coded modes have to be formed. Taking off the level changes the energy
 * by the square of its distance from the block's `mean`. */
static vfloat estimate(const group_search *g, size_t part, const basis *horizontal,
                       const basis *vertical, const float *half, vfloat mean) {
  const vfloat *weights = horizontal->at;
  vfloat level = {0};
  vfloat totals[2] = {0};
  for (size_t v = 0; v < SIDE && v <= g->extent; v++) {
    vfloat x[SIDE];
    ARKLT_UNROLL
    for (size_t i = 0; i < SIDE; i++)
      x[i] = load_float(VALUE(half, v * SIDE + i));
    vfloat leak = v % 2 ? all_float(0) : level * vertical->at[ARKLT_FLAT_WEIGHTS + v / 2];
    ARKLT_UNROLL
    for (size_t h = 0; h < SIDE; h++) {
      if (v + h > g->extent)
        break;
      const vfloat *from = x + h % 2 * 4;
      vfloat value = from[0] * weights[4 * h] + from[1] * weights[4 * h + 1] +
                     from[2] * weights[4 * h + 2] + from[3] * weights[4 * h + 3];
      if (h == 0 && v == 0) {
        level = to_float(
            round_to_int(value / (vertical->at[ARKLT_FLAT_WEIGHTS] * weights[ARKLT_FLAT_WEIGHTS])));
        leak = level * vertical->at[ARKLT_FLAT_WEIGHTS];
        continue;
      }
      if (h % 2 == 0)
        value -= leak * weights[ARKLT_FLAT_WEIGHTS + h / 2];
      totals[h % 2] = add_estimate(totals[h % 2], &g->tariffs[part][v * SIDE + h], value);
    }
  }
  return (totals[0] + totals[1] + (level - mean) * (level - mean)) * DISTORTION_PRICE;
}

ARKLT_INLINE vfloat entry_price(const group_search *g, const activity *a, size_t direction,
                                vint entries) {
  return to_float(
      gather(g->search->prices[direction][0],
             entries * ARKLT_ACTIVITY_CLASSES - ARKLT_ACTIVITY_CLASS(a->sums[direction])));
}

/* A key holds a cost above a choice, so that a list stays sorted by minima and maxima alone. */
ARKLT_INLINE void insert_key(vint keys[][PARTS], size_t count, size_t part, vfloat cost,
                             vint choice) {
  const vfloat bounded =
      max_float(min_float(cost, all_float(MAX_KEY_COST)), all_float(-MAX_KEY_COST));
  vint key = to_int(bounded) * 256 + choice;
  for (size_t i = 0; i < count; i++) {
    const vint lower = min_int(key, keys[i][part]);
    key = max_int(key, keys[i][part]);
    keys[i][part] = lower;
  }
}

/* As a first coefficient. */
ARKLT_INLINE vfloat block_mean(const float *folded) {
  vfloat sum = {0};
  ARKLT_UNROLL
  for (size_t i = 0; i < 16; i++)
    sum += load_float(VALUE(folded, i / 4 * SIDE + i % 4));
  return sum / SIDE;
}

/* Lists the `count` best pairs. For one alone, only the best horizontal entry under the first
 * vertical one is tried with the others. */
static void rank_pairs(const group_search *g, const float *folded, size_t part, size_t count,
                       vint keys[][PARTS]) {
  const arklt_lane_bases *bases = g->search->bases;
  const vfloat mean = block_mean(folded);
  arklt_group half;
  basis b[2];
  vfloat base = {0};
  for (size_t i = 0; i < count; i++)
    keys[i][part] = all_int(INT32_MAX);
  for (uint32_t v = 0; v < bases->count; v++) {
    const vfloat price = entry_price(g, &g->activities[part], 1, all_int(v));
    const bool settled = v > 0 && count == 1;
    pick_basis(bases, 1, all_int(v), &b[1]);
    vertical_pass(&b[1], folded, half.at[0]);
    for (uint32_t h = 0; h < (settled ? 1 : bases->count); h++) {
      const vint entries = settled ? keys[0][part] & 15 : all_int(h);
      if (!settled || v == 1)
        pick_basis(bases, 0, entries, &b[0]);
      const vfloat cost = estimate(g, part, &b[0], &b[1], half.at[0], mean) +
                          entry_price(g, &g->activities[part], 0, entries) + price;
      base = h || v ? base : cost;
      insert_key(keys, count, part, cost - base, entries + (int32_t)(v << 4));
    }
  }
}

/* The cost of the modes under the choices in `keys`, and of those choices. */
static void price_exactly(const group_search *g, const arklt_group *coefficients,
                          const vint keys[PARTS], vfloat costs[PARTS]) {
  guess own;
  activity activities[PARTS] = {0};
  uint16_t recent[ARKLT_GROUP];
  vfloat totals[PARTS] = {0};
  memset(MAGNITUDES(&own), 0, sizeof recent);
  for (size_t diagonal = 1; diagonal <= g->extent; diagonal++) {
    sum_recent(g->rules, diagonal, MAGNITUDES(&own), GUESS_PITCH, recent);
    for (size_t i = arklt_first_rule(diagonal); i < arklt_first_rule(diagonal + 1); i++) {
      const arklt_context_rule *rule = &g->rules[i];
      uint16_t contexts[ARKLT_GROUP];
      vint levels[PARTS];
      contexts_under(g, i, &own, recent, contexts);
      ARKLT_UNROLL
      for (size_t p = 0; p < PARTS; p++) {
        const vfloat size = size_at(coefficients->at[0] + p * FLOAT_LANES, rule->slot);
        levels[p] = cheapest_magnitude(g->search->row->tables,
                                       widen_unsigned(contexts + p * FLOAT_LANES) +
                                           rule->family * ARKLT_CONTEXTS,
                                       size, &totals[p]);
        add_activity(&activities[p], rule->slot, levels[p]);
      }
      store_magnitudes(MAGNITUDES(&own) + rule->slot * GUESS_PITCH, levels);
    }
  }
  for (size_t p = 0; p < PARTS; p++)
    costs[p] = totals[p] +
               dropped_energy(g, coefficients->at[0] + p * FLOAT_LANES) * DISTORTION_PRICE +
               entry_price(g, &activities[p], 0, keys[p] & 15) +
               entry_price(g, &activities[p], 1, keys[p] >> 4 & 15);
}

ARKLT_INLINE void store_choices(uint8_t *to, const vint keys[PARTS]) {
  int32_t lanes[ARKLT_GROUP];
  memcpy(lanes, keys, sizeof lanes);
  for (size_t i = 0; i < ARKLT_GROUP; i++)
    to[i] = (uint8_t)lanes[i];
}

/* Leaves the winners in keys[0]. */
static void judge_finalists(const group_search *g, const arklt_group *folded, size_t count,
                            vint keys[][PARTS]) {
  vfloat best[PARTS] = {0};
  for (size_t i = 0; i < count; i++) {
    uint8_t choices[ARKLT_GROUP];
    arklt_group coefficients;
    vfloat costs[PARTS];
    store_choices(choices, keys[i]);
    ARKLT_FOR_SET(arklt_lane_block).forward(g->search->bases, choices, folded, &coefficients);
    price_exactly(g, &coefficients, keys[i], costs);
    for (size_t p = 0; p < PARTS; p++) {
      keys[0][p] = select_int(costs[p] < best[p], keys[i][p], keys[0][p]);
      best[p] = i ? min_float(costs[p], best[p]) : costs[p];
    }
  }
}

static void choose(const arklt_lane_search *search, size_t group, const arklt_group *folded,
                   uint8_t *choices) {
  arklt_group coefficients;
  memset(choices, 0, ARKLT_GROUP);
  ARKLT_FOR_SET(arklt_lane_block).forward(search->bases, choices, folded, &coefficients);
  group_search g;
  g.search = search;
  g.rules = search->row->rules;
  g.lane = group * ARKLT_GROUP;
  g.extent = ARKLT_FOR_SET(arklt_lane_block).extent(&coefficients);
  g.count = arklt_first_rule(g.extent + 1);
  if (g.extent == 0)
    return;
  make_guess(&g, &coefficients);
  find_tariffs(&g);
  const size_t pairs = (size_t)search->bases->count * search->bases->count;
  const size_t count = search->finalists < pairs ? search->finalists : pairs;
  vint keys[ARKLT_MAX_FINALISTS][PARTS] = {0};
  for (size_t part = 0; part < PARTS; part++)
    rank_pairs(&g, &folded->at[0][part * FLOAT_LANES], part, count, keys);
  if (count > 1)
    judge_finalists(&g, folded, count, keys);
  store_choices(choices, keys[0]);
}

const struct arklt_lane_choice_kernels ARKLT_FOR_SET(arklt_lane_choice) = {choose};
