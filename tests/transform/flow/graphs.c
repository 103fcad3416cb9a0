/* The flow graphs: their operation counts, their constants, and the DCT-II baselines. */
#include "support/expect.h"
#include "support/reference.h"
#include "support/suite.h"

#include <arklt/graph.h>

#include <stdlib.h>
#include <string.h>

static arklt_graph *graph_of(arklt_form form, uint32_t size, double rho, uint32_t levels) {
  arklt_graph *graph;
  ck_assert_int_eq(arklt_graph_create(form, size, rho, levels, &graph), ARKLT_OK);
  return graph;
}

static const double *table_of(const arklt_graph *graph, const char *name, size_t count) {
  size_t index = 0;
  const arklt_table *table;
  do
    table = arklt_graph_table(graph, index++);
  while (table && strcmp(table->name, name) != 0);
  ck_assert_msg(table, "there is no table %s", name);
  ck_assert_uint_eq(table->count, count);
  return table->values;
}

static void tally(const arklt_operation *operation, void *kinds) {
  ((uint64_t *)kinds)[operation->kind]++;
}

/* Frees the graph. `additions` is 0 where no figure is published. */
static void check_counts(arklt_graph *graph, uint64_t multiplications, uint64_t additions) {
  arklt_counts counts;
  ck_assert_int_eq(arklt_graph_count(graph, &counts), ARKLT_OK);
  ck_assert_uint_eq(counts.multiplications, multiplications);
  if (additions)
    ck_assert_uint_eq(counts.additions, additions);
  uint64_t inverse[ARKLT_OPERATION_MULTIPLY_ADD + 1] = {0};
  ck_assert_int_eq(arklt_graph_trace(graph, true, tally, inverse), ARKLT_OK);
  const uint64_t both = inverse[ARKLT_OPERATION_MULTIPLY_ADD];
  ck_assert_uint_eq(both + inverse[ARKLT_OPERATION_MULTIPLY], counts.multiplications);
  ck_assert_uint_eq(both + inverse[ARKLT_OPERATION_ADD] + inverse[ARKLT_OPERATION_SUBTRACT],
                    counts.additions);
  arklt_graph_destroy(graph);
}

static const struct {
  arklt_form form;
  uint32_t size;
  uint32_t levels;
  uint64_t multiplications;
  uint64_t additions;
} published[] = {
    {ARKLT_FORM_DENSE, 4, 0, 16, 12},         {ARKLT_FORM_GIVENS, 4, 0, 12, 14},
    {ARKLT_FORM_MERGED, 4, 0, 6, 10},         {ARKLT_FORM_SCALED, 4, 0, 4, 8},
    {ARKLT_FORM_DENSE, 8, 0, 64, 56},         {ARKLT_FORM_FACTORED, 8, 0, 48, 50},
    {ARKLT_FORM_GIVENS, 8, 0, 52, 62},        {ARKLT_FORM_MERGED, 8, 0, 32, 32},
    {ARKLT_FORM_SCALED, 8, 0, 24, 32},        {ARKLT_FORM_DENSE, 16, 0, 256, 0},
    {ARKLT_FORM_MERGED, 16, 0, 128, 128},     {ARKLT_FORM_SCALED, 16, 0, 112, 0},
    {ARKLT_FORM_RECURSIVE, 16, 1, 192, 0},    {ARKLT_FORM_DENSE, 128, 0, 16384, 0},
    {ARKLT_FORM_RECURSIVE, 128, 0, 16064, 0},
};

START_TEST(counts_are_the_papers_at_any_rho) {
  static const double rhos[] = {0.95, -0.4, 0, 1};
  for (int i = 0; i < COUNT_OF(rhos); i++)
    check_counts(graph_of(published[_i].form, published[_i].size, rhos[i], published[_i].levels),
                 published[_i].multiplications, published[_i].additions);
}
END_TEST

/* Checks that the baseline is the DCT-II. */
static arklt_graph *baseline_of(arklt_baseline baseline, uint32_t size) {
  arklt_graph *graph;
  ck_assert_int_eq(arklt_graph_create_baseline(baseline, size, &graph), ARKLT_OK);
  const size_t area = (size_t)size * size;
  double *matrix = malloc(2 * area * sizeof *matrix);
  ck_assert_int_eq(arklt_graph_matrix(graph, matrix, area), ARKLT_OK);
  for (size_t i = 0; i < area; i++)
    matrix[area + i] = dct2_entry(size, i / size, i % size);
  ck_assert_msg(distance(matrix, matrix + area, area) < 1e-14, "size %u", size);
  free(matrix);
  return graph;
}

START_TEST(chen_has_its_published_counts_at_each_power_of_two) {
  const uint64_t stages = (uint64_t)_i;
  const uint32_t size = 1U << stages;
  check_counts(baseline_of(ARKLT_BASELINE_CHEN, size), size * stages - 3 * size / 2 + 4,
               3 * size / 2 * (stages - 1) + 2);
}
END_TEST

START_TEST(chen_is_the_dct_at_any_size) {
  for (uint32_t size = 1; size <= 100; size++) {
    arklt_graph_destroy(baseline_of(ARKLT_BASELINE_CHEN, size));
    arklt_graph_destroy(baseline_of(ARKLT_BASELINE_CHEN_THREE, size));
  }
}
END_TEST

START_TEST(the_cheaper_baselines_have_their_published_counts) {
  check_counts(baseline_of(ARKLT_BASELINE_CHEN_THREE, 4), 5, 9);
  check_counts(baseline_of(ARKLT_BASELINE_LOEFFLER, 8), 11, 29);
}
END_TEST

START_TEST(every_form_and_depth_gives_the_same_matrix) {
  enum {
    SIZE = 24,
    AREA = SIZE * SIZE
  };
  double *expected = reference_matrix(SIZE, -0.8);
  for (arklt_form form = ARKLT_FORM_DENSE; form <= ARKLT_FORM_RECURSIVE; form++)
    for (uint32_t levels = 0; levels < 5; levels++) {
      double matrix[AREA];
      arklt_graph *graph = graph_of(form, SIZE, -0.8, levels);
      ck_assert_int_eq(arklt_graph_matrix(graph, matrix, AREA), ARKLT_OK);
      ck_assert_double_le(distance(matrix, expected, AREA), 1e-14);
      arklt_graph_destroy(graph);
    }
  free(expected);
}
END_TEST

START_TEST(four_points_are_two_rotations_by_the_papers_angles) {
  const double rho = _i / 4.0;
  arklt_graph *graph = graph_of(ARKLT_FORM_MERGED, 4, rho, 0);
  ck_assert_double_eq_tol(*table_of(graph, "symmetric_angle", 1), (M_PI - atan2(2, 1 - rho)) / 2,
                          1e-14);
  ck_assert_double_eq_tol(*table_of(graph, "antisymmetric_angle", 1), atan(2 / (1 + rho)) / 2,
                          1e-14);
  arklt_graph_destroy(graph);
}
END_TEST

START_TEST(rotations_in_the_papers_plane_order_multiply_to_the_correction) {
  static const size_t planes[6][2] = {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}};
  arklt_graph *givens = graph_of(ARKLT_FORM_GIVENS, 8, 0.3, 0);
  arklt_graph *factored = graph_of(ARKLT_FORM_FACTORED, 8, 0.3, 0);
  const double *angles = table_of(givens, "antisymmetric_angles", 6);
  double product[16] = {0};
  for (size_t i = 0; i < 4; i++)
    product[5 * i] = table_of(givens, "antisymmetric_signs", 4)[i];
  for (size_t i = 6; i-- > 0;)
    for (size_t k = 0; k < 4; k++) {
      double *p = &product[4 * planes[i][0] + k];
      double *q = &product[4 * planes[i][1] + k];
      const double first = *p;
      *p = cos(angles[i]) * first - sin(angles[i]) * *q;
      *q = sin(angles[i]) * first + cos(angles[i]) * *q;
    }
  ck_assert_double_le(distance(product, table_of(factored, "antisymmetric_correction", 16), 16),
                      1e-15);
  arklt_graph_destroy(givens);
  arklt_graph_destroy(factored);
}
END_TEST

START_TEST(each_scaled_row_has_a_unit_entry_and_none_larger) {
  arklt_graph *graph = graph_of(ARKLT_FORM_SCALED, 9, _i / 4.0, 0);
  const double *rows = table_of(graph, "symmetric_rows", 25);
  const double *units = table_of(graph, "symmetric_unit_columns", 5);
  for (size_t i = 0; i < 25; i++) {
    ck_assert_double_le(fabs(rows[i]), 1);
    ck_assert_double_eq(fabs(rows[i / 5 * 5 + (size_t)units[i / 5]]), 1);
    ck_assert_double_gt(table_of(graph, "scale", 9)[i % 9], 0);
  }
  arklt_graph_destroy(graph);
}
END_TEST

START_TEST(bad_arguments_are_refused) {
  arklt_graph *graph;
  ck_assert_int_eq(arklt_graph_create(ARKLT_FORM_FAST, 8, 0.5, 0, &graph), ARKLT_ERROR_ARGUMENT);
  ck_assert_int_eq(arklt_graph_create((arklt_form)99, 8, 0.5, 0, &graph), ARKLT_ERROR_FORM_NAME);
  ck_assert_int_eq(arklt_graph_create(ARKLT_FORM_DENSE, 8, NAN, 0, &graph), ARKLT_ERROR_RHO);
  ck_assert_int_eq(arklt_graph_create(ARKLT_FORM_DENSE, 0, 0, 0, &graph), ARKLT_ERROR_BLOCK_SIZE);
  ck_assert_int_eq(arklt_graph_create(ARKLT_FORM_DENSE, 513, 0, 0, &graph), ARKLT_ERROR_FORM_SIZE);
  ck_assert_int_eq(arklt_graph_create(ARKLT_FORM_DENSE, 8, 0, 0, NULL), ARKLT_ERROR_ARGUMENT);
  ck_assert_int_eq(arklt_graph_create(ARKLT_FORM_RECURSIVE, 7, 0, 0, &graph),
                   ARKLT_ERROR_FORM_PARITY);
  ck_assert_int_eq(arklt_graph_create_baseline(ARKLT_BASELINE_LOEFFLER, 16, &graph),
                   ARKLT_ERROR_ARGUMENT);
  ck_assert_int_eq(arklt_graph_create_baseline(ARKLT_BASELINE_CHEN, 513, &graph),
                   ARKLT_ERROR_FORM_SIZE);
  ck_assert_int_eq(arklt_graph_create_baseline(ARKLT_BASELINE_CHEN, 8, NULL), ARKLT_ERROR_ARGUMENT);
  ck_assert_ptr_null(graph);
  double matrix[4];
  ck_assert_int_eq(arklt_graph_matrix(NULL, matrix, 4), ARKLT_ERROR_ARGUMENT);
  arklt_counts counts;
  ck_assert_int_eq(arklt_graph_count(NULL, &counts), ARKLT_ERROR_ARGUMENT);
  ck_assert_ptr_null(arklt_graph_table(NULL, 0));
  graph = graph_of(ARKLT_FORM_MERGED, 2, 0, 0);
  ck_assert_int_eq(arklt_graph_trace(graph, false, NULL, NULL), ARKLT_ERROR_ARGUMENT);
  ck_assert_int_eq(arklt_graph_count(graph, NULL), ARKLT_ERROR_ARGUMENT);
  ck_assert_int_eq(arklt_graph_matrix(graph, matrix, 3), ARKLT_ERROR_BUFFER_SIZE);
  arklt_graph_destroy(graph);
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_loop_test(tests, counts_are_the_papers_at_any_rho, 0, COUNT_OF(published));
  tcase_add_loop_test(tests, chen_has_its_published_counts_at_each_power_of_two, 2, 10);
  tcase_add_test(tests, chen_is_the_dct_at_any_size);
  tcase_add_test(tests, the_cheaper_baselines_have_their_published_counts);
  tcase_add_test(tests, every_form_and_depth_gives_the_same_matrix);
  tcase_add_loop_test(tests, four_points_are_two_rotations_by_the_papers_angles, 0, 5);
  tcase_add_test(tests, rotations_in_the_papers_plane_order_multiply_to_the_correction);
  tcase_add_loop_test(tests, each_scaled_row_has_a_unit_entry_and_none_larger, 0, 5);
  tcase_add_test(tests, bad_arguments_are_refused);
  return NULL;
}
