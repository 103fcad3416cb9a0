/* Levels to rANS symbols and back, sixteen blocks at a time.
 *
 * A row is coded mode by mode, each across all the groups that reach it. The contexts of one step
 * then never depend on the step before, so only the rANS states form a chain. */
#include "kernels/coder/step.h"

#define MAX_GROUPS 128         /* in a row of 16,384 samples */
#define LEVEL_ERROR_DIAGONAL 4 /* whose `recent` term the level's error takes */

/* The groups that reach a diagonal. */
typedef struct {
  size_t count;
  uint16_t lanes[MAX_GROUPS]; /* where each starts in the row */
  _Alignas(ARKLT_CACHE_LINE) uint16_t contexts[MAX_GROUPS][ARKLT_GROUP];
  /* By lane of the row: the sums of magnitudes on the last two diagonals, and on this one. */
  uint16_t recent[MAX_GROUPS * ARKLT_GROUP];
  uint16_t last[MAX_GROUPS * ARKLT_GROUP];
  uint16_t current[MAX_GROUPS * ARKLT_GROUP];
} front;

ARKLT_INLINE void code_step(coder *c, const arklt_lane_row *row, arklt_context_rule rule, front *f,
                            size_t i, bool writing) {
  const size_t x = f->lanes[i];
  const size_t at = rule.slot * row->pitch + x;
  vshort narrow_levels[HALVES];
  if (writing) {
    vint levels[PARTS];
    ARKLT_UNROLL
    for (size_t p = 0; p < PARTS; p++) {
      const size_t lane = p * FLOAT_LANES;
      levels[p] = c->source != STORED_LEVELS
                      ? quantize(c, c->coefficients[x / ARKLT_GROUP].at[rule.slot] + lane,
                                 rule.family, widen_unsigned(f->contexts[i] + lane))
                      : widen_signed(row->levels + at + lane);
    }
    write_levels(c, rule.family, f->contexts[i], levels);
    store_narrow(narrow_levels, levels);
  } else {
    read_levels(c, rule.family, f->contexts[i], narrow_levels);
  }
  ARKLT_UNROLL
  for (size_t half = 0; half < HALVES; half++) {
    const size_t lane = half * SHORT_LANES;
    const vshort magnitude = magnitude_of(narrow_levels[half]);
    store_short(row->levels + at + lane, narrow_levels[half]);
    store_short(row->magnitudes + at + lane, magnitude);
    store_short(f->current + x + lane, load_short(f->current + x + lane) + magnitude);
  }
}

ARKLT_INLINE context_terms slot_terms(const arklt_lane_row *row, const arklt_context_rule *rule,
                                      const front *f) {
  return find_terms(row, rule, row->magnitudes, row->magnitudes, row->pitch, 0, f->recent);
}

/* A loop of its own has registers enough for all the terms. */
__attribute__((noinline)) static void find_slot_contexts(const arklt_lane_row *row,
                                                         const arklt_context_rule *rule, front *f) {
  const context_terms terms = slot_terms(row, rule, f);
  const size_t count = f->count;
  for (size_t i = 0; i < count; i++)
    find_contexts(&terms, f->lanes[i], f->contexts[i]);
}

/* A reader mostly waits for its states, and finds the next group's contexts meanwhile. */
ARKLT_INLINE void code_slot(coder *c, const arklt_lane_row *given, const arklt_context_rule *rule,
                            front *f, bool writing) {
  const size_t count = f->count;
  if (count == 0)
    return;
  const context_terms terms = slot_terms(given, rule, f);
  if (writing)
    find_slot_contexts(given, rule, f);
  else
    find_contexts(&terms, f->lanes[0], f->contexts[0]);
  const arklt_lane_row row = *given;
  const arklt_context_rule own = *rule;
  for (size_t i = 0; i < count; i++) {
    if (!writing && i + 1 < count)
      find_contexts(&terms, f->lanes[i + 1], f->contexts[i + 1]);
    code_step(c, &row, own, f, i, writing);
  }
}

/* Moves the front on to `diagonal`. */
ARKLT_INLINE void advance(const arklt_lane_row *row, size_t diagonal, front *f) {
  size_t count = 0;
  for (size_t group = 0; group < row->groups; group++) {
    f->lanes[count] = (uint16_t)(group * ARKLT_GROUP);
    count += row->extents[group] >= diagonal;
    ARKLT_UNROLL
    for (size_t lane = 0; lane < ARKLT_GROUP; lane += SHORT_LANES) {
      const size_t x = group * ARKLT_GROUP + lane;
      const vshort current = diagonal > 1 ? load_short(f->current + x) : (vshort){0};
      store_short(f->recent + x, diagonal > 1 ? load_short(f->last + x) + current : current);
      store_short(f->last + x, current);
      store_short(f->current + x, (vshort){0});
    }
  }
  f->count = count;
}

ARKLT_INLINE void code_modes(coder *c, const arklt_lane_row *row, front *f, bool writing) {
  for (size_t diagonal = 1; diagonal <= ARKLT_LAST_DIAGONAL; diagonal++) {
    advance(row, diagonal, f);
    if (f->count == 0)
      break;
    for (size_t i = arklt_first_rule(diagonal); i < arklt_first_rule(diagonal + 1); i++)
      code_slot(c, row, &row->rules[i], f, writing);
  }
}

ARKLT_INLINE void code_errors(coder *c, const arklt_lane_row *row, front *f, bool writing) {
  advance(row, 0, f);
  for (size_t x = 0; x < row->groups * ARKLT_GROUP; x += ARKLT_GROUP)
    sum_recent(row->rules, LEVEL_ERROR_DIAGONAL, row->magnitudes + x, row->pitch, f->recent + x);
  code_slot(c, row, &row->rules[ARKLT_MODES - 1], f, writing);
}

ARKLT_INLINE void queue_modes_from(const arklt_lane_row *row, const arklt_group *coefficients,
                                   level_source source, arklt_ans_queue *queue) {
  coder c = {row->tables, coefficients, source, .queue = *queue};
  front f;
  code_modes(&c, row, &f, true);
  queue->count = c.queue.count;
}

static void queue_modes(const arklt_lane_row *row, const arklt_group *coefficients, bool exact,
                        arklt_ans_queue *queue) {
  if (exact)
    queue_modes_from(row, coefficients, EXACT_QUANTIZER, queue);
  else
    queue_modes_from(row, coefficients, QUICK_QUANTIZER, queue);
}

static void queue_errors(const arklt_lane_row *row, arklt_ans_queue *queue) {
  coder c = {row->tables, .queue = *queue};
  front f;
  code_errors(&c, row, &f, true);
  queue->count = c.queue.count;
}

static void read_row(const arklt_lane_row *row, arklt_ans_reader *reader) {
  coder c = {row->tables, .reader = reader, .at = reader->at};
  front f;
  ARKLT_UNROLL
  for (size_t half = 0; half < HALVES; half++) {
    c.low[half] = load_short(reader->states[0] + half * SHORT_LANES);
    c.high[half] = load_short(reader->states[1] + half * SHORT_LANES);
  }
  code_modes(&c, row, &f, false);
  code_errors(&c, row, &f, false);
  ARKLT_UNROLL
  for (size_t half = 0; half < HALVES; half++) {
    store_short(reader->states[0] + half * SHORT_LANES, c.low[half]);
    store_short(reader->states[1] + half * SHORT_LANES, c.high[half]);
  }
  reader->at = c.at;
}

/* The quotient is below 2^20, so in float it is off by under 0.25. Rounding it from half a unit
 * lower gives it or one less, and the remainder tells which. */
ARKLT_INLINE vint encode_symbols(const arklt_lane_tables *tables, vint x, vint symbols,
                                 int32_t precision, uint8_t **at) {
  const vint frequency = symbols & UINT16_MAX;
  const vfloat reciprocal = 1 / to_float(frequency);
  const vint kept = frequency > x >> (31 - precision);
  emit(tables, x, ~kept, at);
  x = select_int(kept, x, x >> 16);
  const vint quotient = to_int(to_float(x) * reciprocal - 0.5F);
  const vint rest = x - quotient * frequency;
  return (quotient << precision) + (symbols >> 16) + rest +
         ((rest >= frequency) & ((1 << precision) - frequency));
}

/* Raw bits are a symbol too: one of 2^count, equally likely. The 1 after them is its frequency. */
ARKLT_INLINE void encode_step(const arklt_lane_tables *tables, const uint16_t *step, bool raw,
                              vint states[PARTS], uint8_t **at) {
  ARKLT_UNROLL
  for (size_t i = 1; i <= PARTS; i++) {
    const size_t p = PARTS - i;
    const vint bits = widen_unsigned(step + p * FLOAT_LANES);
    const vint symbols = raw ? (bits & -bits) | (bits & (bits - 1)) << 15
                             : gather_words(tables->encode[0], step + p * FLOAT_LANES);
    states[p] =
        encode_symbols(tables, states[p], symbols, raw ? ARKLT_RAW_BITS : ARKLT_ANS_BITS, at);
  }
}

static uint8_t *flush(const arklt_lane_tables *tables, const arklt_ans_queue *given,
                      const uint8_t *limit, uint8_t *end) {
  const arklt_ans_queue queue = *given;
  vint states[PARTS];
  ARKLT_UNROLL
  for (size_t p = 0; p < PARTS; p++)
    states[p] = all_int(ARKLT_ANS_LOW);
  for (size_t i = queue.count; i-- > 0;) {
    if (end - limit < (ptrdiff_t)(2 * sizeof states))
      return NULL;
    if (queue.raw[i])
      encode_step(tables, queue.steps[i], true, states, &end);
    else
      encode_step(tables, queue.steps[i], false, states, &end);
  }
  if (end - limit < (ptrdiff_t)sizeof states)
    return NULL;
  end -= sizeof states;
  ARKLT_UNROLL
  for (size_t p = 0; p < PARTS; p++)
    store_int(end + p * VECTOR_BYTES, states[p]);
  return end;
}

static void classify(const arklt_lane_row *row, uint16_t *classes) {
  for (size_t x = 0; x < row->groups * ARKLT_GROUP; x += SHORT_LANES) {
    const size_t extent = row->extents[x / ARKLT_GROUP];
    const uint16_t *magnitudes = row->magnitudes + x;
    vshort inner = {0};
    vshort edges[2] = {0};
    for (size_t i = 1; i < 8 && i <= extent; i++) {
      edges[0] += load_short(magnitudes + i * row->pitch);
      edges[1] += load_short(magnitudes + 8 * i * row->pitch);
      for (size_t h = 1; h < 8; h++)
        inner += load_short(magnitudes + (8 * i + h) * row->pitch);
    }
    const vlevel sums[] = {(vlevel)(inner + edges[0]), (vlevel)(inner + edges[1])};
    store_short(classes + x,
                (vshort)(-ARKLT_ACTIVITY_CLASS(sums[0]) | -ARKLT_ACTIVITY_CLASS(sums[1]) * 256 |
                         ((sums[0] | sums[1]) == 0)));
  }
}

ARKLT_INLINE void gather_luma_group(const uint16_t *first, const uint16_t *second, size_t x,
                                    bool pairs, uint16_t *luma) {
  vint sums[PARTS];
  ARKLT_UNROLL
  for (size_t p = 0; p < PARTS; p++) {
    const size_t lane = x + p * FLOAT_LANES;
    const vint two = pairs ? load_int(first + 2 * lane) + load_int(second + 2 * lane)
                           : (widen_unsigned(first + lane) + widen_unsigned(second + lane)) * 2;
    sums[p] = (two & UINT16_MAX) + (two >> 16);
  }
  store_narrow(luma + x, sums);
}

static void gather_luma(const arklt_lane_row *row, const uint16_t *first, const uint16_t *second,
                        bool pairs, uint16_t *luma) {
  for (size_t group = 0; group < row->groups; group++) {
    const size_t count = arklt_first_rule(row->extents[group] + 1U);
    for (size_t i = 0; i <= count; i++) {
      const size_t at = (i < count ? row->rules[i].slot : ARKLT_LEVEL_ERROR) * row->pitch;
      gather_luma_group(first + at, second + at, group * ARKLT_GROUP, pairs, luma + at);
    }
  }
}

const struct arklt_lane_entropy_kernels ARKLT_FOR_SET(arklt_lane_entropy) = {
    queue_modes, queue_errors, flush, read_row, classify, gather_luma};
