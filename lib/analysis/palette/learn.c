/* Learns the rate tables for levels and choices, and the shortlists of candidates, from a sample of
 * a plane's blocks. Each rate is the code length that the sample's frequencies give, times lambda.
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

/* Choices and their rates are iterated together, starting with a bias to the preferred choice. */
#define INITIAL_BIAS_BITS 3
#define ROUNDS 4

/* A class lists a candidate only for this mean saving, and the mean list is at most this long. */
#define MIN_SAVING_BITS 0.002F
#define MEAN_SHORTLIST 16

/* A large plane reuses its rate tables while sampled activity stays within 10 %. The limits on
 * their age bound both how stale they grow and the time spent on learning. */
#define ACTIVITY_SHARE 32
#define ACTIVITY_CHANGE 0.1
#define MIN_AGE 4
#define MAX_AGE 64

static void set_level_rates(const uint32_t counts[ARKLT_RATE_LEVELS], arklt_rate_table *rates) {
  for (size_t level = 0; level < ARKLT_RATE_LEVELS; level++) {
    /* A bin counts both signs, and the last stands for about as many levels as precede it. */
    const float levels = level == 0 ? 1 : 2 * (level + 1 < ARKLT_RATE_LEVELS ? 1 : (float)level);
    const float count = ((float)counts[level] + PRIOR_COUNT / (float)(1 + level)) / levels;
    rates->rate[level] = ARKLT_LAMBDA * log2f(((float)counts[0] + PRIOR_COUNT) / count);
    rates->with_square[level] = rates->rate[level] + (float)(level * level);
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

static void learn_levels(const arklt_block_batch *batch, arklt_rate_table *rates) {
  const arklt_palette *palette = batch->palette;
  const float *trial = arklt_batch_trial(batch, batch->costs->preferred);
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

static void set_choice_rates(const arklt_block_batch *batch, float *rates) {
  const arklt_palette *palette = batch->palette;
  uint32_t counts[ARKLT_CHOICES] = {0};
  for (size_t i = 0; i < batch->count; i++)
    counts[batch->workspace->best_choices[i]]++;
  for (size_t c = 0; c < palette->candidate_count; c++) {
    const uint8_t choice = palette->candidates[c];
    rates[choice] =
        ARKLT_LAMBDA * log2f((float)batch->count / ((float)counts[choice] + PRIOR_COUNT));
  }
}

/* The state of one class's shortlist while it is built. */
typedef struct {
  size_t first;
  size_t count;
  float savings[ARKLT_CHOICES]; /* by candidate: a bound on what it would save for each block */
  bool listed[ARKLT_CHOICES];
  size_t next;
} list_state;

/* Lists the next candidate, and finds the one that would then save most. Savings only fall as the
 * list grows, so an old one is recomputed only if it might be the largest. */
static void extend(const arklt_block_batch *batch, list_state *d) {
  const arklt_palette *palette = batch->palette;
  const arklt_choice_kernels *kernels = palette->kernels->choice;
  const arklt_palette_workspace *w = batch->workspace;
  const float *rates = batch->costs->choice_rates;
  const uint8_t choice = palette->candidates[d->next];
  kernels->improve(w->costs + d->next * w->pitch + d->first, d->count, rates[choice], choice,
                   w->best + d->first, w->best_choices + d->first);
  d->listed[d->next] = true;
  d->savings[d->next] = 0;
  for (size_t c = 0; d->count && c < palette->candidate_count; c++) {
    if (d->savings[c] <= d->savings[d->next])
      continue;
    d->savings[c] = kernels->saving(w->costs + c * w->pitch + d->first, d->count,
                                    rates[palette->candidates[c]], w->best + d->first) /
                    (float)d->count;
    d->next = d->savings[c] > d->savings[d->next] ? c : d->next;
  }
}

static void start_list(const arklt_block_batch *batch, size_t group, list_state *d) {
  *d = (list_state){batch->starts[group], .count = batch->starts[group + 1] - batch->starts[group]};
  for (size_t c = 0; c < batch->palette->candidate_count; c++) {
    d->savings[c] = INFINITY;
    d->next = batch->palette->candidates[c] == batch->costs->preferred ? c : d->next;
  }
  for (size_t i = 0; i < d->count; i++)
    batch->workspace->best[d->first + i] = INFINITY;
  extend(batch, d);
}

/* Each list starts with the preferred choice. The list whose next candidate saves most for each
 * block is then extended, until the budget is spent. */
static void build_shortlists(const arklt_block_batch *batch, arklt_shortlist *shortlists) {
  list_state states[ARKLT_CLASSES];
  for (size_t group = 0; group < ARKLT_CLASSES; group++)
    start_list(batch, group, &states[group]);
  size_t trials = batch->count;
  while (trials < MEAN_SHORTLIST * batch->count) {
    list_state *best = states;
    for (list_state *d = states; d < states + ARKLT_CLASSES; d++)
      best = d->savings[d->next] > best->savings[best->next] ? d : best;
    if (!(best->savings[best->next] > MIN_SAVING_BITS * ARKLT_LAMBDA))
      break;
    extend(batch, best);
    trials += best->count;
  }
  for (size_t group = 0; group < ARKLT_CLASSES; group++) {
    arklt_shortlist *list = &shortlists[group];
    list->count = 0;
    for (size_t c = 0; c < batch->palette->candidate_count; c++)
      if (states[group].listed[c])
        list->candidates[list->count++] = batch->palette->candidates[c];
  }
}

static void learn_choices(const arklt_block_batch *batch, arklt_costs *costs) {
  const arklt_palette *palette = batch->palette;
  arklt_batch_try(batch, palette->candidates, palette->candidate_count, 0, batch->count);
  for (size_t choice = 0; choice < ARKLT_CHOICES; choice++)
    costs->choice_rates[choice] = choice == costs->preferred ? 0 : INITIAL_BIAS_BITS * ARKLT_LAMBDA;
  for (int round = 0; round < ROUNDS; round++) {
    arklt_batch_choose(batch, palette->candidates, palette->candidate_count, costs->choice_rates, 0,
                       batch->count);
    set_choice_rates(batch, costs->choice_rates);
  }
  build_shortlists(batch, costs->shortlists);
  set_choice_rates(batch, costs->choice_rates);
}

static void take_sample(arklt_block_batch *batch, const arklt_region *region, size_t max_count) {
  batch->count =
      arklt_sample_blocks(batch->palette->kernels, region, max_count, 0, batch->workspace->blocks);
}

static double measure_activity(arklt_block_batch *batch, const arklt_region *region, float scale) {
  const arklt_palette *palette = batch->palette;
  take_sample(batch, region, (palette->capacity - 1) / ACTIVITY_SHARE + 1);
  return arklt_batch_log_sum(batch, palette->base, scale);
}

static bool can_reuse(const arklt_costs *costs, const arklt_palette *palette, float scale,
                      size_t blocks, double activity) {
  for (size_t i = 0; i < palette->config.size; i++)
    if (costs->config.rho[i] != palette->config.rho[i])
      return false;
  return costs->scale == scale && costs->blocks == blocks && costs->age < MAX_AGE &&
         (fabs(activity - costs->activity) <= ACTIVITY_CHANGE * costs->activity ||
          (costs->age < MIN_AGE && activity <= 2 * costs->activity));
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
  arklt_block_batch batch = {palette, workspace, costs, 0, {0}};
  const bool large = blocks > palette->capacity / 4;
  const double activity = large ? measure_activity(&batch, &region, scale) : 0;
  costs->age++;
  if (large && can_reuse(costs, palette, scale, blocks, activity))
    return ARKLT_OK;
  *costs = (arklt_costs){palette->config, scale, blocks, .activity = activity};
  take_sample(&batch, &region, (palette->capacity - 1) / ARKLT_PROPOSAL_SHARE + 1);
  costs->preferred = arklt_batch_propose(&batch, scale, PREFERRED_MARGIN);
  take_sample(&batch, &region, palette->capacity);
  learn_levels(&batch, costs->rates);
  arklt_batch_classify(&batch);
  learn_choices(&batch, costs);
  return ARKLT_OK;
}
