/* The layer under the coder's kernels for vectors of four lanes, in plain C. */
#pragma once

#define LANE_LIST(f) f(0), f(1), f(2), f(3)

typedef int16_t quarter __attribute__((vector_size(8)));

#define floor_of(a) to_float(to_int(a)) /* of sizes, which are not negative */

ARKLT_INLINE vint min_int(vint a, vint b) {
  return select_int(a < b, a, b);
}

ARKLT_INLINE vint max_int(vint a, vint b) {
  return select_int(a > b, a, b);
}

ARKLT_INLINE vfloat min_float(vfloat a, vfloat b) {
  return select_float(a < b, a, b);
}

ARKLT_INLINE vfloat max_float(vfloat a, vfloat b) {
  return select_float(a > b, a, b);
}

/* Adding 1.5 times 2^23 leaves the nearest integer in the mantissa. It is exact below 2^22, and
 * keeps the sign beyond that. */
ARKLT_INLINE vint round_to_int(vfloat a) {
  return max_int((vint)(a + 0x1.8p23F), all_int(0)) - (vint)all_float(0x1.8p23F);
}

/* The sizes of signed levels, capped. */
ARKLT_INLINE vshort magnitude_of(vshort levels) {
  const vshort sign = -(levels >> 15);
  const vshort size = (levels ^ sign) - sign;
  return (size | (vshort)(size > ARKLT_MAX_MAGNITUDE)) & ARKLT_MAX_MAGNITUDE;
}

ARKLT_INLINE vint widen_signed(const void *from) {
  quarter v;
  memcpy(&v, from, sizeof v);
  return __builtin_convertvector(v, vint);
}

ARKLT_INLINE vint widen_unsigned(const void *from) {
  return widen_signed(from) & UINT16_MAX;
}

ARKLT_INLINE vint widen_bytes(const uint8_t *from) {
  return (vint){from[0], from[1], from[2], from[3]};
}

/* Stores a group's values, which fit in 16 signed bits. */
ARKLT_INLINE void store_narrow(void *to, const vint v[PARTS]) {
  ARKLT_UNROLL
  for (size_t i = 0; i < HALVES; i++)
    store_short(
        (int16_t *)to + i * SHORT_LANES,
        __builtin_shufflevector((vshort)v[2 * i], (vshort)v[2 * i + 1], 0, 2, 4, 6, 8, 10, 12, 14));
}

/* Clamps four values of each lane to bytes, and puts them side by side in that lane. */
ARKLT_INLINE vint pack_bytes(const vint x[4]) {
  vword bytes = {0};
  ARKLT_UNROLL
  for (size_t i = 0; i < 4; i++)
    bytes |= (vword)min_int(max_int(x[i], all_int(0)), all_int(UINT8_MAX)) << 8 * i;
  return (vint)bytes;
}

ARKLT_INLINE bool any(vint v) {
  return (v[0] | v[1] | v[2] | v[3]) != 0;
}

ARKLT_INLINE vint gather(const uint32_t *table, vint index) {
  const vword at = (vword)index;
  return (vint)(vword){table[at[0]], table[at[1]], table[at[2]], table[at[3]]};
}

ARKLT_INLINE vint gather_words(const uint32_t *table, const uint16_t *at) {
  return (vint)(vword){table[at[0]], table[at[1]], table[at[2]], table[at[3]]};
}

ARKLT_INLINE vshort look_up(const uint8_t table[16], vshort index) {
  ARKLT_UNROLL
  for (size_t i = 0; i < SHORT_LANES; i++)
    index[i] = table[index[i]];
  return index;
}

ARKLT_INLINE bool all_short(vshort mask) {
  return !any((vint)~mask);
}

/* A gather from a table of ARKLT_LANE_PALETTE values of 32 bits. */
ARKLT_INLINE vfloat pick(const void *table, vint index) {
  uint32_t words[ARKLT_LANE_PALETTE];
  memcpy(words, table, sizeof words);
  return (vfloat)gather(words, index);
}

/* The lower word of each pair in `lower`, beside the upper word of that in `upper`. */
ARKLT_INLINE vshort join_words(vpair lower, vpair upper) {
  return (vshort)((lower & UINT16_MAX) | (upper & ~(uint32_t)UINT16_MAX));
}

/* Finds second[base + first[index]] for the even lanes, and for the odd ones. */
ARKLT_INLINE void gather_twice(const uint8_t *first, vshort index, const uint32_t *second,
                               vshort base, vpair found[2]) {
  ARKLT_UNROLL
  for (size_t parity = 0; parity < 2; parity++) {
    uint32_t words[FLOAT_LANES];
    ARKLT_UNROLL
    for (size_t i = 0; i < FLOAT_LANES; i++)
      words[i] = second[(size_t)base[2 * i + parity] + first[index[2 * i + parity]]];
    found[parity] = (vpair){words[0], words[1], words[2], words[3]};
  }
}

/* Gives each masked lane in turn the next 16-bit word, and the others 0. */
ARKLT_INLINE vshort take_words(const arklt_lane_tables *tables, vshort mask, const uint8_t **at) {
  (void)tables;
  vshort words = {0};
  ARKLT_UNROLL
  for (size_t i = 0; i < SHORT_LANES; i++) {
    uint16_t word;
    memcpy(&word, *at, sizeof word);
    words[i] = word;
    *at += mask[i] & 2;
  }
  return words & mask;
}

/* The reverse: puts the low words of the masked lanes before `*at`. It may spoil the 16 bytes
 * before `*at`. */
ARKLT_INLINE void emit(const arklt_lane_tables *tables, vint x, vint mask, uint8_t **at) {
  (void)tables;
  ARKLT_UNROLL
  for (size_t i = FLOAT_LANES; i-- > 0;) {
    const uint16_t word = (uint16_t)x[i];
    memcpy(*at - sizeof word, &word, sizeof word);
    *at -= mask[i] & 2;
  }
}
