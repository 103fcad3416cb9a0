/* The NEON layer under klt8x8.c: a row is one vector of its even lanes and one of its odd lanes.
 *
 * Both passes multiply by single lanes, so nothing is transposed. Table look-ups, whose controls
 * are built from the format, take the samples out of a row's windows or put them in. The
 * conversions saturate, and turn NaN into 0. */
#pragma once

#include "kernels/block/klt8x8.h"

#define STEP_BLOCKS 1
#define SHUFFLES_BYTES true
#define PICKS_WORDS false
#define BROADCASTS_LANES 1
#define BROADCASTS_LOADS 1
#define KEEPS_ORDER 0
#define SCALES_LANES 0
#define NO_BYTE 0xff

typedef struct {
  vfloat even;
  vfloat odd;
} row;

/* The compiler would otherwise load each lane on its own. */
ARKLT_INLINE vfloat in_register(vfloat x) {
  __asm__ volatile("" : "+w"(x));
  return x;
}

ARKLT_INLINE row row_of(const float *lanes) {
  const float32x4x2_t x = vld2q_f32(lanes);
  return (row){x.val[0], x.val[1]};
}

ARKLT_INLINE row row_all(float x) {
  return (row){vdupq_n_f32(x), vdupq_n_f32(x)};
}

ARKLT_INLINE row row_add(row a, row b) {
  return (row){a.even + b.even, a.odd + b.odd};
}

ARKLT_INLINE row row_sub(row a, row b) {
  return (row){a.even - b.even, a.odd - b.odd};
}

ARKLT_INLINE row row_mul(row a, row b) {
  return (row){a.even * b.even, a.odd * b.odd};
}

ARKLT_INLINE row row_fma(row a, row b, row c) {
  return (row){vfmaq_f32(c.even, a.even, b.even), vfmaq_f32(c.odd, a.odd, b.odd)};
}

ARKLT_INLINE row row_swap_neighbours(row x) {
  return (row){x.odd, x.even};
}

ARKLT_INLINE row pair_of(float even, float odd) {
  return (row){vdupq_n_f32(even), vdupq_n_f32(odd)};
}

ARKLT_INLINE row paired_products(const row weights[4], row x) {
  row sum = row_mul(weights[0], pair_of(x.even[0], x.odd[0]));
  ARKLT_UNROLL
  for (size_t k = 1; k < 4; k++)
    sum = row_fma(weights[k], pair_of(x.even[k], x.odd[k]), sum);
  return sum;
}

ARKLT_INLINE row load_paired_products(const row weights[4], const float *from) {
  const vfloat x[2] = {in_register(vld1q_f32(from)), in_register(vld1q_f32(from + 4))};
  row sum = row_mul(weights[0], pair_of(x[0][0], x[0][1]));
  ARKLT_UNROLL
  for (size_t k = 1; k < 4; k++)
    sum = row_fma(weights[k], pair_of(x[k / 2][k % 2 * 2], x[k / 2][k % 2 * 2 + 1]), sum);
  return sum;
}

ARKLT_INLINE void store_row(float *to, ptrdiff_t next, row x) {
  (void)next;
  store_float(to, vzip1q_f32(x.even, x.odd));
  store_float(to + 4, vzip2q_f32(x.even, x.odd));
}

/* The even vector holds the samples 0 to 3, and the odd one 7 to 4. */
ARKLT_INLINE size_t mirrored_place(size_t sample) {
  return sample < 4 ? sample : 11 - sample;
}

ARKLT_INLINE vfloat reversed(vfloat x) {
  x = vrev64q_f32(x);
  return vextq_f32(x, x, 2);
}

/* Samples are held as their distance from the minimum value. */
typedef struct {
  uint8x16_t controls[2];
  uint16x8_t min;
  uint16x8_t mask;
  int16x8_t shift;
  ptrdiff_t second; /* where the second window starts */
} sample_access;

/* Bytes go to the 32-bit lanes of two vectors, and words to the 16-bit lanes of one. They stay
 * shifted. Returns what must be added to a loaded value to give the sample. */
ARKLT_INLINE double prepare_loads(sample_access *a, const arklt_sample_format *format, layout kind,
                                  uint32_t sum_parity) {
  (void)sum_parity;
  if (kind == LAYOUT_FLOATS)
    return 0;
  const size_t second = last_window(format, kind);
  const size_t size = window_size(kind);
  uint8_t controls[sizeof a->controls];
  memset(controls, NO_BYTE, sizeof controls);
  for (size_t sample = 0; sample < 8; sample++)
    for (size_t byte = 0; byte < format->size; byte++) {
      const size_t place = place_of(format, sample, byte);
      controls[mirrored_place(sample) * (has_words(kind) ? 2 : 4) + byte] =
          (uint8_t)(place < size ? place : place - second + size);
    }
  memcpy(a->controls, controls, sizeof controls);
  const int32_t min = format->min * (1 << format->shift);
  a->min = vdupq_n_u16((uint16_t)min);
  a->mask = vdupq_n_u16((uint16_t)(format->mask << format->shift));
  a->second = (ptrdiff_t)second;
  return min;
}

/* The bytes that `control` names in a row's windows, counted end to end. */
ARKLT_INLINE uint8x16_t look_up(const sample_access *a, layout kind, const uint8_t *from,
                                uint8x16_t control) {
  if (kind == LAYOUT_BYTES)
    return vqtbl1q_u8(vcombine_u8(vld1_u8(from), vdup_n_u8(0)), control);
  if (kind == LAYOUT_NEAR_BYTES)
    return vqtbl1q_u8(vcombine_u8(vld1_u8(from), vld1_u8(from + a->second)), control);
  if (kind == LAYOUT_WORDS)
    return vqtbl1q_u8(vld1q_u8(from), control);
  return vqtbl2q_u8((uint8x16x2_t){{vld1q_u8(from), vld1q_u8(from + a->second)}}, control);
}

ARKLT_INLINE row load_samples(const sample_access *a, layout kind, const uint8_t *from) {
  if (kind == LAYOUT_FLOATS)
    return (row){load_float(from), reversed(load_float(from + sizeof(vfloat)))};
  const uint8x16_t first = look_up(a, kind, from, a->controls[0]);
  if (!has_words(kind))
    return (row){vcvtq_f32_u32((uint32x4_t)first),
                 vcvtq_f32_u32((uint32x4_t)look_up(a, kind, from, a->controls[1]))};
  const uint16x8_t words = ((uint16x8_t)first - a->min) & a->mask;
  return (row){vcvtq_f32_u32(vmovl_u16(vget_low_u16(words))), vcvtq_f32_u32(vmovl_high_u16(words))};
}

/* The horizontal butterfly of row y. */
ARKLT_INLINE row load_folded(const sample_access *a, layout kind, step s, ptrdiff_t y, row signs) {
  const row x = load_samples(a, kind, s.samples + y * s.stride);
  return row_fma(x, signs, row_swap_neighbours(x));
}

/* Each control fills a window from the row's words. Returns the minimum sample value. */
ARKLT_INLINE double prepare_stores(sample_access *a, const arklt_sample_format *format,
                                   layout kind) {
  if (kind == LAYOUT_FLOATS)
    return 0;
  const size_t starts[2] = {0, last_window(format, kind)};
  uint8_t controls[2][16];
  memset(controls, NO_BYTE, sizeof controls);
  for (size_t window = 0; window < 2; window++)
    for (size_t sample = 0; sample < 8; sample++)
      for (size_t byte = 0; byte < format->size; byte++) {
        const size_t place = place_of(format, sample, byte) - starts[window];
        if (place < window_size(kind))
          controls[window][place] = (uint8_t)(2 * mirrored_place(sample) + byte);
      }
  memcpy(a->controls, controls, sizeof controls);
  a->min = vdupq_n_u16((uint16_t)format->min);
  a->mask = vdupq_n_u16((uint16_t)format->mask);
  a->shift = vdupq_n_s16((int16_t)format->shift);
  a->second = (ptrdiff_t)starts[1];
  return format->min;
}

ARKLT_INLINE void store_eight(uint8_t *to, uint8x8_t bytes) {
  memcpy(to, &bytes, sizeof bytes);
}

/* Keeps the bytes of the window that belong to other planes. */
ARKLT_INLINE void store_window(layout kind, uint8_t *to, uint8x16_t words, uint8x16_t control) {
  if (kind == LAYOUT_BYTES)
    store_eight(to, vqtbl1_u8(words, vget_low_u8(control)));
  else if (kind == LAYOUT_NEAR_BYTES)
    store_eight(to, vqtbx1_u8(vld1_u8(to), words, vget_low_u8(control)));
  else if (kind == LAYOUT_WORDS)
    store_float(to, (vfloat)vqtbl1q_u8(words, control));
  else
    store_float(to, (vfloat)vqtbx1q_u8(vld1q_u8(to), words, control));
}

ARKLT_INLINE void store_samples(const sample_access *a, layout kind, uint8_t *to, row x) {
  if (kind == LAYOUT_FLOATS) {
    store_float(to, x.even);
    store_float(to + sizeof(vfloat), reversed(x.odd));
    return;
  }
  uint16x8_t words = vminq_u16(
      vqmovn_high_u32(vqmovn_u32(vcvtnq_u32_f32(x.even)), vcvtnq_u32_f32(x.odd)), a->mask);
  if (has_words(kind))
    words = vshlq_u16(words + a->min, a->shift);
  store_window(kind, to, (uint8x16_t)words, a->controls[0]);
  if (!has_one_window(kind))
    store_window(kind, to + a->second, (uint8x16_t)words, a->controls[1]);
}

/* Stores rows y and 7 - y. */
ARKLT_INLINE void store_mirrored(const sample_access *a, layout kind, step s, ptrdiff_t y, row top,
                                 row bottom) {
  store_samples(a, kind, s.samples + y * s.stride, top);
  store_samples(a, kind, s.samples + (7 - y) * s.stride, bottom);
}
