/* A rho for each block, against an independent eigensolver and plain sums. */
#include "planes.h"
#include "support/reference.h"

#include "analysis/palette/batch.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define GUARD 64
#define OFFSET 31000.5
#define STEP 300

typedef struct {
  arklt_palette_config config;
  arklt_palette *palette;
  arklt_palette_workspace *workspace;
  arklt_costs *costs;
  arklt_plane plane;
  arklt_grid grid;
  size_t blocks;
  uint8_t *coefficients;
  uint8_t *map;
  double *matrices[2][ARKLT_MAX_PALETTE_SIZE];
} rig;

typedef struct {
  uint32_t block_width, block_height, width, height;
  arklt_form form;
} shape;

static const shape shapes[] = {
    {8, 8, 203, 61, ARKLT_FORM_AUTO},    {8, 8, 8, 403, ARKLT_FORM_AUTO},
    {8, 8, 1, 1, ARKLT_FORM_AUTO},       {8, 8, 64, 40, ARKLT_FORM_GIVENS},
    {1, 1, 9, 5, ARKLT_FORM_AUTO},       {1, 6, 19, 30, ARKLT_FORM_AUTO},
    {5, 3, 52, 31, ARKLT_FORM_AUTO},     {16, 1, 16, 70, ARKLT_FORM_AUTO},
    {12, 16, 90, 70, ARKLT_FORM_SCALED}, {64, 9, 130, 30, ARKLT_FORM_AUTO},
    {16, 16, 150, 80, ARKLT_FORM_AUTO},  {4, 4, 70, 45, ARKLT_FORM_AUTO},
    {12, 32, 50, 70, ARKLT_FORM_AUTO},   {72, 1, 72, 21, ARKLT_FORM_FAST},
    {65, 3, 65, 20, ARKLT_FORM_AUTO},
};

/* Bands of different correlation, so that the blocks have reason to differ. */
static void paint(const arklt_plane *plane) {
  static const double rhos[] = {0.98, 0.3, -0.8};
  uint64_t seed = 1;
  for (uint32_t y = 0; y < plane->height; y += 8) {
    const arklt_plane band =
        crop(plane, 0, y, plane->width, plane->height - y < 8 ? plane->height - y : 8);
    fill_field(&band, &seed, rhos[y / 8 % 3], rhos[y / 24 % 3], 31000, y / 8 % 2 ? 9000 : 400);
  }
}

static rig open_with(shape s, arklt_palette_config config) {
  const arklt_precision precision = config.precision;
  rig r = {.config = config, .plane = new_plane(s.width, s.height, ARKLT_SAMPLE_U16)};
  ASSERT_OK(arklt_palette_create(&r.config, &r.palette));
  ASSERT_OK(arklt_palette_workspace_create(r.palette, &r.workspace));
  ASSERT_OK(arklt_costs_create(r.palette, &r.costs));
  ASSERT_OK(arklt_grid_init(&r.grid, s.width, s.height, s.block_width, s.block_height, precision));
  r.blocks = (size_t)r.grid.columns * r.grid.rows;
  r.coefficients = calloc(1, r.grid.size + GUARD);
  r.map = calloc(1, r.blocks + GUARD);
  paint(&r.plane);
  return r;
}

static rig open_rig(shape s, arklt_precision precision) {
  return open_with(s,
                   (arklt_palette_config){
                       s.block_width, s.block_height, 4, {0.6, 1, -0.8, 0}, s.form, precision, 0});
}

static void close_rig(rig *r) {
  ck_assert_mem_eq(r->coefficients + r->grid.size, (uint8_t[GUARD]){0}, GUARD);
  ck_assert_mem_eq(r->map + r->blocks, (uint8_t[GUARD]){0}, GUARD);
  for (size_t i = 0; i < ARKLT_MAX_PALETTE_SIZE; i++) {
    free(r->matrices[0][i]);
    free(r->matrices[1][i]);
  }
  arklt_palette_destroy(r->palette);
  arklt_palette_workspace_destroy(r->workspace);
  arklt_costs_destroy(r->costs);
  free(r->plane.data);
  free(r->coefficients);
  free(r->map);
}

static arklt_status learn(const rig *r, double step) {
  return arklt_palette_learn(r->palette, r->workspace, &r->plane, OFFSET, step, r->costs);
}

static arklt_status forward(const rig *r, const arklt_rows *rows) {
  return arklt_palette_forward(r->palette, r->workspace, r->costs, &r->plane, OFFSET,
                               r->coefficients, r->grid.size, r->map, r->blocks, rows);
}

static arklt_status inverse(const rig *r, const arklt_plane *plane, const arklt_rows *rows) {
  return arklt_palette_inverse(r->palette, r->workspace, r->coefficients, r->grid.size, r->map,
                               r->blocks, OFFSET, plane, rows);
}

static void code(const rig *r) {
  ASSERT_OK(learn(r, STEP));
  ASSERT_OK(forward(r, ARKLT_ALL_ROWS));
}

static const double *matrix(rig *r, arklt_direction direction, size_t entry) {
  double **kept = &r->matrices[direction][entry];
  if (!*kept)
    *kept = reference_matrix(direction ? r->grid.block_height : r->grid.block_width,
                             r->config.rho[entry]);
  return *kept;
}

/* For the caller to free. */
static double *expected_block(rig *r, size_t block, uint8_t choice) {
  const uint32_t width = r->grid.block_width;
  const uint32_t height = r->grid.block_height;
  const size_t size = (size_t)width * height;
  double *out = calloc(2 * size, sizeof *out);
  for (uint32_t y = 0; y < height; y++)
    arklt_plane_read(&r->plane, (uint32_t)(block % r->grid.columns) * width,
                     (uint32_t)(block / r->grid.columns) * height + y, width,
                     out + size + (size_t)y * width);
  for (size_t i = 0; i < size; i++)
    out[size + i] -= OFFSET;
  reference_forward(matrix(r, ARKLT_HORIZONTAL, choice & 15), width,
                    matrix(r, ARKLT_VERTICAL, choice >> 4), height, out + size, out);
  return out;
}

START_TEST(coefficients_follow_the_map_and_return_exactly) {
  rig r = open_rig(shapes[_i / 2], _i % 2);
  code(&r);
  const size_t size = (size_t)r.grid.block_width * r.grid.block_height;
  double worst = 0;
  for (size_t b = 0; b < r.blocks; b++) {
    double *expected = expected_block(&r, b, r.map[b]);
    for (size_t i = 0; i < size; i++)
      worst = fmax(worst, fabs(value_at(r.coefficients, _i % 2, b * size + i) - expected[i]));
    free(expected);
  }
  ck_assert_double_lt(worst, _i % 2 ? 1e-6 : 0.2);
  const arklt_plane back = new_plane(r.plane.width, r.plane.height, ARKLT_SAMPLE_U16);
  for (uint32_t row = 0; row < r.grid.rows; row += 3)
    ASSERT_OK(inverse(&r, &back, &(arklt_rows){row, 3}));
  ck_assert_mem_eq(back.data, r.plane.data, back.stride * back.height);
  free(back.data);
  close_rig(&r);
}
END_TEST

static double expected_cost(rig *r, size_t block, uint8_t choice, bool fixed) {
  const size_t width = r->grid.block_width;
  const size_t size = width * r->grid.block_height;
  double *c = expected_block(r, block, choice);
  double *past = expected_block(r, block, (choice & 0xf0) | (r->palette->base & 15));
  double cost = 0;
  for (size_t i = 0; i < size; i++) {
    const double value =
        fabs(fixed && i / width >= r->workspace->extents[block] ? past[i] : c[i]) / STEP;
    const double level = floor(value + 1.0 / 3);
    const arklt_rate_table *rates =
        &r->costs->rates[i / width * r->palette->bands + i % width / r->palette->band];
    cost += pow(value - level, 2) + rates->rate[(int)fmin(level, 7)] +
            ARKLT_OCTAVE_RATE * log2(fmax(fmin(level, fixed ? 15 : INFINITY) / 7, 1));
  }
  free(c);
  free(past);
  return cost;
}

static void assert_only_zeros_past_extent(rig *r, size_t block) {
  const size_t width = r->grid.block_width;
  double *c = expected_block(r, block, r->palette->base);
  for (size_t i = r->workspace->extents[block] * width; i < width * r->grid.block_height; i++)
    ck_assert_double_lt(fabs(c[i]), STEP * 2.0 / 3);
  free(c);
}

/* Tries every choice on every block of the plane. */
static arklt_block_batch try_everything(const rig *r) {
  arklt_region region;
  ASSERT_OK(arklt_palette_check(r->palette, r->workspace, &r->plane, OFFSET, r->coefficients,
                                r->grid.size, ARKLT_ALL_ROWS, &region));
  arklt_move_blocks(r->palette->kernels, &region, 0, r->blocks, r->workspace->blocks,
                    ARKLT_READ_PLANE);
  arklt_shortlist lists[ARKLT_CLASSES] = {0};
  for (size_t group = 0; group < ARKLT_CLASSES; group++)
    for (size_t c = 0; c < r->palette->candidate_count; c++)
      arklt_shortlist_add(&lists[group], r->palette->candidates[c]);
  arklt_block_batch batch = {r->palette, r->workspace, r->costs, .count = r->blocks};
  arklt_batch_classify(&batch);
  arklt_batch_try(&batch, lists);
  return batch;
}

/* Only the differences between a block's choices matter. The kernels' logarithm is rough, a value
 * on the edge of a level may fall either way. In fixed point the rates stop at level 15, and the
 * rows past the extent stay under the horizontal base. */
START_TEST(the_search_costs_error_plus_lambda_times_bits) {
  rig r = open_rig(shapes[_i / 2], _i % 2);
  ASSERT_OK(learn(&r, STEP));
  const arklt_block_batch batch = try_everything(&r);
  const bool has_fixed = strcmp(arklt_palette_kernel(r.palette), "c") != 0 &&
                         r.grid.block_width % 4 == 0 && r.grid.block_height % 4 == 0;
  double error = 0;
  double total = 0;
  for (size_t place = 0; place < r.blocks; place++) {
    const bool fixed = has_fixed && place < batch.starts[ARKLT_FLOAT_CLASS];
    if (fixed)
      assert_only_zeros_past_extent(&r, r.workspace->order[place]);
    const float *costs = r.workspace->costs + place;
    const double first = expected_cost(&r, r.workspace->order[place], 0, fixed);
    for (size_t c = 1; c < r.palette->candidate_count; c++) {
      const uint8_t choice = r.palette->candidates[c];
      const double expected = expected_cost(&r, r.workspace->order[place], choice, fixed) - first;
      error += fabs(costs[choice * r.workspace->pitch] - costs[0] - expected);
      total += fabs(expected);
    }
  }
  ck_assert_double_le(error, 0.04 * total + 1e-5);
  close_rig(&r);
}
END_TEST

START_TEST(blocks_take_the_rho_of_their_content) {
  rig r = open_rig((shape){8, 8, 400, 72, ARKLT_FORM_AUTO}, _i);
  code(&r);
  for (size_t row = 0; row < r.grid.rows; row++) {
    size_t negative[2] = {0};
    for (size_t b = row * r.grid.columns; b < (row + 1) * r.grid.columns; b++) {
      negative[0] += ARKLT_CHOICE_HORIZONTAL(r.map[b]) == 2;
      negative[1] += ARKLT_CHOICE_VERTICAL(r.map[b]) == 2;
    }
    if (row % 3 == 0)
      ck_assert_uint_lt(negative[0], r.grid.columns / 10);
    if (row == 5)
      ck_assert_uint_gt(negative[0], r.grid.columns / 2);
    if (row == 7)
      ck_assert_uint_gt(negative[1], r.grid.columns / 2);
  }
  close_rig(&r);
}
END_TEST

START_TEST(most_blocks_of_a_stationary_field_take_its_pair) {
  const uint32_t side = _i < 4 ? 64 : 400;
  const size_t horizontal = (size_t)_i % 2;
  const size_t vertical = (size_t)_i / 2 % 2;
  rig r = open_with((shape){8, 8, side, side, ARKLT_FORM_AUTO},
                    (arklt_palette_config){8, 8, 3, .rho = {0.95, -0.6, 0.2}});
  uint64_t seed = (uint64_t)_i + 1;
  fill_field(&r.plane, &seed, r.config.rho[horizontal], r.config.rho[vertical], OFFSET, 5 * STEP);
  code(&r);
  size_t right = 0;
  for (size_t b = 0; b < r.blocks; b++)
    right += r.map[b] == ARKLT_CHOICE(horizontal, vertical);
  ck_assert_uint_gt(right, r.blocks * 3 / 4);
  close_rig(&r);
}
END_TEST

START_TEST(ranges_of_rows_give_the_same_bytes) {
  static const shape large[] = {{8, 8, 1100, 500, ARKLT_FORM_AUTO},
                                {4, 2, 4, 5001, ARKLT_FORM_AUTO},
                                {16, 16, 700, 300, ARKLT_FORM_AUTO},
                                {4, 4, 4200, 30, ARKLT_FORM_AUTO},
                                {600, 1, 600, 30, ARKLT_FORM_AUTO}};
  rig whole = open_rig(large[_i], ARKLT_PRECISION_FLOAT);
  rig parts = open_rig(large[_i], ARKLT_PRECISION_FLOAT);
  code(&whole);
  ASSERT_OK(learn(&parts, STEP));
  const uint32_t count = parts.grid.rows / 7 + 1;
  for (uint32_t part = (parts.grid.rows - 1) / count + 1; part-- > 0;)
    ASSERT_OK(forward(&parts, &(arklt_rows){part * count, count}));
  ck_assert_mem_eq(whole.map, parts.map, whole.blocks);
  ck_assert_mem_eq(whole.coefficients, parts.coefficients, whole.grid.size);
  close_rig(&whole);
  close_rig(&parts);
}
END_TEST

START_TEST(costs_are_learnt_anew_for_a_distant_step) {
  const shape s = {8, 8, 512, 320, ARKLT_FORM_AUTO};
  rig used = open_rig(s, ARKLT_PRECISION_FLOAT);
  rig fresh = open_rig(s, ARKLT_PRECISION_FLOAT);
  ASSERT_OK(learn(&used, 20 * STEP));
  code(&used);
  code(&fresh);
  ck_assert_mem_eq(used.map, fresh.map, used.blocks);
  close_rig(&used);
  close_rig(&fresh);
}
END_TEST

/* The new scene has a band for each pair but the base. Most of it is smooth, so the base stays the
 * preferred choice and only refreshes can find the others. */
START_TEST(costs_are_as_good_as_new_20_frames_after_a_cut) {
  rig r = open_with((shape){8, 8, 512, 1024, ARKLT_FORM_AUTO},
                    (arklt_palette_config){8, 8, 3, .rho = {0.95, -0.7, 0.2}});
  fill_flat(&r.plane, OFFSET);
  code(&r);
  uint64_t seed = 1;
  fill_field(&r.plane, &seed, 0.95, 0.95, OFFSET, 20 * STEP);
  for (uint32_t pair = 1; pair < 9; pair++) {
    const arklt_plane band = crop(&r.plane, 0, 16 * pair, 512, 16);
    fill_field(&band, &seed, r.config.rho[pair % 3], r.config.rho[pair / 3], OFFSET, 4 * STEP);
  }
  for (int frame = 0; frame < 20; frame++)
    ASSERT_OK(learn(&r, STEP));
  code(&r);
  ck_assert_uint_eq(r.costs->refreshes, ARKLT_REFRESH_SHARES);
  uint8_t *refreshed = memcpy(malloc(r.blocks), r.map, r.blocks);
  arklt_costs_destroy(r.costs);
  ASSERT_OK(arklt_costs_create(r.palette, &r.costs));
  code(&r);
  const size_t count = (size_t)2 * r.grid.columns;
  size_t right = 0;
  for (size_t pair = 1; pair < 9; pair++) {
    size_t same = 0;
    for (size_t b = pair * count; b < (pair + 1) * count; b++) {
      same += refreshed[b] == r.map[b];
      right += refreshed[b] == ARKLT_CHOICE(pair % 3, pair / 3);
    }
    ck_assert_uint_gt(same, count * 9 / 10);
  }
  ck_assert_uint_gt(right, 8 * count / 3);
  free(refreshed);
  close_rig(&r);
}
END_TEST

/* The scenes hold the same two fields, so they are equally active. */
START_TEST(a_cut_is_seen_at_once_where_only_the_parts_change) {
  rig r = open_with((shape){8, 8, 512, 1024, ARKLT_FORM_AUTO},
                    (arklt_palette_config){8, 8, 3, .rho = {0.95, -0.7, 0.2}});
  const size_t count = (size_t)8 * r.grid.columns;
  for (uint32_t scene = 0; scene < 2; scene++) {
    const arklt_plane busy = crop(&r.plane, 0, 512 * scene, 512, 512);
    const arklt_plane band = crop(&busy, 0, 0, 512, 64);
    uint64_t seed = 1;
    fill_flat(&r.plane, OFFSET);
    fill_field(&busy, &seed, 0.95, 0.95, OFFSET, 20 * STEP);
    fill_field(&band, &seed, scene ? -0.7 : 0.95, scene ? 0.95 : -0.7, OFFSET, 10 * STEP);
    const double before = r.costs->activity;
    code(&r);
    if (scene)
      ck_assert_double_eq_tol(r.costs->activity, before, before / 10);
    size_t right = 0;
    for (size_t b = 0; b < count; b++)
      right += r.map[scene * r.blocks / 2 + b] == ARKLT_CHOICE(scene, !scene);
    ck_assert_uint_gt(right, count * 3 / 4);
  }
  close_rig(&r);
}
END_TEST

/* A band jumps in each frame, or in every second. Only its first jump passes for a cut. */
START_TEST(fast_motion_is_no_cut) {
  rig r = open_rig((shape){8, 8, 512, 1024, ARKLT_FORM_AUTO}, ARKLT_PRECISION_FLOAT);
  for (uint32_t frame = 0; frame < 8 * (uint32_t)_i; frame++) {
    const arklt_plane band = crop(&r.plane, 0, frame / (uint32_t)_i * 128, 512, 64);
    uint64_t seed = 1;
    fill_flat(&r.plane, OFFSET);
    fill_field(&band, &seed, 0.9, 0.9, OFFSET, 10 * STEP);
    ASSERT_OK(learn(&r, STEP));
    ck_assert_int_eq(r.costs->scene.cut, frame == (uint32_t)_i);
  }
  close_rig(&r);
}
END_TEST

/* A refresh tries only some choices each time, and must still come round to a new pair. */
START_TEST(refreshed_costs_follow_a_slow_change) {
  rig r = open_with((shape){8, 8, 512, 320, ARKLT_FORM_AUTO},
                    (arklt_palette_config){8, 8, 3, .rho = {0.95, -0.6, 0.2}});
  const arklt_plane top = crop(&r.plane, 0, 0, 512, 32);
  uint64_t seed = 1;
  fill_field(&r.plane, &seed, 0.95, 0.95, OFFSET, 10 * STEP);
  code(&r);
  fill_field(&top, &seed, -0.6, -0.6, OFFSET, 2 * STEP);
  for (int frame = 0; frame < 7 * 20; frame++)
    ASSERT_OK(learn(&r, STEP));
  ck_assert_uint_ge(r.costs->refreshes, 6);
  ASSERT_OK(forward(&r, ARKLT_ALL_ROWS));
  const size_t changed = (size_t)4 * r.grid.columns;
  size_t right = 0;
  for (size_t b = 0; b < changed; b++)
    right += r.map[b] == ARKLT_CHOICE(1, 1);
  ck_assert_uint_gt(right, changed * 3 / 4);
  close_rig(&r);
}
END_TEST

START_TEST(any_bits_are_safe_and_spoil_only_their_block) {
  static const double steps[] = {STEP, 5e-324, 1e308};
  rig r = open_rig(shapes[_i % COUNT_OF(shapes)], _i / COUNT_OF(shapes));
  const arklt_plane words = r.plane;
  r.plane = new_plane(words.width, words.height, ARKLT_SAMPLE_F32);
  random_bytes(&(uint64_t){2}, r.plane.data, r.plane.stride * r.plane.height);
  for (int i = 0; i < COUNT_OF(steps); i++) {
    ASSERT_OK(learn(&r, steps[i]));
    ASSERT_OK(forward(&r, ARKLT_ALL_ROWS));
    ASSERT_OK(arklt_map_check(r.map, r.blocks, r.config.size));
  }
  paint(&r.plane);
  *(float *)r.plane.data = NAN;
  code(&r);
  const size_t size = (size_t)r.grid.block_width * r.grid.block_height;
  size_t spoilt = 0;
  for (size_t i = size; i < size * r.blocks; i++)
    spoilt += !isfinite(value_at(r.coefficients, r.grid.precision, i));
  ck_assert_uint_eq(spoilt, 0);
  free(words.data);
  close_rig(&r);
}
END_TEST

START_TEST(the_default_palette_returns_full_scale_noise_exactly) {
  const uint32_t side = 4U << _i;
  arklt_palette_config config = {.block_width = side, .block_height = side};
  arklt_palette_default(&config);
  rig r = open_with((shape){side, side, 256, 128, ARKLT_FORM_AUTO}, config);
  uint64_t seed = 3;
  for (size_t i = 0; i < (size_t)256 * 128; i++)
    ((uint16_t *)r.plane.data)[i] = random_below(&seed, 2 + (uint32_t)i / 2048) ? UINT16_MAX : 0;
  code(&r);
  const arklt_plane back = new_plane(256, 128, ARKLT_SAMPLE_U16);
  ASSERT_OK(inverse(&r, &back, ARKLT_ALL_ROWS));
  ck_assert_mem_eq(back.data, r.plane.data, back.stride * back.height);
  free(back.data);
  close_rig(&r);
}
END_TEST

START_TEST(bad_arguments_are_named) {
  rig r = open_rig(shapes[0], ARKLT_PRECISION_FLOAT);
  rig other = open_rig(shapes[6], ARKLT_PRECISION_FLOAT);
  arklt_palette *palette;
  ck_assert_int_eq(arklt_palette_create(&(arklt_palette_config){8, 8, .size = 17}, &palette),
                   ARKLT_ERROR_PALETTE);
  ck_assert_int_eq(arklt_palette_create(&(arklt_palette_config){8, 8, 1, .rho = {NAN}}, &palette),
                   ARKLT_ERROR_RHO);
  ck_assert_int_eq(arklt_palette_create(
                       &(arklt_palette_config){7, 8, 1, .form = ARKLT_FORM_RECURSIVE}, &palette),
                   ARKLT_ERROR_FORM_PARITY);
  ck_assert_int_eq(forward(&r, ARKLT_ALL_ROWS), ARKLT_ERROR_ARGUMENT);
  ck_assert_int_eq(learn(&r, 0), ARKLT_ERROR_STEP);
  code(&r);
  rig mixed = r;
  mixed.blocks--;
  ck_assert_int_eq(forward(&mixed, ARKLT_ALL_ROWS), ARKLT_ERROR_BUFFER_SIZE);
  mixed.costs = other.costs;
  ck_assert_int_eq(learn(&mixed, STEP), ARKLT_ERROR_ARGUMENT);
  mixed.workspace = other.workspace;
  ck_assert_int_eq(learn(&mixed, STEP), ARKLT_ERROR_WORKSPACE);
  fill_flat(&r.plane, 0);
  for (int vertical = 0; vertical < 2; vertical++) {
    r.map[r.blocks - 1] = vertical ? 0x40 : 0x04;
    ck_assert_int_eq(inverse(&r, &r.plane, ARKLT_ALL_ROWS), ARKLT_ERROR_MAP);
  }
  ck_assert_uint_eq(*(uint16_t *)r.plane.data, 0);
  close_rig(&r);
  close_rig(&other);
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_loop_test(tests, coefficients_follow_the_map_and_return_exactly, 0,
                      2 * COUNT_OF(shapes));
  tcase_add_loop_test(tests, the_search_costs_error_plus_lambda_times_bits, 0,
                      2 * COUNT_OF(shapes));
  tcase_add_loop_test(tests, blocks_take_the_rho_of_their_content, 0, 2);
  tcase_add_loop_test(tests, most_blocks_of_a_stationary_field_take_its_pair, 0, 8);
  tcase_add_loop_test(tests, ranges_of_rows_give_the_same_bytes, 0, 5);
  tcase_add_test(tests, costs_are_learnt_anew_for_a_distant_step);
  tcase_add_test(tests, a_cut_is_seen_at_once_where_only_the_parts_change);
  tcase_add_loop_test(tests, fast_motion_is_no_cut, 1, 3);
  tcase_add_test(tests, costs_are_as_good_as_new_20_frames_after_a_cut);
  tcase_add_test(tests, refreshed_costs_follow_a_slow_change);
  tcase_add_loop_test(tests, any_bits_are_safe_and_spoil_only_their_block, 0, 2 * COUNT_OF(shapes));
  tcase_add_loop_test(tests, the_default_palette_returns_full_scale_noise_exactly, 0, 4);
  tcase_add_test(tests, bad_arguments_are_named);
  return NULL;
}
