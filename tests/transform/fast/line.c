/* Makes and runs 1-D plans, and fails the test at any error. */
#include "line.h"

#include <check.h>
#include <math.h>
#include <stdlib.h>

line line_new(size_t size, double rho, arklt_precision precision, double tolerance) {
  const arklt_plan_config config = {.block_width = (uint32_t)size,
                                    .block_height = 1,
                                    .rho_horizontal = rho,
                                    .form = ARKLT_FORM_FAST,
                                    .precision = precision,
                                    .tolerance = tolerance};
  line l = {.size = size, .precision = precision};
  ck_assert_int_eq(arklt_plan_create(&config, &l.plan), ARKLT_OK);
  ck_assert_int_eq(arklt_workspace_create(l.plan, &l.workspace), ARKLT_OK);
  return l;
}

void line_free(line l) {
  arklt_workspace_destroy(l.workspace);
  arklt_plan_destroy(l.plan);
}

void line_run(line l, bool inverse, const void *in, void *out, size_t count) {
  const arklt_status status =
      (inverse ? arklt_inverse_blocks : arklt_forward_blocks)(l.plan, l.workspace, in, out, count);
  if (status != ARKLT_OK)
    ck_abort_msg("%s", arklt_strerror(status));
}

void line_apply(line l, bool inverse, const double *in, double *out, size_t count) {
  if (l.precision == ARKLT_PRECISION_DOUBLE) {
    line_run(l, inverse, in, out, count);
    return;
  }
  float *values = calloc(count * l.size, sizeof *values);
  ck_assert_ptr_nonnull(values);
  for (size_t i = 0; i < count * l.size; i++)
    values[i] = (float)in[i];
  line_run(l, inverse, values, values, count);
  for (size_t i = 0; i < count * l.size; i++)
    out[i] = values[i];
  free(values);
}

double *doubles(size_t count) {
  double *values = calloc(count, sizeof *values);
  ck_assert_ptr_nonnull(values);
  return values;
}

double distance(const double *a, const double *b, size_t count) {
  double sum = 0;
  for (size_t i = 0; i < count; i++)
    sum += (a[i] - b[i]) * (a[i] - b[i]);
  return sqrt(sum);
}
