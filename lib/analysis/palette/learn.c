/* Learns the rate tables for levels from a sample of a plane's blocks, and decides when to learn
 * again. Each rate is the code length that the sample's frequencies give, times lambda.
 *
 * Levels are counted under the one choice that suits the whole sample best. Counted under the DCT,
 * they would rule out a negative rho, whose modes come in the opposite order. */
#include "analysis/palette/batch.h"
#include "analysis/probe.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Added to the counts, so that a symbol that the sample lacks has a high but finite rate. */
#define PRIOR_COUNT 1.0F

/* The preferred choice must beat the base, which suits mixed content better, by this fraction. */
#define PREFERRED_MARGIN 0.005

/* Learning takes this many samples, or more to make up the blocks, as far as a workspace holds
 * them. A first plane may be a still picture, so it is taken whole where that is no slower than a
 * frame of 1080p. The preferred choice and the activity need only a share of the workspace. */
#define LEARNING_SAMPLES 131072U
#define WHOLE_SAMPLES ((size_t)720 * 576)
#define LEARNING_BLOCKS 1024U
#define PROPOSAL_SHARE 32

/* A large plane reuses its rate tables until a cut, or while its activity stays within 10 %. The
 * limits on their age bound both how stale they grow and the time spent on learning. The upper
 * limit is low until all the choices have been tried on new content, and varies, so that the planes
 * of a frame seldom learn together. */
#define ACTIVITY_SHARE 32
#define ACTIVITY_CHANGE 0.1
#define MIN_AGE 4
#define MAX_AGE 20
#define NEW_CONTENT_AGE (MAX_AGE / ARKLT_REFRESH_SHARES)
#define AGE_SPREAD 5

/* A change by this factor is a cut if it is in activity, and starts the learning anew if it is in
 * the step. */
#define JUMP_FACTOR 2

static void set_level_rates(const uint32_t counts[ARKLT_RATE_LEVELS], arklt_rate_table *rates) {
  float min = 0;
  for (size_t level = 0; level < ARKLT_RATE_LEVELS; level++) {
    /* A bin counts both signs, and the last stands for about as many levels as precede it. */
    const float levels = level == 0 ? 1 : 2 * (level + 1 < ARKLT_RATE_LEVELS ? 1 : (float)level);
    const float count = ((float)counts[level] + PRIOR_COUNT / (float)(1 + level)) / levels;
    rates->rate[level] = ARKLT_LAMBDA * log2f(((float)counts[0] + PRIOR_COUNT) / count);
    min = fminf(min, rates->rate[level]);
  }
  const size_t last = ARKLT_RATE_LEVELS - 1;
  for (size_t level = 0; level < ARKLT_FIXED_LEVELS; level++) {
    const float rate =
        level <= last ? rates->rate[level]
                      : rates->rate[last] + ARKLT_OCTAVE_RATE * log2f((float)level / (float)last);
    rates->fixed[level] =
        (uint8_t)(fminf((rate - min) * ARKLT_FIXED_COST_UNIT, ARKLT_FIXED_MAX_RATE) + 0.5F);
  }
}

/* Counts `count` positions from `first` on, over all the blocks. */
static void count_levels(const arklt_block_batch *batch, const float *trial, size_t first,
                         size_t count, uint32_t (*counts)[ARKLT_RATE_LEVELS]) {
  memset(counts, 0, count * sizeof *counts);
  for (size_t block = 0; block < batch->count; block++)
    batch->palette->kernels->choice->count_levels(
        trial + block * batch->palette->block_size + first, count, batch->costs->scale, counts);
}

static void learn_levels(const arklt_block_batch *batch, const float *trial,
                         arklt_rate_table *rates) {
  const arklt_palette *palette = batch->palette;
  uint32_t(*counts)[ARKLT_RATE_LEVELS] = batch->workspace->scratch;
  if (palette->band == 1) {
    count_levels(batch, trial, 0, palette->block_size, counts);
    for (size_t i = 0; i < palette->block_size; i++)
      set_level_rates(counts[i], &rates[i]);
    return;
  }
  const size_t width = palette->config.block_width;
  for (size_t row = 0; row < palette->config.block_height; row++)
    for (size_t x = 0; x < width; x += palette->band) {
      const size_t count = arklt_min(width - x, palette->band);
      count_levels(batch, trial, row * width + x, count, counts);
      for (size_t i = 1; i < count; i++)
        for (size_t level = 0; level < ARKLT_RATE_LEVELS; level++)
          counts[0][level] += counts[i][level];
      set_level_rates(counts[0], rates++);
    }
}

static void take_sample(arklt_block_batch *batch, const arklt_region *region, size_t max_count) {
  batch->count =
      arklt_sample_blocks(batch->palette->kernels, region, max_count, 0, batch->workspace->blocks);
}

static bool is_jump(double a, double b) {
  return a > b * JUMP_FACTOR || b > a * JUMP_FACTOR;
}

/* Whether the costs come from this palette, a plane of this size and a step not far from this. */
static bool can_refresh(const arklt_costs *costs, const arklt_palette *palette, float scale,
                        size_t blocks) {
  for (size_t i = 0; i < palette->config.size; i++)
    if (costs->config.rho[i] != palette->config.rho[i])
      return false;
  return costs->blocks == blocks && !is_jump(scale, costs->scale);
}

static bool has_drifted(const arklt_costs *costs, float scale) {
  return costs->scale != scale ||
         (costs->age >= MIN_AGE &&
          fabs(costs->scene.activity - costs->activity) > ACTIVITY_CHANGE * costs->activity);
}

static uint32_t lifetime_of(const arklt_costs *costs) {
  uint64_t seed;
  memcpy(&seed, &costs->activity, sizeof seed);
  const uint32_t spread = (uint32_t)arklt_hash(seed + costs->refreshes);
  return costs->shares_left ? NEW_CONTENT_AGE - spread % 2 : MAX_AGE - spread % AGE_SPREAD;
}

static size_t sample_size(const arklt_palette *palette, size_t blocks, bool refresh) {
  const size_t samples =
      !refresh && blocks * palette->block_size <= WHOLE_SAMPLES ? WHOLE_SAMPLES : LEARNING_SAMPLES;
  const size_t count = samples / palette->block_size;
  return arklt_min(count > LEARNING_BLOCKS ? count : LEARNING_BLOCKS, palette->capacity);
}

static void learn(arklt_block_batch batch, const arklt_region *region, arklt_costs *costs,
                  arklt_trial_scope scope) {
  const arklt_palette *palette = batch.palette;
  const uint8_t old = costs->preferred;
  take_sample(&batch, region, (palette->capacity - 1) / PROPOSAL_SHARE + 1);
  costs->preferred = arklt_batch_propose(&batch, costs->scale, PREFERRED_MARGIN);
  take_sample(&batch, region, sample_size(palette, costs->blocks, scope != ARKLT_TRY_ALL));
  const float *trial = arklt_batch_trial(&batch, costs->preferred);
  learn_levels(&batch, trial, costs->rates);
  batch.modes = costs->preferred == palette->base ? trial : NULL;
  arklt_batch_classify(&batch);
  /* Lists that were built around another choice are as stale as after a cut. */
  if (scope == ARKLT_TRY_SHARE && costs->preferred != old)
    scope = ARKLT_TRY_LIKELY;
  if (scope == ARKLT_TRY_LIKELY)
    costs->shares_left = ARKLT_REFRESH_SHARES;
  arklt_learn_shortlists(&batch, costs, scope);
}

arklt_status arklt_palette_learn(const arklt_palette *palette, arklt_palette_workspace *workspace,
                                 const arklt_plane *samples, double offset, double step,
                                 arklt_costs *costs) {
  arklt_region region;
  const arklt_status status = arklt_palette_check(palette, workspace, samples, offset, costs,
                                                  SIZE_MAX, ARKLT_ALL_ROWS, &region);
  if (status != ARKLT_OK)
    return status;
  if (!arklt_palette_matches(palette, &costs->config))
    return ARKLT_ERROR_ARGUMENT;
  if (!(step > 0 && step <= DBL_MAX))
    return ARKLT_ERROR_STEP;
  const float scale = (float)fmin(fmax(1 / step, FLT_MIN), FLT_MAX);
  const size_t blocks = (size_t)region.grid.columns * region.grid.rows;
  arklt_block_batch batch = {palette, workspace, .costs = costs};
  const bool large = blocks > palette->capacity / 4;
  if (large) {
    take_sample(&batch, &region, (palette->capacity - 1) / ACTIVITY_SHARE + 1);
    arklt_scene_follow(&costs->scene, &batch, scale);
  }
  arklt_trial_scope scope = ARKLT_TRY_SHARE;
  costs->age++;
  if (!large || !can_refresh(costs, palette, scale, blocks)) {
    scope = ARKLT_TRY_ALL;
    costs->shares_left = 0;
  } else if (costs->scene.cut || is_jump(costs->scene.activity, costs->activity)) {
    scope = ARKLT_TRY_LIKELY;
  } else if (has_drifted(costs, scale)) {
    costs->shares_left = ARKLT_REFRESH_SHARES - 1;
  } else if (costs->age >= costs->lifetime) {
    costs->shares_left -= costs->shares_left > 0;
  } else {
    return ARKLT_OK;
  }
  costs->config = palette->config;
  costs->scale = scale;
  costs->blocks = blocks;
  costs->activity = costs->scene.activity;
  costs->age = 0;
  learn(batch, &region, costs, scope);
  costs->lifetime = lifetime_of(costs);
  return ARKLT_OK;
}
