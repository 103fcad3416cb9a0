/* Chooses the function table from the processor's flags and ARKLT_CPU. */
#include "kernels/table.h"

#include <libavutil/cpu.h>
#include <stdlib.h>
#include <string.h>

#define FAMILIES(single, pair, set)                                                                \
  single(klt8x8, set) pair(convert, set) pair(strip, set) pair(core, set) pair(correction, set)    \
      single(sum, set) pair(level, set) single(choice, set)

#define DECLARE(family, set) extern const struct arklt_##family##_kernels arklt_##family##_##set;
#define DECLARE_PAIR(family, set) DECLARE(family, float_##set) DECLARE(family, double_##set)
#define MEMBER(family, set) .family = &arklt_##family##_##set,
#define MEMBER_PAIR(family, set)                                                                   \
  .family = {&arklt_##family##_float_##set, &arklt_##family##_double_##set},
#define DEFINE_TABLE(set)                                                                          \
  FAMILIES(DECLARE, DECLARE_PAIR, set)                                                             \
  static const arklt_kernels table_##set = {#set, FAMILIES(MEMBER, MEMBER_PAIR, set)}

DEFINE_TABLE(c);
#ifdef __x86_64__
DEFINE_TABLE(avx2);
DEFINE_TABLE(avx512);
#endif

const arklt_kernels *arklt_kernels_of(arklt_instruction_set set) {
#ifdef __x86_64__
  const int avx2 = AV_CPU_FLAG_AVX2 | AV_CPU_FLAG_FMA3;
  const int avx512 = avx2 | AV_CPU_FLAG_AVX512;
  const int flags = av_get_cpu_flags();
  if (set == ARKLT_SET_WITH_AVX512 && (flags & avx512) == avx512)
    return &table_avx512;
  if (set == ARKLT_SET_WITH_AVX2 && (flags & avx2) == avx2)
    return &table_avx2;
#endif
  return set == ARKLT_SET_PORTABLE ? &table_c : NULL;
}

/* The highest set that ARKLT_CPU allows, or -1 if it names none. */
static int highest_allowed(void) {
  static const char *const names[] = {"c", "avx2", "avx512"};
  const char *cap = getenv("ARKLT_CPU");
  int set = ARKLT_SET_WITH_AVX512;
  if (cap && *cap)
    while (set >= 0 && strcmp(cap, names[set]) != 0)
      set--;
  return set;
}

const arklt_kernels *arklt_kernels_select(void) {
  const arklt_kernels *table = NULL;
  for (int set = highest_allowed(); set >= 0 && !table; set--)
    table = arklt_kernels_of((arklt_instruction_set)set);
  return table;
}
