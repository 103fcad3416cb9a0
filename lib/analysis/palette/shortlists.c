/* Learns which choices each class of blocks should try, and what the choices cost, by trying them
 * all on a sample. The constants were fitted on the odd-numbered Kodak photographs. */
#include "analysis/palette/batch.h"

#include <math.h>

/* Choices and their rates are iterated together, starting with a bias to the preferred choice. */
#define INITIAL_BIAS_BITS 3
#define ROUNDS 12

/* Added to the counts, so that a choice that the sample lacks has a high but finite rate. */
#define PRIOR_COUNT 0.1F

/* A choice that loses by less than this counts towards a saving, which steadies a small sample. */
#define NEAR_MISS_BITS 1

/* A list grows only while a pass of the search saves this much for each block, and while the passes
 * for a mean block stay within the budget. Large blocks have more to gain from a long list. */
#define MIN_SAVING_BITS 0.007F
#define SMALL_BLOCK 64
#define SMALL_BUDGET 12
#define LARGE_BUDGET 16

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
  size_t group;
  size_t count;                   /* of its blocks */
  uint8_t choices[ARKLT_CHOICES]; /* those that were tried */
  size_t choice_count;
  float savings[ARKLT_CHOICES]; /* of each: a bound on what it would save for each block */
  arklt_shortlist listed;
  uint32_t verticals; /* a bit for each that is listed */
  size_t next;
  float worth; /* of the next choice: its saving for each pass */
} list_state;

/* The passes that a choice adds to the search: one for a new vertical transform, and one for any
 * horizontal transform but the base. A choice that adds neither is nearly free. */
static float passes_of(const arklt_block_batch *batch, const list_state *d, uint8_t choice) {
  const int passes =
      !(d->verticals >> ARKLT_CHOICE_VERTICAL(choice) & 1) +
      (ARKLT_CHOICE_HORIZONTAL(choice) != ARKLT_CHOICE_HORIZONTAL(batch->palette->base));
  return passes ? (float)passes : 0.1F;
}

/* Lists the next choice, and finds the one that would then be worth most. Savings only fall as the
 * list grows, so an old one is recomputed only if it might be the largest. */
static void extend(const arklt_block_batch *batch, list_state *d) {
  const arklt_palette_workspace *w = batch->workspace;
  const size_t first = batch->starts[d->group];
  arklt_batch_improve(batch, d->group, &d->choices[d->next], d->count > 0);
  arklt_shortlist_add(&d->listed, d->choices[d->next]);
  d->verticals |= 1U << ARKLT_CHOICE_VERTICAL(d->choices[d->next]);
  d->savings[d->next] = d->worth = 0;
  for (size_t c = 0; d->count && c < d->choice_count; c++) {
    const uint8_t choice = d->choices[c];
    const float passes = passes_of(batch, d, choice);
    if (d->savings[c] <= d->worth * passes)
      continue;
    const float rate = batch->costs->choice_rates[choice] - NEAR_MISS_BITS * ARKLT_LAMBDA;
    d->savings[c] = batch->palette->kernels->choice->saving(w->costs + choice * w->pitch + first,
                                                            d->count, rate, w->best + first) /
                    (float)d->count;
    if (d->savings[c] > d->worth * passes) {
      d->next = c;
      d->worth = d->savings[c] / passes;
    }
  }
}

static void start_list(const arklt_block_batch *batch, size_t group, list_state *d) {
  *d = (list_state){.group = group};
  d->choice_count = arklt_shortlist_read(&batch->costs->shortlists[group], d->choices);
  d->count = d->choice_count > 1 ? batch->starts[group + 1] - batch->starts[group] : 0;
  for (size_t c = 0; c < d->choice_count; c++) {
    d->savings[c] = INFINITY;
    d->next = d->choices[c] == batch->costs->preferred ? c : d->next;
  }
  for (size_t i = batch->starts[group]; i < batch->starts[group + 1]; i++) {
    batch->workspace->best[i] = INFINITY;
    batch->workspace->best_choices[i] = batch->costs->preferred;
  }
  extend(batch, d);
}

/* Each list starts again from the preferred choice. The list whose next choice is worth most is
 * then extended, until the budget is spent. */
static void shorten_lists(const arklt_block_batch *batch, arklt_shortlist *shortlists) {
  list_state states[ARKLT_CLASSES];
  for (size_t group = 0; group < ARKLT_CLASSES; group++)
    start_list(batch, group, &states[group]);
  const size_t size = batch->palette->block_size;
  const float min_worth = MIN_SAVING_BITS * ARKLT_LAMBDA;
  float budget = (float)(batch->count * (size > SMALL_BLOCK ? LARGE_BUDGET : SMALL_BUDGET));
  while (budget > 0) {
    list_state *best = states;
    for (list_state *d = states; d < states + ARKLT_CLASSES; d++)
      best = d->worth > best->worth ? d : best;
    if (!(best->worth > min_worth))
      break;
    budget -= passes_of(batch, best, best->choices[best->next]) * (float)best->count;
    extend(batch, best);
  }
  for (size_t group = 0; group < ARKLT_CLASSES; group++)
    shortlists[group] = states[group].listed;
}

/* Each share is a lattice over the whole palette, so it holds something for any new content. */
static uint32_t share_of(uint32_t choice) {
  return ARKLT_CHOICE_HORIZONTAL(choice) % (ARKLT_REFRESH_SHARES / 2) * 2 +
         ARKLT_CHOICE_VERTICAL(choice) % 2;
}

/* Most blocks of photographs keep the preferred choice in one direction. For the others, every
 * second entry is near enough. */
static bool is_likely(uint32_t choice, uint32_t preferred) {
  const uint32_t across = ARKLT_CHOICE_HORIZONTAL(choice ^ preferred);
  const uint32_t down = ARKLT_CHOICE_VERTICAL(choice ^ preferred);
  return across == 0 || down == 0 || (across % 2 == 0 && down % 2 == 0);
}

static bool is_tried(uint32_t choice, const arklt_block_batch *batch, arklt_trial_scope scope) {
  if (scope == ARKLT_TRY_SHARE)
    return share_of(choice) == batch->costs->refreshes % ARKLT_REFRESH_SHARES;
  return scope == ARKLT_TRY_ALL || is_likely(choice, batch->costs->preferred);
}

void arklt_learn_shortlists(const arklt_block_batch *batch, arklt_costs *costs,
                            arklt_trial_scope scope) {
  const arklt_palette *palette = batch->palette;
  costs->refreshes = scope == ARKLT_TRY_ALL ? 0 : costs->refreshes + (scope == ARKLT_TRY_SHARE);
  for (size_t group = 0; group < ARKLT_CLASSES; group++) {
    arklt_shortlist *list = &costs->shortlists[group];
    if (scope == ARKLT_TRY_ALL)
      *list = (arklt_shortlist){0};
    arklt_shortlist_add(list, costs->preferred);
    arklt_shortlist_add(list, palette->base);
    for (size_t c = 0; group >= ARKLT_QUIET_CLASSES && c < palette->candidate_count; c++)
      if (is_tried(palette->candidates[c], batch, scope))
        arklt_shortlist_add(list, palette->candidates[c]);
  }
  arklt_batch_try(batch, costs->shortlists);
  for (size_t choice = 0; choice < ARKLT_CHOICES; choice++)
    costs->choice_rates[choice] = choice == costs->preferred ? 0 : INITIAL_BIAS_BITS * ARKLT_LAMBDA;
  for (int round = 0; round < ROUNDS; round++) {
    arklt_batch_choose(batch, costs->shortlists);
    set_choice_rates(batch, costs->choice_rates);
  }
  shorten_lists(batch, costs->shortlists);
  set_choice_rates(batch, costs->choice_rates);
}
