/* Predicts each block's own level from its neighbours' levels and from the slopes and curvatures
 * that the first modes give to them and to it: the picture tends to continue across the edges. */
#include "entropy/lanes.h"

#include <stdlib.h>

#define CLASS_FIRST_ROW 3
#define CLASS_FIRST_COLUMN 4

/* Levels and their errors wrap to 15 signed bits. */
static inline int32_t wrapped(int32_t value) {
  return (int32_t)(((uint32_t)value + 0x4000) & 0x7fff) - 0x4000;
}

/* A block's first three modes along one direction, against those of the neighbour before it. */
typedef struct {
  int32_t terms[3];
  int32_t roughness;
} edge;

ARKLT_RANGE_INLINE edge edge_between(const int16_t *own, const int16_t *other, size_t pitch) {
  return (edge){{own[pitch] + other[pitch], own[2 * pitch] - other[2 * pitch],
                 own[3 * pitch] + other[3 * pitch]},
                abs(own[pitch] - other[pitch]) + abs(own[2 * pitch]) + abs(other[2 * pitch])};
}

ARKLT_RANGE_INLINE int32_t weighted(const int16_t *weights, const int32_t terms[3]) {
  return weights[0] * terms[0] + weights[1] * terms[1] + weights[2] * terms[2];
}

/* `before` is the level of the block to the left; in the first column, of the one above. */
ARKLT_RANGE_INLINE int32_t predict(const arklt_lane_row *row, const int16_t *above, size_t x,
                                   size_t columns, int32_t before) {
  const int16_t *own = row->levels + x;
  const edge left = x ? edge_between(own, own - 1, row->pitch) : (edge){{0}, 0};
  const edge up = above ? edge_between(own, above + x, 8 * row->pitch) : (edge){{0}, 0};
  const size_t inner =
      1U + (left.roughness > 2 * up.roughness + 2) - (up.roughness > 2 * left.roughness + 2);
  const int16_t *weights = arklt_predictor_weights[!above ? CLASS_FIRST_ROW
                                                   : !x   ? CLASS_FIRST_COLUMN
                                                          : inner];
  int32_t sum = weighted(weights + 3, left.terms) + weighted(weights + 6, up.terms);
  int32_t keep = 1 << ARKLT_PREDICTOR_BITS;
  if (above) {
    sum +=
        weighted(weights, (int32_t[]){above[x], above[x - (x > 0)], above[x + (x + 1 < columns)]});
    keep -= weights[0] + weights[1] + weights[2];
  }
  return (sum + (1 << ARKLT_PREDICTOR_BITS) / 2 + keep * before) >> ARKLT_PREDICTOR_BITS;
}

ARKLT_RANGE_INLINE void convert_one(const arklt_lane_row *row, const int16_t *above, size_t x,
                                    size_t columns, int32_t *before, bool writing) {
  int16_t *error = row->levels + ARKLT_LEVEL_ERROR * row->pitch + x;
  const int32_t predicted = predict(row, above, x, columns, *before);
  *before = writing ? row->levels[x] : wrapped(predicted + *error);
  if (writing)
    *error = (int16_t)wrapped(*before - predicted);
  else
    row->levels[x] = (int16_t)*before;
}

ARKLT_RANGE_INLINE void convert(arklt_lane_row row, const int16_t *above, size_t columns,
                                bool writing) {
  int32_t before = above ? above[0] : 0;
  convert_one(&row, above, 0, columns, &before, writing);
  for (size_t x = 1; above && x < columns; x++)
    convert_one(&row, above, x, columns, &before, writing);
  for (size_t x = 1; !above && x < columns; x++)
    convert_one(&row, NULL, x, columns, &before, writing);
}

void arklt_levels_to_errors(const arklt_lane_row *row, const int16_t *above, size_t columns) {
  convert(*row, above, columns, true);
}

void arklt_errors_to_levels(const arklt_lane_row *row, const int16_t *above, size_t columns) {
  convert(*row, above, columns, false);
}
