/* Chooses the function table from the processor's flags and ARKLT_CPU. */
#include "kernels/table.h"

#include <libavutil/cpu.h>
#include <stdlib.h>
#include <string.h>

#define FAMILIES(single, pair, set)                                                                \
  single(klt8x8, set) single(dyadic, set) pair(convert, set) pair(strip, set) pair(core, set)      \
      pair(correction, set) single(lane_block, set) single(lane_entropy, set)                      \
          single(lane_choice, set) single(predictor, set)

/* These are compiled for vectors of up to 32 bytes. */
#define NARROW_FAMILIES(single, pair, set)                                                         \
  single(sum, set) pair(level, set) single(picture, set) single(choice, set)

#define DECLARE(family, set) extern const struct arklt_##family##_kernels arklt_##family##_##set;
#define DECLARE_PAIR(family, set) DECLARE(family, float_##set) DECLARE(family, double_##set)
#define MEMBER(family, set) .family = &arklt_##family##_##set,
#define MEMBER_PAIR(family, set)                                                                   \
  .family = {&arklt_##family##_float_##set, &arklt_##family##_double_##set},
#define DEFINE_TABLE(set, narrow_set)                                                              \
  FAMILIES(DECLARE, DECLARE_PAIR, set)                                                             \
  static const arklt_kernels table_##set = {                                                       \
      #set, FAMILIES(MEMBER, MEMBER_PAIR, set) NARROW_FAMILIES(MEMBER, MEMBER_PAIR, narrow_set)}

NARROW_FAMILIES(DECLARE, DECLARE_PAIR, c)
DEFINE_TABLE(c, c);
#ifdef __x86_64__
NARROW_FAMILIES(DECLARE, DECLARE_PAIR, avx2)
DEFINE_TABLE(avx2, avx2);
DEFINE_TABLE(avx512, avx2);
#endif

const arklt_kernels *arklt_kernels_portable(void) {
  return &table_c;
}

const arklt_kernels *arklt_kernels_select(void) {
  const char *cap = getenv("ARKLT_CPU");
  const bool allows_avx512 = !cap || !*cap || strcmp(cap, "avx512") == 0;
  if (!allows_avx512 && strcmp(cap, "avx2") != 0)
    return strcmp(cap, "c") == 0 ? &table_c : NULL;
#ifdef __x86_64__
  const int avx2 = AV_CPU_FLAG_AVX2 | AV_CPU_FLAG_FMA3;
  const int flags = av_get_cpu_flags();
  if ((flags & avx2) == avx2)
    return allows_avx512 && flags & AV_CPU_FLAG_AVX512 ? &table_avx512 : &table_avx2;
#endif
  return &table_c;
}
