/* The quantiser and its measures, against the formulas in plain double. */
#include "planes.h"
#include "support/reference.h"

#include <arklt/palette.h>
#include <arklt/quantize.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define GUARD 64

typedef struct {
  arklt_coding coding;
  size_t positions;
  size_t count;
  uint8_t *in;
  uint8_t *out;
  arklt_quantizer *quantizer;
} rig;

static rig open_rig(uint32_t width, uint32_t height, uint32_t blocks, arklt_precision precision) {
  rig r = {.positions = (size_t)width * height, .count = (size_t)width * height * blocks};
  ASSERT_OK(arklt_grid_init(&r.coding.grid, width, height * blocks, width, height, precision));
  ASSERT_OK(arklt_quantizer_create(width, height, &r.quantizer));
  r.in = calloc(1, r.coding.grid.size);
  r.out = calloc(1, r.coding.grid.size + GUARD);
  return r;
}

static void close_rig(rig *r) {
  ck_assert_mem_eq(r->out + r->coding.grid.size, (uint8_t[GUARD]){0}, GUARD);
  arklt_quantizer_destroy(r->quantizer);
  free(r->in);
  free(r->out);
}

static void set(const rig *r, size_t index, double value) {
  if (r->coding.grid.precision == ARKLT_PRECISION_FLOAT)
    ((float *)(void *)r->in)[index] = (float)value;
  else
    ((double *)(void *)r->in)[index] = value;
}

static double input(const rig *r, size_t index) {
  return value_at(r->in, r->coding.grid.precision, index);
}

static double output(const rig *r, size_t index) {
  return value_at(r->out, r->coding.grid.precision, index);
}

static arklt_status attempt(const rig *r, arklt_quantization quantization, arklt_rate *rate) {
  return arklt_quantize(r->quantizer, &quantization, &r->coding, r->in, r->out, r->coding.grid.size,
                        rate);
}

static arklt_rate run(const rig *r, double step, double rounding, uint32_t keep) {
  arklt_rate rate;
  ASSERT_OK(attempt(r, (arklt_quantization){step, rounding, keep}, &rate));
  return rate;
}

static void assert_formula(const rig *r, double step, double rounding) {
  run(r, step, rounding, 0);
  for (size_t i = 0; i < r->count; i++) {
    const double c = input(r, i);
    double expected = ((c > 0) - (c < 0)) * floor(fabs(c) / step + rounding) * step;
    expected = r->coding.grid.precision == ARKLT_PRECISION_FLOAT ? (float)expected : expected;
    expected = isfinite(expected) ? expected : c;
    if (isnan(c) ? !isnan(output(r, i)) : output(r, i) != expected)
      ck_abort_msg("%a at step %g became %a, not %a", c, step, output(r, i), expected);
  }
}

START_TEST(the_formula_holds_at_its_boundaries) {
  static const double steps[] = {8, 3, 0.1, 49};
  static const double roundings[] = {0, ARKLT_DEFAULT_ROUNDING, 0.5, 1};
  rig r = open_rig(3, 1, 333, _i % 2);
  const double step = steps[_i / 2 % 4];
  const double rounding = roundings[_i / 8];
  for (size_t i = 0; i < r.count; i++) {
    const size_t level = i / 6;
    const double edge = ((double)level - rounding) * step * (i % 2 ? -1 : 1);
    const double toward = (double[]){-INFINITY, edge, INFINITY}[i % 3];
    set(&r, i, _i % 2 ? nextafter(edge, toward) : nextafterf((float)edge, (float)toward));
  }
  set(&r, 0, 0);
  assert_formula(&r, step, rounding);
  close_rig(&r);
}
END_TEST

/* One value near an edge among many that are not, so that nothing else makes a vector doubtful. */
START_TEST(the_formula_holds_for_a_lone_value_near_an_edge) {
  static const double steps[] = {8, 3, 0.1, 8.3};
  static const double roundings[] = {0, ARKLT_DEFAULT_ROUNDING, 0.5};
  rig r = open_rig(8, 8, 4000, ARKLT_PRECISION_FLOAT);
  const double step = steps[_i % 4];
  const double rounding = roundings[_i / 4];
  uint64_t seed = 3;
  for (size_t i = 0; i < r.count; i++)
    set(&r, i, step * (random_below(&seed, 9) + 0.25) * (i % 3 ? 1 : -1));
  for (size_t b = 0; b < 4000; b++) {
    const double edge = (1 + random_below(&seed, 1U << b % 24) - rounding) * step;
    const double ulps = (double)random_below(&seed, 41) - 20;
    set(&r, b * 64 + b % 61, edge * (1 + ulps * 0x1p-24) * (b / 24 % 2 ? -1 : 1));
  }
  assert_formula(&r, step, rounding);
  close_rig(&r);
}
END_TEST

START_TEST(any_bits_are_safe) {
  static const double steps[] = {8, 5e-324, 1e-30, 3e38, 1e308};
  rig r = open_rig(7, 5, 301, _i % 2);
  random_bytes(&(uint64_t){1}, r.in, r.coding.grid.size);
  set(&r, 1, INFINITY);
  set(&r, 2, NAN);
  assert_formula(&r, steps[_i / 2], ARKLT_DEFAULT_ROUNDING);
  const arklt_rate rate = run(&r, steps[_i / 2], 1, 9);
  ck_assert(isfinite(rate.bits) && !isnan(rate.mean_squared_error));
  ck_assert_double_eq(run(&r, 0, 0, 0).mean_squared_error, 0);
  ck_assert_mem_eq(r.in, r.out, r.coding.grid.size);
  close_rig(&r);
}
END_TEST

START_TEST(rate_and_distortion_are_those_of_the_levels) {
  static const struct {
    uint32_t width, height, blocks;
    double step;
  } cases[] = {{8, 8, 500, 8},   {8, 8, 500, 0.01}, {8, 8, 3, 8},       {13, 11, 90, 0.7},
               {8, 8, 70, 0},    {300, 1, 1, 8},    {1, 1, 70000, 0.1}, {1, 1, 70000, 0},
               {4, 4, 1203, 90}, {5, 3, 777, 8.3},  {16, 16, 600, 16},  {20, 17, 300, 9000}};
  const size_t blocks = cases[_i / 2].blocks;
  rig r = open_rig(cases[_i / 2].width, cases[_i / 2].height, (uint32_t)blocks, _i % 2);
  uint64_t seed = 2;
  for (size_t i = 0; i < r.count; i++)
    set(&r, i, random_normal(&seed) * 900 / (double)(1 + i % r.positions));
  uint8_t *map = calloc(blocks, 1);
  double *column = calloc(blocks, sizeof *column);
  for (size_t b = 0; b < blocks; b++)
    column[b] = map[b] = ARKLT_CHOICE(random_below(&seed, 2), b % 5 == 0);
  r.coding = (arklt_coding){r.coding.grid, 0, 0, map, (double[]){1, 0}, 2};
  const arklt_rate rate = run(&r, cases[_i / 2].step, ARKLT_DEFAULT_ROUNDING, 0);
  double bits = entropy_bits(column, blocks);
  ck_assert_double_eq_tol(rate.map_bits, bits, 1e-6);
  double squares = 0;
  for (size_t p = 0; p < r.positions; p++) {
    for (size_t b = 0; b < blocks; b++) {
      column[b] = output(&r, b * r.positions + p);
      squares += pow(column[b] - input(&r, b * r.positions + p), 2);
    }
    bits += entropy_bits(column, blocks);
  }
  /* One case has more levels than are counted exactly. */
  ck_assert_double_eq_tol(rate.bits, bits, 1e-9 + bits * (_i / 2 == 7 ? 1e-4 : 1e-11));
  ck_assert_double_eq_tol(rate.mean_squared_error, squares / (double)r.count, 1e-9);
  ASSERT_OK(arklt_quantize(r.quantizer, &(arklt_quantization){cases[_i / 2].step, 1.0 / 3, 0},
                           &r.coding, r.in, r.in, r.coding.grid.size, NULL));
  ck_assert_mem_eq(r.in, r.out, r.coding.grid.size);
  free(map);
  free(column);
  close_rig(&r);
}
END_TEST

/* w R w^T for a row of the reference matrix. */
static double variance(size_t size, double rho, size_t mode) {
  double *matrix = reference_matrix(size, rho);
  double sum = 0;
  for (size_t i = 0; i < size; i++)
    for (size_t j = 0; j < size; j++)
      sum +=
          matrix[mode * size + i] * pow(rho, fabs((double)i - (double)j)) * matrix[mode * size + j];
  free(matrix);
  return sum;
}

static void assert_kept(const rig *r, size_t block, double across, double down, size_t keep) {
  const arklt_grid *grid = &r->coding.grid;
  double min_kept = INFINITY;
  double max_dropped = 0;
  size_t kept = 0;
  for (size_t p = 0; p < r->positions; p++) {
    const double v = variance(grid->block_width, across, p % grid->block_width) *
                     variance(grid->block_height, down, p / grid->block_width);
    const bool is_kept = output(r, block * r->positions + p) != 0;
    kept += is_kept;
    min_kept = is_kept ? fmin(min_kept, v) : min_kept;
    max_dropped = is_kept ? max_dropped : fmax(max_dropped, v);
  }
  ck_assert_uint_eq(kept, keep < r->positions ? keep : r->positions);
  ck_assert_double_ge(min_kept, max_dropped * (1 - 1e-9));
}

START_TEST(keep_follows_each_blocks_model_variances) {
  static const double palette[] = {0.95, 0.3, -0.7};
  static const uint32_t keeps[] = {1, 5, 20, 48, 99};
  static const uint8_t map[] = {0x00, 0x01, 0x10, 0x21, 0x12, 0x01};
  rig r = open_rig(8, _i ? 6 : 1, COUNT_OF(map), _i % 2);
  for (size_t i = 0; i < r.count; i++)
    set(&r, i, 4);
  for (int k = 0; k < COUNT_OF(keeps); k++) {
    r.coding = (arklt_coding){r.coding.grid, 0.6, .rho_vertical = 0.9};
    const double share = fmin(keeps[k] / (double)r.positions, 1);
    ck_assert_double_eq_tol(run(&r, 2 * (k % 2), 0.5, keeps[k]).mean_squared_error,
                            16 * (1 - share), 1e-12);
    assert_kept(&r, 2, 0.6, 0.9, keeps[k]);
    r.coding = (arklt_coding){r.coding.grid, 0, 0, map, palette, COUNT_OF(palette)};
    run(&r, 2, 0.5, keeps[k]);
    for (int b = 0; b < COUNT_OF(map); b++)
      assert_kept(&r, b, palette[map[b] & 15], palette[map[b] >> 4], keeps[k]);
  }
  close_rig(&r);
}
END_TEST

START_TEST(keep_takes_the_lowest_modes_where_variances_tie) {
  rig r = open_rig(8, 8, 1, ARKLT_PRECISION_FLOAT);
  for (size_t i = 0; i < r.count; i++)
    set(&r, i, 1);
  r.coding.rho_horizontal = r.coding.rho_vertical = _i;
  run(&r, 0, 0, 3);
  for (size_t i = 0; i < r.count; i++)
    ck_assert_double_eq(output(&r, i), i == 0 || i == 1 || i == 8);
  close_rig(&r);
}
END_TEST

START_TEST(gain_and_psnr_match_their_definitions) {
  rig r = open_rig(11, 1, 2, _i);
  double energies[11] = {0};
  double gain;
  ck_assert_int_eq(arklt_measured_gain(energies, 11, &gain), ARKLT_ERROR_FLAT);
  for (size_t i = 0; i < 11; i++) {
    set(&r, i, i ? 1 : -10);
    set(&r, 11 + i, i % 2 ? NAN : INFINITY);
  }
  for (int twice = 0; twice < 2; twice++)
    ASSERT_OK(arklt_add_energies(&r.coding.grid, r.in, r.coding.grid.size, energies));
  ck_assert_double_eq(energies[0], 200);
  ASSERT_OK(arklt_measured_gain(energies, 11, &gain));
  ck_assert_double_eq_tol(gain, 10 - 20.0 / 11, 1e-12);
  ck_assert_double_eq_tol(arklt_psnr(6.5025, 255), 40, 1e-12);
  ck_assert_double_eq(arklt_psnr(0, 255), INFINITY);
  close_rig(&r);
}
END_TEST

START_TEST(bad_arguments_are_named) {
  rig r = open_rig(4, 4, 1, ARKLT_PRECISION_FLOAT);
  const arklt_quantization good = {8, 0.5, 0};
  const arklt_grid grid = r.coding.grid;
  ck_assert_int_eq(attempt(&r, (arklt_quantization){.step = -1}, NULL), ARKLT_ERROR_STEP);
  ck_assert_int_eq(attempt(&r, (arklt_quantization){.step = INFINITY}, NULL), ARKLT_ERROR_STEP);
  ck_assert_int_eq(attempt(&r, (arklt_quantization){.rounding = NAN}, NULL), ARKLT_ERROR_ROUNDING);
  r.coding.rho_vertical = 1.5;
  ck_assert_int_eq(attempt(&r, good, NULL), ARKLT_ERROR_RHO);
  r.coding = (arklt_coding){grid, 0, 0, (uint8_t[]){0x20}, (double[]){1, 0}, 2};
  ck_assert_int_eq(attempt(&r, good, NULL), ARKLT_ERROR_MAP);
  r.coding.grid.rows = 2;
  ck_assert_int_eq(attempt(&r, good, NULL), ARKLT_ERROR_BUFFER_SIZE);
  r.coding.grid.block_width = 2;
  ck_assert_int_eq(attempt(&r, good, NULL), ARKLT_ERROR_ARGUMENT);
  close_rig(&r);
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_loop_test(tests, the_formula_holds_at_its_boundaries, 0, 32);
  tcase_add_loop_test(tests, the_formula_holds_for_a_lone_value_near_an_edge, 0, 12);
  tcase_add_loop_test(tests, any_bits_are_safe, 0, 10);
  tcase_add_loop_test(tests, rate_and_distortion_are_those_of_the_levels, 0, 24);
  tcase_add_loop_test(tests, keep_follows_each_blocks_model_variances, 0, 3);
  tcase_add_loop_test(tests, keep_takes_the_lowest_modes_where_variances_tie, 0, 2);
  tcase_add_loop_test(tests, gain_and_psnr_match_their_definitions, 0, 2);
  tcase_add_test(tests, bad_arguments_are_named);
  return NULL;
}
