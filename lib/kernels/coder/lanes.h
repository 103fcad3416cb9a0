/* The operations of the coder's kernels that differ between instruction sets. A group of sixteen
 * blocks is PARTS vectors of 32-bit lanes, or HALVES vectors of 16-bit ones. */
#pragma once

#include "kernels/coder/coder.h"
#include "kernels/vector.h"

#define PARTS (ARKLT_GROUP / FLOAT_LANES)
#define SHORT_LANES (VECTOR_BYTES == 16 ? 8 : 16)
#define HALVES (ARKLT_GROUP / SHORT_LANES)

typedef uint16_t vshort __attribute__((vector_size(2 * SHORT_LANES)));
typedef int16_t vlevel __attribute__((vector_size(2 * SHORT_LANES)));
typedef uint32_t vpair __attribute__((vector_size(2 * SHORT_LANES)));
typedef int32_t vsigned __attribute__((vector_size(2 * SHORT_LANES)));
typedef uint32_t vword __attribute__((vector_size(VECTOR_BYTES)));

ARKLT_INLINE vshort load_short(const void *from) {
  vshort v;
  memcpy(&v, from, sizeof v);
  return v;
}

ARKLT_INLINE void store_short(void *to, vshort v) {
  memcpy(to, &v, sizeof v);
}

#define all_pairs(word) ((vshort)((vpair){0} + (word)))
#define load_int(from) ((vint)load_float(from))
#define store_int(to, v) store_float(to, (vfloat)(v))
#define all_int(value) ((vint){0} + (int32_t)(value))
#define all_float(value) ((float)(value) - (vfloat){0})
#define to_float(v) __builtin_convertvector(v, vfloat)
#define to_int(v) __builtin_convertvector(v, vint)

/* `mask` is all ones or all zeros in each lane. */
ARKLT_INLINE vint select_int(vint mask, vint yes, vint no) {
#ifdef ARKLT_SET_AVX2
  return (vint)_mm256_blendv_ps((__m256)no, (__m256)yes, (__m256)mask);
#else
  return (mask & yes) | (~mask & no);
#endif
}

#define select_float(mask, yes, no) ((vfloat)select_int(mask, (vint)(yes), (vint)(no)))

ARKLT_INLINE vfloat abs_float(vfloat v) {
#ifdef WITH_NEON
  return vabsq_f32(v);
#else
  return (vfloat)((vint)v & INT32_MAX);
#endif
}

/* The even lanes or the odd ones. */
ARKLT_INLINE vpair every_other(vshort v, size_t parity) {
  return parity ? (vpair)v >> 16 : (vpair)v & UINT16_MAX;
}

/* The bits of each number as a float. */
ARKLT_INLINE vpair float_bits(vpair numbers) {
  typedef float real __attribute__((vector_size(sizeof numbers)));
  return (vpair) __builtin_convertvector((vsigned)numbers, real);
}

ARKLT_INLINE vshort less_or_zero(vshort a, vshort b) {
#if defined(WITH_NEON)
  return (vshort)vqsubq_u16((uint16x8_t)a, (uint16x8_t)b);
#elif defined(ARKLT_SET_C)
  return (a - b) & (vshort)(a > b);
#else
  return (vshort)_mm256_subs_epu16((__m256i)a, (__m256i)b);
#endif
}

#if defined(WITH_NEON)
#include "kernels/coder/lanes_neon.h"
#elif defined(ARKLT_SET_C)
#include "kernels/coder/lanes_portable.h"
#else
#include "kernels/coder/lanes_x86.h"
#endif

#ifndef pick_of_four
#define pick_of_four pick
#endif

/* The lower or the upper word of each pair, for the even lanes and for the odd ones. */
#ifndef lower_words
#define lower_words(even, odd) join_words(even, (odd) << 16)
#define upper_words(even, odd) join_words((even) >> 16, odd)
#endif
