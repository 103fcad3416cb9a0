/* Other entropy coders for the symbols that the lane scheme gives to rANS. */
#pragma once

#include "entropy/lanes.h"

#include <string.h>

#define ESCAPE_TOKEN 0 /* the index of the escape in a table of ARKLT_TOKENS */

/* A decoder is handed each symbol's table and each count of raw bits, from `queue`. It returns the
 * number of symbols that differ from those there. */
typedef struct {
  const char *name;
  void (*prepare)(const arklt_lane_tables *tables);
  size_t (*encode)(const arklt_ans_queue *queue, uint8_t *bytes, size_t room);
  size_t (*decode)(const arklt_ans_queue *queue, const uint8_t *bytes, size_t room);
} candidate;

extern const candidate adaptive_candidate;
extern const candidate huffman_candidate;

/* Plain bits, the lowest first. Eight bytes after the last must be writable. */
typedef struct {
  uint8_t *bytes;
  size_t at; /* in bits */
  uint64_t pending;
} bit_stream;

static inline void put_bits(bit_stream *s, uint32_t value, uint32_t count) {
  const size_t held = s->at % 8;
  s->pending |= (uint64_t)value << held;
  memcpy(s->bytes + s->at / 8, &s->pending, sizeof s->pending);
  s->pending >>= (held + count) / 8 * 8;
  s->at += count;
}

static inline uint32_t peek_bits(const bit_stream *s, uint32_t count) {
  uint32_t word;
  memcpy(&word, s->bytes + s->at / 8, sizeof word);
  return word >> s->at % 8 & ((1U << count) - 1);
}

static inline uint32_t get_bits(bit_stream *s, uint32_t count) {
  const uint32_t value = peek_bits(s, count);
  s->at += count;
  return value;
}

/* Writes or reads a step of raw bits, and returns the number of lanes that were read wrong. */
static inline size_t code_raw_step(bit_stream *s, const uint16_t *step, bool writing) {
  size_t wrong = 0;
  for (size_t lane = 0; lane < ARKLT_GROUP; lane++) {
    const uint32_t count = ARKLT_RAW_BITS - (uint32_t)__builtin_ctz(step[lane]);
    const uint32_t value = (uint32_t)step[lane] >> (16 - count);
    if (writing)
      put_bits(s, value, count);
    else
      wrong += get_bits(s, count) != value;
  }
  return wrong;
}
