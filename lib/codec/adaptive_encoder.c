/* Encodes a slice in the adaptive scheme: any block size and sample type, in double precision. */
#include "codec/coded_encoder.h"

#include "entropy/price.h"
#include "transform/samples.h"

#include <math.h>

#define DISTORTION_PRICE 9.0 /* in bits, of an error of one step squared */
#define MAX_EXHAUSTIVE_PALETTE 4

typedef struct {
  const arklt_slice_order *order;
  const arklt_packet *header;
  double step;
  arklt_adaptive_slice levels;
  double *samples[ARKLT_ROTATED_PLANES];
  double *coefficients;
  double *costs;  /* of each block's choice so far */
  double *slopes; /* the price of each further unit of each level, under the first pair */
  uint8_t *trial;
  double prices[2][ARKLT_MAX_PALETTE_SIZE]; /* of each direction's entries, in this row */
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
  e->slopes = arklt_arena_take(arena, columns * block_area(e), sizeof(double));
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

/* In a geometric distribution of mean m, each unit costs log2(1 + 1 / m) bits. The logarithm is
 * read off the exponent and the mantissa. */
static double slope_at(const arklt_level_row *row, size_t column, uint32_t v, uint32_t h) {
  const float ratio = 1 + 16 / ((float)arklt_adaptive_scale(row, column, v, h) + 0.5F);
  int32_t bits = 0;
  memcpy(&bits, &ratio, sizeof bits);
  return (double)(bits - (127 << 23)) / (1 << 23);
}

/* The magnitude for a size that costs the least in rate and distortion. A sign costs one bit. */
static int64_t cheapest_magnitude(double size, double slope) {
  return (int64_t)(size + 0.5 - (slope + (size < 1)) / (2 * DISTORTION_PRICE));
}

/* `slopes` receives the price of every mode, unless it is NULL. */
static void quantize_block(const slice_encoder *e, const arklt_level_row *row, size_t column,
                           bool by_price, double *slopes) {
  const double scale = 1 / e->step;
  size_t i = column * block_area(e);
  for (uint32_t v = 0; v < row->height; v++)
    for (uint32_t h = 0; h < row->width; h++, i++) {
      const double size = fabs(e->coefficients[i]) * scale;
      const double slope = slopes || (by_price && size > 0.5) ? slope_at(row, column, v, h) : 0;
      const int64_t level =
          by_price ? cheapest_magnitude(size, slope) : (int64_t)(size + ARKLT_DEFAULT_ROUNDING);
      if (slopes)
        slopes[i] = slope;
      if (v || h || !row->video)
        row->levels[i] = e->coefficients[i] < 0 ? -level : level;
    }
}

static void quantize(const slice_encoder *e, const arklt_level_row *row, bool by_price,
                     double *slopes) {
  for (size_t column = 0; column < row->columns; column++)
    quantize_block(e, row, column, by_price, slopes);
}

static double block_cost(const slice_encoder *e, size_t column) {
  const double scale = 1 / e->step;
  double cost = 0;
  for (size_t i = column * block_area(e); i < (column + 1) * block_area(e); i++) {
    const double size = fabs(e->coefficients[i]) * scale;
    const double level = (double)cheapest_magnitude(size, e->slopes[i]);
    cost += DISTORTION_PRICE * (size - level) * (size - level) + level * e->slopes[i] + (level > 0);
  }
  return cost;
}

/* Each block keeps the `kept` bits of its choice and tries `tried` for the others. */
static arklt_status try_choice(const slice_encoder *e, uint32_t plane, const double *samples,
                               const arklt_level_row *row, uint8_t kept, uint8_t tried) {
  for (size_t i = 0; i < row->columns; i++)
    e->trial[i] = (row->choices[i] & kept) | tried;
  const arklt_status status = transform(e, plane, samples, e->trial, row);
  const bool first = !kept && !tried;
  if (status == ARKLT_OK && first)
    quantize(e, row, true, e->slopes);
  for (size_t i = 0; status == ARKLT_OK && i < row->columns; i++) {
    const double cost = block_cost(e, i) +
                        e->prices[ARKLT_HORIZONTAL][ARKLT_CHOICE_HORIZONTAL(e->trial[i])] +
                        e->prices[ARKLT_VERTICAL][ARKLT_CHOICE_VERTICAL(e->trial[i])];
    if (first || cost < e->costs[i]) {
      e->costs[i] = cost;
      row->choices[i] = e->trial[i];
    }
  }
  return status;
}

/* Chooses one direction after the other, or tries every pair where the effort allows. */
static arklt_status choose(slice_encoder *e, uint32_t plane, const double *samples,
                           const arklt_level_row *row) {
  const uint32_t count = row->choice_count;
  const bool exhaustive = e->order->effort == ARKLT_EFFORT_BEST && count <= MAX_EXHAUSTIVE_PALETTE;
  memset(row->choices, 0, row->columns);
  for (uint32_t i = 0; i < 2 * count; i++)
    e->prices[i % 2][i / 2] =
        (double)arklt_unary_price(e->levels.planes[plane].models->choices[i % 2][0], 4, count - 1,
                                  i / 2) /
        ARKLT_PRICE_UNIT;
  arklt_status status = ARKLT_OK;
  for (uint32_t h = 0; count > 1 && h < count; h++) {
    const bool paired = row->height > 1 && (exhaustive || h == 0);
    for (uint32_t v = 0; status == ARKLT_OK && v < (paired ? count : 1); v++)
      status = try_choice(e, plane, samples, row, paired || h == 0 ? 0 : ARKLT_CHOICE(0, 15),
                          ARKLT_CHOICE(h, v));
  }
  return status;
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
  quantize(e, &row, e->order->effort != ARKLT_EFFORT_FAST, NULL);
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
