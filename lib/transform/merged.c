/* The merged form: lays out the product of cores and corrections for the block kernels. */
#include "design/factors.h"
#include "transform/line.h"

#include <libavutil/mem.h>
#include <math.h>
#include <stdlib.h>

typedef struct {
  arklt_axis axis;
  arklt_factors *factors;
  const arklt_strip_kernels *kernels;
  arklt_precision precision;
  bool negative;
  size_t matrix_values;
  void *matrices; /* forward[0], forward[1], inverse[0], inverse[1] */
  float *paired;  /* forward and inverse; NULL for a line that the dyadic kernels do not take */
} merged_line;

/* W[mode][k], for k in the first half. Negative rho flips the sign of the odd columns. */
static double entry(const merged_line *line, size_t mode, size_t k) {
  const size_t order = arklt_branch_order(line->axis.size, mode % 2);
  const double value = arklt_factors_merged(line->factors, mode % 2)[mode / 2 * order + k];
  return line->negative && k % 2 ? -value : value;
}

static void set_entry(const merged_line *line, size_t matrix, size_t order, size_t row,
                      size_t column, double value) {
  const size_t within = row % ARKLT_PRODUCT_ROWS;
  const size_t at =
      matrix * line->matrix_values + (row - within) * order + column * ARKLT_PRODUCT_ROWS + within;
  if (line->precision == ARKLT_PRECISION_FLOAT)
    ((float *)line->matrices)[at] = (float)value;
  else
    ((double *)line->matrices)[at] = value;
}

static void redesign(void *self, double rho) {
  merged_line *line = self;
  const size_t size = line->axis.size;
  arklt_factors_redesign(line->factors, fabs(rho));
  line->negative = rho < 0;
  line->axis.sum_parity = line->negative && size % 2 == 0;
  for (size_t branch = 0; branch < 2; branch++) {
    const size_t order = arklt_branch_order(line->axis.size, branch);
    for (size_t i = 0; i < order; i++)
      for (size_t k = 0; k < order; k++) {
        const size_t mode = 2 * i + (branch ^ line->axis.sum_parity);
        const double value = entry(line, mode, k);
        set_entry(line, branch, order, i, k, value);
        set_entry(line, 2 + branch, order, k, i, value);
        if (line->paired)
          line->paired[k * size + mode] = line->paired[(order + i) * size + 2 * k + mode % 2] =
              (float)value;
      }
  }
}

static void destroy(void *self) {
  merged_line *line = self;
  arklt_factors_destroy(line->factors);
  av_free(line->matrices);
  av_free(line->paired);
  free(line);
}

static arklt_status create(const arklt_line_config *config, void **self) {
  merged_line *line = calloc(1, sizeof *line);
  if (!line)
    return ARKLT_ERROR_MEMORY;
  const size_t order = arklt_branch_order(config->size, ARKLT_BRANCH_SYMMETRIC);
  line->kernels = config->kernels->strip[config->precision];
  line->precision = config->precision;
  line->matrix_values = (order + ARKLT_PRODUCT_ROWS - 1) * order;
  const size_t bytes = line->matrix_values * arklt_precision_size(config->precision);
  uint8_t *matrices = line->matrices = av_mallocz(4 * bytes);
  const size_t size = config->size;
  const bool dyadic = config->precision == ARKLT_PRECISION_FLOAT && (size & (size - 1)) == 0 &&
                      size >= ARKLT_MIN_DYADIC_SIDE && size <= ARKLT_MAX_DYADIC_SIDE;
  float *paired = line->paired = dyadic ? av_malloc(size * size * sizeof *paired) : NULL;
  if (!matrices || (dyadic && !paired) ||
      arklt_factors_create(config->size, &line->factors) != ARKLT_OK) {
    destroy(line);
    return ARKLT_ERROR_MEMORY;
  }
  line->axis = (arklt_axis){config->size,
                            0,
                            {matrices, matrices + bytes},
                            {matrices + 2 * bytes, matrices + 3 * bytes},
                            {paired, paired ? paired + order * size : NULL}};
  *self = line;
  return ARKLT_OK;
}

static arklt_status create_scratch(const void *self, void **scratch) {
  *scratch = av_malloc(ARKLT_STRIP_WORK_BYTES(arklt_merged_axis(self)->size));
  return *scratch ? ARKLT_OK : ARKLT_ERROR_MEMORY;
}

static void run(const void *self, void *scratch, const void *in, void *out, size_t count,
                bool forward) {
  const merged_line *line = self;
  const arklt_strip strip = {&line->axis, NULL, count, 0, scratch};
  if (forward)
    line->kernels->forward(&strip, (void *)in, out);
  else
    line->kernels->inverse(&strip, in, out);
}

const arklt_line_class arklt_merged_line = {
    create, destroy, redesign, create_scratch, av_free, run, NULL,
};

const arklt_axis *arklt_merged_axis(const void *line) {
  return &((const merged_line *)line)->axis;
}

void arklt_merged_8x8(const void *horizontal, const void *vertical, arklt_klt8x8 *forward,
                      arklt_klt8x8 *inverse) {
  const uint32_t across = arklt_merged_axis(horizontal)->sum_parity;
  const uint32_t down = arklt_merged_axis(vertical)->sum_parity;
  forward->horizontal_sum_parity = inverse->horizontal_sum_parity = across;
  forward->vertical_sum_parity = inverse->vertical_sum_parity = down;
  for (size_t mode = 0; mode < 8; mode++)
    for (size_t k = 0; k < 4; k++) {
      /* Where the differences take the even lanes, the butterfly gives them negated. */
      const double sign = across && mode % 2 == 0 ? -1 : 1;
      const size_t shuffle = mode / 2 ^ k;
      const size_t half = shuffle >= 2 ? 4 : 0; /* those products are formed in the other half */
      forward->horizontal[shuffle][mode ^ half] =
          inverse->horizontal[shuffle][(2 * k + mode % 2) ^ half] =
              (float)(sign * entry(horizontal, mode, k));
      forward->paired[k][mode] = inverse->paired[mode / 2][2 * k + mode % 2] =
          forward->horizontal[shuffle][mode ^ half];
      const size_t branch = mode % 2 ^ down;
      forward->vertical[branch][mode / 2][k] = inverse->vertical[branch][k][mode / 2] =
          (float)entry(vertical, mode, k);
    }
}
