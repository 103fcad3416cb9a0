/* Learns from a sample of a plane's blocks what levels and choices cost, and which candidates are
 * worth trying. Each price is the code length that the sample's frequencies give.
 *
 * Levels are counted under the one choice that suits the whole sample best. Under the DCT alone
 * they would shut out a negative rho, whose modes come in the opposite order. */
#include "analysis/palette/batch.h"
#include "analysis/probe.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Added to the counts, so that what the sample lacks is dear but possible. */
#define PRIOR_COUNT 1.0F

/* The share by which the favourite must be ahead of the base, which serves mixed content better. */
#define FAVOURITE_LEAD 0.005

/* Choices and their prices settle together, starting from a lead for the favourite. */
#define FIRST_LEAD_BITS 3
#define ROUNDS 4

/* A class tries a candidate only for this mean saving, and a block tries only so many on average.
 */
#define LEAST_SAVING_BITS 0.002F
#define MEAN_SHORTLIST 16

/* Costs serve a large plane again while a glance finds it about as busy, within limits of
 * age that bound both how stale they grow and the time that learning takes. */
#define GLANCE_SHARE 32
#define BUSYNESS_CHANGE 0.1
#define LEAST_AGE 4
#define GREATEST_AGE 64

static void price_levels(const uint32_t counts[ARKLT_PRICED_LEVELS], arklt_prices *prices) {
  for (size_t level = 0; level < ARKLT_PRICED_LEVELS; level++) {
    /* A count is of both signs, and the last stands for about as many levels as come before it. */
    const float levels = level == 0 ? 1 : 2 * (level + 1 < ARKLT_PRICED_LEVELS ? 1 : (float)level);
    const float count = ((float)counts[level] + PRIOR_COUNT / (float)(1 + level)) / levels;
    prices->price[level] = ARKLT_BIT_PRICE * log2f(((float)counts[0] + PRIOR_COUNT) / count);
    prices->with_square[level] = prices->price[level] + (float)(level * level);
  }
}

/* Counts `count` positions from `first` on, over all the blocks. */
static void count_levels(const arklt_block_batch *batch, const float *trial, size_t first,
                         size_t count, uint32_t (*counts)[ARKLT_PRICED_LEVELS]) {
  memset(counts, 0, count * sizeof *counts);
  for (size_t block = 0; block < batch->count; block++)
    batch->palette->kernels->choice->count_levels(
        trial + block * batch->palette->block_size + first, count, batch->costs->scale, counts);
}

static void learn_levels(const arklt_block_batch *batch, arklt_prices *prices) {
  const arklt_palette *palette = batch->palette;
  const float *trial = arklt_batch_trial(batch, batch->costs->favourite);
  uint32_t(*counts)[ARKLT_PRICED_LEVELS] = batch->workspace->scratch;
  if (palette->band == 1) {
    count_levels(batch, trial, 0, palette->block_size, counts);
    for (size_t i = 0; i < palette->block_size; i++)
      price_levels(counts[i], &prices[i]);
    return;
  }
  const size_t width = palette->config.block_width;
  for (size_t row = 0; row < palette->config.block_height; row++)
    for (size_t x = 0; x < width; x += palette->band) {
      const size_t count = arklt_min(width - x, palette->band);
      count_levels(batch, trial, row * width + x, count, counts);
      for (size_t i = 1; i < count; i++)
        for (size_t level = 0; level < ARKLT_PRICED_LEVELS; level++)
          counts[0][level] += counts[i][level];
      price_levels(counts[0], prices++);
    }
}

static void price_choices(const arklt_block_batch *batch, float *prices) {
  const arklt_palette *palette = batch->palette;
  uint32_t counts[ARKLT_CHOICES] = {0};
  for (size_t i = 0; i < batch->count; i++)
    counts[batch->workspace->winners[i]]++;
  for (size_t c = 0; c < palette->candidate_count; c++) {
    const uint8_t choice = palette->candidates[c];
    prices[choice] =
        ARKLT_BIT_PRICE * log2f((float)batch->count / ((float)counts[choice] + PRIOR_COUNT));
  }
}

/* A class's shortlist in the making. */
typedef struct {
  size_t first;
  size_t count;
  float savings[ARKLT_CHOICES]; /* by candidate: a bound on what it would save for each block */
  bool listed[ARKLT_CHOICES];
  size_t next;
} draft;

/* Lists the next candidate, and finds the one that would then save most. Savings only fall as the
 * list grows, so an old one is worked out again only if it might lead. */
static void extend(const arklt_block_batch *batch, draft *d) {
  const arklt_palette *palette = batch->palette;
  const arklt_choice_kernels *kernels = palette->kernels->choice;
  const arklt_palette_workspace *w = batch->workspace;
  const float *prices = batch->costs->choice_prices;
  const uint8_t choice = palette->candidates[d->next];
  kernels->improve(w->costs + d->next * w->pitch + d->first, d->count, prices[choice], choice,
                   w->best + d->first, w->winners + d->first);
  d->listed[d->next] = true;
  d->savings[d->next] = 0;
  for (size_t c = 0; d->count && c < palette->candidate_count; c++) {
    if (d->savings[c] <= d->savings[d->next])
      continue;
    d->savings[c] = kernels->saving(w->costs + c * w->pitch + d->first, d->count,
                                    prices[palette->candidates[c]], w->best + d->first) /
                    (float)d->count;
    d->next = d->savings[c] > d->savings[d->next] ? c : d->next;
  }
}

static void start_draft(const arklt_block_batch *batch, size_t group, draft *d) {
  *d = (draft){batch->starts[group], .count = batch->starts[group + 1] - batch->starts[group]};
  for (size_t c = 0; c < batch->palette->candidate_count; c++) {
    d->savings[c] = INFINITY;
    d->next = batch->palette->candidates[c] == batch->costs->favourite ? c : d->next;
  }
  for (size_t i = 0; i < d->count; i++)
    batch->workspace->best[d->first + i] = INFINITY;
  extend(batch, d);
}

/* Each list starts from the favourite. The one whose next candidate saves most for each block
 * grows. */
static void draw_shortlists(const arklt_block_batch *batch, arklt_shortlist *shortlists) {
  draft drafts[ARKLT_CLASSES];
  for (size_t group = 0; group < ARKLT_CLASSES; group++)
    start_draft(batch, group, &drafts[group]);
  size_t trials = batch->count;
  while (trials < MEAN_SHORTLIST * batch->count) {
    draft *leader = drafts;
    for (draft *d = drafts; d < drafts + ARKLT_CLASSES; d++)
      leader = d->savings[d->next] > leader->savings[leader->next] ? d : leader;
    if (!(leader->savings[leader->next] > LEAST_SAVING_BITS * ARKLT_BIT_PRICE))
      break;
    extend(batch, leader);
    trials += leader->count;
  }
  for (size_t group = 0; group < ARKLT_CLASSES; group++) {
    arklt_shortlist *list = &shortlists[group];
    list->count = 0;
    for (size_t c = 0; c < batch->palette->candidate_count; c++)
      if (drafts[group].listed[c])
        list->candidates[list->count++] = batch->palette->candidates[c];
  }
}

static void learn_choices(const arklt_block_batch *batch, arklt_costs *costs) {
  const arklt_palette *palette = batch->palette;
  arklt_batch_try(batch, palette->candidates, palette->candidate_count, 0, batch->count);
  for (size_t choice = 0; choice < ARKLT_CHOICES; choice++)
    costs->choice_prices[choice] =
        choice == costs->favourite ? 0 : FIRST_LEAD_BITS * ARKLT_BIT_PRICE;
  for (int round = 0; round < ROUNDS; round++) {
    arklt_batch_choose(batch, palette->candidates, palette->candidate_count, costs->choice_prices,
                       0, batch->count);
    price_choices(batch, costs->choice_prices);
  }
  draw_shortlists(batch, costs->shortlists);
  price_choices(batch, costs->choice_prices);
}

static void take_sample(arklt_block_batch *batch, const arklt_region *region, size_t most) {
  batch->count =
      arklt_sample_blocks(batch->palette->kernels, region, most, 0, batch->workspace->blocks);
}

static double glance(arklt_block_batch *batch, const arklt_region *region, float scale) {
  const arklt_palette *palette = batch->palette;
  take_sample(batch, region, (palette->capacity - 1) / GLANCE_SHARE + 1);
  return arklt_batch_log_sum(batch, palette->base, scale);
}

static bool still_serve(const arklt_costs *costs, const arklt_palette *palette, float scale,
                        size_t blocks, double busyness) {
  for (size_t i = 0; i < palette->config.size; i++)
    if (costs->config.rho[i] != palette->config.rho[i])
      return false;
  return costs->scale == scale && costs->blocks == blocks && costs->age < GREATEST_AGE &&
         (fabs(busyness - costs->busyness) <= BUSYNESS_CHANGE * costs->busyness ||
          (costs->age < LEAST_AGE && busyness <= 2 * costs->busyness));
}

arklt_status arklt_palette_learn(const arklt_palette *palette, arklt_palette_workspace *workspace,
                                 const arklt_plane *samples, double offset, double step,
                                 arklt_costs *costs) {
  arklt_region region;
  const arklt_status status = arklt_palette_check(palette, workspace, samples, offset, costs,
                                                  SIZE_MAX, ARKLT_ALL_ROWS, &region);
  if (status != ARKLT_OK)
    return status;
  if (!arklt_palette_fits(palette, &costs->config))
    return ARKLT_ERROR_ARGUMENT;
  if (!(step > 0 && step <= DBL_MAX))
    return ARKLT_ERROR_STEP;
  const float scale = (float)fmin(fmax(1 / step, FLT_MIN), FLT_MAX);
  const size_t blocks = (size_t)region.grid.columns * region.grid.rows;
  arklt_block_batch batch = {palette, workspace, costs, 0, {0}};
  const bool large = blocks > palette->capacity / 4;
  const double busyness = large ? glance(&batch, &region, scale) : 0;
  costs->age++;
  if (large && still_serve(costs, palette, scale, blocks, busyness))
    return ARKLT_OK;
  *costs = (arklt_costs){palette->config, scale, blocks, .busyness = busyness};
  take_sample(&batch, &region, (palette->capacity - 1) / ARKLT_PROPOSAL_SHARE + 1);
  costs->favourite = arklt_batch_propose(&batch, scale, FAVOURITE_LEAD);
  take_sample(&batch, &region, palette->capacity);
  learn_levels(&batch, costs->prices);
  arklt_batch_classify(&batch);
  learn_choices(&batch, costs);
  return ARKLT_OK;
}
