/* A static Huffman code for each context, made from the fitted tables. */
#include "candidates.h"

#define NODES (2 * ARKLT_TOKENS) /* the tokens, and then the inner nodes */
#define PEEKED 7

typedef struct {
  uint16_t bits;
  uint8_t count;
} code_word;

/* Where the next PEEKED bits lead, and how many of them that takes. */
typedef struct {
  uint8_t node;
  uint8_t count;
} shortcut;

static code_word words[ARKLT_TABLES][ARKLT_TOKENS];
static shortcut shortcuts[ARKLT_TABLES][1 << PEEKED];
static uint8_t children[ARKLT_TABLES][NODES][2];

/* Nodes that are taken or unused have weight 0. Returns NODES if none is left. */
static uint8_t take_lightest(uint32_t weights[NODES], uint32_t *sum) {
  uint8_t found = NODES;
  for (uint8_t i = 0; i < NODES; i++)
    if (weights[i] && (found == NODES || weights[i] < weights[found]))
      found = i;
  *sum += weights[found];
  weights[found] = 0;
  return found;
}

static void build_code(const uint32_t *symbols, size_t table) {
  uint32_t weights[NODES + 1] = {0};
  for (size_t i = 0; i < ARKLT_TOKENS; i++)
    weights[i] = symbols[i] >> 16 || i == ESCAPE_TOKEN ? symbols[i] & UINT16_MAX : 0;
  size_t root = ARKLT_TOKENS - 1;
  while (weights[root] < 1U << ARKLT_ANS_BITS) {
    uint32_t sum = 0;
    root++;
    for (size_t bit = 0; bit < 2; bit++)
      children[table][root][bit] = take_lightest(weights, &sum);
    weights[root] = sum;
  }
  code_word paths[NODES] = {0};
  for (size_t node = root; node >= ARKLT_TOKENS; node--)
    for (uint32_t bit = 0; bit < 2; bit++)
      paths[children[table][node][bit]] = (code_word){
          (uint16_t)(paths[node].bits | bit << paths[node].count), paths[node].count + 1};
  memcpy(words[table], paths, sizeof words[table]);
  for (uint32_t bits = 0; bits < 1U << PEEKED; bits++) {
    shortcut s = {(uint8_t)root, 0};
    for (; s.node >= ARKLT_TOKENS && s.count < PEEKED; s.count++)
      s.node = children[table][s.node][bits >> s.count & 1];
    shortcuts[table][bits] = s;
  }
}

static void prepare(const arklt_lane_tables *tables) {
  for (size_t table = 0; table < ARKLT_TABLES; table++)
    build_code(tables->encode[table], table);
}

static size_t encode(const arklt_ans_queue *queue, uint8_t *bytes, size_t room) {
  (void)room;
  bit_stream s = {0};
  s.bytes = bytes;
  for (size_t i = 0; i < queue->count; i++) {
    const uint16_t *step = queue->steps[i];
    if (queue->raw[i])
      code_raw_step(&s, step, true);
    else
      for (size_t lane = 0; lane < ARKLT_GROUP; lane++) {
        const code_word word = words[step[lane] / ARKLT_TOKENS][step[lane] % ARKLT_TOKENS];
        put_bits(&s, word.bits, word.count);
      }
  }
  return (s.at + 7) / 8;
}

static uint32_t read_token(bit_stream *s, size_t table) {
  shortcut found = shortcuts[table][peek_bits(s, PEEKED)];
  s->at += found.count;
  while (found.node >= ARKLT_TOKENS)
    found.node = children[table][found.node][get_bits(s, 1)];
  return found.node;
}

static size_t decode(const arklt_ans_queue *queue, const uint8_t *bytes, size_t room) {
  (void)room;
  bit_stream s = {.bytes = (uint8_t *)bytes};
  size_t wrong = 0;
  for (size_t i = 0; i < queue->count; i++) {
    const uint16_t *step = queue->steps[i];
    if (queue->raw[i])
      wrong += code_raw_step(&s, step, false);
    else
      for (size_t lane = 0; lane < ARKLT_GROUP; lane++)
        wrong += read_token(&s, step[lane] / ARKLT_TOKENS) != step[lane] % ARKLT_TOKENS;
  }
  return wrong;
}

const candidate huffman_candidate = {"Static Huffman codes", prepare, encode, decode};
