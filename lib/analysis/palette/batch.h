/* The blocks in a workspace, sorted into classes and tried against candidates. */
#pragma once

#include "analysis/palette/palette.h"

/* A proposal needs only one part in so many of a workspace's blocks. */
#define ARKLT_PROPOSAL_SHARE 8

/* Class c has the places from starts[c] to starts[c + 1] in the workspace's `order`. */
typedef struct {
  const arklt_palette *palette;
  arklt_palette_workspace *workspace;
  const arklt_costs *costs;
  size_t count;
  size_t starts[ARKLT_CLASSES + 1];
} arklt_block_batch;

/* The coefficients of all the blocks under one choice, in float. They last until the next call. */
const float *arklt_batch_trial(const arklt_block_batch *batch, uint8_t choice);

/* The one choice that a cheap measure, the sum of log2(1 + |c| * scale), finds best for all the
 * blocks: the base, unless another is ahead by the share `lead`. Needs no costs. */
uint8_t arklt_batch_propose(const arklt_block_batch *batch, float scale, double lead);

/* That measure for one choice. */
double arklt_batch_log_sum(const arklt_block_batch *batch, uint8_t choice, float scale);

/* Fills `order` and `starts`. Needs only the scale of the costs. */
void arklt_batch_classify(arklt_block_batch *batch);

/* Fills the first `count` rows of the workspace's `costs`, at the places `first` to `end`. */
void arklt_batch_try(const arklt_block_batch *batch, const uint8_t *candidates, size_t count,
                     size_t first, size_t end);

/* For those places and rows, leaves the cheapest candidate in `winners`, with its price from
 * `prices` counted. A block that has no finite cost takes the favourite. */
void arklt_batch_choose(const arklt_block_batch *batch, const uint8_t *candidates, size_t count,
                        const float *prices, size_t first, size_t end);
