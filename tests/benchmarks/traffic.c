/* Loops that only move bytes. They prefetch as the kernels do. */
#include "traffic.h"

#define RUN 64
#define LINE 16
#define AHEAD 4096

#ifdef __x86_64__
#define FOR_EACH_SET __attribute__((target_clones("arch=x86-64-v4", "avx2", "default")))
#else
#define FOR_EACH_SET
#endif

static inline void prefetch_run(const float *floats) {
  for (size_t i = 0; i < RUN; i += LINE)
    __builtin_prefetch((const void *)((uintptr_t)(floats + i) + AHEAD));
}

FOR_EACH_SET static void widen_runs(const uint8_t *restrict bytes, float *restrict floats,
                                    size_t count) {
  for (size_t first = 0; first < count; first += RUN) {
    prefetch_run(floats + first);
    for (size_t i = first; i < first + RUN; i++)
      floats[i] = bytes[i];
  }
}

FOR_EACH_SET static void narrow_runs(const float *restrict floats, uint8_t *restrict bytes,
                                     size_t count) {
  for (size_t first = 0; first < count; first += RUN) {
    prefetch_run(floats + first);
    for (size_t i = first; i < first + RUN; i++)
      bytes[i] = (uint8_t)(int32_t)floats[i];
  }
}

FOR_EACH_SET static void negate_runs(const float *in, float *out, size_t count) {
  for (size_t first = 0; first < count; first += RUN) {
    prefetch_run(in + first);
    prefetch_run(out + first);
    float run[RUN];
#pragma GCC unroll 8
    for (size_t i = 0; i < RUN; i++)
      run[i] = -in[first + i];
#pragma GCC unroll 8
    for (size_t i = 0; i < RUN; i++)
      out[first + i] = run[i];
  }
}

/* clang 14 cannot link a call to cloned functions from another file. */
void widen(const uint8_t *restrict bytes, float *restrict floats, size_t count) {
  widen_runs(bytes, floats, count);
}

void narrow(const float *restrict floats, uint8_t *restrict bytes, size_t count) {
  narrow_runs(floats, bytes, count);
}

void negate(const float *in, float *out, size_t count) {
  negate_runs(in, out, count);
}
