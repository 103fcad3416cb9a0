/* The one check that skips a test whose ARKLT_CPU names an instruction set that the processor
 * lacks. The library would fall back to a lower set there, and the test would pass without running
 * the kernels in its name. The check asks the processor, not the library under test. */
#pragma once

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#define EXIT_SKIPPED 77

/* Returns NULL, or why the test must be skipped. */
static inline const char *missing_instruction_set(void) {
#ifdef __x86_64__
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  const bool avx512 = avx2 && __builtin_cpu_supports("avx512f") &&
                      __builtin_cpu_supports("avx512cd") && __builtin_cpu_supports("avx512bw") &&
                      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
#else
  const bool avx2 = false;
  const bool avx512 = false;
#endif
  const char *asked = getenv("ARKLT_CPU");
  if (asked && strcmp(asked, "avx2") == 0 && !avx2)
    return "this processor lacks AVX2";
  if (asked && strcmp(asked, "avx512") == 0 && !avx512)
    return "this processor lacks AVX-512";
  return NULL;
}
