/* The one function table through which all inner loops are reached. */
#pragma once

#include <stdint.h>

typedef enum {
  ARKLT_SET_PORTABLE,
  ARKLT_SET_WITH_AVX2,
  ARKLT_SET_WITH_AVX512,
} arklt_instruction_set;

typedef struct arklt_block_kernels arklt_block_kernels;
typedef struct arklt_multipole_kernels arklt_multipole_kernels;
typedef struct arklt_analysis_kernels arklt_analysis_kernels;

typedef struct {
  const char *name;
  const arklt_block_kernels *block;
  const arklt_multipole_kernels *multipole;
  const arklt_analysis_kernels *analysis;
} arklt_kernels;

/* The best table that the processor runs and ARKLT_CPU allows; NULL if ARKLT_CPU names no set.
 * It reads the environment, so ask when an object is created and keep the answer. */
const arklt_kernels *arklt_kernels_select(void);

/* The table of one set, or NULL if this build or this processor lacks it. */
const arklt_kernels *arklt_kernels_of(arklt_instruction_set set);
