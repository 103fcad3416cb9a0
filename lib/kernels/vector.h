/* Vectors of the width of the instruction set being compiled.
 *
 * They are the compiler's vector types, so + - * work on them, scalars broadcast, and a * b + c
 * becomes one fused instruction where the set has it. The portable width maps to SSE2 and NEON. */
#pragma once

#include "kernels/table.h"

#include <string.h>

#if defined(ARKLT_SET_AVX512)
#include <immintrin.h>
#define ARKLT_FOR_SET(name) name##_avx512
#define VECTOR_BYTES 64
#define SIMD(name) _mm512_##name
#elif defined(ARKLT_SET_AVX2)
#include <immintrin.h>
#define ARKLT_FOR_SET(name) name##_avx2
#define VECTOR_BYTES 32
#define SIMD(name) _mm256_##name
#else
#define ARKLT_FOR_SET(name) name##_c
#define VECTOR_BYTES 16
/* ARKLT_WITHOUT_NEON leaves the instructions to the compiler, for comparison. */
#if defined(__AARCH64EL__) && !defined(ARKLT_WITHOUT_NEON)
#include <arm_neon.h>
#define WITH_NEON
#endif
#endif

#define FLOAT_LANES (VECTOR_BYTES / 4)
#define DOUBLE_LANES (VECTOR_BYTES / 8)

#define ARKLT_INLINE static inline __attribute__((always_inline))
#define ARKLT_UNROLL _Pragma("GCC unroll 16")

/* Hides where a pointer came from. The compiler then reads through it afresh, with constant
 * offsets, and does not lift each value and address out of the loop into registers that it lacks.
 */
#define ARKLT_OPAQUE(pointer) __asm__ volatile("" : "+r"(pointer))

typedef float vfloat __attribute__((vector_size(VECTOR_BYTES)));
typedef double vdouble __attribute__((vector_size(VECTOR_BYTES)));
typedef int32_t vint __attribute__((vector_size(VECTOR_BYTES)));

/* A template is compiled once for each precision, and names its table with ARKLT_FOR_REAL. */
#if defined(ARKLT_REAL_FLOAT)
#define ARKLT_FOR_REAL(name) ARKLT_FOR_SET(name##_float)
#define LANES FLOAT_LANES
typedef float real;
typedef vfloat vreal;
#elif defined(ARKLT_REAL_DOUBLE)
#define ARKLT_FOR_REAL(name) ARKLT_FOR_SET(name##_double)
#define LANES DOUBLE_LANES
typedef double real;
typedef vdouble vreal;
#endif

/* Loads and stores take any alignment. */
ARKLT_INLINE vfloat load_float(const void *from) {
  vfloat v;
  memcpy(&v, from, sizeof v);
  return v;
}

ARKLT_INLINE void store_float(void *to, vfloat v) {
  memcpy(to, &v, sizeof v);
}

#define load_double(from) ((vdouble)load_float(from))
#define store_double(to, v) store_float(to, (vfloat)(v))
#define load_real(from) ((vreal)load_float(from))
#define store_real(to, v) store_float(to, (vfloat)(v))

/* The address may lie outside every object, so it is formed as an integer. */
ARKLT_INLINE void prefetch_at(const void *base, ptrdiff_t bytes) {
  __builtin_prefetch((const void *)((uintptr_t)base + (uintptr_t)bytes));
}

ARKLT_INLINE void prefetch_span(const void *base, size_t first, size_t bytes) {
  ARKLT_UNROLL
  for (size_t at = 0; at < bytes; at += ARKLT_CACHE_LINE)
    prefetch_at(base, (ptrdiff_t)(first + at));
}

#if defined(ARKLT_SET_AVX2) || defined(ARKLT_SET_AVX512)
/* Stops the compiler from moving the work on `x` past this point. Left alone, it strings each chain
 * of dependent instructions together, and the processor stalls on them. */
ARKLT_INLINE vfloat in_order(vfloat x) {
  __asm__ volatile("" : "+v"(x));
  return x;
}
#endif
