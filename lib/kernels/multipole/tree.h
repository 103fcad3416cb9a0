/* The multipole tree: moments go up it, and the field of distant boxes comes down. Both walks go
 * through the leaves in order, so that what they need is still in the cache. */
#pragma once

#include "kernels/multipole/product.h"

#define BOXES_AHEAD 6

typedef struct {
  size_t levels;
  size_t order;
  const real *child_basis;
  const real *translations;
  vreal *moments[ARKLT_MAX_LEVELS]; /* [box][node][branch], with images at both ends */
  vreal *fields;                    /* [level][node][branch], of the boxes above the current leaf */
} tree;

ARKLT_INLINE size_t boxes_at(const tree *t, size_t level) {
  return (size_t)1 << (t->levels - level);
}

ARKLT_INLINE vreal *moments_of(const tree *t, size_t level, ptrdiff_t box) {
  return t->moments[level] + box * 2 * (ptrdiff_t)t->order;
}

ARKLT_INLINE const real *matrix_at(const tree *t, const real *matrices, size_t index) {
  return matrices + index * t->order * NODE_PITCH;
}

/* A large tree does not fit in the cache, and its levels are visited in turns. */
ARKLT_INLINE void prefetch_moments(const tree *t, const vreal *moments) {
  const size_t box_bytes = 2 * t->order * sizeof *moments;
  prefetch_span(moments, BOXES_AHEAD * box_bytes, box_bytes);
}

static tree tree_in(vreal *work, const arklt_correction *correction) {
  tree t = {.levels = correction->levels,
            .order = correction->order,
            .child_basis = correction->child_basis,
            .translations = correction->translations};
  for (size_t level = 0; level < t.levels; level++) {
    t.moments[level] = work + ARKLT_IMAGES * 2 * t.order;
    work += (boxes_at(&t, level) + 2 * ARKLT_IMAGES) * 2 * t.order;
  }
  t.fields = work;
  return t;
}

/* Forms the moments of the boxes that end with this leaf. */
static void ascend(const tree *t, size_t leaf) {
  const strides transposed = {1, NODE_PITCH, 0};
  for (size_t level = 1, box = leaf; level < t->levels && box % 2; level++, box /= 2) {
    const product children = {t->child_basis, transposed,
                              moments_of(t, level - 1, (ptrdiff_t)box - 1), 2 * t->order};
    prefetch_moments(t, moments_of(t, level, (ptrdiff_t)box / 2));
    sum_products(&children, 1, t->order, moments_of(t, level, (ptrdiff_t)box / 2));
  }
}

static void mirror(const tree *t, const vreal *moments, real sign, vreal *image) {
  for (size_t i = 0; i < 2 * t->order; i++)
    image[i] = sign * moments[2 * (t->order - 1 - i / 2) + i % 2];
}

/* Sources have an image about frequency 0, with `sign`, and one about pi, with the other sign. */
static void add_images(const tree *t, real sign) {
  for (size_t level = 0; level < t->levels; level++) {
    const ptrdiff_t end = (ptrdiff_t)boxes_at(t, level);
    for (ptrdiff_t i = 0; i < (ptrdiff_t)ARKLT_IMAGES; i++) {
      mirror(t, moments_of(t, level, i), sign, moments_of(t, level, -1 - i));
      mirror(t, moments_of(t, level, end - 1 - i), -sign, moments_of(t, level, end + i));
    }
  }
}

static void form_field(const tree *t, size_t level, size_t box) {
  const strides plain = {NODE_PITCH, 1, 0};
  const size_t order = t->order;
  const ptrdiff_t at = (ptrdiff_t)box;
  const real *translations = matrix_at(t, t->translations, level * ARKLT_TRANSLATIONS);
  vreal *field = t->fields + level * 2 * order;
  const product parts[] = {
      {matrix_at(t, t->child_basis, box % 2), plain, field + 2 * order,
       level + 1 < t->levels ? order : 0},
      {matrix_at(t, translations, box % 2 ? ARKLT_THREE_BEFORE : ARKLT_THREE_AFTER), plain,
       moments_of(t, level, box % 2 ? at - 3 : at + 3), order},
      {matrix_at(t, translations, ARKLT_TWO_BEFORE), plain, moments_of(t, level, at - 2), order},
      {matrix_at(t, translations, ARKLT_TWO_AFTER), plain, moments_of(t, level, at + 2), order},
  };
  prefetch_moments(t, moments_of(t, level, at));
  sum_products(parts, 4, order, field);
}

/* Forms the fields of the boxes that begin with this leaf, and returns the leaf's own. */
static const vreal *descend(const tree *t, size_t leaf) {
  const size_t highest = leaf ? (size_t)__builtin_ctzl(leaf) : t->levels - 1;
  for (size_t level = highest + 1; level-- > 0;)
    form_field(t, level, leaf >> level);
  return t->fields;
}
