/* The quantised steps of the lifting transform, for one direction. */
#pragma once

#include <arklt/lifting.h>

/* With M half the size, there are M butterflies and M (M - 1) rotations, of three shears each. */
#define ARKLT_MAX_LADDER_STEPS (3 * ARKLT_MAX_LIFTING_SIZE * ARKLT_MAX_LIFTING_SIZE / 4)

/* The members are those of arklt_lifting_constants. */
typedef struct {
  uint32_t size;
  uint32_t bits;
  size_t step_count;
  arklt_lifting_step steps[ARKLT_MAX_LADDER_STEPS];
  uint32_t order[ARKLT_MAX_LIFTING_SIZE];
  int32_t signs[ARKLT_MAX_LIFTING_SIZE];
} arklt_ladder;

arklt_status arklt_ladder_design(arklt_ladder *ladder, uint32_t size, double rho, uint32_t bits);
