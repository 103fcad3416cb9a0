/* One step of the lane scheme: a level in each of sixteen lanes, to rANS symbols or from them. */
#pragma once

#include "kernels/coder/context.h"

#define ESCAPE_START 0 /* the escape stands first in every distribution */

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
  vshort high[HALVES]; /* the upper and the lower 16 bits of the states */
  vshort low[HALVES];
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
ARKLT_INLINE void write_large_levels(coder *c, size_t family, const uint16_t *contexts,
                                     const vint levels[PARTS]) {
  vint symbols[PARTS];
  vint bits[PARTS];
  vint raw = {0};
  ARKLT_UNROLL
  for (size_t p = 0; p < PARTS; p++) {
    const vint context = widen_unsigned(contexts + p * FLOAT_LANES);
    const vint shift = shift_of(context);
    const vint raised = levels[p] + (all_int(1) << shift >> 1);
    const vint token = min_int((raised >> shift) + ARKLT_TOKENS / 2, all_int(ARKLT_TOKENS - 1));
    symbols[p] =
        (context + (int32_t)family * ARKLT_CONTEXTS) * ARKLT_TOKENS + max_int(token, all_int(0));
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

ARKLT_INLINE void write_levels(coder *c, size_t family, const uint16_t *contexts,
                               const vint levels[PARTS]) {
  vshort narrow_levels[HALVES];
  store_narrow(narrow_levels, levels);
  vshort plain = ~(vshort){0};
  ARKLT_UNROLL
  for (size_t i = 0; i < HALVES; i++)
    plain &= (vshort)((vlevel)look_up(c->tables->plain_bounds[family],
                                      load_short(contexts + i * SHORT_LANES) >> 1) >
                      (vlevel)magnitude_of(narrow_levels[i]));
  if (__builtin_expect(!all_short(plain), false)) {
    write_large_levels(c, family, contexts, levels);
    return;
  }
  uint16_t *step = next_step(&c->queue, false);
  const uint16_t zero = (uint16_t)(family * ARKLT_CONTEXTS * ARKLT_TOKENS + ARKLT_TOKENS / 2);
  ARKLT_UNROLL
  for (size_t i = 0; i < HALVES; i++)
    store_short(step + i * SHORT_LANES,
                load_short(contexts + i * SHORT_LANES) * ARKLT_TOKENS + narrow_levels[i] + zero);
}

/* The last words are read from a padded copy, and reading past them is only noted. */
static inline const uint8_t *reach_tail(arklt_ans_reader *reader, const uint8_t *at) {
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

ARKLT_INLINE void check_words(coder *c) {
  if (__builtin_expect(c->at > c->reader->safe, false))
    c->at = reach_tail(c->reader, c->at);
}

/* Sets half of the states, and gives each that is below the low bound the next word. */
ARKLT_INLINE void refill(coder *c, size_t half, const vpair states[2]) {
  const vpair masks[] = {(vpair)((vsigned)states[0] < ARKLT_ANS_LOW),
                         (vpair)((vsigned)states[1] < ARKLT_ANS_LOW)};
  const vshort mask = join_words(masks[0], masks[1]);
  const vshort low = lower_words(states[0], states[1]);
  c->high[half] = upper_words(states[0], states[1]) | (low & mask);
  c->low[half] = (low & ~mask) | take_words(c->tables, mask, &c->at);
}

/* The states of the even or the odd lanes. */
ARKLT_INLINE vpair whole_states(const coder *c, size_t half, size_t parity) {
  const vpair low = (vpair)c->low[half];
  const vpair high = (vpair)c->high[half];
  return (vpair)(parity ? upper_words(low, high) : lower_words(low, high));
}

ARKLT_INLINE void read_raw_bits(coder *c, const uint16_t *contexts, vshort levels[HALVES]) {
  check_words(c);
  ARKLT_UNROLL
  for (size_t half = 0; half < HALVES; half++) {
    const vshort escaped = (vshort)((vlevel)levels[half] == ARKLT_ESCAPE);
    const vshort shifts = less_or_zero(load_short(contexts + half * SHORT_LANES),
                                       (vshort){0} + (ARKLT_FIRST_SHIFTED_CONTEXT - 2)) >>
                          1;
    const vshort counts = shifts | (escaped & ARKLT_RAW_BITS);
    vpair states[2];
    vpair values[2];
    vpair units[2];
    ARKLT_UNROLL
    for (size_t parity = 0; parity < 2; parity++) {
      const vpair x = whole_states(c, half, parity);
      const vpair count = every_other(counts, parity);
      const vpair spare = ARKLT_RAW_BITS - count;
      const vpair rest = x & (ARKLT_ANS_LOW - 1);
      values[parity] = rest >> spare;
      units[parity] = ((vpair){0} + 1) << count;
      states[parity] = (((x >> ARKLT_RAW_BITS) - values[parity]) << spare) + rest;
    }
    refill(c, half, states);
    const vshort unit = lower_words(units[0], units[1]);
    const vshort value = lower_words(values[0], values[1]);
    levels[half] = levels[half] * unit + (value ^ (unit >> 1 & escaped)) - (unit >> 1);
  }
}

ARKLT_INLINE void read_levels(coder *c, size_t family, const uint16_t *contexts,
                              vshort levels[HALVES]) {
  const uint32_t *symbols = c->tables->decode[family * ARKLT_CONTEXTS];
  const uint8_t *owners = c->tables->owners + (family * ARKLT_CONTEXTS << ARKLT_ANS_BITS);
  vpair raw = {0};
  check_words(c);
  ARKLT_UNROLL
  for (size_t half = 0; half < HALVES; half++) {
    vpair entries[2];
    vpair states[2];
    const vshort context = load_short(contexts + half * SHORT_LANES);
    const vshort slot = c->low[half] & ((1 << ARKLT_ANS_BITS) - 1);
    gather_twice(owners, context << ARKLT_ANS_BITS | slot, symbols, context * ARKLT_TOKENS,
                 entries);
    ARKLT_UNROLL
    for (size_t parity = 0; parity < 2; parity++) {
      const vpair entry = entries[parity];
      states[parity] = (entry & 0xfff) * (whole_states(c, half, parity) >> ARKLT_ANS_BITS) +
                       (every_other(slot, parity) - (entry >> 12 & 0x7ff));
    }
    refill(c, half, states);
    const vshort tops = upper_words(entries[0], entries[1]);
    levels[half] = (vshort)((vlevel)tops >> 8);
    raw |= (vpair)tops;
  }
  if (__builtin_expect(!all_short((vshort)(((vshort)raw & ARKLT_TAKES_RAW_BITS >> 16) == 0)),
                       false))
    read_raw_bits(c, contexts, levels);
}

ARKLT_INLINE vint quantize(const coder *c, const float *coefficients, size_t family, vint context) {
  const vfloat value = load_float(coefficients);
  if (c->source == QUICK_QUANTIZER)
    return to_int((vfloat)((vint)rounding_in(context) | ((vint)value & INT32_MIN)) + value);
  const vint sign = (vint)value >> 31;
  const vint table = context + (int32_t)family * ARKLT_CONTEXTS;
  return (cheapest_magnitude(c->tables, table, abs_float(value), &(vfloat){0}) ^ sign) - sign;
}
