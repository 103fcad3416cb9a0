/* Sample ranges, block grids and row access, against values worked out by hand. */
#include "support/suite.h"

#include <arklt/plane.h>

#include <math.h>
#include <string.h>

#define assert_ok(call) ck_assert_int_eq(call, ARKLT_OK)

START_TEST(each_type_has_its_range) {
  static const struct {
    arklt_plane plane;
    double min;
    double max;
  } cases[] = {
      {{.type = ARKLT_SAMPLE_U8}, 0, 255},
      {{.type = ARKLT_SAMPLE_S8}, -128, 127},
      {{.type = ARKLT_SAMPLE_U8, .depth = 1}, 0, 1},
      {{.type = ARKLT_SAMPLE_U16, .shift = 6}, 0, 1023},
      {{.type = ARKLT_SAMPLE_S24, .depth = 20}, -524288, 524287},
      {{.type = ARKLT_SAMPLE_U32}, 0, UINT32_MAX},
      {{.type = ARKLT_SAMPLE_S32}, INT32_MIN, INT32_MAX},
      {{.type = ARKLT_SAMPLE_F32}, -1, 1},
      {{.type = ARKLT_SAMPLE_F64}, -1, 1},
  };
  double min;
  double max;
  for (int i = 0; i < COUNT_OF(cases); i++) {
    assert_ok(arklt_plane_range(&cases[i].plane, &min, &max));
    ck_assert_double_eq(min, cases[i].min);
    ck_assert_double_eq(max, cases[i].max);
  }
  const arklt_plane too_deep = {.type = ARKLT_SAMPLE_U16, .depth = 12, .shift = 5};
  ck_assert_int_eq(arklt_plane_range(&too_deep, &min, &max), ARKLT_ERROR_PLANE);
}
END_TEST

START_TEST(a_grid_covers_its_plane_or_is_refused) {
  arklt_grid grid;
  assert_ok(arklt_grid_init(&grid, 17, 8, 8, 4, ARKLT_PRECISION_DOUBLE));
  ck_assert(grid.columns == 3 && grid.rows == 2 && grid.size == 1536);
  ck_assert_int_eq(arklt_grid_init(&grid, 0, 8, 8, 8, 0), ARKLT_ERROR_PLANE);
  ck_assert_int_eq(arklt_grid_init(&grid, UINT32_MAX, UINT32_MAX, 8, 8, 0), ARKLT_ERROR_PLANE);
}
END_TEST

START_TEST(rows_are_read_padded_and_written_clamped) {
  int16_t words[] = {-512, 511, 3, 7, 8, 99};
  const arklt_plane plane = {words, 6, 0, 3, 2, 5, ARKLT_SAMPLE_S16, 10, 0, false};
  double values[4];
  assert_ok(arklt_plane_range(&plane, &values[0], &values[1]));
  ck_assert(values[0] == -512 && values[1] == 511);
  assert_ok(arklt_plane_read(&plane, 0, 0, 4, values));
  ck_assert(values[0] == -512 && values[1] == 511 && values[2] == 3 && values[3] == 3);
  assert_ok(arklt_plane_read(&plane, 0, 5, 1, values));
  ck_assert(values[0] == 8);
  assert_ok(arklt_plane_write(&plane, 0, 0, 4, (double[]){1e9, NAN, -2.6, 1}));
  assert_ok(arklt_plane_write(&plane, 1, 1, 2, (double[]){4.4, 1}));
  assert_ok(arklt_plane_write(&plane, 0, 2, 1, (double[]){1}));
  ck_assert(memcmp(words, (int16_t[]){511, -512, -3, 7, 4, 99}, sizeof words) == 0);
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_test(tests, each_type_has_its_range);
  tcase_add_test(tests, a_grid_covers_its_plane_or_is_refused);
  tcase_add_test(tests, rows_are_read_padded_and_written_clamped);
  return NULL;
}
