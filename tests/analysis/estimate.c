/* The offset and the estimators, against the parameters of generated signals. */
#include "planes.h"

#include <arklt/estimate.h>
#include <math.h>
#include <stdlib.h>

#define TOLERANCE 0.02
#define STREAM ARKLT_MEMORY_STREAM
#define TRACK ARKLT_MEMORY_TRACK

static const double rhos[] = {-0.5, 0.3, 0.6, 0.95};

static arklt_estimator *new_estimator(arklt_estimator_config config) {
  config.block_width = config.block_width ? config.block_width : 8;
  config.block_height = config.block_height ? config.block_height : 8;
  arklt_estimator *estimator;
  ASSERT_OK(arklt_estimator_create(&config, &estimator));
  return estimator;
}

static double mean_offset(const arklt_plane *plane) {
  double offset;
  ASSERT_OK(arklt_plane_offset(plane, ARKLT_CENTERING_MEAN, &offset));
  return offset;
}

static arklt_estimate feed(arklt_estimator *estimator, const arklt_plane *plane) {
  arklt_estimate estimate;
  ASSERT_OK(arklt_estimator_update(estimator, plane, mean_offset(plane), ARKLT_DEFAULT_THRESHOLD,
                                   &estimate));
  return estimate;
}

static arklt_estimate feed_fields(arklt_estimator *estimator, const arklt_plane *plane, int frames,
                                  double horizontal, double vertical) {
  static uint64_t seed = 1;
  arklt_estimate estimate = {0};
  for (int i = 0; i < frames; i++) {
    fill_field(plane, &seed, horizontal, vertical, 120, 25);
    estimate = feed(estimator, plane);
  }
  return estimate;
}

static void assert_near(arklt_estimate estimate, double horizontal, double vertical) {
  ck_assert_double_eq_tol(estimate.rho_horizontal, horizontal, TOLERANCE);
  ck_assert_double_eq_tol(estimate.rho_vertical, vertical, TOLERANCE);
}

START_TEST(frames_of_any_size_give_their_rho) {
  static const uint32_t sizes[][3] = {{640, 480, 2}, {64, 48, 100}, {17, 9, 1500}};
  const uint32_t *size = sizes[_i / 8];
  const double horizontal = rhos[_i % 4];
  const double vertical = rhos[(_i + 3) % 4];
  arklt_estimator *estimator = new_estimator((arklt_estimator_config){.memory = _i / 4 % 2});
  const arklt_plane plane = new_plane(size[0], size[1], ARKLT_SAMPLE_U8);
  assert_near(feed_fields(estimator, &plane, (int)size[2], horizontal, vertical), horizontal,
              vertical);
  free(plane.data);
  arklt_estimator_destroy(estimator);
}
END_TEST

START_TEST(small_smooth_frames_are_not_biased_by_their_own_means) {
  arklt_estimator *estimator = new_estimator((arklt_estimator_config){.memory = _i});
  const arklt_plane plane = new_plane(16, 16, ARKLT_SAMPLE_U8);
  assert_near(feed_fields(estimator, &plane, 500, 0.95, 0.95), 0.95, 0.95);
  free(plane.data);
  arklt_estimator_destroy(estimator);
}
END_TEST

START_TEST(changes_of_brightness_are_not_correlation) {
  arklt_estimator *estimator = new_estimator((arklt_estimator_config){.memory = _i});
  const arklt_plane plane = new_plane(128, 128, ARKLT_SAMPLE_U8);
  uint64_t seed = 2;
  arklt_estimate estimate;
  for (int i = 0; i < 10; i++) {
    fill_field(&plane, &seed, 0.3, 0.6, i % 2 ? 60 : 200, 10);
    estimate = feed(estimator, &plane);
  }
  assert_near(estimate, 0.3, 0.6);
  free(plane.data);
  arklt_estimator_destroy(estimator);
}
END_TEST

START_TEST(audio_in_buffers_of_any_length_gives_both_lags) {
  const uint32_t length = _i < 8 ? 64 : 4099;
  const double rho = rhos[_i % 4];
  arklt_estimator *estimator =
      new_estimator((arklt_estimator_config){.memory = _i / 4 % 2, .sound = true});
  const arklt_plane audio = new_plane(160000, 1, ARKLT_SAMPLE_S16);
  fill_field(&audio, &(uint64_t){3}, rho, 0, 1000, 4000);
  arklt_estimate estimate = {0};
  for (uint32_t at = 0; at + length <= audio.width; at += length) {
    arklt_plane buffer = crop(&audio, at, 0, 8, (length + 7) / 8);
    buffer.stride = 8 * sizeof(int16_t);
    buffer.length = length;
    estimate = feed(estimator, &buffer);
  }
  assert_near(estimate, rho, pow(rho, 8));
  free(audio.data);
  arklt_estimator_destroy(estimator);
}
END_TEST

START_TEST(one_row_says_nothing_of_the_vertical) {
  arklt_estimator *estimator = new_estimator((arklt_estimator_config){4096, 1, .sound = _i});
  const arklt_plane plane = new_plane(4096, 1, ARKLT_SAMPLE_F32);
  const arklt_estimate estimate = feed_fields(estimator, &plane, 20, 0.6, 0);
  ck_assert_double_eq_tol(estimate.rho_horizontal, 0.6, TOLERANCE);
  ck_assert_double_eq(estimate.rho_vertical, 0.95);
  free(plane.data);
  arklt_estimator_destroy(estimator);
}
END_TEST

static void assert_flat_changes_nothing(arklt_estimator *estimator, const arklt_plane *plane,
                                        arklt_estimate before) {
  for (int level = 0; level < 3; level++) {
    fill_flat(plane, 16.1 * level);
    for (int i = 0; i < 100; i++) {
      const arklt_estimate now = feed(estimator, plane);
      ck_assert(!now.changed && now.rho_horizontal == before.rho_horizontal &&
                now.rho_vertical == before.rho_vertical);
    }
  }
}

START_TEST(flat_planes_leave_the_estimate_alone) {
  arklt_estimator *estimator = new_estimator((arklt_estimator_config){.memory = _i % 2});
  const arklt_plane plane = new_plane(320, 240, _i / 2 ? ARKLT_SAMPLE_F32 : ARKLT_SAMPLE_U8);
  assert_flat_changes_nothing(estimator, &plane, (arklt_estimate){0.95, 0.95, false});
  assert_near(feed_fields(estimator, &plane, 1, 0.3, 0.6), 0.3, 0.6);
  assert_flat_changes_nothing(estimator, &plane, feed_fields(estimator, &plane, 3, 0.3, 0.6));
  assert_near(feed_fields(estimator, &plane, 1, 0.3, 0.6), 0.3, 0.6);
  arklt_estimator_reset(estimator);
  assert_flat_changes_nothing(estimator, &plane, (arklt_estimate){0.95, 0.95, false});
  free(plane.data);
  arklt_estimator_destroy(estimator);
}
END_TEST

START_TEST(a_small_active_area_is_found) {
  arklt_estimator *estimator = new_estimator((arklt_estimator_config){.memory = _i});
  const arklt_plane plane = new_plane(1920, 1080, ARKLT_SAMPLE_U8);
  const arklt_plane area = crop(&plane, 1003, 517, 96, 96);
  fill_flat(&plane, 120);
  for (int i = 0; i < 5; i++)
    feed(estimator, &plane);
  uint64_t seed = 4;
  arklt_estimate estimate;
  for (int i = 0; i < 60; i++) {
    fill_field(&area, &seed, 0.3, -0.5, 120, 25);
    estimate = feed(estimator, &plane);
  }
  assert_near(estimate, 0.3, -0.5);
  free(plane.data);
  arklt_estimator_destroy(estimator);
}
END_TEST

/* Flat rows between textured ones: the mean square step across rows is 30^2 + 20^2. */
START_TEST(both_fields_of_interlaced_content_count) {
  arklt_estimator *estimator = new_estimator((arklt_estimator_config){.memory = _i});
  const arklt_plane plane = new_plane(1024, 1024, ARKLT_SAMPLE_U8);
  arklt_plane field = crop(&plane, 0, 0, 1024, 512);
  field.stride *= 2;
  fill_flat(&plane, 100);
  fill_field(&field, &(uint64_t){5}, 0, 0, 130, 20);
  ck_assert_double_eq_tol(mean_offset(&plane), 115, 1);
  const double variance = 15 * 15 + 20 * 20 / 2.0;
  for (int i = 0; i < 30; i++)
    assert_near(feed(estimator, &plane), 15 * 15 / variance, 1 - 1300 / (2 * variance));
  free(plane.data);
  arklt_estimator_destroy(estimator);
}
END_TEST

START_TEST(nan_and_infinity_reach_neither_rho_nor_offset) {
  arklt_estimator *estimator =
      new_estimator((arklt_estimator_config){.memory = _i % 2, .criterion = _i / 2});
  const arklt_plane plane = new_plane(256, 256, ARKLT_SAMPLE_F64);
  fill_flat(&plane, NAN);
  ck_assert_double_eq(mean_offset(&plane), 0);
  ck_assert(!feed(estimator, &plane).changed);
  fill_field(&plane, &(uint64_t){6}, 0.3, 0.6, 0.25, 0.1);
  static const double spoilt[] = {NAN, INFINITY, -INFINITY, 1e300};
  for (size_t i = 0; i < (size_t)256 * 256; i += 301)
    ((double *)plane.data)[i] = spoilt[i % 4];
  ck_assert_double_eq_tol(mean_offset(&plane), 0.25, 0.005);
  const arklt_estimate estimate = feed(estimator, &plane);
  if (_i / 2 == ARKLT_CRITERION_CORRELATION)
    assert_near(estimate, 0.3, 0.6);
  else
    ck_assert(estimate.rho_horizontal < 0.9 && estimate.rho_vertical < 0.9);
  free(plane.data);
  arklt_estimator_destroy(estimator);
}
END_TEST

START_TEST(track_restarts_at_a_cut_and_stream_averages) {
  arklt_estimator *estimator = new_estimator((arklt_estimator_config){.memory = _i});
  const arklt_plane plane = new_plane(320, 240, ARKLT_SAMPLE_U8);
  feed_fields(estimator, &plane, 10, 0.9, 0.7);
  const arklt_estimate first = feed_fields(estimator, &plane, 1, 0.3, -0.3);
  const arklt_estimate last = feed_fields(estimator, &plane, 9, 0.3, -0.3);
  ck_assert(first.changed);
  if (_i == TRACK)
    assert_near(first, 0.3, -0.3);
  assert_near(last, _i == TRACK ? 0.3 : 0.6, _i == TRACK ? -0.3 : 0.2);
  free(plane.data);
  arklt_estimator_destroy(estimator);
}
END_TEST

START_TEST(track_follows_a_drift) {
  arklt_estimator *estimator = new_estimator((arklt_estimator_config){.memory = TRACK});
  const arklt_plane plane = new_plane(160, 120, ARKLT_SAMPLE_U8);
  for (int i = 0; i < 60; i++)
    feed_fields(estimator, &plane, 1, 0.3 + 0.005 * i, 0.3);
  assert_near(feed_fields(estimator, &plane, 12, 0.6, 0.3), 0.6, 0.3);
  free(plane.data);
  arklt_estimator_destroy(estimator);
}
END_TEST

START_TEST(the_threshold_holds_the_result_and_stream_settles) {
  static const double thresholds[] = {0, ARKLT_DEFAULT_THRESHOLD, 1};
  static const int min[] = {20, 1, 0};
  static const int most[] = {200, 3, 0};
  arklt_estimator *estimator = new_estimator((arklt_estimator_config){.memory = STREAM});
  const arklt_plane plane = new_plane(512, 512, ARKLT_SAMPLE_U8);
  fill_field(&plane, &(uint64_t){7}, 0.6, 0.3, 120, 25);
  int changes = 0;
  for (int i = 0; i < 200; i++) {
    arklt_estimate estimate;
    ASSERT_OK(arklt_estimator_update(estimator, &plane, 120, thresholds[_i], &estimate));
    changes += estimate.changed;
  }
  ck_assert_int_ge(changes, min[_i]);
  ck_assert_int_le(changes, most[_i]);
  free(plane.data);
  arklt_estimator_destroy(estimator);
}
END_TEST

/* Two estimators run side by side, one of them on the portable kernels. */
START_TEST(every_run_and_instruction_set_gives_the_same_values) {
  arklt_estimator *own = new_estimator((arklt_estimator_config){.memory = _i});
  const arklt_plane plane = new_plane(701, 403, ARKLT_SAMPLE_U16);
  fill_field(&plane, &(uint64_t){8}, 0.9, 0.6, 30000, 8000);
  const double offset = mean_offset(&plane);
  setenv("ARKLT_CPU", "c", 1);
  arklt_estimator *portable = new_estimator((arklt_estimator_config){.memory = _i});
  ck_assert_double_eq(mean_offset(&plane), offset);
  for (int i = 0; i < 20; i++) {
    arklt_estimate a;
    arklt_estimate b;
    ASSERT_OK(arklt_estimator_update(own, &plane, offset, 0, &a));
    ASSERT_OK(arklt_estimator_update(portable, &plane, offset, 0, &b));
    ck_assert(a.rho_horizontal == b.rho_horizontal && a.rho_vertical == b.rho_vertical);
  }
  free(plane.data);
  arklt_estimator_destroy(own);
  arklt_estimator_destroy(portable);
}
END_TEST

START_TEST(offsets_are_the_mean_the_middle_or_zero) {
  arklt_plane plane = new_plane(_i ? 5 : 131, 7, ARKLT_SAMPLE_U16);
  plane.depth = 10;
  plane.length = (uint64_t)plane.width * 7 - 3;
  double sum = 0;
  for (size_t i = 0; i < plane.length; i++)
    sum += ((uint16_t *)plane.data)[i] = (uint16_t)(i * i % 1000);
  ck_assert_double_eq_tol(mean_offset(&plane), sum / (double)plane.length, 1e-9);
  double offset;
  ASSERT_OK(arklt_plane_offset(&plane, ARKLT_CENTERING_MID, &offset));
  ck_assert_double_eq(offset, 512);
  ASSERT_OK(arklt_plane_offset(&plane, ARKLT_CENTERING_NONE, &offset));
  ck_assert_double_eq(offset, 0);
  plane.type = ARKLT_SAMPLE_S16;
  ASSERT_OK(arklt_plane_offset(&plane, ARKLT_CENTERING_MID, &offset));
  ck_assert_double_eq(offset, 0);
  free(plane.data);
}
END_TEST

START_TEST(the_sampled_mean_does_not_alias) {
  const arklt_plane plane = new_plane(1920, 1080, ARKLT_SAMPLE_U8);
  const size_t period = (size_t)2 << _i / 2;
  double sum = 0;
  for (size_t i = 0; i < (size_t)1920 * 1080; i++)
    sum += ((uint8_t *)plane.data)[i] =
        (_i % 2 ? i % 1920 : i / 1920) % period < period / 2 ? 100 : 140;
  ck_assert_double_eq_tol(mean_offset(&plane), sum / (1920 * 1080), 3);
  free(plane.data);
}
END_TEST

START_TEST(rate_leaves_the_dct_only_where_that_saves_bits) {
  static const uint32_t blocks[][2] = {{8, 8}, {4, 4}, {5, 3}, {16, 1}};
  arklt_estimator *estimator = new_estimator((arklt_estimator_config){
      blocks[_i][0], blocks[_i][1], TRACK, .criterion = ARKLT_CRITERION_RATE});
  const arklt_plane plane = new_plane(320, 240, ARKLT_SAMPLE_U8);
  const arklt_estimate smooth = feed_fields(estimator, &plane, 1, 0.999, 0.999);
  ck_assert(smooth.rho_horizontal == 1 && smooth.rho_vertical == 1);
  ck_assert_double_lt(feed_fields(estimator, &plane, 1, -0.9, 0.5).rho_horizontal, 0);
  free(plane.data);
  arklt_estimator_destroy(estimator);
}
END_TEST

/* The first frame fills the store. */
START_TEST(rate_moves_on_when_its_store_is_full) {
  arklt_estimator *estimator =
      new_estimator((arklt_estimator_config){.memory = _i, .criterion = ARKLT_CRITERION_RATE});
  const arklt_plane plane = new_plane(1024, 512, ARKLT_SAMPLE_U8);
  const arklt_estimate first = feed_fields(estimator, &plane, 1, 0.999, 0.999);
  ck_assert(first.rho_horizontal == 1 && first.rho_vertical == 1);
  for (int i = 0; _i == TRACK && i < 300; i++)
    ck_assert(!feed(estimator, &plane).changed);
  arklt_estimate last = feed_fields(estimator, &plane, 1, -0.9, 0.5);
  for (int i = 0; i < 100; i++)
    last = feed(estimator, &plane);
  ck_assert_double_lt(last.rho_horizontal, 0);
  free(plane.data);
  arklt_estimator_destroy(estimator);
}
END_TEST

START_TEST(rate_takes_wide_blocks) {
  arklt_estimator *estimator = new_estimator(
      (arklt_estimator_config){1000, 1 + _i, STREAM, ARKLT_CRITERION_RATE, .sound = true});
  const arklt_plane plane = new_plane(1000, 7, ARKLT_SAMPLE_U8);
  ck_assert_double_ge(feed_fields(estimator, &plane, 3, 0.999, 0.999).rho_horizontal, 0.9);
  free(plane.data);
  arklt_estimator_destroy(estimator);
}
END_TEST

START_TEST(bad_arguments_are_named) {
  arklt_estimator *estimator;
  ck_assert_int_eq(arklt_estimator_create(&(arklt_estimator_config){0}, &estimator),
                   ARKLT_ERROR_BLOCK_SIZE);
  ck_assert_int_eq(arklt_estimator_create(&(arklt_estimator_config){8, 8, .step = NAN}, &estimator),
                   ARKLT_ERROR_STEP);
  ck_assert_int_eq(arklt_estimator_create(&(arklt_estimator_config){8, 8, .memory = 2}, &estimator),
                   ARKLT_ERROR_ARGUMENT);
  estimator = new_estimator((arklt_estimator_config){0});
  arklt_plane plane = new_plane(1, 1, ARKLT_SAMPLE_U8);
  arklt_estimate estimate = feed(estimator, &plane);
  ck_assert_int_eq(arklt_estimator_update(estimator, &plane, NAN, 0, &estimate),
                   ARKLT_ERROR_OFFSET);
  ck_assert_int_eq(arklt_estimator_update(estimator, &plane, 0, -1, &estimate),
                   ARKLT_ERROR_ARGUMENT);
  ck_assert_int_eq(arklt_plane_offset(&plane, 3, &(double){0}), ARKLT_ERROR_ARGUMENT);
  plane.width = 0;
  ck_assert_int_eq(arklt_estimator_update(estimator, &plane, 0, 0, &estimate), ARKLT_ERROR_PLANE);
  free(plane.data);
  arklt_estimator_destroy(estimator);
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_loop_test(tests, frames_of_any_size_give_their_rho, 0, 24);
  tcase_add_loop_test(tests, small_smooth_frames_are_not_biased_by_their_own_means, 0, 2);
  tcase_add_loop_test(tests, changes_of_brightness_are_not_correlation, 0, 2);
  tcase_add_loop_test(tests, audio_in_buffers_of_any_length_gives_both_lags, 0, 16);
  tcase_add_loop_test(tests, one_row_says_nothing_of_the_vertical, 0, 2);
  tcase_add_loop_test(tests, flat_planes_leave_the_estimate_alone, 0, 4);
  tcase_add_loop_test(tests, a_small_active_area_is_found, 0, 2);
  tcase_add_loop_test(tests, both_fields_of_interlaced_content_count, 0, 2);
  tcase_add_loop_test(tests, nan_and_infinity_reach_neither_rho_nor_offset, 0, 4);
  tcase_add_loop_test(tests, track_restarts_at_a_cut_and_stream_averages, 0, 2);
  tcase_add_test(tests, track_follows_a_drift);
  tcase_add_loop_test(tests, the_threshold_holds_the_result_and_stream_settles, 0, 3);
  tcase_add_loop_test(tests, every_run_and_instruction_set_gives_the_same_values, 0, 2);
  tcase_add_loop_test(tests, offsets_are_the_mean_the_middle_or_zero, 0, 2);
  tcase_add_loop_test(tests, the_sampled_mean_does_not_alias, 0, 16);
  tcase_add_loop_test(tests, rate_leaves_the_dct_only_where_that_saves_bits, 0, 4);
  tcase_add_loop_test(tests, rate_moves_on_when_its_store_is_full, 0, 2);
  tcase_add_loop_test(tests, rate_takes_wide_blocks, 0, 2);
  tcase_add_test(tests, bad_arguments_are_named);
  return NULL;
}
