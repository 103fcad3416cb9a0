/* Encodes a slice in the adaptive scheme: any block size and sample type, in double precision. */
#include "codec/coded_encoder.h"

#include "transform/samples.h"

#include <math.h>

#define CHOICE_PRICE 2.0 /* bits that an entry other than the palette's first is taken to cost */
#define MAX_EXHAUSTIVE_PALETTE 4

typedef struct {
  const arklt_slice_order *order;
  const arklt_packet *header;
  double step;
  arklt_adaptive_slice levels;
  double *samples[ARKLT_ROTATED_PLANES];
  double *coefficients;
  double *costs; /* of each block's choice so far */
  uint8_t *trial;
} slice_encoder;

static size_t block_area(const slice_encoder *e) {
  return (size_t)e->header->block_width * e->header->block_height;
}

static void carve(void *context, arklt_arena *arena) {
  slice_encoder *e = context;
  const size_t columns = arklt_max_columns(e->header);
  arklt_adaptive_slice_carve(&e->levels, e->header, arena);
  for (size_t i = 0; i < (e->order->slices->coded.rotated ? ARKLT_ROTATED_PLANES : 1); i++)
    e->samples[i] = arklt_arena_take(arena, columns * block_area(e), sizeof(double));
  e->coefficients = arklt_arena_take(arena, columns * block_area(e), sizeof(double));
  e->costs = arklt_arena_take(arena, columns, sizeof(double));
  e->trial = arklt_arena_take(arena, columns, 1);
}

/* NaN is read as 0, and infinity as full scale. */
static void read_blocks(const slice_encoder *e, uint32_t plane, uint32_t row, double *samples) {
  const arklt_region *region = &e->order->slices->regions[plane];
  const size_t columns = region->grid.columns;
  arklt_move_blocks(e->order->slices->kernels, region, row * columns, columns, samples,
                    ARKLT_READ_PLANE);
  for (size_t i = 0; region->plane.type >= ARKLT_SAMPLE_F32 && i < columns * block_area(e); i++)
    if (!(fabs(samples[i]) <= ARKLT_MAX_SAMPLE))
      samples[i] =
          isnan(samples[i]) ? 0 : copysign(isinf(samples[i]) ? 1 : ARKLT_MAX_SAMPLE, samples[i]);
}

static const double *read_row(const slice_encoder *e, uint32_t plane, uint32_t row) {
  if (arklt_follows_choices(e->order->slices, plane))
    return e->samples[plane];
  read_blocks(e, plane, row, e->samples[0]);
  if (plane == 0 && e->order->slices->coded.rotated) {
    read_blocks(e, 1, row, e->samples[1]);
    read_blocks(e, 2, row, e->samples[2]);
    arklt_rotate(e->samples, e->header->planes[0].grid.columns * block_area(e), true);
  }
  return e->samples[0];
}

/* Leaves the row's coefficients with each video block's level taken off, and stores those levels.
 */
static arklt_status transform(const slice_encoder *e, uint32_t plane, const double *samples,
                              const uint8_t *choices, const arklt_level_row *row) {
  const arklt_slices *slices = e->order->slices;
  const arklt_status status =
      arklt_codec_transform_blocks(e->order->codec, plane, e->order->thread, choices, row->columns,
                                   samples, e->coefficients, true);
  for (size_t i = 0; status == ARKLT_OK && row->video && i < row->columns; i++) {
    double *block = e->coefficients + i * block_area(e);
    const double level = rint(block[0] / arklt_flat_gain(slices, plane, choices[i]) / e->step);
    arklt_add_flat(slices, plane, choices[i], -level * e->step, block);
    row->levels[i * block_area(e)] = (int64_t)level;
  }
  return status;
}

/* Rate and distortion in bits, roughly. The logarithm is read off the exponent and mantissa. */
static double block_cost(const double *block, size_t area, double scale) {
  int64_t sum = 0;
  for (size_t i = 0; i < area; i++) {
    const double value = 1 + 6 * (block[i] * scale) * (block[i] * scale);
    int64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    sum += (bits >> 32) - (1023 << 20);
  }
  return 1.5 * (double)sum / (1 << 20);
}

/* Each block keeps the `kept` bits of its choice and tries `tried` for the others. */
static arklt_status try_choice(const slice_encoder *e, uint32_t plane, const double *samples,
                               const arklt_level_row *row, uint8_t kept, uint8_t tried) {
  for (size_t i = 0; i < row->columns; i++)
    e->trial[i] = (row->choices[i] & kept) | tried;
  const arklt_status status = transform(e, plane, samples, e->trial, row);
  for (size_t i = 0; status == ARKLT_OK && i < row->columns; i++) {
    const double cost =
        block_cost(e->coefficients + i * block_area(e), block_area(e), 1 / e->step) +
        CHOICE_PRICE *
            ((ARKLT_CHOICE_HORIZONTAL(e->trial[i]) > 0) + (ARKLT_CHOICE_VERTICAL(e->trial[i]) > 0));
    if ((!kept && !tried) || cost < e->costs[i]) {
      e->costs[i] = cost;
      row->choices[i] = e->trial[i];
    }
  }
  return status;
}

/* Chooses one direction after the other, or tries every pair where the effort allows. */
static arklt_status choose(const slice_encoder *e, uint32_t plane, const double *samples,
                           const arklt_level_row *row) {
  const uint32_t count = row->choice_count;
  const bool exhaustive = e->order->effort == ARKLT_EFFORT_BEST && count <= MAX_EXHAUSTIVE_PALETTE;
  memset(row->choices, 0, row->columns);
  arklt_status status = ARKLT_OK;
  for (uint32_t h = 0; count > 1 && h < count; h++) {
    const bool paired = row->height > 1 && (exhaustive || h == 0);
    for (uint32_t v = 0; status == ARKLT_OK && v < (paired ? count : 1); v++)
      status = try_choice(e, plane, samples, row, paired || h == 0 ? 0 : ARKLT_CHOICE(0, 15),
                          ARKLT_CHOICE(h, v));
  }
  return status;
}

/* Where levels are expected to be small, a larger one costs more bits, so `best` rounds up less. */
static double rounding_for(const slice_encoder *e, const arklt_level_row *row, size_t column,
                           size_t mode) {
  if (e->order->effort != ARKLT_EFFORT_BEST)
    return ARKLT_DEFAULT_ROUNDING;
  const double scale = (double)arklt_adaptive_scale(row, column, (uint32_t)(mode / row->width),
                                                    (uint32_t)(mode % row->width));
  return 0.5 - 0.35 / (1 + scale / 8);
}

static void quantize(const slice_encoder *e, const arklt_level_row *row) {
  const size_t area = block_area(e);
  const double scale = 1 / e->step;
  for (size_t column = 0; column < row->columns; column++)
    for (size_t mode = row->video; mode < area; mode++) {
      const double value = e->coefficients[column * area + mode] * scale;
      const int64_t level =
          fabs(value) < 0.5 ? 0 : (int64_t)(fabs(value) + rounding_for(e, row, column, mode));
      row->levels[column * area + mode] = value < 0 ? -level : level;
    }
}

static arklt_status encode_row(void *context, uint32_t plane, uint32_t index) {
  slice_encoder *e = context;
  const bool follows = arklt_follows_choices(e->order->slices, plane);
  const arklt_level_row row = arklt_adaptive_slice_next(
      &e->levels, e->header, plane, follows ? 0 : e->header->planes[plane].palette_size);
  const double *samples = read_row(e, plane, index);
  arklt_status status = follows ? ARKLT_OK : choose(e, plane, samples, &row);
  if (status == ARKLT_OK)
    status = transform(e, plane, samples, row.choices, &row);
  if (status != ARKLT_OK)
    return status;
  quantize(e, &row);
  arklt_adaptive_write(&e->levels.coder, &e->levels.planes[plane], &row);
  return ARKLT_OK;
}

arklt_status arklt_encode_adaptive(const arklt_slice_order *order, size_t *size) {
  slice_encoder e = {order, &order->codec->report.header, .step = order->slices->coded.step};
  e.levels.coder = arklt_range_start(order->bytes, order->room, true);
  arklt_status status = arklt_slices_carve(order->slices, order->thread, carve, &e);
  if (status == ARKLT_OK)
    status = arklt_slice_walk(order->slices, e.header, order->index, encode_row, &e);
  *size = arklt_range_finish(&e.levels.coder);
  return status == ARKLT_OK && *size > order->room ? ARKLT_ERROR_BUFFER_SIZE : status;
}
