/* The layer under dyadic.c for AVX2 and AVX-512.
 *
 * Samples move in units of 16 that hold both ends of each of their butterflies: a run of 16, or the
 * outer eight at each side of a block 32 wide. A shuffle makes those ends neighbours. */
#pragma once

#include "kernels/block/dyadic.h"
#include "kernels/cells.h"

#define UNIT 16
#define NO_BYTE 0x80

typedef long long integers __attribute__((vector_size(VECTOR_BYTES)));

typedef struct {
  integers order[2]; /* the shuffle, for each half of a slice */
  integers weights;  /* of the butterfly on bytes */
  vfloat signs;
  vfloat max;
  __m256i min; /* in 16-bit words, as is the mask */
  __m256i mask;
  __m128i shift;
} sample_access;

/* The sample of a unit that a lane holds, and the reverse. */
ARKLT_INLINE size_t sample_in_lane(shape s, uint32_t parity, size_t lane) {
  const size_t width = s.width < UNIT ? s.width : UNIT;
  const size_t k = lane % width / 2;
  return lane / width * width + (lane % 2 == parity ? k : width - 1 - k);
}

ARKLT_INLINE size_t lane_of_sample(shape s, uint32_t parity, size_t sample) {
  const size_t width = s.width < UNIT ? s.width : UNIT;
  const size_t k = sample % width;
  return sample - k + (2 * k < width ? 2 * k + parity : 2 * (width - 1 - k) + !parity);
}

/* Packing two AVX2 vectors interleaves their 16-byte cells. */
ARKLT_INLINE size_t packed_place(size_t lane) {
  return FLOAT_LANES == UNIT ? lane : lane % 4 + lane / 8 * 4 + lane / 4 % 2 * 8;
}

/* Samples are held as their distance from the minimum value. */
ARKLT_INLINE void prepare_access(sample_access *a, shape s, const arklt_sample_format *format,
                                 uint32_t parity, bool forward) {
  uint32_t order[PANEL];
  for (size_t i = 0; i < PANEL; i++)
    if (s.kind != LAYOUT_BYTES)
      order[i] = (uint32_t)(forward ? sample_in_lane : lane_of_sample)(s, parity, i % UNIT);
    else if (forward)
      order[i] = (uint32_t)(sample_in_lane(s, parity, i % UNIT / 2 * 2) |
                            sample_in_lane(s, parity, i % UNIT | 1) << 16) |
                 NO_BYTE * 0x01000100U;
    else
      ((uint8_t *)order)[i] = ((uint8_t *)order)[i + UNIT] =
          (uint8_t)packed_place(lane_of_sample(s, parity, i % UNIT));
  memcpy(a->order, order, !forward && s.kind == LAYOUT_BYTES ? sizeof(__m256i) : sizeof order);
  a->weights = SIMD(broadcastq_epi64)(parity ? _mm_setr_epi16(-1, 1, 1, 1, 0, 0, 0, 0)
                                             : _mm_setr_epi16(1, 1, 1, -1, 0, 0, 0, 0));
  a->signs = alternate(parity, 1, -1);
  a->max = SIMD(set1_ps)((float)format->mask);
  a->min = _mm256_set1_epi16((int16_t)format->min);
  a->mask = _mm256_set1_epi16((int16_t)format->mask);
  a->shift = _mm_cvtsi32_si128((int)format->shift);
}

/* Where the first or the second eight samples of a unit lie, in bytes. */
ARKLT_INLINE size_t place_of(shape s, size_t unit, size_t eight) {
  if (s.width <= UNIT)
    return (unit * UNIT + eight * 8) * sample_bytes(s);
  return (unit ? 8 + eight * 8 : eight * 24) * sample_bytes(s);
}

ARKLT_INLINE size_t unit_of(size_t panel, size_t half) {
  return (panel * PANEL + half * FLOAT_LANES) / UNIT;
}

ARKLT_INLINE vfloat swap_pairs(vfloat x) {
  return (vfloat)SIMD(shuffle_epi32)((integers)x, 0x4e);
}

/* Swaps the two sets of four in every eight lanes. */
ARKLT_INLINE vfloat swap_fours(vfloat x) {
#ifdef ARKLT_SET_AVX512
  return _mm512_shuffle_f32x4(x, x, 0xb1);
#else
  return _mm256_permute2f128_ps(x, x, 1);
#endif
}

ARKLT_INLINE vfloat broadcast_pair(const float *pair) {
  double both;
  memcpy(&both, pair, sizeof both);
  return (vfloat)SIMD(set1_pd)(both);
}

/* The butterfly of neighbours, which is its own transpose. */
ARKLT_INLINE vfloat butterfly(const sample_access *a, vfloat x) {
  return x * a->signs + (vfloat)SIMD(shuffle_epi32)((integers)x, 0xb1);
}

/* The values that `order` names among the 16 of a unit. */
ARKLT_INLINE vfloat pick(__m256 first, __m256 second, integers order) {
#ifdef ARKLT_SET_AVX512
  return _mm512_permutexvar_ps(order, _mm512_insertf32x8(_mm512_castps256_ps512(first), second, 1));
#else
  return _mm256_blendv_ps(_mm256_permutevar8x32_ps(first, order),
                          _mm256_permutevar8x32_ps(second, order),
                          (__m256)_mm256_slli_epi32(order, 28));
#endif
}

/* A unit's 16 bytes, in every cell. */
ARKLT_INLINE integers load_bytes(shape s, const uint8_t *row, size_t unit) {
  const void *first = row + place_of(s, unit, 0);
  const void *second = row + place_of(s, unit, 1);
  const bool split = s.width > UNIT && unit == 0;
#ifdef ARKLT_SET_AVX512
  return split ? _mm512_mask_broadcastq_epi64(_mm512_broadcastq_epi64(_mm_loadl_epi64(first)), 0xaa,
                                              _mm_loadl_epi64(second))
               : _mm512_broadcast_i32x4(_mm_loadu_si128(first));
#else
  return split ? _mm256_blend_epi32((integers)broadcast_pair(first),
                                    (integers)broadcast_pair(second), 0xcc)
               : _mm256_broadcastsi128_si256(_mm_loadu_si128(first));
#endif
}

ARKLT_INLINE __m256 load_eight(const sample_access *a, shape s, const void *from) {
  if (s.kind == LAYOUT_FLOATS)
    return _mm256_loadu_ps(from);
  const __m128i words =
      _mm_sub_epi16(_mm_srl_epi16(_mm_loadu_si128(from), a->shift), _mm256_castsi256_si128(a->min));
  return _mm256_cvtepi32_ps(_mm256_cvtepu16_epi32(words & _mm256_castsi256_si128(a->mask)));
}

/* The horizontal butterflies of one row of a panel. */
ARKLT_INLINE slice load_folded(const sample_access *a, shape s, const uint8_t *row, size_t panel) {
  slice x;
  ARKLT_UNROLL
  for (size_t i = 0; i < 2; i++) {
    const size_t unit = unit_of(panel, i);
    x.half[i] = s.kind == LAYOUT_BYTES
                    ? (vfloat)SIMD(cvtepi32_ps)(SIMD(madd_epi16)(
                          SIMD(shuffle_epi8)(load_bytes(s, row, unit), a->order[i]), a->weights))
                    : butterfly(a, pick(load_eight(a, s, row + place_of(s, unit, 0)),
                                        load_eight(a, s, row + place_of(s, unit, 1)), a->order[i]));
  }
  return x;
}

/* NaN passes through the minimum and becomes INT32_MIN, which packing turns into 0. */
ARKLT_INLINE integers to_levels(const sample_access *a, vfloat x) {
  return SIMD(cvtps_epi32)(SIMD(min_ps)(a->max, x));
}

ARKLT_INLINE void store_unit(shape s, uint8_t *row, size_t unit, __m128i bytes) {
  if (s.width > UNIT && unit == 0) {
    _mm_storel_epi64((void *)(row + place_of(s, unit, 0)), bytes);
    _mm_storeh_pi((void *)(row + place_of(s, unit, 1)), (__m128)bytes);
  } else {
    _mm_storeu_si128((void *)(row + place_of(s, unit, 0)), bytes);
  }
}

ARKLT_INLINE void store_bytes(const sample_access *a, shape s, uint8_t *const rows[2], size_t panel,
                              const slice x[2]) {
  const integers bytes =
      SIMD(packus_epi16)(SIMD(packs_epi32)(to_levels(a, x[0].half[0]), to_levels(a, x[0].half[1])),
                         SIMD(packs_epi32)(to_levels(a, x[1].half[0]), to_levels(a, x[1].half[1])));
#ifdef ARKLT_SET_AVX512
  (void)panel;
  const integers cells = _mm512_setr_epi32(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
  const integers units = _mm512_shuffle_epi8(_mm512_permutexvar_epi32(cells, bytes),
                                             _mm512_shuffle_i32x4(a->order[0], a->order[0], 0));
  store_unit(s, rows[0], 0, _mm512_castsi512_si128(units));
  store_unit(s, rows[0], 1, _mm512_extracti32x4_epi32(units, 1));
  store_unit(s, rows[1], 0, _mm512_extracti32x4_epi32(units, 2));
  store_unit(s, rows[1], 1, _mm512_extracti32x4_epi32(units, 3));
#else
  const integers units = _mm256_shuffle_epi8(_mm256_permute4x64_epi64(bytes, 0xd8), a->order[0]);
  store_unit(s, rows[0], panel, _mm256_castsi256_si128(units));
  store_unit(s, rows[1], panel, _mm256_extracti128_si256(units, 1));
#endif
}

ARKLT_INLINE void store_eight(const sample_access *a, shape s, void *to, __m256 x) {
  if (s.kind == LAYOUT_FLOATS) {
    _mm256_storeu_ps(to, x);
    return;
  }
  const __m256i levels = _mm256_cvtps_epi32(_mm256_min_ps(_mm256_set1_ps(a->max[0]), x));
  const __m128i words =
      _mm_packus_epi32(_mm256_castsi256_si128(levels), _mm256_extracti128_si256(levels, 1));
  _mm_storeu_si128(to,
                   _mm_sll_epi16(_mm_add_epi16(words, _mm256_castsi256_si128(a->min)), a->shift));
}

ARKLT_INLINE void store_wide(const sample_access *a, shape s, uint8_t *row, size_t panel, slice x) {
  ARKLT_UNROLL
  for (size_t i = 0; i < 2; i++) {
#ifdef ARKLT_SET_AVX512
    const vfloat unit = _mm512_permutexvar_ps(a->order[0], x.half[i]);
    store_eight(a, s, row + place_of(s, unit_of(panel, i), 0), _mm512_castps512_ps256(unit));
    store_eight(a, s, row + place_of(s, unit_of(panel, i), 1), _mm512_extractf32x8_ps(unit, 1));
#else
    store_eight(a, s, row + place_of(s, panel, i), pick(x.half[0], x.half[1], a->order[i]));
#endif
  }
}

/* Undoes the horizontal butterflies of two rows of a panel, and stores them. */
ARKLT_INLINE void store_unfolded(const sample_access *a, shape s, uint8_t *const rows[2],
                                 size_t panel, slice top, slice bottom) {
  const slice x[2] = {{{butterfly(a, top.half[0]), butterfly(a, top.half[1])}},
                      {{butterfly(a, bottom.half[0]), butterfly(a, bottom.half[1])}}};
  if (s.kind == LAYOUT_BYTES) {
    store_bytes(a, s, rows, panel, x);
  } else {
    store_wide(a, s, rows[0], panel, x[0]);
    store_wide(a, s, rows[1], panel, x[1]);
  }
}

/* A vector holds one row of each of several narrow blocks, whose rows lie `next` floats apart. */
ARKLT_INLINE vfloat load_rows(shape s, const float *from, size_t next) {
  if (s.width >= FLOAT_LANES)
    return load_float(from);
#ifdef ARKLT_SET_AVX512
  if (s.width == 8)
    return _mm512_insertf32x8(_mm512_castps256_ps512(_mm256_loadu_ps(from)),
                              _mm256_loadu_ps(from + next), 1);
#endif
  const uint32_t bytes = (uint32_t)(next * sizeof *from);
  return load_cells((const uint8_t *)from, (uint32_t[]){0, bytes, 2 * bytes, 3 * bytes});
}

ARKLT_INLINE void store_rows(shape s, float *to, size_t next, vfloat x) {
  const uint32_t bytes = (uint32_t)(next * sizeof *to);
  if (s.width >= FLOAT_LANES) {
    store_float(to, x);
#ifdef ARKLT_SET_AVX512
  } else if (s.width == 8) {
    _mm256_storeu_ps(to, _mm512_castps512_ps256(x));
    _mm256_storeu_ps(to + next, _mm512_extractf32x8_ps(x, 1));
#endif
  } else {
    store_cells((uint8_t *)to, (uint32_t[]){0, bytes, 2 * bytes, 3 * bytes}, x);
  }
}
