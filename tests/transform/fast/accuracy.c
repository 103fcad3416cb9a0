/* The `fast` form stays within its tolerance, against direct sums. */
#include "direct.h"
#include "line.h"
#include "support/random.h"
#include "support/reference.h"
#include "support/suite.h"

#include <math.h>
#include <stdlib.h>

#define FLOAT_LIMIT 5e-7
#define DOUBLE_LIMIT 1e-13 /* mostly the direct rows' own error, at the largest sizes */

static const double rhos[] = {0, 1e-12, 0.3, 0.95, 1 - 1e-9, 1, -1e-12, -0.6, -(1 - 1e-9), -1};

typedef struct {
  arklt_precision precision;
  double tolerance;
  double limit;
} setting;

static const setting settings[] = {
    {ARKLT_PRECISION_FLOAT, 1e-6, 1e-6},         {ARKLT_PRECISION_DOUBLE, 1e-12, 1e-12},
    {ARKLT_PRECISION_FLOAT, 0, FLOAT_LIMIT},     {ARKLT_PRECISION_DOUBLE, 0, DOUBLE_LIMIT},
    {ARKLT_PRECISION_FLOAT, 1e-3, 1e-3},         {ARKLT_PRECISION_DOUBLE, 1e-9, 1e-9},
    {ARKLT_PRECISION_FLOAT, 1e-12, FLOAT_LIMIT}, {ARKLT_PRECISION_DOUBLE, 1e-6, 1e-6},
};

static void normalise(double *x, size_t size) {
  const double norm = sqrt(direct_sum(x, x, size));
  for (size_t k = 0; k < size; k++)
    x[k] /= norm;
}

static double *unit_noise(size_t size, uint64_t seed) {
  double *x = doubles(size);
  random_field(&seed, size, 1, 0, 0, x);
  normalise(x, size);
  return x;
}

/* Unit vectors, and what each direction should make of them. */
typedef struct {
  size_t size;
  double rho;
  double *in[2];
  double *expected[2];
} trial;

static void check_and_free(trial t, const setting *first, int count) {
  double *out = doubles(t.size);
  for (const setting *s = first; s < first + count; s++) {
    const line l = line_new(t.size, t.rho, s->precision, s->tolerance);
    for (int inverse = 0; inverse < 2; inverse++) {
      line_apply(l, inverse, t.in[inverse], out, 1);
      const double error = distance(out, t.expected[inverse], t.size);
      ck_assert_msg(error <= s->limit, "size %zu, rho %.12g, inverse %d: error %g is above %g",
                    t.size, t.rho, inverse, error, s->limit);
    }
    line_free(l);
  }
  free(out);
  for (int i = 0; i < 2; i++) {
    free(t.in[i]);
    free(t.expected[i]);
  }
}

static trial noise_through_all_rows(size_t size, double rho) {
  const trial t = {
      size, rho, {unit_noise(size, 1), unit_noise(size, 2)}, {doubles(size), doubles(size)}};
  double *row = doubles(size);
  for (size_t mode = 0; mode < size; mode++) {
    direct_row(size, rho, mode, row);
    t.expected[0][mode] = direct_sum(row, t.in[0], size);
    for (size_t k = 0; k < size; k++)
      t.expected[1][k] += t.in[1][mode] * row[k];
  }
  free(row);
  return t;
}

/* A sum of a few rows, the outermost among them, is known in both domains without N^2 work. */
static trial sum_of_some_rows(size_t size, double rho) {
  const size_t modes[] = {0, 1, 2, 31, 32, size / 3, size / 2, size - 33, size - 2, size - 1};
  const trial t = {size, rho, {doubles(size), doubles(size)}, {doubles(size), doubles(size)}};
  const double weight = 1 / sqrt(COUNT_OF(modes));
  double *row = doubles(size);
  for (int i = 0; i < COUNT_OF(modes); i++) {
    direct_row(size, rho, modes[i], row);
    t.in[1][modes[i]] = t.expected[0][modes[i]] = weight;
    for (size_t k = 0; k < size; k++)
      t.in[0][k] = t.expected[1][k] += weight * row[k];
  }
  free(row);
  return t;
}

START_TEST(direct_rows_agree_with_an_eigensolver) {
  enum {
    SIZE = 21
  };
  double *matrix = reference_matrix(SIZE, rhos[_i]);
  double row[SIZE];
  for (size_t mode = 0; mode < SIZE; mode++) {
    direct_row(SIZE, rhos[_i], mode, row);
    ck_assert_double_le(distance(row, matrix + mode * SIZE, SIZE), 1e-14);
  }
  free(matrix);
}
END_TEST

START_TEST(every_small_size_is_within_the_tolerance) {
  for (size_t size = 2; size <= 140; size++)
    for (size_t i = size / 2 % 5; i < COUNT_OF(rhos); i += 5)
      check_and_free(noise_through_all_rows(size, rhos[i]), settings, COUNT_OF(settings));
}
END_TEST

START_TEST(noise_is_within_the_tolerance_at_every_rho) {
  static const size_t sizes[] = {2, 3, 256, 509, 1022};
  for (int i = 0; i < COUNT_OF(sizes); i++)
    check_and_free(noise_through_all_rows(sizes[i], rhos[_i]), settings, COUNT_OF(settings));
}
END_TEST

START_TEST(long_noise_is_within_the_tolerance) {
  check_and_free(noise_through_all_rows(_i ? 4099 : 4096, _i ? -0.5 : 0.95), settings,
                 COUNT_OF(settings));
}
END_TEST

START_TEST(the_largest_sizes_are_within_the_tolerance) {
  static const size_t sizes[] = {65536, 65521, 32770};
  check_and_free(sum_of_some_rows(4096, rhos[_i]), settings, 4);
  check_and_free(sum_of_some_rows(sizes[_i % 3], rhos[_i]), settings, 2);
}
END_TEST

/* The power method finds the input with the largest error. Tolerance 0 stands for the exact
 * transform, as the tests above allow. */
static double worst_error(line rough, line exact) {
  const size_t size = rough.size;
  double *x = unit_noise(size, 3);
  double *y = doubles(size);
  double error = 0;
  for (int step = 0; step < 12; step++) {
    line_apply(exact, step % 2, x, y, 1);
    line_apply(rough, step % 2, x, x, 1);
    error = distance(x, y, size);
    for (size_t k = 0; k < size; k++)
      x[k] = (x[k] - y[k]) / error;
  }
  free(x);
  free(y);
  return error;
}

/* The tightest tolerance at which each order is taken. */
START_TEST(the_worst_input_is_within_the_tolerance) {
  static const setting tightest[] = {
      {ARKLT_PRECISION_FLOAT, 1.51e-4, 0},   {ARKLT_PRECISION_FLOAT, 1e-6, 0},
      {ARKLT_PRECISION_DOUBLE, 9.21e-7, 0},  {ARKLT_PRECISION_DOUBLE, 6.51e-9, 0},
      {ARKLT_PRECISION_DOUBLE, 4.51e-11, 0}, {ARKLT_PRECISION_DOUBLE, 1e-12, 0}};
  const size_t size = _i ? 2047 : 65536;
  const line exact = line_new(size, 0, ARKLT_PRECISION_DOUBLE, 0);
  for (const setting *s = tightest; s < tightest + COUNT_OF(tightest); s++) {
    const line rough = line_new(size, 0, s->precision, s->tolerance);
    const double error = worst_error(rough, exact);
    ck_assert_double_le(error, s->tolerance);
    ck_assert_msg(error > s->tolerance / 10, "%g takes more work than it needs", s->tolerance);
    line_free(rough);
  }
  line_free(exact);
}
END_TEST

START_TEST(blocks_of_two_dimensions_match_the_eigensolver) {
  enum {
    WIDTH = 70,
    HEIGHT = 9,
    AREA = WIDTH * HEIGHT
  };
  const arklt_plan_config config = {
      WIDTH, HEIGHT, -0.4, 0.9, .form = ARKLT_FORM_FAST, .precision = ARKLT_PRECISION_DOUBLE};
  line l = {.size = AREA, .precision = config.precision};
  ck_assert_int_eq(arklt_plan_create(&config, &l.plan), ARKLT_OK);
  ck_assert_int_eq(arklt_workspace_create(l.plan, &l.workspace), ARKLT_OK);
  double *horizontal = reference_matrix(WIDTH, config.rho_horizontal);
  double *vertical = reference_matrix(HEIGHT, config.rho_vertical);
  double *block = unit_noise(AREA, 4);
  double expected[AREA];
  reference_forward(horizontal, WIDTH, vertical, HEIGHT, block, expected);
  line_run(l, false, block, block, 1);
  ck_assert_double_le(distance(block, expected, AREA), 1e-14);
  free(horizontal);
  free(vertical);
  free(block);
  line_free(l);
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_loop_test(tests, direct_rows_agree_with_an_eigensolver, 0, COUNT_OF(rhos));
  tcase_add_test(tests, every_small_size_is_within_the_tolerance);
  tcase_add_loop_test(tests, noise_is_within_the_tolerance_at_every_rho, 0, COUNT_OF(rhos));
  tcase_add_loop_test(tests, long_noise_is_within_the_tolerance, 0, 2);
  tcase_add_loop_test(tests, the_largest_sizes_are_within_the_tolerance, 0, COUNT_OF(rhos));
  tcase_add_loop_test(tests, the_worst_input_is_within_the_tolerance, 0, 2);
  tcase_add_test(tests, blocks_of_two_dimensions_match_the_eigensolver);
  return NULL;
}
