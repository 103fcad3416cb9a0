/* Classifies the blocks in a workspace, and measures their cost under each candidate.
 *
 * Below rho = 1 a block's mean leaks into the higher modes. So the energy of the mean, against the
 * AC energy, says which candidates can be of use. That ratio, and whether the AC energy is low or
 * high, make the class. Within a class, blocks are sorted by energy, so that neighbouring lanes
 * have the same all-zero rows. */
#include "analysis/palette/batch.h"

#include <math.h>
#include <string.h>

#define RATIOS (ARKLT_CLASSES / 2)
#define GRADES (ARKLT_CHOICES / ARKLT_CLASSES)

/* Energies in squared steps: a leak that hardly reaches level 1, and the start of the high
 * class. */
#define NEGLIGIBLE_ENERGY 4
#define HIGH_ENERGY 8.0F

static const float ratio_limits[RATIOS - 1] = {1, 8, 50};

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

double arklt_batch_log_sum(const arklt_block_batch *batch, uint8_t choice, float scale) {
  return batch->palette->kernels->choice->log_sum(arklt_batch_trial(batch, choice),
                                                  batch->count * batch->palette->block_size, scale);
}

/* Varies the horizontal entry, then the vertical one. */
uint8_t arklt_batch_propose(const arklt_block_batch *batch, float scale, double margin) {
  static const uint8_t held_bits[] = {ARKLT_CHOICE(0, 15), ARKLT_CHOICE(15, 0)};
  const arklt_palette *palette = batch->palette;
  const double of_base = arklt_batch_log_sum(batch, palette->base, scale);
  double min = of_base;
  uint8_t best = palette->base;
  for (size_t d = 0; d < 2; d++) {
    const uint8_t start = best;
    for (size_t c = 0; c < palette->candidate_count; c++) {
      const uint8_t choice = palette->candidates[c];
      if (choice == start || (choice ^ start) & held_bits[d])
        continue;
      const double sum = arklt_batch_log_sum(batch, choice, scale);
      best = sum < min ? choice : best;
      min = fmin(sum, min);
    }
  }
  return min < of_base * (1 - margin) ? best : palette->base;
}

static uint8_t key_of(float mean_energy, float rest) {
  uint32_t ratio = 0;
  for (size_t i = 0; i < RATIOS - 1; i++)
    ratio += mean_energy > ratio_limits[i] * (rest + NEGLIGIBLE_ENERGY);
  /* The bits of a float are a rough logarithm: this is four grades an octave. */
  const float scaled = rest * ((1 << GRADES / 4) / HIGH_ENERGY);
  uint32_t bits;
  memcpy(&bits, &(float){scaled > 1 ? scaled : 1}, sizeof bits);
  const uint32_t grade = (bits >> 21) - 127 * 4;
  return (uint8_t)(ratio * 2 * GRADES + (grade < 2 * GRADES ? grade : 2 * GRADES - 1));
}

/* Wide blocks are transformed all together, so they form one class, in their own order. */
void arklt_batch_classify(arklt_block_batch *batch) {
  const arklt_palette *palette = batch->palette;
  arklt_palette_workspace *w = batch->workspace;
  memset(w->choices, 0, batch->count);
  if (palette->weights) {
    const float scale = batch->costs->scale * batch->costs->scale;
    const float share = 1 / (float)palette->block_size;
    palette->kernels->choice->measure(as_floats(batch, w->blocks), palette->block_size,
                                      batch->count, w->best, w->squares);
    for (size_t i = 0; i < batch->count; i++) {
      const float mean_energy = w->best[i] * w->best[i] * share;
      w->choices[i] = key_of(mean_energy * scale, (w->squares[i] - mean_energy) * scale);
    }
  }
  uint32_t starts[ARKLT_CHOICES + 1];
  arklt_sort_keys(w->choices, batch->count, UINT8_MAX, w->order, starts);
  for (size_t group = 0; group <= ARKLT_CLASSES; group++)
    batch->starts[group] = starts[group * GRADES];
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

void arklt_batch_try(const arklt_block_batch *batch, const uint8_t *candidates, size_t count,
                     size_t first, size_t end) {
  const arklt_palette *palette = batch->palette;
  arklt_palette_workspace *w = batch->workspace;
  if (palette->weights) {
    palette->kernels->choice->search(&(arklt_search){
        .width = palette->config.block_width,
        .height = palette->config.block_height,
        .horizontal = palette->bases[ARKLT_HORIZONTAL],
        .vertical = palette->bases[ARKLT_VERTICAL],
        .rates = batch->costs->rates,
        .scale = batch->costs->scale,
        .candidates = candidates,
        .candidate_count = count,
        .blocks = w->floats ? w->floats : w->blocks,
        .order = w->order + first,
        .count = end - first,
        .costs = w->costs + first,
        .pitch = w->pitch,
        .work = w->scratch,
    });
    return;
  }
  for (size_t c = 0; c < count && first < end; c++) {
    const float *trial = arklt_batch_trial(batch, candidates[c]);
    for (size_t i = first; i < end; i++)
      w->costs[c * w->pitch + i] = wide_cost(batch, trial + i * palette->block_size);
  }
}

void arklt_batch_choose(const arklt_block_batch *batch, const uint8_t *candidates, size_t count,
                        const float *rates, size_t first, size_t end) {
  arklt_palette_workspace *w = batch->workspace;
  for (size_t i = first; i < end; i++) {
    w->best[i] = INFINITY;
    w->best_choices[i] = batch->costs->preferred;
  }
  for (size_t c = 0; c < count; c++)
    batch->palette->kernels->choice->improve(w->costs + c * w->pitch + first, end - first,
                                             rates[candidates[c]], candidates[c], w->best + first,
                                             w->best_choices + first);
}
