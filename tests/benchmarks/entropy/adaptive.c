/* Adaptive arithmetic coding with sixteen symbols, of the kind that AV1 uses. A token's size is
 * coded in parts of up to 15, and its sign is a plain bit. The models start from the fitted tables.
 */
#include "candidates.h"

#include <stdlib.h>

#define SYMBOLS 16
#define TOP INT16_MAX
#define RATE 8 /* of adaptation, as a shift */
#define ESCAPE_SIZE (ARKLT_TOKENS / 2)

typedef int16_t shorts __attribute__((vector_size(16)));

/* Where each symbol's share ends, out of TOP. */
typedef union {
  shorts halves[2];
  int16_t ends[SYMBOLS];
} distribution;

static distribution first_models[ARKLT_TABLES][2]; /* [table][for the later parts] */
static distribution certain[SYMBOLS];              /* what each symbol moves a model toward */

static void fill(distribution *d, const uint32_t weights[SYMBOLS]) {
  uint32_t total = 0;
  for (size_t i = 0; i < SYMBOLS; i++)
    total += weights[i];
  for (uint32_t i = 0, sum = 0; i < SYMBOLS; i++) {
    sum += weights[i];
    d->ends[i] = (int16_t)(sum * (TOP - SYMBOLS) / total + i + 1);
  }
}

static void prepare(const arklt_lane_tables *tables) {
  for (size_t table = 0; table < ARKLT_TABLES; table++) {
    uint32_t weights[2][SYMBOLS] = {0};
    for (int token = -ESCAPE_SIZE; token < ESCAPE_SIZE; token++) {
      const uint32_t symbol = tables->encode[table][ESCAPE_SIZE + token];
      const uint32_t frequency = symbol >> 16 || token == -ESCAPE_SIZE ? symbol & UINT16_MAX : 0;
      for (int rest = abs(token); rest >= 0; rest -= SYMBOLS - 1)
        weights[rest < abs(token)][rest < SYMBOLS ? rest : SYMBOLS - 1] += frequency;
    }
    for (size_t i = 0; i < 2; i++)
      fill(&first_models[table][i], weights[i]);
  }
  for (size_t symbol = 0; symbol < SYMBOLS; symbol++) {
    uint32_t weights[SYMBOLS] = {0};
    weights[symbol] = 1;
    fill(&certain[symbol], weights);
  }
}

/* The number of shares that end at or before `target`. */
ARKLT_RANGE_INLINE uint32_t find_symbol(const distribution *d, int16_t target) {
  const shorts passed = -(d->halves[0] <= target) - (d->halves[1] <= target);
  uint64_t words[2];
  memcpy(words, &passed, sizeof words);
  return (uint32_t)((words[0] + words[1]) * 0x0001000100010001U >> 48);
}

ARKLT_RANGE_INLINE uint32_t code_symbol(arklt_range_coder *coder, distribution *d, uint32_t symbol,
                                        bool writing) {
  const uint32_t unit = coder->range >> 15;
  if (!writing)
    symbol = find_symbol(d, (int16_t)(coder->value / unit));
  const uint32_t start = symbol ? (uint32_t)d->ends[symbol - 1] : 0;
  if (writing)
    arklt_range_add(coder, start * unit);
  else
    coder->value -= start * unit;
  for (coder->range = unit * ((uint32_t)d->ends[symbol] - start); coder->range < 1U << 24;
       coder->range <<= 8)
    arklt_range_shift(coder, writing);
  for (size_t i = 0; i < 2; i++)
    d->halves[i] += (((certain[symbol].halves[i] - d->halves[i]) >> (RATE - 1)) + 1) >> 1;
  return symbol;
}

ARKLT_RANGE_INLINE int32_t code_token(arklt_range_coder *coder, bit_stream *plain,
                                      distribution models[2], int32_t token, bool writing) {
  uint32_t size = 0;
  for (uint32_t part = SYMBOLS - 1; part == SYMBOLS - 1; size += part) {
    const uint32_t rest = (uint32_t)abs(token) - size;
    part = code_symbol(coder, &models[size > 0], rest < SYMBOLS ? rest : SYMBOLS - 1, writing);
  }
  if (!writing)
    return get_bits(plain, size > 0) ? -(int32_t)size : (int32_t)size;
  put_bits(plain, token<0, size> 0);
  return token;
}

/* The plain bits take the second half of the room. */
ARKLT_RANGE_INLINE size_t code(const arklt_ans_queue *queue, const uint8_t *bytes, size_t room,
                               bool writing) {
  distribution models[ARKLT_TABLES][2];
  memcpy(models, first_models, sizeof models);
  arklt_range_coder coder = arklt_range_start(bytes, room / 2, writing);
  bit_stream plain = {.bytes = (uint8_t *)bytes + room / 2};
  size_t wrong = 0;
  for (size_t i = 0; i < queue->count; i++) {
    const uint16_t *step = queue->steps[i];
    if (queue->raw[i])
      wrong += code_raw_step(&plain, step, writing);
    else
      for (size_t lane = 0; lane < ARKLT_GROUP; lane++) {
        const int32_t token = step[lane] % ARKLT_TOKENS - ESCAPE_SIZE;
        wrong +=
            code_token(&coder, &plain, models[step[lane] / ARKLT_TOKENS], token, writing) != token;
      }
  }
  return writing ? arklt_range_finish(&coder) + (plain.at + 7) / 8 : wrong;
}

static size_t encode(const arklt_ans_queue *queue, uint8_t *bytes, size_t room) {
  return code(queue, bytes, room, true);
}

static size_t decode(const arklt_ans_queue *queue, const uint8_t *bytes, size_t room) {
  return code(queue, bytes, room, false);
}

const candidate adaptive_candidate = {"Adaptive arithmetic coding of 16 symbols", prepare, encode,
                                      decode};
