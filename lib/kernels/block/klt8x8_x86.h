/* The layer under klt8x8.c for AVX2 and AVX-512.
 *
 * Byte shuffles, whose controls are built from the format, take the samples out of a row's windows
 * or put them in. One integer multiply-add then does the horizontal butterfly. */
#pragma once

#ifdef ARKLT_SET_AVX512
#include "kernels/block/klt8x8_avx512.h"
#else
#include "kernels/block/klt8x8_avx2.h"
#endif

#define SHUFFLES_BYTES true
#define BROADCASTS_LANES 0
#define NO_BYTE 0x80

static const int32_t sample_in_lane[8] = {0, 7, 1, 6, 2, 5, 3, 4};
static const int32_t lane_of_sample[8] = {0, 2, 4, 6, 7, 5, 3, 1};

#define row_all SIMD(set1_ps)
#define row_add SIMD(add_ps)
#define row_sub SIMD(sub_ps)
#define row_mul SIMD(mul_ps)
#define row_fma SIMD(fmadd_ps)

ARKLT_INLINE row row_swap_neighbours(row x) {
  return (row)SIMD(shuffle_epi32)((integers)x, 0xb1);
}

ARKLT_INLINE row row_swap_pairs(row x) {
  return (row)SIMD(shuffle_epi32)((integers)x, 0x4e);
}

typedef struct {
  integers controls[2];
  integers weights; /* of the butterfly */
  integers unit;    /* 1 << shift */
  integers mask;
  integers flip;
  row max;
  uint32_t own;     /* the bytes of a row that words are picked from */
  ptrdiff_t second; /* where the second window starts */
} sample_access;

ARKLT_INLINE bool is_picked(layout kind) {
  return kind == LAYOUT_PICKED_BYTES || kind == LAYOUT_PICKED_WORDS;
}

/* Both lanes of a pair receive both of its samples, as 16-bit words. */
ARKLT_INLINE void route_loads(sample_access *a, const arklt_sample_format *format, layout kind) {
  const size_t second = is_picked(kind) ? 0 : last_window(format, kind);
  uint8_t controls[2][32];
  memset(controls, is_picked(kind) ? 0 : NO_BYTE, sizeof controls);
  a->own = 0;
  for (size_t word = 0; word < 16; word++)
    for (size_t byte = 0; byte < format->size; byte++) {
      const size_t place = place_of(format, (size_t)sample_in_lane[word / 4 * 2 + word % 2], byte);
      const bool late = place >= window_size(kind);
      a->own |= 1U << place;
      if (is_picked(kind))
        controls[0][2 * word] = (uint8_t)(place / 2);
      else
        controls[late][2 * word + byte] = (uint8_t)(late ? place - second : place);
    }
  a->controls[0] = (integers)row_of(controls[0]);
  a->controls[1] = (integers)row_of(controls[1]);
  if (kind == LAYOUT_BYTES)
    a->controls[0] |= SECOND_BYTES;
  a->second = (ptrdiff_t)second;
}

/* Returns what must be added to a loaded value to give the sample, still shifted. */
ARKLT_INLINE double prepare_loads(sample_access *a, const arklt_sample_format *format, layout kind,
                                  uint32_t sum_parity) {
  if (kind == LAYOUT_FLOATS)
    return 0;
  route_loads(a, format, kind);
  /* The multiply-add takes signed words, so levels that reach the top bit move down by it. */
  const uint32_t mask = format->mask << format->shift;
  const int32_t min = format->min * (1 << format->shift);
  const int32_t lowered = mask > INT16_MAX ? INT16_MIN : 0;
  a->weights = SIMD(broadcastq_epi64)(sum_parity ? _mm_setr_epi16(-1, 1, 1, 1, 0, 0, 0, 0)
                                                 : _mm_setr_epi16(1, 1, 1, -1, 0, 0, 0, 0));
  a->mask = SIMD(set1_epi16)((int16_t)mask);
  a->flip = SIMD(set1_epi16)((int16_t)(-min ^ lowered));
  return min - lowered;
}

ARKLT_INLINE integers load_words(const sample_access *a, layout kind, const uint8_t *from,
                                 ptrdiff_t next) {
#if PICKS_WORDS
  if (is_picked(kind))
    return pick_words(from, next, a->own, a->controls[0]);
#endif
  if (kind == LAYOUT_BYTES)
    return SIMD(shuffle_epi8)(load_bytes(from), a->controls[0]);
  const size_t size = window_size(kind);
  const integers words = SIMD(shuffle_epi8)(load_window(from, next, size), a->controls[0]);
  if (has_one_window(kind))
    return words;
  return shuffle_into(words, load_window(from + a->second, next, size), a->controls[1]);
}

/* The horizontal butterfly of row y. */
ARKLT_INLINE row load_folded(const sample_access *a, layout kind, step s, ptrdiff_t y, row signs) {
  const uint8_t *from = s.samples + y * s.stride;
  if (kind == LAYOUT_FLOATS) {
    const row x =
        permute_lanes((row)load_window(from, s.next_samples, 32), (integers)row_of(sample_in_lane));
    return row_fma(x, signs, row_swap_neighbours(x));
  }
  integers words = load_words(a, kind, from, s.next_samples);
  if (has_words(kind))
    words = (words & a->mask) ^ a->flip;
  return SIMD(cvtepi32_ps)(SIMD(madd_epi16)(words, a->weights));
}

/* Returns the minimum sample value: stores take the distance from it. */
ARKLT_INLINE double prepare_stores(sample_access *a, const arklt_sample_format *format,
                                   layout kind) {
  if (kind == LAYOUT_FLOATS)
    return 0;
  const bool overhang = MASKS_STORES && !has_one_window(kind);
  const size_t size = overhang ? 16 : window_size(kind);
  const size_t starts[2] = {0, overhang ? 16 : last_window(format, kind)};
  uint8_t control[2][16];
  memset(control, NO_BYTE, sizeof control);
  for (size_t window = 0; window < 2; window++)
    for (size_t sample = 0; sample < 8; sample++)
      for (size_t byte = 0; byte < format->size; byte++) {
        const size_t place = place_of(format, sample, byte) - starts[window];
        if (place < size)
          control[window][place] = (uint8_t)(2 * (size_t)lane_of_sample[sample] + byte);
      }
  a->controls[0] = (integers)row_of(control);
  a->unit = SIMD(set1_epi16)((int16_t)(1 << format->shift));
  a->flip = SIMD(set1_epi16)((int16_t)format->min);
  a->max = row_all((float)format->mask);
  a->second = (ptrdiff_t)starts[1];
  return format->min;
}

/* NaN passes through the minimum and becomes INT32_MIN, which packing turns into 0. */
ARKLT_INLINE integers to_levels(const sample_access *a, row x) {
  return SIMD(cvtps_epi32)(SIMD(min_ps)(a->max, x));
}

ARKLT_INLINE void store_floats(step s, ptrdiff_t y, row top, row bottom) {
  const integers order = (integers)row_of(lane_of_sample);
  store_row(s.samples + y * s.stride, s.next_samples, permute_lanes(top, order));
  store_row(s.samples + (7 - y) * s.stride, s.next_samples, permute_lanes(bottom, order));
}

ARKLT_INLINE integers pack_levels(const sample_access *a, row top, row bottom) {
  return SIMD(packus_epi32)(to_levels(a, top), to_levels(a, bottom));
}

/* Stores rows y and 7 - y from their packed levels. */
ARKLT_INLINE void store_levels(const sample_access *a, layout kind, step s, ptrdiff_t y,
                               integers words) {
  uint8_t *upper = s.samples + y * s.stride;
  uint8_t *lower = s.samples + (7 - y) * s.stride;
  const size_t size = window_size(kind);
  const integers control = a->controls[0];
  if (has_words(kind))
    words = SIMD(mullo_epi16)(SIMD(add_epi16)(words, a->flip), a->unit);
  if (has_one_window(kind)) {
    store_windows(upper, lower, s.next_samples, size,
                  SIMD(shuffle_epi8)(permute_quarters(words, 0xd8), control));
    return;
  }
  merge_windows(upper, a->second, s.next_samples, size, control,
                SIMD(shuffle_epi8)(permute_quarters(words, 0x88), control));
  merge_windows(lower, a->second, s.next_samples, size, control,
                SIMD(shuffle_epi8)(permute_quarters(words, 0xdd), control));
}

#ifdef ARKLT_SET_AVX2
typedef struct {
  integers words[4];    /* of each pair of rows */
  integers bytes[2][2]; /* of each block */
} held_rows;

/* Puts `x` in memory now, so that it takes up no register while it waits. */
ARKLT_INLINE void hold(integers *place, integers x) {
  *place = x;
  __asm__ volatile("" : "+m"(*place));
}

/* Takes rows y and 7 - y, for y from 0 to 3. Only floats are stored at once. `last` carries
 * the previous pair of rows. */
ARKLT_INLINE void hold_mirrored(const sample_access *a, layout kind, step s, ptrdiff_t y, row top,
                                row bottom, integers *last, held_rows *held, bool second) {
  if (kind == LAYOUT_FLOATS) {
    store_floats(s, y, top, bottom);
  } else if (kind != LAYOUT_BYTES) {
    hold(&held->words[y], pack_levels(a, top, bottom));
  } else {
    const integers words = _mm256_packs_epi32(_mm256_cvtps_epi32(top), _mm256_cvtps_epi32(bottom));
    if (y % 2)
      hold(&held->bytes[second][y / 2], _mm256_packus_epi16(*last, words));
    else
      *last = (integers)in_order((row)words);
  }
}

/* Stores rows y and 7 - y. Packed bytes wait for those of the second block. */
ARKLT_INLINE void store_held(const sample_access *a, layout kind, step s, ptrdiff_t y,
                             const held_rows *held, bool second) {
  if (kind == LAYOUT_BYTES && second) {
    const integers left = held->bytes[0][y / 2];
    const integers right = held->bytes[1][y / 2];
    store_joined(s.samples + y * s.stride, s.samples + (7 - y) * s.stride,
                 y % 2 ? _mm256_unpackhi_epi32(left, right) : _mm256_unpacklo_epi32(left, right));
  } else if (kind != LAYOUT_BYTES && kind != LAYOUT_FLOATS) {
    store_levels(a, kind, s, y, held->words[y]);
  }
}
#else
/* Stores rows y, 7 - y, y + 1 and 6 - y. */
ARKLT_INLINE void store_samples(const sample_access *a, layout kind, step s, ptrdiff_t y,
                                const row rows[4]) {
  if (kind == LAYOUT_FLOATS) {
    store_floats(s, y, rows[0], rows[1]);
    store_floats(s, y + 1, rows[2], rows[3]);
    return;
  }
  if (kind != LAYOUT_BYTES) {
    store_levels(a, kind, s, y, pack_levels(a, rows[0], rows[1]));
    store_levels(a, kind, s, y + 1, pack_levels(a, rows[2], rows[3]));
    return;
  }
  static const uint8_t natural[32] = {0, 2, 4, 6, 7, 5, 3, 1, 8, 10, 12, 14, 15, 13, 11, 9,
                                      0, 2, 4, 6, 7, 5, 3, 1, 8, 10, 12, 14, 15, 13, 11, 9};
  uint8_t *const to[4] = {s.samples + y * s.stride, s.samples + (7 - y) * s.stride,
                          s.samples + (y + 1) * s.stride, s.samples + (6 - y) * s.stride};
  store_bytes(to, (integers)row_of(natural),
              SIMD(packus_epi16)(SIMD(packs_epi32)(to_levels(a, rows[0]), to_levels(a, rows[1])),
                                 SIMD(packs_epi32)(to_levels(a, rows[2]), to_levels(a, rows[3]))));
}
#endif
