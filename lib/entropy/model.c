/* Builds the kernels' tables from the fitted constants, as docs/packets.md prescribes. */
#include "entropy/model.h"

#include "entropy/price.h"

#include <stdlib.h>
#include <string.h>

#define TOTAL (1U << ARKLT_ANS_BITS)
#define MAX_TOKEN 30
#define TAIL_LENGTH 24 /* the share of each further size halves over so many sizes */

static uint8_t slot_at(int32_t v, int32_t h) {
  return v < 0 || h < 0 || v > 7 || h > 7 ? 0 : (uint8_t)(8 * v + h);
}

static void set_weights(arklt_context_rule *rule, const uint16_t *weights, bool first_row) {
  for (size_t i = 0; i < ARKLT_TERMS; i++)
    rule->weights[i] =
        0x10001U * (uint16_t)(weights[i] + (first_row && i < 2 ? weights[ARKLT_TERMS + i] : 0));
}

static void build_rules(arklt_context_rule *rule, size_t kind, bool first_row) {
  for (int32_t diagonal = 1; diagonal <= (int32_t)ARKLT_LAST_DIAGONAL; diagonal++)
    for (int32_t v = diagonal < 8 ? 0 : diagonal - 7; v <= diagonal && v < 8; v++, rule++) {
      const int32_t h = diagonal - v;
      *rule = (arklt_context_rule){.slot = slot_at(v, h),
                                   .family = (uint8_t)((diagonal > 2) + (diagonal > 5)),
                                   .near = {slot_at(v, h - 1), slot_at(v - 1, h)},
                                   .ring = {slot_at(v - 1, h - 1), slot_at(v, h - 2),
                                            slot_at(v - 2, h), slot_at(v - 1, h + 1)},
                                   .onward = {slot_at(v, h + 1), slot_at(v + 1, h)}};
      set_weights(rule,
                  arklt_context_weights[kind][v == 0   ? h - 1
                                              : h == 0 ? v + 6
                                                       : diagonal + 12],
                  first_row);
    }
  *rule = (arklt_context_rule){
      .slot = ARKLT_LEVEL_ERROR, ARKLT_FAMILIES - 1, {1, 8}, {2, 9, 16, 0}, {1, 8}};
  set_weights(rule, arklt_context_weights[kind][ARKLT_MODE_CLASSES - 1], first_row);
}

/* Fills frequencies[size] for tokens of each size, and returns that of the escape. */
static uint32_t share_out(const uint16_t shape[4], uint32_t frequencies[MAX_TOKEN + 1]) {
  uint32_t rest = TOTAL - shape[0];
  frequencies[0] = shape[0];
  for (uint32_t size = 1; size <= MAX_TOKEN; size++) {
    const uint32_t share =
        size < 3 ? shape[size] : shape[3] * TAIL_LENGTH / (TAIL_LENGTH + size - 3);
    const uint32_t wanted = (rest * share + 256) / 512;
    const uint32_t max = (rest - 1) / 2;
    frequencies[size] = wanted > max ? max : wanted < 1 && max > 0 ? 1 : wanted;
    rest -= 2 * frequencies[size];
  }
  return rest;
}

/* The escape comes first, and then the tokens in rising order. */
static void build_distribution(const uint16_t shape[4], uint32_t *symbols) {
  uint32_t frequencies[MAX_TOKEN + 1];
  const uint32_t escape = share_out(shape, frequencies);
  uint32_t start = escape;
  for (int32_t token = -ARKLT_TOKENS / 2; token < ARKLT_TOKENS / 2; token++) {
    const uint32_t frequency = abs(token) <= MAX_TOKEN ? frequencies[abs(token)] : 0;
    *symbols++ = frequency ? frequency | start << 16 : escape;
    start += frequency;
  }
}

/* The tariff is the line through the prices of 1 and of about twice the context's mean. */
static void build_prices(arklt_lane_tables *tables, size_t table) {
  const uint32_t context = table % ARKLT_CONTEXTS;
  const uint32_t shift =
      context < ARKLT_FIRST_SHIFTED_CONTEXT ? 0 : (context - ARKLT_FIRST_SHIFTED_CONTEXT) / 2 + 1;
  uint32_t prices[ARKLT_PRICED_LEVELS + 1];
  for (uint32_t level = 0; level <= ARKLT_PRICED_LEVELS; level++) {
    const uint32_t token = (level + (1U << shift >> 1)) >> shift;
    const uint32_t symbol =
        tables->encode[table][token <= MAX_TOKEN ? ARKLT_TOKENS / 2 + token : 0];
    prices[level] =
        arklt_price(symbol & UINT16_MAX, ARKLT_ANS_BITS + (symbol >> 16 ? shift : ARKLT_RAW_BITS));
  }
  /* The last entry serves all larger levels, so it favours neither side. */
  prices[ARKLT_PRICED_LEVELS] = prices[ARKLT_PRICED_LEVELS - 1];
  for (size_t level = 0; level < ARKLT_PRICED_LEVELS; level++)
    tables->prices[table][level] = prices[level] | prices[level + 1] << 16;
  const uint32_t span = 1U << (context < 16 ? 0 : context / 2 - 8) >> (context >= 30);
  const uint32_t slope = prices[1 + span] > prices[1] ? (prices[1 + span] - prices[1]) / span : 0;
  const uint32_t first = prices[1] > prices[0] ? prices[1] - prices[0] : 0;
  tables->tariffs[table] = first | slope << 16;
}

/* The escape's slots keep the index 0. */
static void build_decoding(arklt_lane_tables *tables, size_t table) {
  const bool shifted = table % ARKLT_CONTEXTS >= ARKLT_FIRST_SHIFTED_CONTEXT;
  for (int32_t i = 0; i < ARKLT_TOKENS; i++) {
    const uint32_t frequency = tables->encode[table][i] & UINT16_MAX;
    const uint32_t start = tables->encode[table][i] >> 16;
    tables->decode[table][i] = frequency | start << 12 |
                               (shifted || !start ? ARKLT_TAKES_RAW_BITS : 0) |
                               (uint32_t)(start ? i - ARKLT_TOKENS / 2 : ARKLT_ESCAPE) << 24;
    if (start)
      memset(tables->owners + table * TOTAL + start, i, frequency);
  }
}

static uint8_t plain_bound(const arklt_lane_tables *tables, size_t table) {
  uint8_t size = 0;
  while (table % ARKLT_CONTEXTS < ARKLT_FIRST_SHIFTED_CONTEXT && size <= MAX_TOKEN &&
         tables->encode[table][ARKLT_TOKENS / 2 + size] >> 16 &&
         tables->encode[table + 1][ARKLT_TOKENS / 2 + size] >> 16)
    size++;
  return size;
}

static void build_permutations(arklt_lane_tables *tables) {
  memset(tables->spread, 128, sizeof tables->spread);
  for (uint32_t mask = 0; mask < 256; mask++)
    for (uint8_t lane = 0, taken = 0; lane < 8; lane++)
      if (mask >> lane & 1) {
        tables->pack[mask][8 - __builtin_popcount(mask) + taken] = lane;
        for (size_t i = 0; i < 2; i++)
          tables->spread[mask][(size_t)2 * lane + i] = (uint8_t)((size_t)2 * taken + i);
        taken++;
      }
}

arklt_lane_tables *arklt_lane_tables_create(bool decoding) {
  const size_t slots = decoding ? ARKLT_TABLES * TOTAL : 0;
  arklt_lane_tables *tables = calloc(1, sizeof *tables + slots);
  if (!tables)
    return NULL;
  for (size_t i = 0; i < (size_t)2 * ARKLT_PLANE_KINDS; i++)
    build_rules(tables->rules[i / 2][i % 2], i / 2, i % 2);
  for (size_t i = 0; i < ARKLT_TABLES; i++) {
    build_distribution(arklt_token_shapes[i / ARKLT_CONTEXTS][i % ARKLT_CONTEXTS],
                       tables->encode[i]);
    if (decoding)
      build_decoding(tables, i);
    else
      build_prices(tables, i);
  }
  for (size_t i = 0; i < ARKLT_TABLES; i += 2)
    tables->plain_bounds[i / ARKLT_CONTEXTS][i % ARKLT_CONTEXTS / 2] = plain_bound(tables, i);
  for (size_t term = 0; term < ARKLT_PREDICTOR_TERMS; term++)
    for (size_t class = 0; class < ARKLT_PREDICTOR_CLASSES; class ++)
      tables->predictors[term][class] = arklt_predictor_weights[class][term];
  build_permutations(tables);
  return tables;
}
