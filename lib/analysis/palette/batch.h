/* Classifies the blocks in a workspace, and measures their cost under each candidate. */
#pragma once

#include "analysis/palette/palette.h"

/* The first classes hold the blocks with next to no AC energy, and the last ones those that are
 * beyond the fixed-point search. */
#define ARKLT_QUIET_CLASSES ARKLT_RATIOS
#define ARKLT_FLOAT_CLASS (ARKLT_CLASSES - ARKLT_RATIOS)

/* Class c has the places from starts[c] to starts[c + 1] in the workspace's `order`. */
typedef struct {
  const arklt_palette *palette;
  arklt_palette_workspace *workspace;
  const arklt_costs *costs;
  size_t count;
  const float *modes; /* the blocks under the base choice; unused for wide blocks */
  size_t starts[ARKLT_CLASSES + 1];
} arklt_block_batch;

/* Transforms all the blocks under one choice. The floats that it returns last until the next
 * call. */
const float *arklt_batch_trial(const arklt_block_batch *batch, uint8_t choice);

/* Proposes one choice for all the blocks, by the sum of log2(1 + |c| * scale). It is the base,
 * unless another choice is lower by the fraction `margin`. Needs no costs. */
uint8_t arklt_batch_propose(const arklt_block_batch *batch, float scale, double margin);

/* Takes note of the next plane, from a batch that samples the same places every time. */
void arklt_scene_follow(arklt_scene *scene, const arklt_block_batch *batch, float scale);

typedef enum {
  ARKLT_TRY_ALL,
  ARKLT_TRY_SHARE,  /* the old shortlists, and a share of the rest that changes each time */
  ARKLT_TRY_LIKELY, /* the old shortlists, and the choices that pictures take most often */
} arklt_trial_scope;

/* Fills the shortlists and the rates of the choices in `costs`, the batch's own, whose level rates
 * and preferred choice are set. The blocks must have been classified. */
void arklt_learn_shortlists(const arklt_block_batch *batch, arklt_costs *costs,
                            arklt_trial_scope scope);

/* Fills `order` and `starts`. Needs only the scale of the costs. Without `modes`, it first makes
 * them from the workspace's blocks. */
void arklt_batch_classify(arklt_block_batch *batch);

/* Fills the workspace's `costs` for each block and each choice on the list of its class, unless
 * that is the only one. */
void arklt_batch_try(const arklt_block_batch *batch, const arklt_shortlist lists[ARKLT_CLASSES]);

/* Where one of these choices beats the `best` of a block of that class, takes it instead. */
void arklt_batch_improve(const arklt_block_batch *batch, size_t group, const uint8_t *choices,
                         size_t count);

/* Puts the cheapest choice of each block's list in `best_choices`, counting the rate of the choice
 * itself. A block that has no finite cost takes the preferred choice. */
void arklt_batch_choose(const arklt_block_batch *batch, const arklt_shortlist lists[ARKLT_CLASSES]);
