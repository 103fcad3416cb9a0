/* The one function table through which all inner loops are reached. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ARKLT_CACHE_LINE 64

/* A member that is an array holds the float kernels and then the double ones. */
typedef struct {
  const char *name;
  const struct arklt_klt8x8_kernels *klt8x8; /* block/block.h */
  const struct arklt_dyadic_kernels *dyadic;
  const struct arklt_convert_kernels *convert[2];
  const struct arklt_strip_kernels *strip[2];
  const struct arklt_core_kernels *core[2]; /* multipole/multipole.h */
  const struct arklt_correction_kernels *correction[2];
  const struct arklt_sum_kernels *sum; /* analysis/analysis.h */
  const struct arklt_level_kernels *level[2];
  const struct arklt_picture_kernels *picture;
  const struct arklt_choice_kernels *choice;
  const struct arklt_lane_block_kernels *lane_block; /* coder/coder.h */
  const struct arklt_lane_entropy_kernels *lane_entropy;
  const struct arklt_lane_choice_kernels *lane_choice;
  const struct arklt_predictor_kernels *predictor;
} arklt_kernels;

/* The best table that the processor runs and ARKLT_CPU allows; NULL if ARKLT_CPU names no set.
 * It reads the environment, so ask when an object is created and keep the answer. */
const arklt_kernels *arklt_kernels_select(void);

/* The table that runs on every processor, whatever ARKLT_CPU says. */
const arklt_kernels *arklt_kernels_portable(void);
