/* The layer under the coder's kernels for vectors of four lanes: NEON, or else plain C. */
#pragma once

#define LANE_LIST(f) f(0), f(1), f(2), f(3)

typedef int16_t quarter __attribute__((vector_size(8)));

#ifdef WITH_NEON
#define min_int(a, b) ((vint)vminq_s32((int32x4_t)(a), (int32x4_t)(b)))
#define max_int(a, b) ((vint)vmaxq_s32((int32x4_t)(a), (int32x4_t)(b)))
#define min_float(a, b) ((vfloat)vminq_f32((float32x4_t)(a), (float32x4_t)(b)))
#define max_float(a, b) ((vfloat)vmaxq_f32((float32x4_t)(a), (float32x4_t)(b)))
#define floor_of(a) ((vfloat)vrndmq_f32((float32x4_t)(a)))
#define round_to_int(a) ((vint)vcvtnq_s32_f32((float32x4_t)(a)))
#else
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

/* Adding 1.5 times 2^23 leaves the nearest integer in the mantissa. It is exact below 2^22. */
ARKLT_INLINE vint round_to_int(vfloat a) {
  return (vint)((vword)(a + 0x1.8p23F) - (vword)all_float(0x1.8p23F));
}
#endif

/* The sizes of signed levels, capped. */
ARKLT_INLINE vshort magnitude_of(vshort levels) {
#ifdef WITH_NEON
  return (vshort)vminq_s16(vabsq_s16((int16x8_t)levels), vdupq_n_s16(ARKLT_MAX_MAGNITUDE));
#else
  const vshort sign = -(levels >> 15);
  const vshort size = (levels ^ sign) - sign;
  return (size | (vshort)(size > ARKLT_MAX_MAGNITUDE)) & ARKLT_MAX_MAGNITUDE;
#endif
}

ARKLT_INLINE vint widen_signed(const void *from) {
  quarter v;
  memcpy(&v, from, sizeof v);
#ifdef WITH_NEON
  return (vint)vmovl_s16((int16x4_t)v);
#else
  return __builtin_convertvector(v, vint);
#endif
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
#ifdef WITH_NEON
  const uint8x16_t order = {0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15};
  const int16x8_t low = vqmovn_high_s32(vqmovn_s32((int32x4_t)x[0]), (int32x4_t)x[1]);
  const int16x8_t high = vqmovn_high_s32(vqmovn_s32((int32x4_t)x[2]), (int32x4_t)x[3]);
  return (vint)vqtbl1q_u8(vqmovun_high_s16(vqmovun_s16(low), high), order);
#else
  vword bytes = {0};
  ARKLT_UNROLL
  for (size_t i = 0; i < 4; i++)
    bytes |= (vword)min_int(max_int(x[i], all_int(0)), all_int(UINT8_MAX)) << 8 * i;
  return (vint)bytes;
#endif
}

ARKLT_INLINE bool any(vint v) {
#ifdef WITH_NEON
  return vmaxvq_u32((uint32x4_t)v) != 0;
#else
  return (v[0] | v[1] | v[2] | v[3]) != 0;
#endif
}

ARKLT_INLINE vint gather(const uint32_t *table, vint index) {
  const vword at = (vword)index;
  return (vint)(vword){table[at[0]], table[at[1]], table[at[2]], table[at[3]]};
}

ARKLT_INLINE vint gather_words(const uint32_t *table, const uint16_t *at) {
  return (vint)(vword){table[at[0]], table[at[1]], table[at[2]], table[at[3]]};
}

ARKLT_INLINE vshort look_up(const uint8_t table[16], vshort index) {
#ifdef WITH_NEON
  return (vshort)vqtbl1q_u8(vld1q_u8(table), (uint8x16_t)(index | 0x8000));
#else
  ARKLT_UNROLL
  for (size_t i = 0; i < SHORT_LANES; i++)
    index[i] = table[index[i]];
  return index;
#endif
}

ARKLT_INLINE bool all_short(vshort mask) {
  return !any((vint)~mask);
}

/* A gather from a table of ARKLT_LANE_PALETTE values of 32 bits. */
ARKLT_INLINE vfloat pick(const void *table, vint index) {
#ifdef WITH_NEON
  return (vfloat)vqtbl2q_u8(vld1q_u8_x2((const uint8_t *)table),
                            (uint8x16_t)(index * 0x04040404 + 0x03020100));
#else
  uint32_t words[ARKLT_LANE_PALETTE];
  memcpy(words, table, sizeof words);
  return (vfloat)gather(words, index);
#endif
}

#ifdef WITH_NEON
ARKLT_INLINE uint32_t lanes_of(vint mask) {
  return vaddvq_u32((uint32x4_t)(mask & (vint){0x101, 0x102, 0x104, 0x108}));
}

#endif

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
#ifdef WITH_NEON
  const vshort bits = {0x101, 0x102, 0x104, 0x108, 0x110, 0x120, 0x140, 0x180};
  const uint32_t lanes = vaddvq_u16((uint16x8_t)(mask & bits)); /* with their count above them */
  const uint8x16_t words = vqtbl1q_u8(vld1q_u8(*at), vld1q_u8(tables->spread[lanes & UINT8_MAX]));
  *at += 2 * (size_t)(lanes >> 8);
  return (vshort)words;
#else
  (void)tables;
  vshort words;
  ARKLT_UNROLL
  for (size_t i = 0; i < SHORT_LANES; i++) {
    uint16_t word;
    memcpy(&word, *at, sizeof word);
    words[i] = word;
    *at += mask[i] & 2;
  }
  return words & mask;
#endif
}

/* The reverse: puts the low words of the masked lanes before `*at`. It may spoil the 16 bytes
 * before `*at`. */
ARKLT_INLINE void emit(const arklt_lane_tables *tables, vint x, vint mask, uint8_t **at) {
#ifdef WITH_NEON
  const uint32_t lanes = lanes_of(mask);
  const uint8x8_t indices = vld1_u8(tables->pack[lanes & 15]);
  const uint8x8_t control = (uint8x8_t)(vget_high_u16(vmovl_u8(indices)) * 0x404 + 0x100);
  vst1_u8(*at - 8, vqtbl1_u8((uint8x16_t)x, control));
  *at -= 2 * (size_t)(lanes >> 8);
#else
  (void)tables;
  ARKLT_UNROLL
  for (size_t i = FLOAT_LANES; i-- > 0;) {
    const uint16_t word = (uint16_t)x[i];
    memcpy(*at - sizeof word, &word, sizeof word);
    *at -= mask[i] & 2;
  }
#endif
}
