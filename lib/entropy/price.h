/* What symbols cost, in ARKLT_PRICE_UNIT to the bit, for an encoder's decisions. */
#pragma once

#include "entropy/range.h"
#include "kernels/coder/coder.h"

/* Of a symbol whose chance is `frequency` in 2^`bits`. The logarithm comes from repeated squaring.
 */
static inline uint32_t arklt_price(uint32_t frequency, uint32_t bits) {
  uint32_t logarithm = 31 - (uint32_t)__builtin_clz(frequency);
  uint64_t mantissa = (uint64_t)frequency << (30 - logarithm);
  for (uint32_t unit = 1; unit < ARKLT_PRICE_UNIT; unit *= 2) {
    mantissa = mantissa * mantissa >> 30;
    logarithm = 2 * logarithm + (uint32_t)(mantissa >> 31);
    mantissa >>= mantissa >> 31;
  }
  return bits * ARKLT_PRICE_UNIT - logarithm;
}

/* Of what arklt_range_unary() would write with the same arguments. */
static inline uint32_t arklt_unary_price(const arklt_bit_model *models, uint32_t count,
                                         uint32_t max, uint32_t value) {
  uint32_t price = 0;
  for (uint32_t i = 0; i <= value && i < max; i++) {
    const uint32_t zero = models[i < count ? i : count - 1].zero;
    price += arklt_price(i < value ? (1U << 16) - zero : zero, 16);
  }
  return price;
}
