/* The portable layer under klt8x8.c: a row is two 16-byte vectors, as SSE2 has. */
#pragma once

#include "kernels/block/klt8x8.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#define STEP_BLOCKS 1
#define SHUFFLES_BYTES false
#define PICKS_WORDS false
#define BROADCASTS_LANES 0
#define BROADCASTS_LOADS 0
#define KEEPS_ORDER 0
#define SCALES_LANES 0

typedef uint8_t vbyte __attribute__((vector_size(16)));
typedef uint16_t vword __attribute__((vector_size(16)));
typedef uint64_t vlong __attribute__((vector_size(16)));

typedef struct {
  vfloat low;
  vfloat high;
} row;

#define SHUFFLE __builtin_shufflevector

/* Which of two narrow lanes holds the low half of a wide one. */
#define LOW (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)

ARKLT_INLINE row row_of(const void *lanes) {
  return (row){load_float(lanes), load_float((const uint8_t *)lanes + sizeof(vfloat))};
}

ARKLT_INLINE row row_all(float x) {
  return (row){{x, x, x, x}, {x, x, x, x}};
}

ARKLT_INLINE row row_add(row a, row b) {
  return (row){a.low + b.low, a.high + b.high};
}

ARKLT_INLINE row row_sub(row a, row b) {
  return (row){a.low - b.low, a.high - b.high};
}

ARKLT_INLINE row row_mul(row a, row b) {
  return (row){a.low * b.low, a.high * b.high};
}

ARKLT_INLINE row row_fma(row a, row b, row c) {
  return row_add(row_mul(a, b), c);
}

ARKLT_INLINE row row_swap_neighbours(row x) {
  return (row){SHUFFLE(x.low, x.low, 1, 0, 3, 2), SHUFFLE(x.high, x.high, 1, 0, 3, 2)};
}

ARKLT_INLINE row row_swap_pairs(row x) {
  return (row){SHUFFLE(x.low, x.low, 2, 3, 0, 1), SHUFFLE(x.high, x.high, 2, 3, 0, 1)};
}

ARKLT_INLINE row row_swap_halves(row x) {
  return (row){x.high, x.low};
}

ARKLT_INLINE row load_row(const float *from, ptrdiff_t next) {
  (void)next;
  return row_of(from);
}

ARKLT_INLINE void store_row(void *to, ptrdiff_t next, row x) {
  (void)next;
  store_float(to, x.low);
  store_float((uint8_t *)to + sizeof(vfloat), x.high);
}

typedef struct {
  uint16_t shift;
  uint16_t mask;
  uint16_t min;
  vfloat max;
} sample_access;

/* Samples are held as their distance from the minimum value, which this returns. */
static double prepare_stores(sample_access *a, const arklt_sample_format *format, layout kind) {
  *a = (sample_access){(uint16_t)format->shift, (uint16_t)format->mask, (uint16_t)format->min,
                       row_all((float)format->mask).low};
  return kind == LAYOUT_FLOATS ? 0 : format->min;
}

/* Prepares loads likewise, but leaves the samples shifted. */
static double prepare_loads(sample_access *a, const arklt_sample_format *format, layout kind,
                            uint32_t sum_parity) {
  (void)sum_parity;
  const double min = prepare_stores(a, format, kind);
  a->mask = (uint16_t)(a->mask << a->shift);
  a->min = (uint16_t)(a->min << a->shift);
  return min * (1 << a->shift);
}

ARKLT_INLINE row load_levels(const sample_access *a, layout kind, const uint8_t *from) {
  vword words;
  if (kind == LAYOUT_BYTES) {
    uint64_t packed;
    memcpy(&packed, from, sizeof packed);
    const vbyte bytes = (vbyte)(vlong){packed, 0};
    const vbyte none = {0};
    words = (vword)SHUFFLE(LOW ? none : bytes, LOW ? bytes : none, 0, 16, 1, 17, 2, 18, 3, 19, 4,
                           20, 5, 21, 6, 22, 7, 23);
  } else {
    words = ((vword)load_float(from) - a->min) & a->mask;
  }
  const vword none = {0};
  const vword first = LOW ? none : words;
  const vword second = LOW ? words : none;
  return (row){
      __builtin_convertvector((vint)SHUFFLE(first, second, 0, 8, 1, 9, 2, 10, 3, 11), vfloat),
      __builtin_convertvector((vint)SHUFFLE(first, second, 4, 12, 5, 13, 6, 14, 7, 15), vfloat)};
}

ARKLT_INLINE row load_folded(const sample_access *a, layout kind, step s, ptrdiff_t y, row signs) {
  const uint8_t *from = s.samples + y * s.stride;
  const row x = kind == LAYOUT_FLOATS ? row_of(from) : load_levels(a, kind, from);
  const vfloat mirrored = SHUFFLE(x.high, x.high, 3, 2, 1, 0);
  const vfloat even = x.low * signs.low[0] + mirrored;
  const vfloat odd = x.low - mirrored * signs.low[0];
  return (row){SHUFFLE(even, odd, 0, 4, 1, 5), SHUFFLE(even, odd, 2, 6, 3, 7)};
}

/* Clamps, with NaN to 0, and rounds: adding 2^23 leaves the nearest integer in the low bits. */
ARKLT_INLINE vword to_levels(const sample_access *a, vfloat x) {
#ifdef __SSE2__
  x = _mm_min_ps(_mm_max_ps(x, _mm_setzero_ps()), a->max);
#else
  const vint positive = (vint)x & (x > 0);
  const vint below = (vfloat)positive < a->max;
  x = (vfloat)((positive & below) | ((vint)a->max & ~below));
#endif
  return (vword)(x + 0x1p23F);
}

ARKLT_INLINE row in_natural_order(row x) {
  return (row){SHUFFLE(x.low, x.high, 0, 2, 4, 6), SHUFFLE(x.high, x.low, 3, 1, 7, 5)};
}

ARKLT_INLINE vword to_words(const sample_access *a, row x) {
  x = in_natural_order(x);
  return SHUFFLE(to_levels(a, x.low), to_levels(a, x.high), LOW, 2 + LOW, 4 + LOW, 6 + LOW, 8 + LOW,
                 10 + LOW, 12 + LOW, 14 + LOW);
}

/* Stores rows y and 7 - y. */
ARKLT_INLINE void store_pair(const sample_access *a, layout kind, step s, ptrdiff_t y, row top,
                             row bottom) {
  uint8_t *upper = s.samples + y * s.stride;
  uint8_t *lower = s.samples + (7 - y) * s.stride;
  if (kind == LAYOUT_FLOATS) {
    store_row(upper, 0, in_natural_order(top));
    store_row(lower, 0, in_natural_order(bottom));
  } else if (kind == LAYOUT_WORDS) {
    store_float(upper, (vfloat)((to_words(a, top) + a->min) << a->shift));
    store_float(lower, (vfloat)((to_words(a, bottom) + a->min) << a->shift));
  } else {
    const vlong bytes =
        (vlong)SHUFFLE((vbyte)to_words(a, top), (vbyte)to_words(a, bottom), LOW, 2 + LOW, 4 + LOW,
                       6 + LOW, 8 + LOW, 10 + LOW, 12 + LOW, 14 + LOW, 16 + LOW, 18 + LOW, 20 + LOW,
                       22 + LOW, 24 + LOW, 26 + LOW, 28 + LOW, 30 + LOW);
    memcpy(upper, &(uint64_t){bytes[0]}, sizeof(uint64_t));
    memcpy(lower, &(uint64_t){bytes[1]}, sizeof(uint64_t));
  }
}

/* Stores rows y, 7 - y, y + 1 and 6 - y. */
ARKLT_INLINE void store_samples(const sample_access *a, layout kind, step s, ptrdiff_t y,
                                const row rows[4]) {
  store_pair(a, kind, s, y, rows[0], rows[1]);
  store_pair(a, kind, s, y + 1, rows[2], rows[3]);
}
