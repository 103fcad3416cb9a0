/* Predicts each block's own level from its neighbours' levels and from the slopes and curvatures
 * that the first modes give to them and to it: the picture tends to continue across the edges.
 *
 * All of a prediction but the left neighbour's share is known for a whole group at once. The
 * weights of a missing neighbour are 0, so its terms need no care. */
#include "kernels/coder/lanes.h"

#define CLASS_FIRST_ROW 3
#define CLASS_FIRST_COLUMN 4
#define SAME_LANE(i) i

/* A prediction is (known + keep * the level before) >> ARKLT_PREDICTOR_BITS. */
typedef struct {
  vint known;
  vint keep;
} prediction;

/* Levels and their errors wrap to 15 signed bits. It serves scalars and vectors. */
#define WRAPPED(value) ((((value) + 0x4000) & 0x7fff) - 0x4000)

ARKLT_INLINE vint distance(vint a, vint b) {
  return max_int(a - b, b - a);
}

/* Sets a block's first three modes along one direction against those of the neighbour before it.
 * Returns the roughness. */
ARKLT_INLINE vint edge_terms(const int16_t *own, const int16_t *other, size_t pitch,
                             vint terms[3]) {
  const vint slopes[] = {widen_signed(own + pitch), widen_signed(other + pitch)};
  const vint bends[] = {widen_signed(own + 2 * pitch), widen_signed(other + 2 * pitch)};
  terms[0] = slopes[0] + slopes[1];
  terms[1] = bends[0] - bends[1];
  terms[2] = widen_signed(own + 3 * pitch) + widen_signed(other + 3 * pitch);
  return distance(slopes[0], slopes[1]) + distance(bends[0], all_int(0)) +
         distance(bends[1], all_int(0));
}

ARKLT_INLINE prediction predict(const arklt_lane_row *row, size_t x) {
  const vint column = (vint){LANE_LIST(SAME_LANE)} + (int32_t)x;
  const int16_t *own = row->levels + x;
  const int16_t *above = row->levels_above + x;
  vint terms[ARKLT_PREDICTOR_TERMS] = {widen_signed(above), widen_signed(above - 1)};
  terms[2] = select_int(column + 1 < (int32_t)row->columns, widen_signed(above + 1), terms[0]);
  const vint across = edge_terms(own, own - 1, row->pitch, terms + 3);
  const vint down = edge_terms(own, above, 8 * row->pitch, terms + 6);
  const vint inner = 1 - (across > 2 * down + 2) + (down > 2 * across + 2);
  const vint class = row->first ? all_int(CLASS_FIRST_ROW)
                                : select_int(column == 0, all_int(CLASS_FIRST_COLUMN), inner);
  prediction p = {all_int(1 << (ARKLT_PREDICTOR_BITS - 1)), all_int(1 << ARKLT_PREDICTOR_BITS)};
  terms[1] = select_int(column == 0, terms[0], terms[1]);
  ARKLT_UNROLL
  for (size_t i = 0; i < ARKLT_PREDICTOR_TERMS; i++) {
    const vint weight = (vint)pick(row->tables->predictors[i], class);
    p.known += weight * terms[i];
    p.keep -= i < 3 ? weight : all_int(0);
  }
  return p;
}

static void to_errors(const arklt_lane_row *given) {
  const arklt_lane_row row = *given;
  for (size_t x = 0; x < row.groups * ARKLT_GROUP; x += ARKLT_GROUP) {
    vint errors[PARTS];
    ARKLT_UNROLL
    for (size_t part = 0; part < PARTS; part++) {
      const size_t lane = x + part * FLOAT_LANES;
      const vint column = (vint){LANE_LIST(SAME_LANE)} + (int32_t)lane;
      const vint before = select_int(column == 0, all_int(row.levels_above[0]),
                                     widen_signed(row.levels + lane - 1));
      const prediction p = predict(&row, lane);
      errors[part] = WRAPPED(widen_signed(row.levels + lane) -
                             ((p.known + p.keep * before) >> ARKLT_PREDICTOR_BITS)) &
                     (column < (int32_t)row.columns);
    }
    store_narrow(row.levels + ARKLT_LEVEL_ERROR * row.pitch + x, errors);
  }
}

static void to_levels(const arklt_lane_row *given) {
  const arklt_lane_row row = *given;
  int32_t before = row.levels_above[0];
  for (size_t x = 0; x < row.groups * ARKLT_GROUP; x += FLOAT_LANES) {
    const prediction p = predict(&row, x);
    int32_t known[FLOAT_LANES];
    int32_t keep[FLOAT_LANES];
    store_int(known, p.known + widen_signed(row.levels + ARKLT_LEVEL_ERROR * row.pitch + x) *
                                   (1 << ARKLT_PREDICTOR_BITS));
    store_int(keep, p.keep);
    ARKLT_UNROLL
    for (size_t i = 0; i < FLOAT_LANES; i++) {
      before = WRAPPED((known[i] + keep[i] * before) >> ARKLT_PREDICTOR_BITS);
      row.levels[x + i] = (int16_t)before;
    }
  }
}

const struct arklt_predictor_kernels ARKLT_FOR_SET(arklt_predictor) = {to_errors, to_levels};
