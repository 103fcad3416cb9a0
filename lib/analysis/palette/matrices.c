/* Lays out the matrices of a palette's entries for the search and mixed kernels.
 *
 * The search starts from blocks that the base has transformed, so it needs each entry's correction
 * Q = W(entry) W(base)^T. That joins only modes of the same symmetry. */
#include "analysis/palette/palette.h"

#include <arklt/design.h>
#include <math.h>
#include <stdlib.h>

#define MAX_AREA ((size_t)ARKLT_MAX_SEARCH_SIZE * ARKLT_MAX_SEARCH_SIZE)

/* The symmetric modes are the odd ones, rather than the even. */
static bool is_flipped(size_t size, double rho) {
  return rho < 0 && size % 2 == 0;
}

static double dot(const double *a, const double *b, size_t size) {
  double sum = 0;
  for (size_t k = 0; k < size; k++)
    sum += a[k] * b[k];
  return sum;
}

/* One entry in one direction. */
typedef struct {
  size_t size;
  double matrix[MAX_AREA];
  double base[MAX_AREA];
} design;

static double correction(const design *d, size_t mode, size_t base_mode) {
  return base_mode < d->size
             ? dot(d->matrix + mode * d->size, d->base + base_mode * d->size, d->size)
             : 0;
}

static void fill_basis(const design *d, uint32_t parity, float *weights, int32_t *fixed) {
  const size_t order = (d->size + 1) / 2;
  for (size_t i = 0; i < d->size * order; i++) {
    const size_t mode = i / order;
    const double weight = correction(d, mode, i % order * 2 + (mode % 2 ^ parity));
    const uint16_t word = (uint16_t)lround(fmax(fmin(weight * 32768, INT16_MAX), -INT16_MAX));
    weights[i] = (float)weight;
    fixed[i] = (int32_t)(word * 0x10001U);
  }
}

/* A vertical matrix goes on the left of a block, and a horizontal one, transposed, on the right. */
static void fill_products(const arklt_palette *palette, const design *d, bool vertical,
                          size_t entry) {
  const size_t area = d->size * d->size;
  float *forward = (vertical ? palette->forward.left : palette->forward.right) + entry * area;
  float *inverse = (vertical ? palette->inverse.left : palette->inverse.right) + entry * area;
  float *from_base = (vertical ? palette->from_base.left : palette->from_base.right) + entry * area;
  for (size_t i = 0; i < area; i++) {
    const size_t transposed = i % d->size * d->size + i / d->size;
    forward[vertical ? i : transposed] = inverse[vertical ? transposed : i] = (float)d->matrix[i];
    from_base[vertical ? i : transposed] = (float)correction(d, i / d->size, i % d->size);
  }
}

static void design_direction(arklt_palette *palette, bool vertical, size_t first_weight,
                             design *d) {
  const arklt_palette_config *config = &palette->config;
  const uint32_t size = vertical ? config->block_height : config->block_width;
  const double base = config->rho[vertical ? ARKLT_CHOICE_VERTICAL(palette->base)
                                           : ARKLT_CHOICE_HORIZONTAL(palette->base)];
  d->size = size;
  arklt_design_matrix(size, base, d->base, MAX_AREA);
  for (size_t entry = 0; entry < config->size; entry++) {
    const size_t at = first_weight + entry * size * size;
    const uint32_t parity = is_flipped(size, config->rho[entry]) != is_flipped(size, base);
    arklt_design_matrix(size, config->rho[entry], d->matrix, MAX_AREA);
    fill_basis(d, parity, palette->weights + at, palette->fixed_weights + at);
    palette->bases[vertical][entry] =
        (arklt_basis){palette->weights + at, palette->fixed_weights + at, parity};
    if (palette->matrices)
      fill_products(palette, d, vertical, entry);
  }
}

arklt_status arklt_palette_design(arklt_palette *palette) {
  const arklt_palette_config *config = &palette->config;
  const size_t across = (size_t)config->size * config->block_width * config->block_width;
  const size_t all = across + (size_t)config->size * config->block_height * config->block_height;
  design *d = malloc(sizeof *d);
  palette->weights = calloc(all, sizeof *palette->weights);
  palette->fixed_weights = calloc(all, sizeof *palette->fixed_weights);
  float *matrices = palette->matrices =
      palette->base_plan ? aligned_alloc(ARKLT_CACHE_LINE, 3 * all * sizeof *matrices) : NULL;
  const bool allocated =
      d && palette->weights && palette->fixed_weights && (matrices || !palette->base_plan);
  if (matrices) {
    palette->forward = (arklt_products){matrices + across, matrices};
    palette->inverse = (arklt_products){matrices + all + across, matrices + all};
    palette->from_base = (arklt_products){matrices + 2 * all + across, matrices + 2 * all};
  }
  if (allocated) {
    design_direction(palette, false, 0, d);
    design_direction(palette, true, across, d);
  }
  free(d);
  return allocated ? ARKLT_OK : ARKLT_ERROR_MEMORY;
}
