/* The corrections by the fast multipole method: what happens at the leaves. The forward direction
 * has coefficients as its sources and terms as its targets, and the inverse the other way round. */
#include "kernels/multipole/rows.h"
#include "kernels/multipole/tree.h"

/* A box has at most ARKLT_BOX + 1 modes, of two terms each; tiles and cells run past them. */
#define BOX_VALUES (2 * (ARKLT_BOX + 1) + 2 * TILE + CELL_VALUES)

/* The coefficients or terms of one leaf, widened to whole pairs. */
typedef struct {
  size_t first; /* even */
  size_t pairs;
  vreal values[BOX_VALUES];
} leaf;

ARKLT_INLINE void span_terms(const arklt_correction *c, size_t box, leaf *terms) {
  const size_t each = 1 + c->size % 2;
  terms->first = c->first_modes[box] * each / 2 * 2;
  terms->pairs = (c->first_modes[box + 1] * each + 1 - terms->first) / 2;
}

/* Where a pair is shared with a neighbour, the neighbour's term is 0. */
static void read_terms(const arklt_correction *c, const row_set *rows, size_t box, leaf *terms) {
  const size_t first = c->first_modes[box];
  const size_t end = c->first_modes[box + 1];
  vreal *values = terms->values;
  span_terms(c, box, terms);
  if (c->size % 2) {
    gather(rows, first, end, values);
    for (size_t i = end - first; i-- > 0;)
      values[2 * i] = values[2 * i + 1] = values[i];
  } else {
    values[0] = (vreal){0};
    gather(rows, first, end, values + first % 2);
    values[end - terms->first] = (vreal){0};
  }
}

static void write_terms(const arklt_correction *c, const row_set *rows, size_t box, leaf *terms) {
  const size_t first = c->first_modes[box];
  vreal *values = terms->values;
  if (c->size % 2)
    for (size_t i = 0; i < terms->pairs; i++)
      values[i] = values[2 * i] + values[2 * i + 1];
  else
    values += first % 2;
  scatter(rows, first, c->first_modes[box + 1], values);
}

ARKLT_INLINE void read_sources(const arklt_correction *c, const row_set *rows, size_t box,
                               bool inverse, leaf *sources) {
  if (inverse) {
    read_terms(c, rows, box, sources);
  } else {
    sources->pairs = ARKLT_LEAF;
    gather(rows, box * ARKLT_BOX, (box + 1) * ARKLT_BOX, sources->values);
  }
}

/* Fetches the rows of a table that lie one box after `first`. */
ARKLT_INLINE void prefetch_terms(const void *table, size_t pitch, size_t first, size_t count) {
  prefetch_span(table, (first + ARKLT_BOX) * pitch * sizeof(real), count * pitch * sizeof(real));
}

ARKLT_INLINE void form_moments(const arklt_correction *c, const leaf *sources, bool inverse,
                               vreal *moments) {
  const real *basis =
      inverse ? (const real *)c->term_basis + sources->first * NODE_PITCH : c->grid_basis;
  const product all = {basis, {1, 2 * NODE_PITCH, NODE_PITCH}, sources->values, sources->pairs};
  if (inverse)
    prefetch_terms(c->term_basis, NODE_PITCH, sources->first, ARKLT_BOX);
  sum_products(&all, 1, c->order, moments);
}

/* The direct part of the targets from one of three neighbours, `side` 0 to 2. */
ARKLT_INLINE product near_product(const arklt_correction *c, const leaf *sources, size_t side,
                                  const leaf *targets, bool inverse) {
  const real *near = c->near;
  if (inverse)
    return (product){near + sources->first * ARKLT_NEAR + (2 - side) * ARKLT_LEAF,
                     {1, 2 * ARKLT_NEAR, ARKLT_NEAR},
                     sources->values,
                     sources->pairs};
  return (product){near + targets->first * ARKLT_NEAR + side * ARKLT_LEAF,
                   {2 * ARKLT_NEAR, 1, ARKLT_NEAR},
                   sources->values,
                   sources->pairs};
}

/* The smallest parts are added first, and the leaf's own sources last. */
ARKLT_INLINE void form_targets(const arklt_correction *c, leaf *const sources[3],
                               const vreal *field, bool inverse, leaf *targets) {
  const real *basis = inverse ? (const real *)c->grid_basis + ARKLT_BOX * NODE_PITCH
                              : (const real *)c->term_basis + targets->first * NODE_PITCH;
  const product parts[] = {
      {basis, {2 * NODE_PITCH, 1, NODE_PITCH}, field, c->order},
      near_product(c, sources[0], 0, targets, inverse),
      near_product(c, sources[2], 2, targets, inverse),
      near_product(c, sources[1], 1, targets, inverse),
  };
  for (size_t first = 0; first < (inverse ? ARKLT_LEAF : targets->pairs); first += TILE) {
    const size_t term = (inverse ? sources[2]->first : targets->first) + 2 * first;
    prefetch_terms(c->near, ARKLT_NEAR, term, 2 * TILE);
    if (!inverse)
      prefetch_terms(c->term_basis, NODE_PITCH, term, 2 * TILE);
    sum_tile(parts, 4, first, TILE, targets->values);
  }
}

ARKLT_INLINE void correct(const arklt_correction *c, const arklt_lanes *lanes, bool inverse) {
  const tree t = tree_in(lanes->work, c);
  const size_t boxes = boxes_at(&t, 0);
  const size_t grid = boxes * ARKLT_BOX;
  const row_set in = rows_at(lanes->in, lanes->in_pitch, lanes->count, inverse ? c->size : grid);
  const row_set out = rows_at(lanes->out, lanes->out_pitch, lanes->count, inverse ? grid : c->size);
  leaf window[3] = {{0}};
  leaf targets = {0};

  for (size_t box = 0; box < boxes; box++) {
    read_sources(c, &in, box, inverse, &window[0]);
    form_moments(c, &window[0], inverse, moments_of(&t, 0, (ptrdiff_t)box));
    prefetch_moments(&t, moments_of(&t, 0, (ptrdiff_t)box));
    ascend(&t, box);
  }
  /* The kernel is odd, so transposing it negates it, but not its image. */
  add_images(&t, inverse ? -1 : 1);

  window[0].pairs = 0;
  read_sources(c, &in, 0, inverse, &window[1]);
  for (size_t box = 0; box < boxes; box++) {
    leaf *const sources[] = {&window[box % 3], &window[(box + 1) % 3], &window[(box + 2) % 3]};
    sources[2]->pairs = 0;
    if (box + 1 < boxes)
      read_sources(c, &in, box + 1, inverse, sources[2]);
    if (!inverse)
      span_terms(c, box, &targets);
    form_targets(c, sources, descend(&t, box), inverse, &targets);
    if (inverse)
      scatter(&out, box * ARKLT_BOX, (box + 1) * ARKLT_BOX, targets.values);
    else
      write_terms(c, &out, box, &targets);
  }
}

static void correct_forward(const arklt_correction *correction, const arklt_lanes *lanes) {
  correct(correction, lanes, false);
}

static void correct_inverse(const arklt_correction *correction, const arklt_lanes *lanes) {
  correct(correction, lanes, true);
}

const arklt_correction_kernels ARKLT_FOR_REAL(arklt_correction) = {
    LANES, VECTOR_BYTES, correct_forward, correct_inverse};
