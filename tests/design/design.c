/* The design against a 60-digit eigensolver, published figures and the classical limits. */
#include "design/factors.h"
#include "design/modes.h"
#include "support/expect.h"
#include "support/reference.h"
#include "support/suite.h"

#include <arklt/design.h>
#include <arklt/plan.h>

#include <stdio.h>
#include <stdlib.h>

#define SMALL 16
#define TABLE_ROWS 360

static const arklt_form exact_forms[] = {
    ARKLT_FORM_AUTO,   ARKLT_FORM_DENSE,  ARKLT_FORM_FACTORED, ARKLT_FORM_GIVENS,
    ARKLT_FORM_MERGED, ARKLT_FORM_SCALED, ARKLT_FORM_RECURSIVE};

/* W as a plan applies it, for sizes up to SMALL. */
static void applied_matrix(arklt_form form, uint32_t size, double rho, double *matrix) {
  const arklt_plan_config config = {.block_width = size,
                                    .block_height = 1,
                                    .rho_horizontal = rho,
                                    .form = form,
                                    .precision = ARKLT_PRECISION_DOUBLE};
  arklt_plan *plan;
  arklt_workspace *workspace;
  ck_assert_int_eq(arklt_plan_create(&config, &plan), ARKLT_OK);
  ck_assert_int_eq(arklt_workspace_create(plan, &workspace), ARKLT_OK);
  double columns[SMALL * SMALL] = {0};
  for (uint32_t k = 0; k < size; k++)
    columns[k * size + k] = 1;
  ck_assert_int_eq(arklt_forward_blocks(plan, workspace, columns, columns, size), ARKLT_OK);
  for (uint32_t i = 0; i < size * size; i++)
    matrix[i] = columns[i % size * size + i / size];
  arklt_workspace_destroy(workspace);
  arklt_plan_destroy(plan);
}

static void check_table_row(char *text) {
  const uint32_t size = (uint32_t)strtoul(text, &text, 10);
  const double rho = strtod(text, &text);
  const size_t row = strtoul(text, &text, 10);
  const double variance = strtod(text, &text);
  ck_assert(size <= SMALL && row < size);
  double expected[SMALL];
  for (uint32_t k = 0; k < size; k++)
    expected[k] = strtod(text, &text);
  double values[SMALL * SMALL];
  ck_assert_int_eq(arklt_design_variances(size, rho, values, size), ARKLT_OK);
  ck_assert_double_eq_tol(values[row], variance, 1e-13);
  ck_assert_int_eq(arklt_design_matrix(size, rho, values, COUNT_OF(values)), ARKLT_OK);
  ck_assert_double_le(distance(values + row * size, expected, size), 1e-13);
  for (int i = 0; i < COUNT_OF(exact_forms); i++) {
    if (exact_forms[i] == ARKLT_FORM_RECURSIVE && size % 2)
      continue;
    applied_matrix(exact_forms[i], size, rho, values);
    ck_assert_msg(distance(values + row * size, expected, size) <= 1e-13, "%s, size %u, rho %g",
                  arklt_form_name(exact_forms[i]), size, rho);
  }
}

START_TEST(every_row_of_the_sixty_digit_table_is_met) {
  const char *source = getenv("ARKLT_SOURCE");
  ck_assert_ptr_nonnull(source);
  char text[4096];
  snprintf(text, sizeof text, "%s/tests/design/klt.tsv", source);
  FILE *table = fopen(text, "r");
  ck_assert_ptr_nonnull(table);
  ck_assert_ptr_nonnull(fgets(text, sizeof text, table));
  int rows = 0;
  for (; fgets(text, sizeof text, table); rows++)
    check_table_row(text);
  fclose(table);
  ck_assert_int_eq(rows, TABLE_ROWS);
}
END_TEST

/* The gain of the plan for `rho` on a source with rho 0.95, from the diagonal of W R W^T. */
static double produced_gain(uint32_t size, double rho) {
  double matrix[SMALL * SMALL];
  applied_matrix(ARKLT_FORM_AUTO, size, rho, matrix);
  double sum = 0;
  double logs = 0;
  for (uint32_t n = 0; n < size; n++) {
    double variance = 0;
    for (uint32_t j = 0; j < size; j++)
      for (uint32_t k = 0; k < size; k++)
        variance += matrix[n * size + j] * pow(0.95, fabs((double)j - k)) * matrix[n * size + k];
    sum += variance;
    logs += log10(variance);
  }
  return 10 * (log10(sum / size) - logs / size);
}

START_TEST(coding_gains_are_those_that_daala_reports) {
  static const double klt[] = {7.5825, 8.8462, 9.4781};
  static const double dct[] = {7.5701, 8.8259, 9.4555};
  const uint32_t size = 4U << _i;
  double decibels;
  ck_assert_double_eq_tol(produced_gain(size, 0.95), klt[_i], 5e-5);
  ck_assert_double_eq_tol(produced_gain(size, 1), dct[_i], 5e-5);
  ck_assert_int_eq(arklt_design_coding_gain(size, -0.95, &decibels), ARKLT_OK);
  ck_assert_double_eq_tol(decibels, produced_gain(size, 0.95), 1e-11);
}
END_TEST

START_TEST(the_limits_are_the_dct_and_the_dst) {
  const uint32_t size = (uint32_t)_i;
  double dct[SMALL * SMALL];
  double dst[SMALL * SMALL];
  for (uint32_t n = 0; n < size; n++)
    for (uint32_t k = 0; k < size; k++) {
      dct[n * size + k] = dct2_entry(size, n, k);
      dst[n * size + k] = sqrt(2.0 / (size + 1)) * sin(M_PI * (n + 1) * (k + 1) / (size + 1));
    }
  const double rhos[] = {1, 1 - 1e-15, 0, 1e-300};
  for (int i = 0; i < COUNT_OF(rhos); i++) {
    double matrix[SMALL * SMALL];
    applied_matrix(ARKLT_FORM_AUTO, size, rhos[i], matrix);
    ck_assert_double_le(distance(matrix, i < 2 ? dct : dst, (size_t)size * size), 1e-14);
    ck_assert_int_eq(arklt_design_matrix(size, rhos[i], matrix, COUNT_OF(matrix)), ARKLT_OK);
    ck_assert_double_le(distance(matrix, i < 2 ? dct : dst, (size_t)size * size), 1e-14);
  }
}
END_TEST

START_TEST(a_fully_correlated_source_has_one_mode) {
  double variances[5];
  double decibels;
  ck_assert_int_eq(arklt_design_variances(5, -1, variances, 5), ARKLT_OK);
  ck_assert_double_eq(distance(variances, (const double[]){5, 0, 0, 0, 0}, 5), 0);
  ck_assert_int_eq(arklt_design_coding_gain(5, 1, &decibels), ARKLT_OK);
  ck_assert(isinf(decibels) && decibels > 0);
  ck_assert_int_eq(arklt_design_coding_gain(1, 1, &decibels), ARKLT_OK);
  ck_assert_double_eq(decibels, 0);
}
END_TEST

START_TEST(the_corrections_are_near_the_identity_and_reach_it) {
  static const double identity[16] = {[0] = 1, [5] = 1, [10] = 1, [15] = 1};
  static const double largest[] = {0.05313, 0.03781};
  const arklt_branch branch = (arklt_branch)_i;
  arklt_factors *factors;
  ck_assert_int_eq(arklt_factors_create(8, &factors), ARKLT_OK);
  arklt_factors_redesign(factors, 0.9);
  ck_assert_double_eq_tol(distance(arklt_factors_correction(factors, branch), identity, 16),
                          largest[branch], 5e-6);
  arklt_factors_redesign(factors, 1);
  ck_assert_double_eq(distance(arklt_factors_correction(factors, branch), identity, 16), 0);
  arklt_factors_destroy(factors);
}
END_TEST

static void check_closed_form(uint32_t size, double rho) {
  double offsets[ARKLT_MAX_CLOSED_SIZE];
  double used[ARKLT_MAX_CLOSED_SIZE];
  ck_assert(arklt_closed_offsets(size, fabs(rho), offsets));
  arklt_solve_offsets(size, fabs(rho), used);
  ck_assert_double_eq(distance(offsets, used, size), 0);
  for (uint32_t mode = 0; mode < size; mode++) {
    const double general = arklt_iterate_offset(size, fabs(rho), mode);
    ck_assert_double_le(fabs(offsets[mode] - general), 1e-13 * general);
  }
  double matrix[SMALL * SMALL];
  double *expected = reference_matrix(size, rho);
  applied_matrix(ARKLT_FORM_AUTO, size, rho, matrix);
  ck_assert_double_le(distance(matrix, expected, (size_t)size * size), 1e-14);
  free(expected);
}

START_TEST(closed_forms_agree_with_the_general_design_everywhere) {
  const uint32_t size = 2U << _i;
  for (int i = -250; i <= 250; i++)
    check_closed_form(size, i / 250.0);
  for (int exponent = 1; exponent <= 53; exponent++)
    for (int sign = -1; sign <= 1; sign += 2) {
      check_closed_form(size, sign * ldexp(1, -exponent));
      check_closed_form(size, sign * (1 - ldexp(1, -exponent)));
    }
}
END_TEST

static const double large_rhos[] = {-0.9, 0.3, 1 - 1e-9};

START_TEST(the_largest_size_has_the_trace_and_determinant_of_its_covariance) {
  const uint32_t size = ARKLT_MAX_BLOCK_WIDTH;
  const double rho = large_rhos[_i];
  static double variances[ARKLT_MAX_BLOCK_WIDTH];
  ck_assert_int_eq(arklt_design_variances(size, rho, variances, size), ARKLT_OK);
  long double sum = 0;
  long double logs = 0;
  bool falling = true;
  for (uint32_t n = 0; n < size; n++) {
    sum += variances[n];
    logs += log(variances[n]);
    falling &= !n || variances[n] < variances[n - 1];
  }
  ck_assert(falling);
  ck_assert_double_eq_tol((double)sum / size, 1, 1e-13);
  ck_assert_double_eq_tol((double)logs / (size - 1), log((1 - rho) * (1 + rho)), 1e-13);
}
END_TEST

/* A mode obeys x[k - 1] + x[k + 1] = 2 cos(w) x[k], with rho times the end sample beyond each
 * end. */
START_TEST(large_matrices_hold_unit_eigenvectors_of_their_frequencies) {
  enum {
    SIZE = 1023
  };
  const double rho = large_rhos[_i];
  static double matrix[SIZE][SIZE];
  double frequencies[SIZE];
  ck_assert_int_eq(arklt_design_matrix(SIZE, rho, *matrix, (size_t)SIZE * SIZE), ARKLT_OK);
  ck_assert_int_eq(arklt_design_frequencies(SIZE, rho, frequencies, SIZE), ARKLT_OK);
  for (size_t n = 0; n < SIZE; n++) {
    const double *x = matrix[n];
    const double factor = 2 * cos(frequencies[n]);
    double energy = 0;
    double residual = 0;
    for (size_t k = 0; k < SIZE; k++) {
      const double around = (k ? x[k - 1] : rho * x[k]) + (k + 1 < SIZE ? x[k + 1] : rho * x[k]);
      residual = fmax(residual, fabs(around - factor * x[k]));
      energy += x[k] * x[k];
    }
    ck_assert(x[0] > 0 && residual < 1e-15 && fabs(energy - 1) < 1e-13);
    ck_assert(!n || rho * (frequencies[n] - frequencies[n - 1]) > 0);
  }
}
END_TEST

START_TEST(integer_matrices_are_rounded_and_fit_their_bits) {
  const uint32_t bits = (uint32_t)_i;
  int32_t matrix[SMALL * SMALL];
  for (uint32_t size = 1; size <= SMALL; size += 5) {
    double *exact = reference_matrix(size, -0.7);
    ck_assert_int_eq(arklt_design_integer_matrix(size, -0.7, bits, matrix, COUNT_OF(matrix)),
                     ARKLT_OK);
    for (uint32_t i = 0; i < size * size; i++) {
      ck_assert_double_le(fabs(matrix[i] - exact[i] * sqrt(size) * (1 << bits) / 4), 0.5 + 1e-6);
      ck_assert_int_lt(abs(matrix[i]), 1 << (bits - 1));
    }
    free(exact);
  }
}
END_TEST

START_TEST(eight_bits_at_rho_one_have_the_scale_of_hevc) {
  static const int32_t hevc[16] = {64, 64, 64, 64, 64,  64,  64,  64,
                                   89, 75, 50, 18, -18, -50, -75, -89};
  int32_t matrix[64];
  ck_assert_int_eq(arklt_design_integer_matrix(8, 1, 8, matrix, 64), ARKLT_OK);
  ck_assert_mem_eq(matrix, hevc, sizeof hevc);
}
END_TEST

START_TEST(bad_arguments_are_refused) {
  double values[16];
  int32_t integers[16];
  ck_assert_int_eq(arklt_design_variances(4, NAN, values, 4), ARKLT_ERROR_RHO);
  ck_assert_int_eq(arklt_design_frequencies(4, -1.001, values, 4), ARKLT_ERROR_RHO);
  ck_assert_int_eq(arklt_design_variances(4, 0.5, values, 3), ARKLT_ERROR_BUFFER_SIZE);
  ck_assert_int_eq(arklt_design_variances(4, 0.5, NULL, 4), ARKLT_ERROR_ARGUMENT);
  ck_assert_int_eq(arklt_design_coding_gain(65537, 0.5, values), ARKLT_ERROR_BLOCK_SIZE);
  ck_assert_int_eq(arklt_design_coding_gain(4, 0.5, NULL), ARKLT_ERROR_ARGUMENT);
  ck_assert_int_eq(arklt_design_matrix(0, 0.5, values, 16), ARKLT_ERROR_BLOCK_SIZE);
  ck_assert_int_eq(arklt_design_matrix(4, 0.5, values, 15), ARKLT_ERROR_BUFFER_SIZE);
  ck_assert_int_eq(arklt_design_matrix(65536, 0.5, values, 16), ARKLT_ERROR_BUFFER_SIZE);
  ck_assert_int_eq(arklt_design_integer_matrix(4, 0.5, 3, integers, 16), ARKLT_ERROR_BIT_DEPTH);
  ck_assert_int_eq(arklt_design_integer_matrix(4, 0.5, 25, integers, 16), ARKLT_ERROR_BIT_DEPTH);
  ck_assert_int_eq(arklt_design_integer_matrix(4, 0.5, 8, integers, 15), ARKLT_ERROR_BUFFER_SIZE);
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_test(tests, every_row_of_the_sixty_digit_table_is_met);
  tcase_add_loop_test(tests, coding_gains_are_those_that_daala_reports, 0, 3);
  tcase_add_loop_test(tests, the_limits_are_the_dct_and_the_dst, 1, SMALL + 1);
  tcase_add_test(tests, a_fully_correlated_source_has_one_mode);
  tcase_add_loop_test(tests, the_corrections_are_near_the_identity_and_reach_it, 0, 2);
  tcase_add_loop_test(tests, closed_forms_agree_with_the_general_design_everywhere, 0, 3);
  tcase_add_loop_test(tests, the_largest_size_has_the_trace_and_determinant_of_its_covariance, 0,
                      COUNT_OF(large_rhos));
  tcase_add_loop_test(tests, large_matrices_hold_unit_eigenvectors_of_their_frequencies, 0,
                      COUNT_OF(large_rhos));
  tcase_add_loop_test(tests, integer_matrices_are_rounded_and_fit_their_bits, ARKLT_MIN_MATRIX_BITS,
                      ARKLT_MAX_MATRIX_BITS + 1);
  tcase_add_test(tests, eight_bits_at_rho_one_have_the_scale_of_hevc);
  tcase_add_test(tests, bad_arguments_are_refused);
  return NULL;
}
