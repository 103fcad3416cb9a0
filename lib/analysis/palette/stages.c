/* Transforms blocks that differ in their choice: those that share a plan are collected, run
 * together, and put back. */
#include "analysis/palette/palette.h"

#include <string.h>

/* Blocks are collected in portions that stay in the first-level cache. */
#define PORTION_BYTES 16384
#define MIN_PORTION 32

void arklt_sort_keys(const uint8_t *keys, size_t count, uint8_t mask, uint32_t *order,
                     uint32_t starts[ARKLT_CHOICES + 1]) {
  memset(starts, 0, (ARKLT_CHOICES + 1) * sizeof *starts);
  for (size_t i = 0; i < count; i++)
    starts[keys[i] & mask]++;
  for (size_t key = 0; key < ARKLT_CHOICES; key++)
    starts[key + 1] += starts[key];
  for (size_t i = count; i-- > 0;)
    order[--starts[keys[i] & mask]] = (uint32_t)i;
}

static void move_block(const arklt_palette *palette, const arklt_stage *stage, const uint8_t *from,
                       uint8_t *to, bool collecting) {
  const arklt_palette_config *config = &palette->config;
  if (stage->transposed)
    arklt_transpose_blocks(from, to, 1, collecting ? config->block_height : config->block_width,
                           collecting ? config->block_width : config->block_height,
                           config->precision);
  else
    memcpy(to, from, palette->block_bytes);
}

typedef struct {
  const arklt_palette *palette;
  arklt_palette_workspace *workspace;
  size_t stage;
  const uint8_t *in;
  uint8_t *out;
  bool forward;
} pass;

static void run_portion(const pass *p, size_t key, const uint32_t *blocks, size_t count) {
  const arklt_stage *stage = &p->palette->stages[p->stage];
  const arklt_plan_config *unit = arklt_plan_get_config(stage->plans[key]);
  const size_t units = p->palette->block_size / unit->block_width / unit->block_height;
  const size_t bytes = p->palette->block_bytes;
  uint8_t *collected = p->workspace->collected;
  for (size_t i = 0; i < count; i++)
    move_block(p->palette, stage, p->in + blocks[i] * bytes, collected + i * bytes, true);
  (p->forward ? arklt_forward_blocks : arklt_inverse_blocks)(
      stage->plans[key], p->workspace->stages[p->stage], collected, collected, count * units);
  for (size_t i = 0; i < count; i++)
    move_block(p->palette, stage, collected + i * bytes, p->out + blocks[i] * bytes, false);
}

void arklt_palette_transform(const arklt_palette *palette, arklt_palette_workspace *workspace,
                             const uint8_t *choices, size_t count, const void *in, void *out,
                             bool forward) {
  if (palette->stage_count == 0) {
    const arklt_products *products = forward ? &palette->forward : &palette->inverse;
    palette->kernels->choice->mixed(&(arklt_mixed){palette->config.block_width,
                                                   palette->config.block_height, products->left,
                                                   products->right, choices, NULL, count, in, out});
    return;
  }
  const size_t fitting = PORTION_BYTES / palette->block_bytes;
  const size_t portion = fitting > MIN_PORTION ? fitting : MIN_PORTION;
  for (size_t stage = 0; stage < palette->stage_count; stage++) {
    const pass p = {palette, workspace, stage, stage ? out : in, out, forward};
    uint32_t starts[ARKLT_CHOICES + 1];
    arklt_sort_keys(choices, count, palette->stages[stage].mask, workspace->by_plan, starts);
    for (size_t key = 0; key < ARKLT_CHOICES; key++)
      for (size_t first = starts[key]; first < starts[key + 1]; first += portion)
        run_portion(&p, key, workspace->by_plan + first,
                    arklt_min(starts[key + 1] - first, portion));
  }
}
