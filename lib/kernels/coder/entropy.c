/* Levels to rANS symbols and back, sixteen blocks at a time.
 *
 * A row is coded mode by mode, each across all the groups that reach it. The contexts of one step
 * then never depend on the step before, so only the rANS states form a chain. */
#include "kernels/coder/context.h"

#define MAX_GROUPS 128         /* in a row of 16,384 samples */
#define LEVEL_ERROR_DIAGONAL 4 /* whose `recent` term the level's error takes */
#define ESCAPE_START 0         /* the escape stands first in every distribution */

typedef enum {
  STORED_LEVELS,
  QUICK_QUANTIZER,
  EXACT_QUANTIZER,
} level_source;

/* One direction of coding. Its members are constants or registers once everything is inlined. */
typedef struct {
  const arklt_lane_tables *tables;
  const arklt_group *coefficients;
  level_source source;
  arklt_ans_queue queue;
  arklt_ans_reader *reader;
  vint states[PARTS];
  const uint8_t *at;
} coder;

ARKLT_INLINE vint shift_of(vint context) {
  return max_int((context - (ARKLT_FIRST_SHIFTED_CONTEXT - 2)) >> 1, all_int(0));
}

ARKLT_INLINE uint16_t *next_step(arklt_ans_queue *queue, bool raw) {
  queue->raw[queue->count] = raw;
  return queue->steps[queue->count++];
}

/* The way for levels that may need raw bits. */
ARKLT_INLINE void write_large_levels(coder *c, const vint tables[PARTS], const vint levels[PARTS]) {
  vint symbols[PARTS];
  vint bits[PARTS];
  vint raw = {0};
  ARKLT_UNROLL
  for (size_t p = 0; p < PARTS; p++) {
    const vint shift = shift_of(tables[p] & (ARKLT_CONTEXTS - 1));
    const vint raised = levels[p] + (all_int(1) << shift >> 1);
    const vint token = min_int((raised >> shift) + ARKLT_TOKENS / 2, all_int(ARKLT_TOKENS - 1));
    symbols[p] = tables[p] * ARKLT_TOKENS + max_int(token, all_int(0));
    const vint escaped = gather(c->tables->encode[0], symbols[p]) >> 16 == ESCAPE_START;
    const vint count = shift | (escaped & ARKLT_RAW_BITS);
    const vword marked = (vword)select_int(escaped, levels[p], raised) * 2 + 1;
    bits[p] = (vint)(marked << (vword)(31 - count)) >> 16;
    raw |= count;
  }
  store_narrow(next_step(&c->queue, false), symbols);
  store_narrow(next_step(&c->queue, true), bits);
  c->queue.count -= !any(raw);
}

ARKLT_INLINE void write_levels(coder *c, size_t family, const vint contexts[PARTS],
                               const vint tables[PARTS], const vint levels[PARTS]) {
  vshort narrow_contexts[HALVES];
  vshort narrow_levels[HALVES];
  store_narrow(narrow_contexts, contexts);
  store_narrow(narrow_levels, levels);
  vshort plain = ~(vshort){0};
  ARKLT_UNROLL
  for (size_t i = 0; i < HALVES; i++)
    plain &= (vshort)((vlevel)look_up(c->tables->plain_bounds[family], narrow_contexts[i] >> 1) >
                      (vlevel)magnitude_of(narrow_levels[i]));
  if (!all_short(plain)) {
    write_large_levels(c, tables, levels);
    return;
  }
  uint16_t *step = next_step(&c->queue, false);
  const uint16_t zero = (uint16_t)(family * ARKLT_CONTEXTS * ARKLT_TOKENS + ARKLT_TOKENS / 2);
  ARKLT_UNROLL
  for (size_t i = 0; i < HALVES; i++)
    store_short(step + i * SHORT_LANES,
                narrow_contexts[i] * ARKLT_TOKENS + narrow_levels[i] + zero);
}

/* The last words are read from a padded copy, and reading past them is only noted. */
static const uint8_t *reach_tail(arklt_ans_reader *reader, const uint8_t *at) {
  if (reader->safe == reader->end) {
    reader->overrun = true;
    return reader->end;
  }
  const size_t size = (size_t)(reader->end - at);
  memset(reader->tail, 0, sizeof reader->tail);
  memcpy(reader->tail, at, size);
  reader->safe = reader->end = reader->tail + size;
  return reader->tail;
}

ARKLT_INLINE void refill_states(coder *c) {
  if (__builtin_expect(c->at > c->reader->safe, false))
    c->at = reach_tail(c->reader, c->at);
  ARKLT_UNROLL
  for (size_t p = 0; p < PARTS; p++)
    c->states[p] = refill(c->tables, c->states[p], &c->at);
}

ARKLT_INLINE void read_levels(coder *c, const vint tables[PARTS], const vint contexts[PARTS],
                              vint levels[PARTS]) {
  vint counts[PARTS];
  vint raw = {0};
  ARKLT_UNROLL
  for (size_t p = 0; p < PARTS; p++) {
    const vint slot = c->states[p] & ((1 << ARKLT_ANS_BITS) - 1);
    const vint entry = gather(c->tables->decode, tables[p] << ARKLT_ANS_BITS | slot);
    c->states[p] = (entry & 0xfff) * (c->states[p] >> ARKLT_ANS_BITS) + (entry >> 12 & 0xfff);
    levels[p] = entry >> 24;
    counts[p] = shift_of(contexts[p]) | ((levels[p] == ARKLT_ESCAPE) & ARKLT_RAW_BITS);
    raw |= counts[p];
  }
  refill_states(c);
  if (!any(raw))
    return;
  ARKLT_UNROLL
  for (size_t p = 0; p < PARTS; p++) {
    const vint x = c->states[p];
    const vint spare = ARKLT_RAW_BITS - counts[p];
    const vint value = (x & (ARKLT_ANS_LOW - 1)) >> spare;
    const vint unit = all_int(1) << counts[p];
    c->states[p] = (x >> ARKLT_RAW_BITS << spare) | (x & ((all_int(1) << spare) - 1));
    levels[p] = select_int(counts[p] == ARKLT_RAW_BITS, (value ^ unit >> 1) - (unit >> 1),
                           levels[p] * unit + value - (unit >> 1));
  }
  refill_states(c);
}

ARKLT_INLINE vint quantize(const coder *c, const float *coefficients, vint table, vint context) {
  const vfloat value = load_float(coefficients);
  if (c->source == QUICK_QUANTIZER)
    return to_int((vfloat)((vint)rounding_in(context) | ((vint)value & INT32_MIN)) + value);
  const vint sign = (vint)value >> 31;
  return (cheapest_magnitude(c->tables, table, abs_float(value), &(vfloat){0}) ^ sign) - sign;
}

ARKLT_INLINE void code_step(coder *c, const arklt_lane_row *row, const context_terms *terms,
                            arklt_context_rule rule, size_t x, bool writing) {
  const size_t at = rule.slot * row->pitch + x;
  vint contexts[PARTS];
  vint tables[PARTS];
  vint levels[PARTS];
  find_contexts(terms, x, contexts);
  ARKLT_UNROLL
  for (size_t p = 0; p < PARTS; p++) {
    tables[p] = contexts[p] + rule.family * ARKLT_CONTEXTS;
    if (writing)
      levels[p] =
          c->source != STORED_LEVELS
              ? quantize(c, c->coefficients[x / ARKLT_GROUP].at[rule.slot] + p * FLOAT_LANES,
                         tables[p], contexts[p])
              : widen_signed(row->levels + at + p * FLOAT_LANES);
  }
  if (writing)
    write_levels(c, rule.family, contexts, tables, levels);
  else
    read_levels(c, tables, contexts, levels);
  store_levels(row->levels + at, row->magnitudes + at, levels);
}

ARKLT_INLINE void code_slot(coder *c, const arklt_lane_row *row, const arklt_context_rule *given,
                            const uint16_t *lanes, size_t count, bool writing) {
  const arklt_context_rule rule = *given;
  const context_terms terms =
      find_terms(row, given, row->magnitudes, row->magnitudes, row->pitch, 0, row->recent);
  for (size_t i = 0; i < count; i++)
    code_step(c, row, &terms, rule, lanes[i], writing);
}

/* Lists the first lanes of the groups that reach `reach`, and sums their recent magnitudes. */
ARKLT_INLINE size_t start_diagonal(const arklt_lane_row *row, size_t diagonal, size_t reach,
                                   uint16_t lanes[MAX_GROUPS]) {
  size_t count = 0;
  for (size_t group = 0; group < row->groups; group++) {
    lanes[count] = (uint16_t)(group * ARKLT_GROUP);
    count += row->extents[group] >= reach;
  }
  for (size_t i = 0; i < count; i++)
    sum_recent(row->rules, diagonal, row->magnitudes + lanes[i], row->pitch,
               row->recent + lanes[i]);
  return count;
}

ARKLT_INLINE void code_modes(coder *c, const arklt_lane_row *row, bool writing) {
  uint16_t lanes[MAX_GROUPS];
  for (size_t diagonal = 1; diagonal <= ARKLT_LAST_DIAGONAL; diagonal++) {
    const size_t count = start_diagonal(row, diagonal, diagonal, lanes);
    if (count == 0)
      break;
    for (size_t i = arklt_first_rule(diagonal); i < arklt_first_rule(diagonal + 1); i++)
      code_slot(c, row, &row->rules[i], lanes, count, writing);
  }
}

ARKLT_INLINE void code_errors(coder *c, const arklt_lane_row *row, bool writing) {
  uint16_t lanes[MAX_GROUPS];
  const size_t count = start_diagonal(row, LEVEL_ERROR_DIAGONAL, 0, lanes);
  code_slot(c, row, &row->rules[ARKLT_MODES - 1], lanes, count, writing);
}

ARKLT_INLINE void queue_modes_from(arklt_lane_row row, const arklt_group *coefficients,
                                   level_source source, arklt_ans_queue *queue) {
  coder c = {row.tables, coefficients, source, .queue = *queue};
  code_modes(&c, &row, true);
  queue->count = c.queue.count;
}

static void queue_modes(const arklt_lane_row *row, const arklt_group *coefficients, bool exact,
                        arklt_ans_queue *queue) {
  if (exact)
    queue_modes_from(*row, coefficients, EXACT_QUANTIZER, queue);
  else
    queue_modes_from(*row, coefficients, QUICK_QUANTIZER, queue);
}

static void queue_errors(const arklt_lane_row *row, arklt_ans_queue *queue) {
  coder c = {row->tables, .queue = *queue};
  code_errors(&c, row, true);
  queue->count = c.queue.count;
}

static void read_row(const arklt_lane_row *given, arklt_ans_reader *reader) {
  const arklt_lane_row row = *given;
  coder c = {row.tables, .reader = reader, .at = reader->at};
  ARKLT_UNROLL
  for (size_t p = 0; p < PARTS; p++)
    c.states[p] = load_int(reader->states + p * FLOAT_LANES);
  code_modes(&c, &row, false);
  code_errors(&c, &row, false);
  ARKLT_UNROLL
  for (size_t p = 0; p < PARTS; p++)
    store_int(reader->states + p * FLOAT_LANES, c.states[p]);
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

static void activity(const arklt_lane_row *row, uint16_t *sums) {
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
    store_short(sums + x, inner + edges[0]);
    store_short(sums + row->pitch + x, inner + edges[1]);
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
    queue_modes, queue_errors, flush, read_row, activity, gather_luma};
