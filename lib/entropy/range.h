/* The adaptive binary range coder of docs/packets.md.
 *
 * One function serves both directions, so that each syntax is written once: it takes the value to
 * write and returns the value that was written or read. `writing` is a constant at each call. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ARKLT_RANGE_INLINE static inline __attribute__((always_inline))

typedef struct {
  uint16_t zero;  /* the chance of a 0, in 1/65536 */
  uint16_t count; /* of the bits seen, up to 96 */
} arklt_bit_model;

/* Bytes past `size` are dropped on writing, and read as 0. */
typedef struct {
  uint8_t *bytes;
  size_t size;
  size_t at;
  uint32_t range;
  uint32_t value; /* writing: the low end of the range; reading: the code, less that end */
} arklt_range_coder;

ARKLT_RANGE_INLINE void arklt_range_shift(arklt_range_coder *coder, bool writing) {
  const bool inside = coder->at < coder->size;
  if (writing && inside)
    coder->bytes[coder->at] = (uint8_t)(coder->value >> 24);
  coder->value = coder->value << 8 | (!writing && inside ? coder->bytes[coder->at] : 0);
  coder->at++;
}

/* A reader never writes through `bytes`. */
static inline arklt_range_coder arklt_range_start(const uint8_t *bytes, size_t size, bool writing) {
  arklt_range_coder coder = {(uint8_t *)bytes, size, 0, UINT32_MAX, 0};
  for (int i = 0; i < 4 && !writing; i++)
    arklt_range_shift(&coder, false);
  return coder;
}

ARKLT_RANGE_INLINE void arklt_range_add(arklt_range_coder *coder, uint32_t amount) {
  if (__builtin_add_overflow(coder->value, amount, &coder->value) && coder->at <= coder->size)
    for (size_t i = coder->at; i > 0 && ++coder->bytes[i - 1] == 0;)
      i--;
}

/* Returns the size of what was written, which is above `size` if it did not fit. */
static inline size_t arklt_range_finish(arklt_range_coder *coder) {
  arklt_range_add(coder, -coder->value & 0xffffff);
  arklt_range_shift(coder, true);
  while (coder->at > 0 && coder->at <= coder->size && !coder->bytes[coder->at - 1])
    coder->at--;
  return coder->at;
}

ARKLT_RANGE_INLINE bool arklt_range_split(arklt_range_coder *coder, uint32_t zero, bool bit,
                                          bool writing) {
  const uint32_t split = (uint32_t)((uint64_t)coder->range * zero >> 16);
  if (writing) {
    arklt_range_add(coder, split & -(uint32_t)bit);
  } else {
    bit = coder->value >= split;
    coder->value -= split & -(uint32_t)bit;
  }
  coder->range = bit ? coder->range - split : split;
  for (; coder->range < 1U << 24; coder->range <<= 8)
    arklt_range_shift(coder, writing);
  return bit;
}

ARKLT_RANGE_INLINE bool arklt_range_bit(arklt_range_coder *coder, arklt_bit_model *model, bool bit,
                                        bool writing) {
  const uint32_t zero = model->zero;
  const uint32_t rate = 4 + model->count / 32U;
  bit = arklt_range_split(coder, zero, bit, writing);
  model->zero = (uint16_t)(bit ? zero - (zero >> rate) : zero + ((UINT16_MAX - zero) >> rate));
  model->count += model->count < 96;
  return bit;
}

/* `count` bits with even chances, the highest first. */
ARKLT_RANGE_INLINE uint64_t arklt_range_bits(arklt_range_coder *coder, uint64_t value,
                                             uint32_t count, bool writing) {
  uint64_t result = 0;
  while (count-- > 0)
    result = result << 1 | arklt_range_split(coder, 1U << 15, value >> count & 1, writing);
  return result;
}

/* A value up to `max` in unary. Bit i takes models[i], or the last of `count` models. */
ARKLT_RANGE_INLINE uint32_t arklt_range_unary(arklt_range_coder *coder, arklt_bit_model *models,
                                              uint32_t count, uint32_t max, uint64_t value,
                                              bool writing) {
  uint32_t i = 0;
  while (i < max && arklt_range_bit(coder, &models[i < count ? i : count - 1], value > i, writing))
    i++;
  return i;
}

static inline void arklt_bit_models_fill(arklt_bit_model *models, size_t count, uint32_t zero) {
  for (size_t i = 0; i < count; i++)
    models[i] = (arklt_bit_model){(uint16_t)zero, 0};
}
