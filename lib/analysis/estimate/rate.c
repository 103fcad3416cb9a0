/* Searches for the pair of rho that should code a stream in fewest bits.
 *
 * A reservoir holds blocks from the stream, and is searched again once enough of it is new. A cheap
 * metric, the sum of log2(1 + |c| / step), proposes a pair. The reservoir is then quantised at four
 * steps under that pair and under the DCT, and the pair is taken only if its BD-rate saving is
 * larger than chance would give. */
#include "analysis/estimate/rate.h"

#include "analysis/palette/batch.h"

#include <arklt/curve.h>
#include <arklt/quantize.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define RESERVOIR_SAMPLES 524288
#define MIN_RESERVOIR 4

/* Once the reservoir is full, `track` samples this fraction of each plane, or MIN_INTAKE samples if
 * that is more. `stream` samples at STREAM_INTAKE times the rate of uniform reservoir sampling. */
#define INTAKE_SHARE 0x1p-9
#define MIN_INTAKE 4096
#define STREAM_INTAKE 0.25

/* The search runs again once this fraction of the reservoir is new. */
#define REFRESH_SHARE 0.5

/* A proposal is made from one in this many of a workspace's blocks. */
#define PROPOSAL_SHARE 8

/* A proposed pair must beat the DCT's metric by this fraction. */
#define PROPOSAL_MARGIN 0.001

/* Searches are costly, so `track` skips this many after the DCT wins on a full reservoir. */
#define SKIPPED_SEARCHES 3

#define STEPS 4
#define STEPS_IN_RANGE 32

/* A pair must save this BD-rate in percent, and more if the reservoir codes in few bits. */
#define MARGIN 0.05
#define MARGIN_AT_ONE_BIT 100

static const arklt_palette_config candidates = {
    .size = 10, .rho = {1, 0.98, 0.95, 0.9, 0.8, 0.6, 0.3, 0, -0.6, -1}};

struct arklt_rate_search {
  arklt_estimator_config config;
  arklt_palette *palette;
  arklt_palette_workspace *workspace;
  arklt_quantizer *quantizer;
  size_t capacity; /* in blocks, as are the next five */
  size_t filled;
  size_t next; /* to be replaced */
  size_t fresh;
  double offered;
  double credit; /* blocks that are due to be sampled */
  uint64_t planes;
  uint32_t skips;
  float *reservoir;
  float *coefficients;
  float *quantized;
};

arklt_status arklt_rate_search_create(const arklt_estimator_config *config,
                                      arklt_rate_search **search) {
  arklt_rate_search *s = *search = calloc(1, sizeof *s);
  if (!s)
    return ARKLT_ERROR_MEMORY;
  s->config = *config;
  arklt_palette_config palette = candidates;
  palette.block_width = config->block_width;
  palette.block_height = config->block_height;
  arklt_status status = arklt_palette_create(&palette, &s->palette);
  if (status == ARKLT_OK)
    status = arklt_palette_workspace_create(s->palette, &s->workspace);
  if (status == ARKLT_OK)
    status = arklt_quantizer_create(config->block_width, config->block_height, &s->quantizer);
  if (status != ARKLT_OK)
    return status;
  const size_t fitting = RESERVOIR_SAMPLES / s->palette->block_size;
  s->capacity = fitting > MIN_RESERVOIR ? fitting : MIN_RESERVOIR;
  s->reservoir = calloc(3 * s->capacity, s->palette->block_bytes);
  if (!s->reservoir)
    return ARKLT_ERROR_MEMORY;
  s->coefficients = s->reservoir + s->capacity * s->palette->block_size;
  s->quantized = s->coefficients + s->capacity * s->palette->block_size;
  return ARKLT_OK;
}

void arklt_rate_search_destroy(arklt_rate_search *search) {
  if (!search)
    return;
  arklt_palette_destroy(search->palette);
  arklt_palette_workspace_destroy(search->workspace);
  arklt_quantizer_destroy(search->quantizer);
  free(search->reservoir);
  free(search);
}

void arklt_rate_search_restart(arklt_rate_search *search) {
  search->filled = search->next = search->fresh = 0;
  search->offered = search->credit = 0;
  search->planes = search->skips = 0;
}

/* A full reservoir evicts its oldest block for `track`, and a random one for `stream`. */
static void insert_block(arklt_rate_search *s, const float *block) {
  size_t place = s->next++;
  if (s->filled < s->capacity)
    s->filled++;
  else if (s->config.memory == ARKLT_MEMORY_STREAM)
    place = (size_t)arklt_hash(place);
  memcpy(s->reservoir + place % s->capacity * s->palette->block_size, block,
         s->palette->block_bytes);
  s->fresh++;
}

static size_t blocks_to_sample(arklt_rate_search *s, size_t blocks) {
  const double size = (double)s->palette->block_size;
  const double capacity = (double)s->capacity;
  s->offered += (double)blocks;
  if (s->filled < s->capacity && (s->planes == 0 || s->offered <= capacity))
    return s->capacity;
  if (s->config.memory == ARKLT_MEMORY_STREAM)
    s->credit += (double)blocks * capacity / s->offered * STREAM_INTAKE;
  else
    s->credit += fmax((double)blocks * INTAKE_SHARE, MIN_INTAKE / size);
  const size_t count = (size_t)fmin(s->credit, capacity);
  s->credit = fmod(s->credit, 1);
  return count;
}

static void sample_plane(arklt_rate_search *s, const arklt_plane *plane, double offset) {
  const arklt_palette *palette = s->palette;
  arklt_region region = {.plane = *plane, .offset = offset};
  if (arklt_grid_init(&region.grid, plane->width, plane->height, s->config.block_width,
                      s->config.block_height, ARKLT_PRECISION_FLOAT) != ARKLT_OK)
    return;
  const size_t max_count = blocks_to_sample(s, (size_t)region.grid.columns * region.grid.rows);
  const size_t count =
      arklt_sample_blocks(palette->kernels, &region, max_count, s->planes++, s->coefficients);
  for (size_t i = 0; i < count; i++) {
    const float *block = s->coefficients + i * palette->block_size;
    float sum;
    float squares;
    palette->kernels->choice->measure(block, palette->block_size, &sum, &squares);
    if (isfinite(squares))
      insert_block(s, block);
  }
}

static uint8_t propose(const arklt_rate_search *s, double step) {
  const arklt_palette *palette = s->palette;
  const size_t max_count = (palette->capacity - 1) / PROPOSAL_SHARE + 1;
  const size_t count = arklt_min(s->filled, max_count);
  const arklt_block_batch batch = {palette, s->workspace, .count = count};
  for (size_t i = 0; i < count; i++)
    memcpy((float *)s->workspace->blocks + i * palette->block_size,
           s->reservoir + arklt_stratified(i, count, s->filled, 0) * palette->block_size,
           palette->block_bytes);
  return arklt_batch_propose(&batch, (float)(1 / step), PROPOSAL_MARGIN);
}

static void code_reservoir(const arklt_rate_search *s, uint8_t choice, double step,
                           arklt_curve_point curve[STEPS]) {
  const arklt_palette *palette = s->palette;
  memset(s->workspace->choices, choice, palette->capacity);
  for (size_t first = 0; first < s->filled; first += palette->capacity)
    arklt_palette_transform(palette, s->workspace, s->workspace->choices,
                            arklt_min(s->filled - first, palette->capacity),
                            s->reservoir + first * palette->block_size,
                            s->coefficients + first * palette->block_size, true);
  const arklt_coding coding = {.grid = {s->config.block_width, s->config.block_height, 1,
                                        (uint32_t)s->filled, ARKLT_PRECISION_FLOAT, 0}};
  for (int i = 0; i < STEPS; i++) {
    const arklt_quantization quantization = {ldexp(step, i - 1), ARKLT_DEFAULT_ROUNDING, 0};
    arklt_rate rate = {0};
    arklt_quantize(s->quantizer, &quantization, &coding, s->coefficients, s->quantized,
                   s->filled * palette->block_bytes, &rate);
    curve[i] = (arklt_curve_point){rate.bits, arklt_psnr(rate.mean_squared_error, step)};
  }
}

static bool beats_dct(const arklt_rate_search *s, uint8_t choice, double step) {
  arklt_curve_point dct[STEPS];
  arklt_curve_point candidate[STEPS];
  code_reservoir(s, s->palette->base, step, dct);
  code_reservoir(s, choice, step, candidate);
  double percent;
  return arklt_bd_rate(dct, STEPS, candidate, STEPS, &percent) == ARKLT_OK &&
         -percent > MARGIN + MARGIN_AT_ONE_BIT / sqrt(dct[STEPS / 2].rate);
}

static uint8_t run_search(arklt_rate_search *s, double step) {
  const uint8_t dct = s->palette->base;
  if (s->skips) {
    s->skips--;
    return dct;
  }
  const uint8_t choice = propose(s, step);
  if (choice != dct && beats_dct(s, choice, step))
    return choice;
  s->skips =
      s->config.memory == ARKLT_MEMORY_TRACK && s->filled == s->capacity ? SKIPPED_SEARCHES : 0;
  return dct;
}

static double step_for(const arklt_plane *plane) {
  const arklt_sample_format format = arklt_plane_format(plane);
  return (format.floating ? 2 : (double)format.mask + 1) / STEPS_IN_RANGE;
}

void arklt_rate_search_update(arklt_rate_search *search, const arklt_plane *plane, double offset,
                              double rho[2]) {
  sample_plane(search, plane, offset);
  if (!search->fresh || (double)search->fresh < REFRESH_SHARE * (double)search->filled)
    return;
  search->fresh = 0;
  const uint8_t choice =
      run_search(search, search->config.step > 0 ? search->config.step : step_for(plane));
  rho[ARKLT_HORIZONTAL] = candidates.rho[ARKLT_CHOICE_HORIZONTAL(choice)];
  rho[ARKLT_VERTICAL] = candidates.rho[ARKLT_CHOICE_VERTICAL(choice)];
}
