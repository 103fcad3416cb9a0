/* How the kernels of one instruction set treat the vectors of a batch. */
#include "direct.h"
#include "line.h"
#include "support/random.h"
#include "support/suite.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#define VECTORS ((size_t)37)
#define GUARD ((size_t)72) /* which also takes the vectors off their alignment */
#define GUARD_BYTE 0xa5
#define RHO (-0.7)

static const size_t sizes[] = {2, 7, 64, 102, 255, 512};

#define CASES (4 * COUNT_OF(sizes))

typedef struct {
  line l;
  bool inverse;
  size_t bytes; /* of one vector */
  uint8_t *in;
  uint8_t *expected; /* from one run of the whole batch */
  uint8_t *out;
} batch;

static void set_value(const batch *b, void *values, size_t index, double value) {
  if (b->l.precision == ARKLT_PRECISION_FLOAT)
    ((float *)values)[index] = (float)value;
  else
    ((double *)values)[index] = value;
}

static batch batch_new(int index) {
  const size_t size = sizes[index / 4];
  const arklt_precision precision = (arklt_precision)(index % 2);
  const size_t bytes = size * arklt_precision_size(precision);
  const batch b = {
      line_new(size, RHO, precision, 0), index / 2 % 2,           bytes,
      malloc(VECTORS * bytes),           malloc(VECTORS * bytes), malloc(VECTORS * bytes)};
  ck_assert(b.in && b.expected && b.out);
  uint64_t seed = size;
  for (size_t i = 0; i < VECTORS * size; i++)
    set_value(&b, b.in, i, random_normal(&seed));
  line_run(b.l, b.inverse, b.in, b.expected, VECTORS);
  return b;
}

static void batch_free(batch b) {
  line_free(b.l);
  free(b.in);
  free(b.expected);
  free(b.out);
}

static bool is_as_expected(const batch *b, size_t first, size_t count) {
  return memcmp(b->out + first * b->bytes, b->expected + first * b->bytes, count * b->bytes) == 0;
}

START_TEST(every_lane_gives_the_matrix) {
  const size_t size = sizes[_i / 4];
  const bool inverse = _i / 2 % 2;
  const line l = line_new(size, RHO, (arklt_precision)(_i % 2), 0);
  double *rows = doubles(size * size);
  double *units = doubles(size * size);
  double *out = doubles(size * size);
  for (size_t mode = 0; mode < size; mode++) {
    direct_row(size, RHO, mode, rows + mode * size);
    units[mode * size + mode] = 1;
  }
  line_apply(l, inverse, inverse ? units : rows, out, size);
  for (size_t at = 0; at < size * size; at += size)
    ck_assert_double_le(distance(out + at, (inverse ? rows : units) + at, size),
                        l.precision == ARKLT_PRECISION_FLOAT ? 5e-7 : 5e-15);
  free(rows);
  free(units);
  free(out);
  line_free(l);
}
END_TEST

START_TEST(a_result_does_not_depend_on_its_place) {
  const batch b = batch_new(_i);
  for (size_t count = 1; count <= 17; count++) {
    memset(b.out, 0, VECTORS * b.bytes);
    line_run(b.l, b.inverse, b.in + count * b.bytes, b.out + count * b.bytes, count);
    ck_assert(is_as_expected(&b, count, count));
  }
  batch_free(b);
}
END_TEST

START_TEST(a_nan_or_an_infinity_spoils_only_its_own_vector) {
  const batch b = batch_new(_i);
  memcpy(b.out, b.in, VECTORS * b.bytes);
  for (size_t vector = 0; vector < VECTORS; vector += 3)
    set_value(&b, b.out, vector * b.l.size + vector % b.l.size, vector % 2 ? INFINITY : NAN);
  line_run(b.l, b.inverse, b.out, b.out, VECTORS);
  for (size_t vector = 0; vector < VECTORS; vector++)
    ck_assert(is_as_expected(&b, vector, 1) == (vector % 3 != 0));
  batch_free(b);
}
END_TEST

START_TEST(nothing_stays_in_the_workspace) {
  const batch b = batch_new(_i);
  for (int inverse = 0; inverse < 2; inverse++) {
    memset(b.out, 0xff, VECTORS * b.bytes);
    line_run(b.l, inverse, b.out, b.out, VECTORS);
    line_run(b.l, b.inverse, b.in, b.out, VECTORS);
    ck_assert(is_as_expected(&b, 0, VECTORS));
  }
  batch_free(b);
}
END_TEST

START_TEST(an_unaligned_run_in_place_keeps_to_its_bytes) {
  const batch b = batch_new(_i);
  const size_t bytes = VECTORS * b.bytes;
  uint8_t *guarded = malloc(bytes + 2 * GUARD);
  ck_assert_ptr_nonnull(guarded);
  memset(guarded, GUARD_BYTE, bytes + 2 * GUARD);
  memcpy(guarded + GUARD, b.in, bytes);
  line_run(b.l, b.inverse, guarded + GUARD, guarded + GUARD, VECTORS);
  ck_assert(memcmp(guarded + GUARD, b.expected, bytes) == 0);
  for (size_t i = 0; i < GUARD; i++)
    ck_assert(guarded[i] == GUARD_BYTE && guarded[GUARD + bytes + i] == GUARD_BYTE);
  free(guarded);
  batch_free(b);
}
END_TEST

START_TEST(a_redesign_equals_a_new_plan) {
  const batch b = batch_new(_i);
  ck_assert_int_eq(arklt_plan_set_rho(b.l.plan, 1, 0), ARKLT_OK);
  line_run(b.l, b.inverse, b.in, b.out, VECTORS);
  ck_assert(!is_as_expected(&b, 0, VECTORS));
  ck_assert_int_eq(arklt_plan_set_rho(b.l.plan, RHO, 0), ARKLT_OK);
  line_run(b.l, b.inverse, b.in, b.out, VECTORS);
  ck_assert(is_as_expected(&b, 0, VECTORS));
  batch_free(b);
}
END_TEST

/* Returns its batch if every run was right. */
static void *run_often(void *context) {
  const batch *b = context;
  for (int i = 0; i < 300; i++) {
    line_run(b->l, b->inverse, b->in, b->out, VECTORS);
    if (!is_as_expected(b, 0, VECTORS))
      return NULL;
  }
  return context;
}

START_TEST(threads_share_one_plan) {
  batch own = batch_new(CASES - 4);
  const batch other = batch_new(CASES - 4);
  batch borrowing = other;
  borrowing.l.plan = own.l.plan;
  pthread_t thread;
  void *result = NULL;
  ck_assert_int_eq(pthread_create(&thread, NULL, run_often, &borrowing), 0);
  ck_assert_ptr_nonnull(run_often(&own));
  ck_assert_int_eq(pthread_join(thread, &result), 0);
  ck_assert_ptr_nonnull(result);
  batch_free(own);
  batch_free(other);
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_loop_test(tests, every_lane_gives_the_matrix, 0, CASES);
  tcase_add_loop_test(tests, a_result_does_not_depend_on_its_place, 0, CASES);
  tcase_add_loop_test(tests, a_nan_or_an_infinity_spoils_only_its_own_vector, 0, CASES);
  tcase_add_loop_test(tests, nothing_stays_in_the_workspace, 0, CASES);
  tcase_add_loop_test(tests, an_unaligned_run_in_place_keeps_to_its_bytes, 0, CASES);
  tcase_add_loop_test(tests, a_redesign_equals_a_new_plan, 0, CASES);
  tcase_add_test(tests, threads_share_one_plan);
  return NULL;
}
