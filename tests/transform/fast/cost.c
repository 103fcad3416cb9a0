/* What the `fast` form costs in operations and memory, and the low ranks that make it so. */
#include "allocations.h"
#include "direct.h"
#include "line.h"
#include "support/suite.h"

#include <arklt/multipole.h>

#include <math.h>
#include <stdlib.h>

#define KEPT ((size_t)28) /* directions of a block; the rest hold only rounding errors */

static const uint32_t sizes[] = {4096, 4099, 30030, 65536};

/* The upper right quarter of Q(s): the symmetric modes of the DCT-II's even rows. */
static double *off_diagonal_block(size_t size) {
  const size_t order = size / 4;
  const line l = line_new(size, 0.5, ARKLT_PRECISION_DOUBLE, 0);
  double *vectors = doubles(order * size);
  double *block = doubles(order * order);
  for (size_t j = 0; j < order; j++)
    direct_row(size, 1, 2 * (order + j), vectors + j * size);
  line_run(l, false, vectors, vectors, order);
  for (size_t i = 0; i < order * order; i++)
    block[i] = vectors[i % order * size + 2 * (i / order)];
  free(vectors);
  line_free(l);
  return block;
}

/* Gram-Schmidt with pivoting. Row k of the result has every row's part along direction k. */
static double *compress(double *block, size_t order) {
  double *parts = doubles(KEPT * order);
  double *direction = doubles(order);
  for (size_t k = 0; k < KEPT; k++) {
    const double *longest = block;
    double most = 0;
    for (const double *row = block; row < block + order * order; row += order) {
      const double energy = direct_sum(row, row, order);
      longest = energy > most ? row : longest;
      most = fmax(most, energy);
    }
    for (size_t j = 0; j < order; j++)
      direction[j] = longest[j] / sqrt(most);
    for (size_t i = 0; i < order; i++) {
      parts[k * order + i] = direct_sum(block + i * order, direction, order);
      for (size_t j = 0; j < order; j++)
        block[i * order + j] -= parts[k * order + i] * direction[j];
    }
  }
  free(direction);
  return parts;
}

static void make_orthogonal(double *p, double *q, size_t length) {
  const double gap = direct_sum(p, p, length) - direct_sum(q, q, length);
  const double angle = atan2(2 * direct_sum(p, q, length), gap) / 2;
  const double c = cos(angle);
  const double s = sin(angle);
  for (size_t i = 0; i < length; i++) {
    const double first = p[i];
    p[i] = c * first + s * q[i];
    q[i] = c * q[i] - s * first;
  }
}

/* By Jacobi's one-sided method, largest first. */
static void find_singular_values(double *rows, size_t length, double values[KEPT]) {
  for (int sweep = 0; sweep < 8; sweep++)
    for (size_t p = 0; p < KEPT; p++)
      for (size_t q = p + 1; q < KEPT; q++)
        make_orthogonal(rows + p * length, rows + q * length, length);
  for (size_t k = 0; k < KEPT; k++)
    values[k] = sqrt(direct_sum(rows + k * length, rows + k * length, length));
}

static int rank_at(const double values[KEPT], double tolerance) {
  int rank = 0;
  for (size_t k = 0; k < KEPT; k++)
    rank += values[k] > tolerance * values[0];
  return rank;
}

/* The paper gives the ranks at 256 and 512. */
START_TEST(the_off_diagonal_ranks_are_the_published_ones) {
  static const struct {
    size_t size;
    int coarse;
    int fine;
  } ranks[] = {{256, 8, 12}, {512, 9, 13}, {2048, 11, 17}};
  double *block = off_diagonal_block(ranks[_i].size);
  double *parts = compress(block, ranks[_i].size / 4);
  double values[KEPT];
  find_singular_values(parts, ranks[_i].size / 4, values);
  ck_assert_int_eq(rank_at(values, 1e-6), ranks[_i].coarse);
  ck_assert_int_eq(rank_at(values, 1e-10), ranks[_i].fine);
  free(block);
  free(parts);
}
END_TEST

static arklt_multipole describe(size_t size, double tolerance) {
  const line l = line_new(size, 0.9, ARKLT_PRECISION_DOUBLE, tolerance);
  arklt_multipole multipole;
  ck_assert_int_eq(arklt_plan_multipole(l.plan, ARKLT_HORIZONTAL, &multipole), ARKLT_OK);
  line_free(l);
  return multipole;
}

/* Two boxes of 16 in each of two branches. A box has 4 moments of 16 products, 4 field values of
 * 12, and 16 outputs of 32 + 4. */
START_TEST(the_smallest_tree_has_the_counts_of_its_products) {
  const arklt_multipole m = describe(64, 1e-3);
  ck_assert(m.core_size == 64 && m.leaf_size == 16 && m.levels == 1 && m.order == 4);
  ck_assert_double_eq_tol(m.nodes[3], cos(M_PI / 8), 1e-15);
  ck_assert(m.multiplications == 4UL * (4 * 16 + 4 * 12 + 16 * 36));
  ck_assert(m.additions == 4UL * (4 * 15 + 4 * 11 + 16 * 35));
}
END_TEST

START_TEST(the_corrections_take_linear_work) {
  const arklt_multipole m = describe(sizes[_i], 1e-6);
  ck_assert_uint_lt(m.core_size, 2 * (uint64_t)sizes[_i]);
  ck_assert_uint_lt(m.multiplications, (sizes[_i] % 2 ? 180 : 90) * (uint64_t)sizes[_i]);
}
END_TEST

START_TEST(only_a_fast_direction_is_described) {
  const line l = line_new(100, 0.9, ARKLT_PRECISION_FLOAT, 0);
  const arklt_plan_config config = {.block_width = 8, .block_height = 8};
  arklt_plan *merged = NULL;
  arklt_multipole m;
  ck_assert_int_eq(arklt_plan_create(&config, &merged), ARKLT_OK);
  ck_assert_int_eq(arklt_plan_multipole(merged, ARKLT_HORIZONTAL, &m), ARKLT_ERROR_ARGUMENT);
  ck_assert_int_eq(arklt_plan_multipole(l.plan, ARKLT_VERTICAL, &m), ARKLT_ERROR_ARGUMENT);
  ck_assert_int_eq(arklt_plan_multipole(l.plan, (arklt_direction)2, &m), ARKLT_ERROR_ARGUMENT);
  ck_assert_int_eq(arklt_plan_multipole(l.plan, ARKLT_HORIZONTAL, NULL), ARKLT_ERROR_ARGUMENT);
  ck_assert_int_eq(arklt_plan_multipole(NULL, ARKLT_HORIZONTAL, &m), ARKLT_ERROR_ARGUMENT);
  arklt_plan_destroy(merged);
  line_free(l);
}
END_TEST

START_TEST(memory_is_linear_and_running_allocates_none) {
  const size_t size = sizes[_i / 2];
  const arklt_precision precision = (arklt_precision)(_i % 2);
  double *vector = doubles(size);
  take_allocations();
  const line l = line_new(size, 0.9, precision, 0);
  const allocations created = take_allocations();
  line_run(l, false, vector, vector, 1);
  const arklt_status status = arklt_plan_set_rho(l.plan, -0.3, 0);
  line_run(l, true, vector, vector, 1);
  const allocations running = take_allocations();
  ck_assert_int_eq(status, ARKLT_OK);
  ck_assert_uint_eq(running.calls, 0);
  ck_assert_uint_gt(created.bytes, size * arklt_precision_size(precision));
  ck_assert_uint_lt(created.bytes, 300 * size * arklt_precision_size(precision));
  line_free(l);
  free(vector);
}
END_TEST

static arklt_form form_of_auto(uint32_t size, arklt_precision precision) {
  const arklt_plan_config config = {.block_width = size, .block_height = 1, .precision = precision};
  arklt_plan *plan = NULL;
  ck_assert_int_eq(arklt_plan_create(&config, &plan), ARKLT_OK);
  const arklt_form form = arklt_plan_form(plan, ARKLT_HORIZONTAL);
  arklt_plan_destroy(plan);
  return form;
}

START_TEST(auto_takes_the_fast_form_for_large_sizes_only) {
  ck_assert_int_eq(form_of_auto(65, (arklt_precision)_i), ARKLT_FORM_MERGED);
  ck_assert_int_eq(form_of_auto(512, (arklt_precision)_i),
                   _i ? ARKLT_FORM_MERGED : ARKLT_FORM_FAST);
  ck_assert_int_eq(form_of_auto(513, (arklt_precision)_i), ARKLT_FORM_FAST);
  ck_assert_int_eq(form_of_auto(4096, (arklt_precision)_i), ARKLT_FORM_FAST);
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_loop_test(tests, the_off_diagonal_ranks_are_the_published_ones, 0, 3);
  tcase_add_test(tests, the_smallest_tree_has_the_counts_of_its_products);
  tcase_add_loop_test(tests, the_corrections_take_linear_work, 0, COUNT_OF(sizes));
  tcase_add_test(tests, only_a_fast_direction_is_described);
  tcase_add_loop_test(tests, memory_is_linear_and_running_allocates_none, 0, 2 * COUNT_OF(sizes));
  tcase_add_loop_test(tests, auto_takes_the_fast_form_for_large_sizes_only, 0, 2);
  return NULL;
}
