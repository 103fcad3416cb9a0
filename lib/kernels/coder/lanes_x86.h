/* The layer under the coder's kernels for AVX2 and AVX-512. lanes_portable.h describes each. */
#pragma once

#ifdef ARKLT_SET_AVX512
#define floor_of(a) ((vfloat)_mm512_floor_ps(a))
typedef __m512i native;
typedef __m256i narrow;
#define load_narrow(from) _mm256_loadu_si256((const void *)(from))
#define LANE_LIST(f)                                                                               \
  f(0), f(1), f(2), f(3), f(4), f(5), f(6), f(7), f(8), f(9), f(10), f(11), f(12), f(13), f(14),   \
      f(15)
#else
#define floor_of(a) ((vfloat)_mm256_floor_ps(a))
typedef __m256i native;
typedef __m128i narrow;
#define load_narrow(from) _mm_loadu_si128((const void *)(from))
#define LANE_LIST(f) f(0), f(1), f(2), f(3), f(4), f(5), f(6), f(7)
#endif

#define min_int(a, b) ((vint)SIMD(min_epi32)((native)(a), (native)(b)))
#define max_int(a, b) ((vint)SIMD(max_epi32)((native)(a), (native)(b)))
#define min_float(a, b) ((vfloat)SIMD(min_ps)(a, b))
#define max_float(a, b) ((vfloat)SIMD(max_ps)(a, b))
#define round_to_int(a) ((vint)SIMD(cvtps_epi32)(a))
#define widen_signed(from) ((vint)SIMD(cvtepi16_epi32)(load_narrow(from)))
#define widen_unsigned(from) ((vint)SIMD(cvtepu16_epi32)(load_narrow(from)))

ARKLT_INLINE vshort magnitude_of(vshort levels) {
  return (vshort)_mm256_min_epu16(_mm256_abs_epi16((__m256i)levels),
                                  _mm256_set1_epi16(ARKLT_MAX_MAGNITUDE));
}

ARKLT_INLINE vshort look_up(const uint8_t table[16], vshort index) {
  return (vshort)_mm256_shuffle_epi8(
      _mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)table)), (__m256i)(index | 0x8000));
}

ARKLT_INLINE bool all_short(vshort mask) {
  return _mm256_movemask_epi8((__m256i)mask) == -1;
}

ARKLT_INLINE vshort join_words(vpair lower, vpair upper) {
  return (vshort)_mm256_blend_epi16((__m256i)lower, (__m256i)upper, 0xaa);
}

ARKLT_INLINE vshort take_words(const arklt_lane_tables *tables, vshort mask, const uint8_t **at) {
  const uint32_t lanes =
      (uint32_t)_mm256_movemask_epi8(_mm256_packs_epi16((__m256i)mask, (__m256i){0}));
  const uint32_t first = lanes & UINT8_MAX;
  const __m256i words = _mm256_loadu2_m128i(
      (const void *)(*at + 2 * (size_t)__builtin_popcount(first)), (const void *)*at);
  *at += 2 * (size_t)__builtin_popcount(lanes);
  return (vshort)_mm256_shuffle_epi8(words,
                                     _mm256_loadu2_m128i((const void *)tables->spread[lanes >> 16],
                                                         (const void *)tables->spread[first]));
}

/* Broadcasting loads and blends leave the shuffle unit free. */
ARKLT_INLINE __m256i load_eight(const uint32_t *const from[8]) {
  __m256i pairs[4];
  ARKLT_UNROLL
  for (size_t i = 0; i < 4; i++)
    pairs[i] = _mm256_blend_epi32(_mm256_set1_epi32((int)*from[2 * i]),
                                  _mm256_set1_epi32((int)*from[2 * i + 1]), 0xaa);
  return _mm256_blend_epi32(_mm256_blend_epi32(pairs[0], pairs[1], 0xcc),
                            _mm256_blend_epi32(pairs[2], pairs[3], 0xcc), 0xf0);
}

ARKLT_INLINE __m256i look_up_eight(const uint32_t *table, const uint16_t *at) {
  const uint32_t *from[8];
  ARKLT_UNROLL
  for (size_t i = 0; i < 8; i++)
    from[i] = &table[at[i]];
  return load_eight(from);
}

ARKLT_INLINE void gather_twice(const uint8_t *first, vshort index, const uint32_t *second,
                               vshort base, vpair found[2]) {
  uint16_t at[2][SHORT_LANES];
  store_short(at[0], index);
  store_short(at[1], base);
  __asm__("" : "+m"(at)); /* loads are quicker than taking the vectors apart */
  ARKLT_UNROLL
  for (size_t parity = 0; parity < 2; parity++) {
    const uint32_t *from[8];
    ARKLT_UNROLL
    for (size_t i = 0; i < 8; i++)
      from[i] = &second[(size_t)at[1][2 * i + parity] + first[at[0][2 * i + parity]]];
    found[parity] = (vpair)load_eight(from);
  }
}

/* Within each 16-byte cell, packing leaves four blocks' bytes of each of x[0] to x[3]. */
ARKLT_INLINE vint pack_bytes(const vint x[4]) {
  const __m128i order = _mm_setr_epi8(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
  const native bytes = SIMD(packus_epi16)(SIMD(packs_epi32)((native)x[0], (native)x[1]),
                                          SIMD(packs_epi32)((native)x[2], (native)x[3]));
#ifdef ARKLT_SET_AVX512
  return (vint)_mm512_shuffle_epi8(bytes, _mm512_broadcast_i32x4(order));
#else
  return (vint)_mm256_shuffle_epi8(bytes, _mm256_broadcastsi128_si256(order));
#endif
}

#ifdef ARKLT_SET_AVX512
ARKLT_INLINE vint widen_bytes(const uint8_t *from) {
  return (vint)_mm512_cvtepu8_epi32(_mm_loadu_si128((const void *)from));
}

ARKLT_INLINE void store_narrow(void *to, const vint v[PARTS]) {
  _mm256_storeu_si256(to, _mm512_cvtepi32_epi16((native)v[0]));
}

ARKLT_INLINE bool any(vint v) {
  return _mm512_test_epi32_mask((native)v, (native)v) != 0;
}

ARKLT_INLINE vint gather(const uint32_t *table, vint index) {
  return (vint)_mm512_i32gather_epi32((native)index, table, 4);
}

ARKLT_INLINE vint gather_words(const uint32_t *table, const uint16_t *at) {
  return (vint)_mm512_inserti64x4(_mm512_castsi256_si512(look_up_eight(table, at)),
                                  look_up_eight(table, at + 8), 1);
}

ARKLT_INLINE vfloat pick(const void *table, vint index) {
  return _mm512_permutexvar_ps((native)index, _mm512_broadcast_f32x8(_mm256_loadu_ps(table)));
}

ARKLT_INLINE void emit(const arklt_lane_tables *tables, vint x, vint mask, uint8_t **at) {
  (void)tables;
  const __mmask16 lanes = _mm512_movepi32_mask((native)mask);
  const uint32_t count = (uint32_t)__builtin_popcount(lanes);
  *at -= 2 * (size_t)count;
  _mm256_mask_storeu_epi16(
      *at, (__mmask16)((1U << count) - 1),
      _mm512_cvtepi32_epi16(_mm512_mask_compress_epi32((native)x, lanes, (native)x)));
}
#else
ARKLT_INLINE vint widen_bytes(const uint8_t *from) {
  return (vint)_mm256_cvtepu8_epi32(_mm_loadl_epi64((const void *)from));
}

ARKLT_INLINE void store_narrow(void *to, const vint v[PARTS]) {
  _mm256_storeu_si256(
      to, _mm256_permute4x64_epi64(_mm256_packs_epi32((native)v[0], (native)v[1]), 0xd8));
}

ARKLT_INLINE bool any(vint v) {
  return !_mm256_testz_si256((native)v, (native)v);
}

/* Single loads match the gather instruction on AMD, and avoid its slow microcode on older Intel. */
ARKLT_INLINE vint gather(const uint32_t *table, vint index) {
  const __m128i halves[] = {_mm256_castsi256_si128((native)index),
                            _mm256_extracti128_si256((native)index, 1)};
  __m128i found[2];
  ARKLT_UNROLL
  for (size_t i = 0; i < 2; i++) {
    const uint64_t low = (uint64_t)_mm_cvtsi128_si64(halves[i]);
    const uint64_t high = (uint64_t)_mm_extract_epi64(halves[i], 1);
    found[i] = _mm_setr_epi32((int)table[(uint32_t)low], (int)table[low >> 32],
                              (int)table[(uint32_t)high], (int)table[high >> 32]);
  }
  return (vint)_mm256_set_m128i(found[1], found[0]);
}

ARKLT_INLINE vint gather_words(const uint32_t *table, const uint16_t *at) {
  return (vint)look_up_eight(table, at);
}

ARKLT_INLINE vfloat pick(const void *table, vint index) {
  return _mm256_permutevar8x32_ps(_mm256_loadu_ps(table), (native)index);
}

/* The same from the first four entries, which crosses no 16-byte cell. */
#define pick_of_four(table, index)                                                                 \
  _mm256_permutevar_ps(_mm256_broadcast_ps((const void *)(table)), (native)(index))

ARKLT_INLINE void emit(const arklt_lane_tables *tables, vint x, vint mask, uint8_t **at) {
  const uint32_t lanes = (uint32_t)_mm256_movemask_ps((__m256)mask);
  const native words = _mm256_permutevar8x32_epi32((native)(x & UINT16_MAX),
                                                   (native)widen_bytes(tables->pack[lanes]));
  _mm_storeu_si128((void *)(*at - 16), _mm_packus_epi32(_mm256_castsi256_si128(words),
                                                        _mm256_extracti128_si256(words, 1)));
  *at -= 2 * (size_t)__builtin_popcount(lanes);
}
#endif
