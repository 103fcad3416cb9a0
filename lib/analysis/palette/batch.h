/* Classifies the blocks in a workspace, and measures their cost under each candidate. */
#pragma once

#include "analysis/palette/palette.h"

/* A proposal is made from one in this many of a workspace's blocks. */
#define ARKLT_PROPOSAL_SHARE 8

/* Class c has the places from starts[c] to starts[c + 1] in the workspace's `order`. */
typedef struct {
  const arklt_palette *palette;
  arklt_palette_workspace *workspace;
  const arklt_costs *costs;
  size_t count;
  size_t starts[ARKLT_CLASSES + 1];
} arklt_block_batch;

/* Transforms all the blocks under one choice. The floats that it returns last until the next
 * call. */
const float *arklt_batch_trial(const arklt_block_batch *batch, uint8_t choice);

/* Proposes one choice for all the blocks, by the sum of log2(1 + |c| * scale). It is the base,
 * unless another choice is lower by the fraction `margin`. Needs no costs. */
uint8_t arklt_batch_propose(const arklt_block_batch *batch, float scale, double margin);

/* That sum, for one choice. */
double arklt_batch_log_sum(const arklt_block_batch *batch, uint8_t choice, float scale);

/* Fills `order` and `starts`. Needs only the scale of the costs. */
void arklt_batch_classify(arklt_block_batch *batch);

/* Fills the first `count` rows of the workspace's `costs`, at the places `first` to `end`. */
void arklt_batch_try(const arklt_block_batch *batch, const uint8_t *candidates, size_t count,
                     size_t first, size_t end);

/* Puts the cheapest of those candidates in `best_choices`, counting the rate of the choice itself
 * from `rates`. A block that has no finite cost takes the preferred choice. */
void arklt_batch_choose(const arklt_block_batch *batch, const uint8_t *candidates, size_t count,
                        const float *rates, size_t first, size_t end);
