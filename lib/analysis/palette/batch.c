/* Classifies the blocks in a workspace, and measures their cost under each candidate.
 *
 * Below rho = 1 a block's mean leaks into the higher modes. So the energy of the mean, against the
 * AC energy, says which candidates can be of use, and the AC energy says how much they can save.
 * That ratio and a grade of that energy make the class. Within a class, blocks are sorted by
 * extent, so that neighbouring lanes can skip the same rows. */
#include "analysis/palette/batch.h"

#include <math.h>
#include <string.h>

#define KEYS_IN_CLASS (ARKLT_CHOICES / ARKLT_CLASSES)

/* Above this AC energy for each sample, too many levels lie past the fixed-point rate tables. */
#define MAX_FIXED_POWER 64

/* Energies are in squared steps. A leak of this one hardly reaches level 1. */
#define NEGLIGIBLE_ENERGY 4

/* A block's extent ends with the last row that has a mode above this energy. */
#define SMALL_ENERGY 0.44F

/* The AC energies at which the grades start, for each sample along a block's side, and the ratio
 * that divides each grade in two. */
#define QUIET_ENERGY 0.5F
#define HIGH_ENERGY 2.5F
#define HIGH_RATIO 24

static const float *as_floats(const arklt_block_batch *batch, const void *values) {
  float *floats = batch->workspace->floats;
  for (size_t i = 0; floats && i < batch->count * batch->palette->block_size; i++)
    floats[i] = (float)((const double *)values)[i];
  return floats ? floats : values;
}

const float *arklt_batch_trial(const arklt_block_batch *batch, uint8_t choice) {
  arklt_palette_workspace *w = batch->workspace;
  memset(w->choices, choice, batch->count);
  arklt_palette_transform(batch->palette, w, w->choices, batch->count, w->blocks, w->trial, true);
  return as_floats(batch, w->trial);
}

static double log_sum(const arklt_block_batch *batch, uint8_t choice, float scale) {
  return batch->palette->kernels->choice->log_sum(arklt_batch_trial(batch, choice),
                                                  batch->count * batch->palette->block_size, scale);
}

/* Varies the horizontal entry, then the vertical one. */
uint8_t arklt_batch_propose(const arklt_block_batch *batch, float scale, double margin) {
  static const uint8_t held_bits[] = {ARKLT_CHOICE(0, 15), ARKLT_CHOICE(15, 0)};
  const arklt_palette *palette = batch->palette;
  const double of_base = log_sum(batch, palette->base, scale);
  double min = of_base;
  uint8_t best = palette->base;
  for (size_t d = 0; d < 2; d++) {
    const uint8_t start = best;
    for (size_t c = 0; c < palette->candidate_count; c++) {
      const uint8_t choice = palette->candidates[c];
      if (choice == start || (choice ^ start) & held_bits[d])
        continue;
      const double sum = log_sum(batch, choice, scale);
      best = sum < min ? choice : best;
      min = fmin(sum, min);
    }
  }
  return min < of_base * (1 - margin) ? best : palette->base;
}

static uint32_t class_of(float mean_energy, float energy, float side) {
  const float rest = energy - mean_energy;
  const uint32_t grade = (uint32_t)(rest >= QUIET_ENERGY * side) + (rest >= HIGH_ENERGY * side);
  const bool fixed = (energy < ARKLT_FIXED_MAX_ENERGY) & (rest < MAX_FIXED_POWER * side * side);
  const uint32_t first = fixed ? grade * ARKLT_RATIOS : (uint32_t)ARKLT_FLOAT_CLASS;
  return first + (mean_energy > HIGH_RATIO * (rest + NEGLIGIBLE_ENERGY));
}

/* Leaves the energies in `best`, and a key for sorting in `choices`. */
static void survey(const arklt_block_batch batch) {
  const arklt_palette_workspace w = *batch.workspace;
  const size_t size = batch.palette->block_size;
  const float scale = batch.costs->scale * batch.costs->scale;
  const float side = sqrtf((float)size);
  const float per_row = 1 / (float)batch.palette->config.block_width;
  const uint32_t shift = batch.palette->config.block_height > KEYS_IN_CLASS;
  batch.palette->kernels->choice->survey(batch.modes, size, batch.count, SMALL_ENERGY / scale,
                                         w.best, w.best_choices);
  for (size_t i = 0; i < batch.count; i++) {
    const float mean = batch.modes[i * size];
    const uint32_t last_row = (uint32_t)(((float)w.best_choices[i] - 0.5F) * per_row);
    w.extents[i] = (uint8_t)(last_row + 1);
    w.choices[i] =
        (uint8_t)(class_of(mean * mean * scale, w.best[i] * scale, side) * KEYS_IN_CLASS +
                  (last_row >> shift));
  }
}

/* Wide blocks are transformed all together, so they form one class, in their own order. */
void arklt_batch_classify(arklt_block_batch *batch) {
  const arklt_palette *palette = batch->palette;
  arklt_palette_workspace *w = batch->workspace;
  if (palette->weights) {
    if (!batch->modes)
      batch->modes = arklt_batch_trial(batch, palette->base);
    survey(*batch);
  } else {
    memset(w->choices, ARKLT_FLOAT_CLASS * KEYS_IN_CLASS, batch->count);
  }
  uint32_t starts[ARKLT_CHOICES + 1];
  arklt_sort_keys(w->choices, batch->count, UINT8_MAX, w->order, starts);
  for (size_t group = 0; group <= ARKLT_CLASSES; group++)
    batch->starts[group] = starts[group * KEYS_IN_CLASS];
}

static float wide_cost(const arklt_block_batch *batch, const float *block) {
  const arklt_palette *palette = batch->palette;
  const size_t width = palette->config.block_width;
  const arklt_rate_table *rates = batch->costs->rates;
  double cost = 0;
  for (size_t row = 0; row < palette->config.block_height; row++)
    for (size_t x = 0; x < width; x += palette->band)
      cost += palette->kernels->choice->run_cost(block + row * width + x,
                                                 arklt_min(width - x, palette->band),
                                                 batch->costs->scale, rates++);
  return (float)cost;
}

static void try_wide(const arklt_block_batch *batch, const arklt_shortlist *list) {
  arklt_palette_workspace *w = batch->workspace;
  uint8_t choices[ARKLT_CHOICES];
  const size_t count = arklt_shortlist_read(list, choices);
  for (size_t c = 0; count > 1 && c < count; c++) {
    const float *trial = arklt_batch_trial(batch, choices[c]);
    for (size_t i = 0; i < batch->count; i++)
      w->costs[choices[c] * w->pitch + i] =
          wide_cost(batch, trial + i * batch->palette->block_size);
  }
}

static void try_group(const arklt_block_batch *batch, arklt_search_kernel *search,
                      const arklt_shortlist *list, size_t first, size_t end) {
  const arklt_palette *palette = batch->palette;
  arklt_palette_workspace *w = batch->workspace;
  uint8_t choices[ARKLT_CHOICES];
  search(&(arklt_search){
      .width = palette->config.block_width,
      .height = palette->config.block_height,
      .horizontal = palette->bases[ARKLT_HORIZONTAL],
      .vertical = palette->bases[ARKLT_VERTICAL],
      .rates = batch->costs->rates,
      .scale = batch->costs->scale,
      .base = palette->base,
      .candidates = choices,
      .candidate_count = arklt_shortlist_read(list, choices),
      .blocks = batch->modes,
      .energies = w->best,
      .extents = w->extents,
      .order = w->order + first,
      .count = end - first,
      .costs = w->costs + first,
      .pitch = w->pitch,
      .work = w->scratch,
  });
}

static bool offers_choice(const arklt_shortlist *list) {
  uint8_t choices[ARKLT_CHOICES];
  return arklt_shortlist_read(list, choices) > 1;
}

/* Searches the classes `first` to `end` in full groups. A group that spans several classes tries
 * the choices of them all. A search may write costs past its group, so the places rise. */
static void try_classes(const arklt_block_batch *batch, arklt_search_kernel *search,
                        const arklt_shortlist *lists, size_t first, size_t end) {
  const size_t *starts = batch->starts;
  size_t place = starts[first];
  for (size_t own = first; own < end; own++) {
    if (place < starts[own + 1] && !offers_choice(&lists[own]))
      place = starts[own + 1];
    while (place < starts[own + 1]) {
      const size_t stop = arklt_min(place + batch->palette->kernels->choice->group, starts[end]);
      arklt_shortlist all = {0};
      for (size_t other = own; starts[other] < stop; other++)
        for (size_t i = 0; starts[other] < starts[other + 1] && i < ARKLT_CHOICES / 64; i++)
          all.members[i] |= lists[other].members[i];
      try_group(batch, search, &all, place, stop);
      place = stop;
    }
  }
}

void arklt_batch_try(const arklt_block_batch *batch, const arklt_shortlist lists[ARKLT_CLASSES]) {
  const arklt_palette *palette = batch->palette;
  const arklt_choice_kernels *kernels = palette->kernels->choice;
  if (!palette->weights) {
    try_wide(batch, &lists[ARKLT_FLOAT_CLASS]);
    return;
  }
  const bool fixed = palette->config.block_width % 4 == 0 && palette->config.block_height % 4 == 0;
  try_classes(batch, fixed ? kernels->search_fixed : kernels->search, lists, 0, ARKLT_FLOAT_CLASS);
  try_classes(batch, kernels->search, lists, ARKLT_FLOAT_CLASS, ARKLT_CLASSES);
}

void arklt_batch_improve(const arklt_block_batch *batch, size_t group, const uint8_t *choices,
                         size_t count) {
  const arklt_palette_workspace *w = batch->workspace;
  const arklt_contest contest = {
      choices, count, batch->costs->choice_rates, w->costs, w->pitch, w->best, w->best_choices};
  batch->palette->kernels->choice->improve(&contest, batch->starts[group],
                                           batch->starts[group + 1]);
}

void arklt_batch_choose(const arklt_block_batch *batch,
                        const arklt_shortlist lists[ARKLT_CLASSES]) {
  arklt_palette_workspace *w = batch->workspace;
  for (size_t i = 0; i < batch->count; i++) {
    w->best[i] = INFINITY;
    w->best_choices[i] = batch->costs->preferred;
  }
  for (size_t group = 0; group < ARKLT_CLASSES; group++) {
    uint8_t choices[ARKLT_CHOICES];
    const size_t count = arklt_shortlist_read(&lists[group], choices);
    if (count > 1)
      arklt_batch_improve(batch, group, choices, count);
  }
}
