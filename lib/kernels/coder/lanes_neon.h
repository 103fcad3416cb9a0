/* The layer under the coder's kernels for NEON. lanes_portable.h describes each operation. */
#pragma once

#define LANE_LIST(f) f(0), f(1), f(2), f(3)

#define min_int(a, b) ((vint)vminq_s32(a, b))
#define max_int(a, b) ((vint)vmaxq_s32(a, b))
#define min_float(a, b) ((vfloat)vminq_f32(a, b))
#define max_float(a, b) ((vfloat)vmaxq_f32(a, b))
#define floor_of(a) ((vfloat)vrndmq_f32(a))
#define round_to_int(a) ((vint)vcvtnq_s32_f32(a))
#define join_words(lower, upper) ((vshort)vbslq_u32(vdupq_n_u32(UINT16_MAX), lower, upper))
#define lower_words(even, odd) vtrn1q_u16((vshort)(even), (vshort)(odd))
#define upper_words(even, odd) vtrn2q_u16((vshort)(even), (vshort)(odd))

ARKLT_INLINE vshort magnitude_of(vshort levels) {
  return (vshort)vminq_s16(vabsq_s16((vlevel)levels), vdupq_n_s16(ARKLT_MAX_MAGNITUDE));
}

ARKLT_INLINE vint widen_signed(const void *from) {
  int16x4_t v;
  memcpy(&v, from, sizeof v);
  return vmovl_s16(v);
}

ARKLT_INLINE vint widen_unsigned(const void *from) {
  uint16x4_t v;
  memcpy(&v, from, sizeof v);
  return (vint)vmovl_u16(v);
}

/* Byte `first` of `bytes` in the first lane, and that `step` further on in each next one. */
ARKLT_INLINE vint spread_bytes(uint8x16_t bytes, int32_t first, int32_t step) {
  return (vint)vqtbl1q_u8(bytes, (uint8x16_t)((vint){0, 1, 2, 3} * step + first - 0x100));
}

ARKLT_INLINE vint widen_bytes(const uint8_t *from) {
  uint32_t bytes;
  memcpy(&bytes, from, sizeof bytes);
  return spread_bytes((uint8x16_t)vdupq_n_u32(bytes), 0, 1);
}

ARKLT_INLINE void store_narrow(void *to, const vint v[PARTS]) {
  ARKLT_UNROLL
  for (size_t i = 0; i < HALVES; i++)
    store_short((int16_t *)to + i * SHORT_LANES,
                vuzp1q_u16((vshort)v[2 * i], (vshort)v[2 * i + 1]));
}

/* The loads and stores transpose: x[i] holds sample i of a row of each of four blocks. */
ARKLT_INLINE void load_places(const uint8_t *from, bool bytes, vfloat x[8]) {
  if (bytes) {
    const vword first = (vword)vld1q_u8(from);
    const vword second = (vword)vld1q_u8(from + VECTOR_BYTES);
    const vword halves[2] = {vuzp1q_u32(first, second), vuzp2q_u32(first, second)};
    ARKLT_UNROLL
    for (int32_t i = 0; i < 8; i++)
      x[i] = to_float(spread_bytes((uint8x16_t)halves[i / 4], i % 4, 4));
    return;
  }
  const float32x4x4_t first = vld4q_f32((const void *)from);
  const float32x4x4_t second = vld4q_f32((const void *)(from + sizeof first));
  ARKLT_UNROLL
  for (size_t i = 0; i < 4; i++) {
    x[i] = vuzp1q_f32(first.val[i], second.val[i]);
    x[4 + i] = vuzp2q_f32(first.val[i], second.val[i]);
  }
}

/* Rounds and clamps four vectors, and puts each lane's four bytes side by side. */
ARKLT_INLINE vword pack_bytes(const vfloat x[4]) {
  const uint8x16_t order = {0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15};
  const vshort low = vqmovn_high_u32(vqmovn_u32(vcvtnq_u32_f32(x[0])), vcvtnq_u32_f32(x[1]));
  const vshort high = vqmovn_high_u32(vqmovn_u32(vcvtnq_u32_f32(x[2])), vcvtnq_u32_f32(x[3]));
  return (vword)vqtbl1q_u8(vqmovn_high_u16(vqmovn_u16(low), high), order);
}

ARKLT_INLINE void store_places(uint8_t *to, bool bytes, const vfloat x[8]) {
  if (bytes) {
    const vword halves[2] = {pack_bytes(x), pack_bytes(x + 4)};
    store_int(to, vzip1q_u32(halves[0], halves[1]));
    store_int(to + VECTOR_BYTES, vzip2q_u32(halves[0], halves[1]));
    return;
  }
  float32x4x4_t first;
  float32x4x4_t second;
  ARKLT_UNROLL
  for (size_t i = 0; i < 4; i++) {
    first.val[i] = vzip1q_f32(x[i], x[4 + i]);
    second.val[i] = vzip2q_f32(x[i], x[4 + i]);
  }
  vst4q_f32((void *)to, first);
  vst4q_f32((void *)(to + sizeof first), second);
}

ARKLT_INLINE bool any(vint v) {
  return vgetq_lane_u64((uint64x2_t)vpmaxq_u32((vword)v, (vword)v), 0) != 0;
}

ARKLT_INLINE bool all_short(vshort mask) {
  return vget_lane_u64((uint64x1_t)vmovn_u16(mask), 0) == UINT64_MAX;
}

/* Values cross between the vector and the general registers two at a time. */
ARKLT_INLINE vint from_words(uint64_t a, uint64_t b, uint64_t c, uint64_t d) {
  return (vint)vcombine_u64(vcreate_u64(a | b << 32), vcreate_u64(c | d << 32));
}

ARKLT_INLINE vint gather(const uint32_t *table, vint index) {
  const uint64_t low = vgetq_lane_u64((uint64x2_t)index, 0);
  const uint64_t high = vgetq_lane_u64((uint64x2_t)index, 1);
  return from_words(table[(uint32_t)low], table[low >> 32], table[(uint32_t)high],
                    table[high >> 32]);
}

ARKLT_INLINE vint gather_words(const uint32_t *table, const uint16_t *at) {
  return from_words(table[at[0]], table[at[1]], table[at[2]], table[at[3]]);
}

ARKLT_INLINE void gather_twice(const uint8_t *first, vshort index, const uint32_t *second,
                               vshort base, vpair found[2]) {
  uint32_t words[SHORT_LANES];
  ARKLT_UNROLL
  for (size_t i = 0; i < SHORT_LANES; i++) {
    const size_t shift = i % 4 * 16;
    words[i] = second[(((uint64x2_t)base)[i / 4] >> shift & UINT16_MAX) +
                      first[((uint64x2_t)index)[i / 4] >> shift & UINT16_MAX]];
  }
  found[0] = (vpair)from_words(words[0], words[2], words[4], words[6]);
  found[1] = (vpair)from_words(words[1], words[3], words[5], words[7]);
}

ARKLT_INLINE vshort look_up(const uint8_t table[16], vshort index) {
  return (vshort)vqtbl1q_u8(vld1q_u8(table), (uint8x16_t)(index | 0x8000));
}

ARKLT_INLINE uint8x16_t bytes_of_entries(vint index) {
  return (uint8x16_t)(index * 0x04040404 + 0x03020100);
}

ARKLT_INLINE vfloat pick(const void *table, vint index) {
  return (vfloat)vqtbl2q_u8(vld1q_u8_x2((const uint8_t *)table), bytes_of_entries(index));
}

#define pick_of_four(table, index)                                                                 \
  ((vfloat)vqtbl1q_u8((uint8x16_t)load_float(table), bytes_of_entries(index)))

/* The sum across the lanes gives the mask as bits, and their count above them. */
ARKLT_INLINE vshort take_words(const arklt_lane_tables *tables, vshort mask, const uint8_t **at) {
  const vshort bits = {0x101, 0x102, 0x104, 0x108, 0x110, 0x120, 0x140, 0x180};
  const uint32_t lanes = vaddvq_u16(mask & bits);
  const uint8x16_t words = vqtbl1q_u8(vld1q_u8(*at), vld1q_u8(tables->spread[lanes & UINT8_MAX]));
  *at += 2 * (size_t)(lanes >> 8);
  return (vshort)words;
}

/* For each mask of four lanes, the bytes of their low words, in order and at the end. */
#define PUSH_WORD(bytes, mask, lane)                                                               \
  ((mask) >> (lane)&1 ? (bytes) >> 16 | (UINT64_C(0x100) + UINT64_C(0x404) * (lane)) << 48         \
                      : (bytes))
#define PACKING(m) PUSH_WORD(PUSH_WORD(PUSH_WORD(PUSH_WORD(UINT64_C(0), m, 0), m, 1), m, 2), m, 3)
#define PACKINGS(i)                                                                                \
  PACKING(4 * (i)), PACKING(4 * (i) + 1), PACKING(4 * (i) + 2), PACKING(4 * (i) + 3)

ARKLT_INLINE void emit(const arklt_lane_tables *tables, vint x, vint mask, uint8_t **at) {
  static const uint64_t packings[16] = {LANE_LIST(PACKINGS)};
  (void)tables;
  const uint32_t lanes = vaddvq_u32((vword)mask & (vword){0x201, 0x202, 0x204, 0x208});
  const uint8x8_t words = vqtbl1_u8((uint8x16_t)x, vld1_u8((const uint8_t *)&packings[lanes & 15]));
  memcpy(*at - sizeof words, &words, sizeof words);
  *at -= lanes >> 8;
}
