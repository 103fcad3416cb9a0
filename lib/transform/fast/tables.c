/* Lays out the constants of the `fast` form for its kernels. */
#include "transform/fast/tables.h"

#include "design/modes.h"

#include <libavutil/mem.h>
#include <math.h>
#include <stdlib.h>

/* Weights below this do not matter in any precision, and would slow the kernels with denormals. */
#define NEGLIGIBLE 1e-24

_Static_assert(2 * ARKLT_BOX <= ARKLT_NEAR_REACH, "a term reaches across two boxes");

static size_t node_pitch(const arklt_fast_tables *t) {
  return ARKLT_NODE_PITCH(t->value_size);
}

static void set_value(const arklt_fast_tables *t, const void *table, size_t at, double value) {
  if (fabs(value) < NEGLIGIBLE)
    value = 0;
  if (t->value_size == sizeof(float))
    ((float *)table)[at] = (float)value;
  else
    ((double *)table)[at] = value;
}

/* `within` is the place in the box, from 0 to 1. */
static void set_basis_row(const arklt_fast_tables *t, const void *table, size_t row, double within,
                          double gain) {
  double values[ARKLT_MAX_MULTIPOLE_ORDER];
  arklt_basis_evaluate(&t->basis, 2 * within - 1, values);
  for (size_t k = 0; k < t->basis.order; k++)
    set_value(t, table, row * node_pitch(t) + k, gain * values[k]);
}

static void fill_twiddles(const arklt_fast_tables *t) {
  const size_t pitch = t->core.size / 4 + ARKLT_CORE_SPARE;
  for (size_t j = 0; j < pitch; j++) {
    const double angle = (double)j * M_PI / (double)(2 * t->core.size);
    const double parts[] = {cos(angle), -sin(angle), -sin(5 * angle), -cos(5 * angle)};
    for (size_t i = 0; i < 4; i++)
      set_value(t, t->core.twiddles, i * pitch + j, parts[i] / 2);
  }
}

static void fill_bases(const arklt_fast_tables *t) {
  const arklt_correction *c = &t->correction;
  for (size_t j = 0; j < 2 * ARKLT_BOX; j++)
    set_basis_row(t, c->grid_basis, j, (double)(j % ARKLT_BOX) / ARKLT_BOX, j < ARKLT_BOX ? 1 : -1);
  for (size_t child = 0; child < 2; child++)
    for (size_t k = 0; k < c->order; k++)
      set_basis_row(t, c->child_basis, child * c->order + k,
                    (2 * (double)child + 1 + t->basis.nodes[k]) / 4, 1);
}

/* The last level and its images are a ring of four boxes. Only the opposite box is distant there,
 * and it is both two before and two after. */
static void fill_translations(const arklt_fast_tables *t, size_t level) {
  static const double boxes_away[ARKLT_TRANSLATIONS] = {-3, -2, 2, 3};
  static const double share_in_ring[ARKLT_TRANSLATIONS] = {0, 0.5, 0.5, 0};
  const arklt_correction *c = &t->correction;
  const double *nodes = t->basis.nodes;
  for (size_t i = 0; i < ARKLT_TRANSLATIONS; i++) {
    const double share = level + 1 < c->levels ? 1 : share_in_ring[i];
    for (size_t target = 0; target < c->order; target++)
      for (size_t source = 0; source < c->order; source++) {
        const double boxes = (nodes[target] - nodes[source]) / 2 - boxes_away[i];
        const double kernel =
            arklt_cauchy_kernel((uint32_t)t->core.size, boxes * (double)(ARKLT_BOX << level));
        const size_t row = (level * ARKLT_TRANSLATIONS + i) * c->order + target;
        set_value(t, c->translations, row * node_pitch(t) + source, share * kernel);
      }
  }
}

/* Places the tables from `memory` on, or with NULL only measures them. Returns their bytes. */
static size_t place_tables(arklt_fast_tables *t, const uint8_t *memory) {
  arklt_correction *c = &t->correction;
  const size_t terms = c->size * (1 + c->size % 2) + ARKLT_SPARE_ROWS;
  const size_t row = node_pitch(t) * t->value_size;
  const void *first_modes = NULL;
  const void *offsets = NULL;
  const struct {
    const void **table;
    size_t bytes;
  } tables[] = {
      {&t->core.twiddles, (t->core.size + 4 * ARKLT_CORE_SPARE) * t->value_size},
      {&c->near, terms * ARKLT_NEAR * t->value_size},
      {&c->term_basis, terms * row},
      {&c->grid_basis, 2 * ARKLT_BOX * row},
      {&c->child_basis, 2 * c->order * row},
      {&c->translations, c->levels * ARKLT_TRANSLATIONS * c->order * row},
      {&first_modes, (t->core.size / ARKLT_BOX + 1) * sizeof *c->first_modes},
      {&offsets, c->size * sizeof *t->offsets},
  };
  size_t bytes = 0;
  for (size_t i = 0; i < sizeof tables / sizeof *tables; i++) {
    *tables[i].table = memory ? memory + bytes : NULL;
    bytes += (tables[i].bytes + ARKLT_CACHE_LINE - 1) / ARKLT_CACHE_LINE * ARKLT_CACHE_LINE;
  }
  c->first_modes = first_modes;
  t->offsets = (double *)offsets;
  return bytes;
}

size_t arklt_fast_levels(size_t size) {
  size_t levels = 1;
  while (ARKLT_BOX << levels < size)
    levels++;
  return levels;
}

arklt_status arklt_fast_tables_create(const arklt_line_config *config, void **tables) {
  arklt_fast_tables *t = calloc(1, sizeof *t);
  if (!t)
    return ARKLT_ERROR_MEMORY;
  t->core_kernels = config->kernels->core[config->precision];
  t->kernels = config->kernels->correction[config->precision];
  t->value_size = arklt_precision_size(config->precision);
  arklt_basis_init(&t->basis, config->tolerance, config->precision);
  const size_t levels = arklt_fast_levels(config->size);
  t->core.size = ARKLT_BOX << levels;
  t->correction =
      (arklt_correction){.size = config->size, .levels = levels, .order = t->basis.order};
  t->memory = av_mallocz(place_tables(t, NULL));
  if (!t->memory) {
    free(t);
    return ARKLT_ERROR_MEMORY;
  }
  place_tables(t, t->memory);
  arklt_near_kernel_init(&t->near_kernel, (uint32_t)t->core.size);
  fill_twiddles(t);
  fill_bases(t);
  for (size_t level = 0; level < levels; level++)
    fill_translations(t, level);
  *tables = t;
  return ARKLT_OK;
}

void arklt_fast_tables_destroy(void *tables) {
  av_free(((arklt_fast_tables *)tables)->memory);
  free(tables);
}

/* A box at either end is the neighbour of its own image. */
static void fill_term(const arklt_fast_tables *t, size_t term, const arklt_target *target,
                      size_t box) {
  const arklt_correction *c = &t->correction;
  const int32_t start = (int32_t)(box * ARKLT_BOX);
  const int32_t own = start + (int32_t)(term % 2);
  const double gain = target->gains[term % 2];
  double kernels[ARKLT_NEAR] = {0};
  arklt_near_kernel_add(&t->near_kernel, target, own - (int32_t)ARKLT_BOX, 2, ARKLT_NEAR, kernels);
  if (box == 0 || (box + 1) * ARKLT_BOX == t->core.size)
    arklt_near_kernel_add(&t->near_kernel, target, -own, -2, ARKLT_LEAF, kernels + ARKLT_LEAF);
  for (size_t i = 0; i < ARKLT_NEAR; i++)
    set_value(t, c->near, term * ARKLT_NEAR + i, gain * kernels[i]);
  set_basis_row(t, c->term_basis, term, (target->nearest - start + target->fraction) / ARKLT_BOX,
                gain);
}

void arklt_fast_tables_redesign(void *tables, double rho) {
  arklt_fast_tables *t = tables;
  const uint32_t size = (uint32_t)t->correction.size;
  const uint32_t grid = (uint32_t)t->core.size;
  const size_t each = 1 + size % 2;
  uint32_t *first_modes = (uint32_t *)t->correction.first_modes;
  size_t boxes_begun = 0;
  arklt_solve_offsets(size, fabs(rho), t->offsets);
  for (uint32_t mode = 0; mode < size; mode++) {
    const arklt_target target = arklt_target_of(size, grid, mode, t->offsets[mode]);
    const size_t box = (size_t)(target.nearest - (target.fraction < 0)) / ARKLT_BOX;
    while (boxes_begun <= box)
      first_modes[boxes_begun++] = mode;
    for (size_t term = mode * each; term < (mode + 1) * each; term++)
      fill_term(t, term, &target, box);
  }
  while (boxes_begun <= grid / ARKLT_BOX)
    first_modes[boxes_begun++] = size;

  const size_t first_sample = arklt_padding(size, grid) % 2;
  t->core.signs[first_sample] = 1;
  t->core.signs[!first_sample] = rho < 0 ? -1 : 1;
}
