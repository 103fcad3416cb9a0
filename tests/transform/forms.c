/* Every form through the public plans, against an independent eigensolver. */
#include "support/expect.h"
#include "support/random.h"
#include "support/reference.h"
#include "support/suite.h"

#include <arklt/design.h>
#include <arklt/plan.h>

#include <stdlib.h>
#include <string.h>

/* The eigensolver is slow above this; tests/design tests the matrix that stands in for it. */
#define MAX_SOLVED_SIZE 40
#define MAX_VALUES 32768

static const arklt_form forms[] = {ARKLT_FORM_DENSE,  ARKLT_FORM_FACTORED, ARKLT_FORM_GIVENS,
                                   ARKLT_FORM_MERGED, ARKLT_FORM_SCALED,   ARKLT_FORM_RECURSIVE};
static const double rhos[] = {0.95, -0.6, 1, 0, -1, 1e-9, 0.3, 1 - 1e-12, 0.5};

static double *expected_matrix(uint32_t size, double rho) {
  if (size <= MAX_SOLVED_SIZE)
    return reference_matrix(size, rho);
  double *matrix = malloc(sizeof *matrix * size * size);
  ck_assert_int_eq(arklt_design_matrix(size, rho, matrix, (size_t)size * size), ARKLT_OK);
  return matrix;
}

/* Double runs from one array to another, and float in place. */
static void run(const arklt_plan *plan, bool forward, const double *in, double *out, size_t count) {
  static float floats[MAX_VALUES];
  const arklt_plan_config *config = arklt_plan_get_config(plan);
  const bool single = config->precision == ARKLT_PRECISION_FLOAT;
  const size_t values = count * config->block_width * config->block_height;
  arklt_workspace *workspace;
  ck_assert_int_eq(arklt_workspace_create(plan, &workspace), ARKLT_OK);
  for (size_t i = 0; single && i < values; i++)
    floats[i] = (float)in[i];
  ck_assert_int_eq((forward ? arklt_forward_blocks : arklt_inverse_blocks)(
                       plan, workspace, single ? (const void *)floats : in,
                       single ? (void *)floats : out, count),
                   ARKLT_OK);
  for (size_t i = 0; single && i < values; i++)
    out[i] = floats[i];
  arklt_workspace_destroy(workspace);
}

static void apply_scale(const arklt_plan *plan, double *values, size_t count) {
  const arklt_plan_config *config = arklt_plan_get_config(plan);
  double across[ARKLT_MAX_QUADRATIC_SIZE];
  double down[ARKLT_MAX_BLOCK_HEIGHT];
  ck_assert_int_eq(arklt_plan_scale(plan, ARKLT_HORIZONTAL, across, COUNT_OF(across)), ARKLT_OK);
  ck_assert_int_eq(arklt_plan_scale(plan, ARKLT_VERTICAL, down, COUNT_OF(down)), ARKLT_OK);
  ck_assert((across[0] != 1) == (config->omit_scale && config->form == ARKLT_FORM_SCALED));
  for (size_t i = 0; i < count; i++)
    values[i] *=
        across[i % config->block_width] * down[i / config->block_width % config->block_height];
}

/* Reaches the configuration's rho by a redesign, which must leave nothing of the first. */
static void check_plan(arklt_plan_config config, const double *samples, const double *coefficients,
                       size_t count) {
  static double in[MAX_VALUES];
  static double out[MAX_VALUES];
  const size_t values = count * config.block_width * config.block_height;
  const double tolerance = config.precision == ARKLT_PRECISION_FLOAT ? 2e-5 : 2e-13;
  arklt_plan_config first = config;
  first.rho_horizontal = first.rho_vertical = -0.2;
  arklt_plan *plan;
  ck_assert_int_eq(arklt_plan_create(&first, &plan), ARKLT_OK);
  ck_assert_int_eq(arklt_plan_set_rho(plan, config.rho_horizontal, config.rho_vertical), ARKLT_OK);
  ck_assert_int_eq(arklt_plan_form(plan, ARKLT_HORIZONTAL), config.form);
  run(plan, true, samples, out, count);
  apply_scale(plan, out, values);
  const double forward = distance(out, coefficients, values);
  memcpy(in, coefficients, values * sizeof *in);
  apply_scale(plan, in, values);
  run(plan, false, in, out, count);
  const double inverse = distance(out, samples, values);
  ck_assert_msg(forward < tolerance && inverse < tolerance, "%s %ux%u, rho %g: errors %g and %g",
                arklt_form_name(config.form), config.block_width, config.block_height,
                config.rho_horizontal, forward, inverse);
  arklt_plan_destroy(plan);
}

static void check_forms(arklt_plan_config config, size_t count) {
  static double samples[MAX_VALUES];
  static double coefficients[MAX_VALUES];
  const uint32_t width = config.block_width;
  const uint32_t height = config.block_height;
  const size_t area = (size_t)width * height;
  ck_assert_uint_le(count * area, MAX_VALUES);
  uint64_t seed = area;
  random_field(&seed, count * area, 1, 0, 0, samples);
  double *across = expected_matrix(width, config.rho_horizontal);
  double *down = expected_matrix(height, config.rho_vertical);
  for (size_t at = 0; at < count * area; at += area)
    reference_forward(across, width, down, height, samples + at, coefficients + at);
  free(across);
  free(down);
  const bool odd = (width > 1 && width % 2) || (height > 1 && height % 2);
  for (int i = 0; i < 2 * COUNT_OF(forms); i++) {
    config.form = forms[i / 2];
    config.precision = i % 2 ? ARKLT_PRECISION_DOUBLE : ARKLT_PRECISION_FLOAT;
    if (config.form != ARKLT_FORM_RECURSIVE || !odd)
      check_plan(config, samples, coefficients, count);
  }
}

START_TEST(vectors_of_each_small_size_match_the_eigensolver) {
  const uint32_t size = (uint32_t)_i;
  for (int i = 0; i < (size <= 16 ? COUNT_OF(rhos) : 2); i++)
    check_forms((arklt_plan_config){.block_width = size,
                                    .block_height = 1,
                                    .rho_horizontal = rhos[(_i + i) % COUNT_OF(rhos)]},
                37);
}
END_TEST

static const uint32_t large_sizes[] = {64, 96, 127, 250, 511, ARKLT_MAX_QUADRATIC_SIZE};

START_TEST(long_vectors_match_the_design) {
  check_forms((arklt_plan_config){.block_width = large_sizes[_i],
                                  .block_height = 1,
                                  .rho_horizontal = _i % 2 ? -0.9 : 0.2},
              3);
}
END_TEST

static const uint32_t shapes[][2] = {{8, 8}, {4, 16}, {12, 2}, {7, 5}, {2, 1}, {64, 64}, {130, 6}};

static void check_shape(int index, bool omit_scale) {
  check_forms((arklt_plan_config){.block_width = shapes[index][0],
                                  .block_height = shapes[index][1],
                                  .rho_horizontal = rhos[index],
                                  .rho_vertical = rhos[index + 1],
                                  .omit_scale = omit_scale},
              5);
}

START_TEST(blocks_take_a_rho_for_each_direction) {
  check_shape(_i, false);
}
END_TEST

START_TEST(only_scaled_hands_its_diagonal_to_the_caller) {
  check_shape(_i, true);
}
END_TEST

static void check_round_trip(arklt_form form, uint32_t width, uint32_t height, double rho) {
  static uint16_t samples[MAX_VALUES];
  static uint16_t restored[MAX_VALUES];
  static float coefficients[MAX_VALUES];
  uint64_t seed = width;
  for (size_t i = 0; i < MAX_VALUES; i++)
    samples[i] = random_below(&seed, i < MAX_VALUES / 2 ? 2 : 1000) ? UINT16_MAX : 0;
  const arklt_plan_config config = {.block_width = width,
                                    .block_height = height,
                                    .rho_horizontal = rho,
                                    .rho_vertical = rho,
                                    .form = form};
  arklt_plane plane = {
      .data = samples, .stride = 1024, .width = 512, .height = 64, .type = ARKLT_SAMPLE_U16};
  arklt_plan *plan;
  arklt_workspace *workspace;
  ck_assert_int_eq(arklt_plan_create(&config, &plan), ARKLT_OK);
  ck_assert_int_eq(arklt_workspace_create(plan, &workspace), ARKLT_OK);
  ck_assert_int_eq(
      arklt_forward(plan, workspace, &plane, 0, coefficients, sizeof coefficients, ARKLT_ALL_ROWS),
      ARKLT_OK);
  plane.data = restored;
  ck_assert_int_eq(
      arklt_inverse(plan, workspace, coefficients, sizeof coefficients, 0, &plane, ARKLT_ALL_ROWS),
      ARKLT_OK);
  ck_assert_msg(memcmp(samples, restored, sizeof samples) == 0, "%s %ux%u, rho %g",
                arklt_form_name(form), width, height, rho);
  arklt_workspace_destroy(workspace);
  arklt_plan_destroy(plan);
}

START_TEST(full_scale_sixteen_bit_planes_return_exactly_in_float) {
  check_round_trip(forms[_i], 8, 8, 0.95);
  check_round_trip(forms[_i], 64, 64, 0.5);
  check_round_trip(forms[_i], 512, 1, 1);
  check_round_trip(forms[_i], 512, 64, 0.99);
  check_round_trip(forms[_i], 512, 64, 0);
}
END_TEST

START_TEST(long_flat_vectors_stay_well_within_a_sixteen_bit_step) {
  enum {
    SIZE = 500,
    COUNT = 64
  };
  static double flat[COUNT][SIZE];
  static double restored[COUNT][SIZE];
  for (int i = 0; i < COUNT; i++)
    for (int k = 0; k < SIZE; k++)
      flat[i][k] = UINT16_MAX - 7 * i;
  const arklt_plan_config config = {
      .block_width = SIZE, .block_height = 1, .rho_horizontal = 1, .form = ARKLT_FORM_DENSE};
  arklt_plan *plan;
  ck_assert_int_eq(arklt_plan_create(&config, &plan), ARKLT_OK);
  run(plan, true, (double *)flat, (double *)restored, COUNT);
  run(plan, false, (double *)restored, (double *)restored, COUNT);
  ck_assert_double_lt(distance((double *)flat, (double *)restored, (size_t)COUNT * SIZE), 0.15);
  arklt_plan_destroy(plan);
}
END_TEST

START_TEST(an_odd_recursive_size_is_refused_with_the_forms_that_take_it) {
  const arklt_plan_config config = {
      .block_width = 8, .block_height = 7, .form = ARKLT_FORM_RECURSIVE};
  arklt_plan *plan;
  const arklt_status status = arklt_plan_create(&config, &plan);
  ck_assert_int_eq(status, ARKLT_ERROR_FORM_PARITY);
  for (int i = 0; i < COUNT_OF(forms); i++)
    ck_assert(!strstr(arklt_strerror(status), arklt_form_name(forms[i])) ==
              (forms[i] == ARKLT_FORM_RECURSIVE));
}
END_TEST

START_TEST(a_missing_pointer_is_an_error) {
  const arklt_plan_config config = {.block_width = 1, .block_height = 1};
  double values[2] = {0};
  const arklt_plane plane = {values, .width = 1, .height = 1};
  arklt_plan *plan;
  arklt_form form;
  arklt_workspace *workspace;
  ck_assert_int_eq(arklt_plan_create(&config, &plan), ARKLT_OK);
  const arklt_status statuses[] = {
      arklt_form_from_name(NULL, &form),
      arklt_plan_set_rho(NULL, 0, 0),
      arklt_plan_scale(plan, ARKLT_HORIZONTAL, NULL, 1),
      arklt_workspace_create(NULL, &workspace),
      arklt_plane_range(NULL, &values[0], &values[1]),
      arklt_forward(NULL, NULL, &plane, 0, values, sizeof values, ARKLT_ALL_ROWS),
      arklt_forward(plan, NULL, NULL, 0, values, sizeof values, ARKLT_ALL_ROWS),
      arklt_inverse_blocks(plan, NULL, NULL, values, 1),
  };
  for (int i = 0; i < COUNT_OF(statuses); i++)
    ck_assert_int_eq(statuses[i], ARKLT_ERROR_ARGUMENT);
  arklt_plan_destroy(plan);
}
END_TEST

START_TEST(a_graph_form_needs_a_workspace_for_planes) {
  const arklt_plan_config config = {2, 1, .form = ARKLT_FORM_DENSE};
  uint8_t samples[2] = {0};
  float coefficients[2];
  const arklt_plane plane = {samples, .width = 2, .height = 1};
  arklt_plan *plan;
  ck_assert_int_eq(arklt_plan_create(&config, &plan), ARKLT_OK);
  ck_assert_int_eq(arklt_forward(plan, NULL, &plane, 0, coefficients, sizeof coefficients, NULL),
                   ARKLT_ERROR_WORKSPACE);
  arklt_plan_destroy(plan);
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_loop_test(tests, vectors_of_each_small_size_match_the_eigensolver, 1,
                      MAX_SOLVED_SIZE + 1);
  tcase_add_loop_test(tests, long_vectors_match_the_design, 0, COUNT_OF(large_sizes));
  tcase_add_loop_test(tests, blocks_take_a_rho_for_each_direction, 0, COUNT_OF(shapes));
  tcase_add_loop_test(tests, only_scaled_hands_its_diagonal_to_the_caller, 0, COUNT_OF(shapes));
  tcase_add_loop_test(tests, full_scale_sixteen_bit_planes_return_exactly_in_float, 0,
                      COUNT_OF(forms));
  tcase_add_test(tests, long_flat_vectors_stay_well_within_a_sixteen_bit_step);
  tcase_add_test(tests, an_odd_recursive_size_is_refused_with_the_forms_that_take_it);
  tcase_add_test(tests, a_missing_pointer_is_an_error);
  tcase_add_test(tests, a_graph_form_needs_a_workspace_for_planes);
  return NULL;
}
