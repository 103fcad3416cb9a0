/* Learns from a sample of a plane's blocks what levels and choices cost, and which candidates are
 * worth trying. Each price is the code length that the sample's frequencies give. */
#include "analysis/palette/batch.h"
#include "analysis/probe.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Added to the counts, so that what the sample lacks is dear but possible. */
#define PRIOR_COUNT 0.3F

/* Choices and their prices settle together, starting from a lead for the base. */
#define FIRST_LEAD_BITS 3
#define ROUNDS 4

/* A class tries a candidate only for this mean saving, and only so many. */
#define LEAST_SAVING_BITS 0.001F
#define LONGEST_SHORTLIST 28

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
    batch->palette->kernels->analysis->choice->count_levels(
        trial + block * batch->palette->block_size + first, count, batch->costs->scale, counts);
}

static void learn_levels(const arklt_block_batch *batch, arklt_prices *prices) {
  const arklt_palette *palette = batch->palette;
  const float *trial = arklt_batch_trial(batch, palette->base);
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
      const size_t count = width - x < palette->band ? width - x : palette->band;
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

/* The candidate that would save most. Savings only fall as the shortlist grows, so an old one is a
 * bound, and is worked out again only while it leads. */
static size_t next_candidate(const arklt_block_batch *batch, size_t first, size_t end,
                             float *savings) {
  const arklt_palette *palette = batch->palette;
  const arklt_palette_workspace *w = batch->workspace;
  size_t leader = 0;
  float most = 0;
  for (size_t c = 0; c < palette->candidate_count; c++) {
    if (savings[c] <= most)
      continue;
    savings[c] = palette->kernels->analysis->choice->saving(
        w->costs + c * w->pitch + first, end - first,
        batch->costs->choice_prices[palette->candidates[c]], w->best + first);
    if (savings[c] > most) {
      most = savings[c];
      leader = c;
    }
  }
  return leader;
}

/* Starts from the base and keeps adding the candidate that saves most. */
static void draw_shortlist(const arklt_block_batch *batch, size_t first, size_t end,
                           arklt_shortlist *shortlist) {
  const arklt_palette *palette = batch->palette;
  arklt_palette_workspace *w = batch->workspace;
  float savings[ARKLT_CHOICES];
  bool listed[ARKLT_CHOICES] = {false};
  size_t next = 0;
  for (size_t c = 0; c < ARKLT_CHOICES; c++) {
    savings[c] = INFINITY;
    next = c < palette->candidate_count && palette->candidates[c] == palette->base ? c : next;
  }
  for (size_t i = first; i < end; i++)
    w->best[i] = INFINITY;
  const float least = LEAST_SAVING_BITS * ARKLT_BIT_PRICE * (float)(end - first);
  for (size_t count = 0; count < LONGEST_SHORTLIST && savings[next] > least; count++) {
    listed[next] = true;
    palette->kernels->analysis->choice->improve(
        w->costs + next * w->pitch + first, end - first,
        batch->costs->choice_prices[palette->candidates[next]], palette->candidates[next],
        w->best + first, w->winners + first);
    next = next_candidate(batch, first, end, savings);
  }
  shortlist->count = 0;
  for (size_t c = 0; c < palette->candidate_count; c++)
    if (listed[c])
      shortlist->candidates[shortlist->count++] = palette->candidates[c];
}

static void learn_choices(const arklt_block_batch *batch, arklt_costs *costs) {
  const arklt_palette *palette = batch->palette;
  arklt_batch_try(batch, palette->candidates, palette->candidate_count, 0, batch->count);
  for (size_t choice = 0; choice < ARKLT_CHOICES; choice++)
    costs->choice_prices[choice] = choice == palette->base ? 0 : FIRST_LEAD_BITS * ARKLT_BIT_PRICE;
  for (int round = 0; round < ROUNDS; round++) {
    arklt_batch_choose(batch, palette->candidates, palette->candidate_count, costs->choice_prices,
                       0, batch->count);
    price_choices(batch, costs->choice_prices);
  }
  for (size_t group = 0; group < ARKLT_CLASSES; group++)
    draw_shortlist(batch, batch->starts[group], batch->starts[group + 1],
                   &costs->shortlists[group]);
  price_choices(batch, costs->choice_prices);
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
  costs->scale = (float)fmin(fmax(1 / step, FLT_MIN), FLT_MAX);
  arklt_block_batch batch = {palette, workspace, costs, 0, {0}};
  batch.count = arklt_sample_blocks(palette->kernels, &region.plane, &region.grid, offset,
                                    palette->capacity, 0, workspace->blocks);
  learn_levels(&batch, costs->prices);
  arklt_batch_classify(&batch);
  learn_choices(&batch, costs);
  return ARKLT_OK;
}
