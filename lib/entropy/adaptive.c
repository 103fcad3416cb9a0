/* The adaptive scheme: each level takes a Golomb code whose shift and bit models follow from the
 * magnitudes around it. docs/packets.md gives the syntax. */
#include "entropy/adaptive.h"

#include <string.h>

#define MAX_UNARY 12
#define MAX_BITS 52
#define MIN_AREA_WITH_EXTENT 128
#define INVALID INT64_MAX

typedef enum {
  KIND_LOW_MODE,
  KIND_HIGH_MODE,
  KIND_BLOCK_LEVEL,
  KIND_EXTENT,
} value_kind;

/* Each context starts as the geometric distribution whose mean is its min scale. */
void arklt_adaptive_models_init(arklt_adaptive_models *models) {
  static const uint8_t scales[ARKLT_SCALE_CONTEXTS] = {0,  1,  2,  3,  4,  6,  8,
                                                       12, 16, 24, 32, 48, 32, 48};
  for (size_t kind = 0; kind < 4; kind++)
    for (size_t i = 0; i < ARKLT_SCALE_CONTEXTS; i++)
      arklt_bit_models_fill(models->magnitudes[kind][i], 4, (1U << 20) / (17U + scales[i]));
  for (size_t i = 0; i < 4; i++)
    arklt_bit_models_fill(models->choices[i / 2][i % 2], 4, 1U << 15);
}

static inline uint64_t magnitude(int64_t level) {
  return (uint64_t)(level < 0 ? -level : level);
}

static inline uint32_t bit_length(uint64_t value) {
  return value ? 64 - (uint32_t)__builtin_clzll(value) : 0;
}

/* An exponential Golomb code of at most `max` bits after the leading 1. */
ARKLT_RANGE_INLINE uint64_t code_escape(arklt_range_coder *coder, uint64_t value, uint32_t max,
                                        bool writing) {
  uint32_t count = 0;
  while (arklt_range_bits(coder, count + 1 < bit_length(value + 1), 1, writing))
    if (++count > max)
      return INVALID;
  return ((uint64_t)1 << count | arklt_range_bits(coder, value + 1, count, writing)) - 1;
}

ARKLT_RANGE_INLINE int64_t code_value(arklt_range_coder *coder, arklt_adaptive_models *models,
                                      value_kind kind, uint64_t scale, int64_t value,
                                      bool writing) {
  const uint32_t length = bit_length(scale);
  const uint32_t shift = length > 6 ? length - 6 : 0;
  const uint64_t context =
      length < 3 ? scale
                 : (uint64_t)2 * (length > 6 ? 6 : length - 1) + (scale >> (length - 2) & 1);
  const uint64_t size = magnitude(value);
  uint64_t high = arklt_range_unary(coder, models->magnitudes[kind][context], 4, MAX_UNARY,
                                    size >> shift, writing);
  if (high == MAX_UNARY) {
    const uint64_t rest =
        code_escape(coder, (size >> shift) - MAX_UNARY, MAX_BITS - shift, writing);
    if (rest == INVALID)
      return INVALID;
    high += rest;
  }
  const int64_t result = (int64_t)(high << shift | arklt_range_bits(coder, size, shift, writing));
  return result && arklt_range_bits(coder, value < 0, 1, writing) ? -result : result;
}

typedef struct {
  uint64_t sum;
  uint32_t weight;
} tally;

/* A video block's level says nothing about its other modes. */
ARKLT_RANGE_INLINE void count(tally *t, const arklt_level_row *row, const int64_t *block,
                              bool inside, size_t mode, uint32_t weight) {
  if (inside && (mode > 0 || !row->video)) {
    t->sum += weight * magnitude(block[mode]);
    t->weight += weight;
  }
}

ARKLT_RANGE_INLINE uint64_t scale_of(const arklt_level_row *row, size_t column, uint32_t v,
                                     uint32_t h) {
  const size_t width = row->width;
  const size_t area = width * row->height;
  const size_t mode = v * width + h;
  const int64_t *block = row->levels + column * area;
  tally t = {0, 0};
  count(&t, row, block, h > 0, mode - 1, 4);
  count(&t, row, block, h > 1, mode - 2, 2);
  count(&t, row, block, v > 0, mode - width, 4);
  count(&t, row, block, v > 1, mode - 2 * width, 2);
  count(&t, row, block, v > 0 && h > 0, mode - width - 1, 1);
  count(&t, row, block, v > 0 && h + 1 < width, mode - width + 1, 3);
  count(&t, row, block, v == 0 && h > 2, mode - 3, 2);
  count(&t, row, block, v == 0 && h > 3, mode - 4, 1);
  if (column > 0)
    count(&t, row, block - area, true, mode, 3);
  if (row->above) {
    count(&t, row, row->above + column * area, true, mode, 3);
    count(&t, row, row->above + column * area, h + 1 < width, mode + 1, 2);
    count(&t, row, row->above + column * area, v + 1 < row->height, mode + width, 2);
  }
  return t.sum ? (16 * t.sum + t.weight - 1) / t.weight : 0;
}

uint64_t arklt_adaptive_scale(const arklt_level_row *row, size_t column, uint32_t v, uint32_t h) {
  return scale_of(row, column, v, h);
}

/* The median edge detector of JPEG-LS. */
static int64_t predict_level(const arklt_level_row *row, size_t column) {
  const size_t area = (size_t)row->width * row->height;
  if (!row->above || column == 0)
    return row->above ? row->above[0] : column ? row->levels[(column - 1) * area] : 0;
  const int64_t left = row->levels[(column - 1) * area];
  const int64_t up = row->above[column * area];
  const int64_t plane = left + up - row->above[(column - 1) * area];
  const int64_t min = left < up ? left : up;
  const int64_t max = left < up ? up : left;
  return plane < min ? min : plane > max ? max : plane;
}

/* The number of diagonals up to the last one that holds a level other than 0. */
static uint32_t extent_of(const arklt_level_row *row, const int64_t *block) {
  uint32_t extent = 0;
  for (uint32_t v = 0; v < row->height; v++)
    for (uint32_t h = extent > v ? extent - v : 0; h < row->width; h++)
      if (block[(size_t)v * row->width + h])
        extent = v + h + 1;
  return extent;
}

ARKLT_RANGE_INLINE bool code_extent(arklt_range_coder *coder, arklt_adaptive_plane *plane,
                                    const arklt_level_row *row, const int64_t *block,
                                    bool writing) {
  const int64_t previous = plane->extent;
  const int64_t change = code_value(coder, plane->models, KIND_EXTENT, 4 * (uint64_t)previous,
                                    writing ? extent_of(row, block) - previous : 0, writing);
  if (change < -previous || change >= (int64_t)row->width + row->height - previous)
    return false;
  plane->extent = (uint32_t)(previous + change);
  return true;
}

ARKLT_RANGE_INLINE void code_choice(arklt_range_coder *coder, arklt_adaptive_plane *plane,
                                    const arklt_level_row *row, size_t column, bool writing) {
  uint32_t choice = 0;
  for (uint32_t direction = 0; direction < 2; direction++) {
    const uint32_t shift = 4 * direction;
    arklt_bit_model *models = plane->models->choices[direction][(plane->choice >> shift & 15) > 0];
    choice |= arklt_range_unary(coder, models, 4, row->choice_count - 1,
                                writing ? row->choices[column] >> shift & 15 : 0, writing)
              << shift;
  }
  plane->choice = row->choices[column] = (uint8_t)choice;
}

ARKLT_RANGE_INLINE bool code_block_level(arklt_range_coder *coder, arklt_adaptive_plane *plane,
                                         int64_t predicted, int64_t *level, bool writing) {
  const int64_t error = code_value(coder, plane->models, KIND_BLOCK_LEVEL, plane->level_scale,
                                   *level - predicted, writing);
  if (magnitude(error) > 2 * ARKLT_MAX_LEVEL || magnitude(predicted + error) > ARKLT_MAX_LEVEL)
    return false;
  *level = predicted + error;
  plane->level_scale = plane->level_scale / 2 + 8 * magnitude(error);
  return true;
}

ARKLT_RANGE_INLINE bool code_block(arklt_range_coder *coder, arklt_adaptive_plane *plane,
                                   const arklt_level_row *row, size_t column, bool writing) {
  const size_t area = (size_t)row->width * row->height;
  int64_t *block = row->levels + column * area;
  if (row->choice_count > 1)
    code_choice(coder, plane, row, column, writing);
  if (area < MIN_AREA_WITH_EXTENT)
    plane->extent = row->width + row->height;
  else if (!code_extent(coder, plane, row, block, writing))
    return false;
  if (row->video && !code_block_level(coder, plane, predict_level(row, column), block, writing))
    return false;
  for (uint32_t v = 0; v < row->height; v++)
    for (uint32_t h = v == 0 && row->video; h < row->width && v + h < plane->extent; h++) {
      int64_t *level = &block[(size_t)v * row->width + h];
      *level = code_value(coder, plane->models, v + h < 3 ? KIND_LOW_MODE : KIND_HIGH_MODE,
                          scale_of(row, column, v, h), *level, writing);
      if (magnitude(*level) > ARKLT_MAX_LEVEL)
        return false;
    }
  return true;
}

void arklt_adaptive_write(arklt_range_coder *coder, arklt_adaptive_plane *plane,
                          const arklt_level_row *row) {
  arklt_range_coder local = *coder;
  for (size_t column = 0; column < row->columns; column++)
    code_block(&local, plane, row, column, true);
  *coder = local;
}

bool arklt_adaptive_read(arklt_range_coder *coder, arklt_adaptive_plane *plane,
                         const arklt_level_row *row) {
  memset(row->levels, 0, row->columns * row->width * row->height * sizeof *row->levels);
  arklt_range_coder local = *coder;
  bool valid = true;
  for (size_t column = 0; valid && column < row->columns; column++)
    valid = code_block(&local, plane, row, column, false);
  *coder = local;
  return valid;
}
