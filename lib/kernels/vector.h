/* Vectors of the width of the instruction set being compiled.
 *
 * They are the compiler's vector types, so + - * work on them, scalars broadcast, and a * b + c
 * becomes one fused instruction where the set has it. The portable width maps to SSE2 and NEON. */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if defined(ARKLT_SET_AVX512)
#include <immintrin.h>
#define ARKLT_FOR_SET(name) name##_avx512
#define VECTOR_BYTES 64
#elif defined(ARKLT_SET_AVX2)
#include <immintrin.h>
#define ARKLT_FOR_SET(name) name##_avx2
#define VECTOR_BYTES 32
#else
#define ARKLT_FOR_SET(name) name##_c
#define VECTOR_BYTES 16
#endif

#define FLOAT_LANES (VECTOR_BYTES / 4)
#define DOUBLE_LANES (VECTOR_BYTES / 8)

#define ARKLT_INLINE static inline __attribute__((always_inline))
#define ARKLT_UNROLL _Pragma("GCC unroll 16")

typedef float vfloat __attribute__((vector_size(VECTOR_BYTES)));
typedef double vdouble __attribute__((vector_size(VECTOR_BYTES)));
typedef int32_t vint __attribute__((vector_size(VECTOR_BYTES)));

/* Loads and stores take any alignment. */
ARKLT_INLINE vfloat load_float(const void *from) {
  vfloat v;
  memcpy(&v, from, sizeof v);
  return v;
}

ARKLT_INLINE vdouble load_double(const void *from) {
  vdouble v;
  memcpy(&v, from, sizeof v);
  return v;
}

ARKLT_INLINE void store_float(void *to, vfloat v) {
  memcpy(to, &v, sizeof v);
}

ARKLT_INLINE void store_double(void *to, vdouble v) {
  memcpy(to, &v, sizeof v);
}

/* The address may lie outside every object, so it is formed as an integer. */
ARKLT_INLINE void prefetch_at(const void *base, ptrdiff_t bytes) {
  __builtin_prefetch((const void *)((uintptr_t)base + (uintptr_t)bytes));
}
