/* The reversible integer transform: its accuracy, its range and its constants. */
#include "support/random.h"
#include "support/reference.h"
#include "support/suite.h"

#include <arklt/lifting.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MOST ARKLT_MAX_LIFTING_SIZE
#define DAALA_BASIS_ERROR 1.6e-6

static const double rhos[] = {0.95, -0.6, 1, 0, -1, 0.3, 0.999999};

static arklt_lifting *lifting_of(arklt_lifting_config config) {
  arklt_lifting *lifting;
  ck_assert_int_eq(arklt_lifting_create(&config, &lifting), ARKLT_OK);
  return lifting;
}

static arklt_lifting_constants constants_of(const arklt_lifting *lifting) {
  arklt_lifting_constants constants;
  ck_assert_int_eq(arklt_lifting_get_constants(lifting, ARKLT_HORIZONTAL, &constants), ARKLT_OK);
  return constants;
}

static void check_block(const arklt_lifting *lifting, const double *across, uint32_t width,
                        const double *down, uint32_t height, const int32_t *samples) {
  const size_t area = (size_t)width * height;
  int32_t values[MOST * MOST];
  double block[MOST * MOST];
  double expected[MOST * MOST];
  for (size_t i = 0; i < area; i++)
    block[i] = samples[i];
  reference_forward(across, width, down, height, block, expected);
  ck_assert_int_eq(arklt_lifting_forward(lifting, samples, values, 1), ARKLT_OK);
  double error = 0;
  for (size_t i = 0; i < area; i++)
    error = fmax(error, fabs(values[i] - expected[i]));
  ck_assert_double_lt(error, 2 + (width + height) / 2.0); /* rounding noise */
  ck_assert_int_eq(arklt_lifting_inverse(lifting, values, values, 1), ARKLT_OK);
  ck_assert(memcmp(values, samples, area * sizeof *values) == 0);
}

/* The blocks that drive each diagonal mode furthest, in unsigned and in signed 16 bits. */
START_TEST(extreme_blocks_give_the_klt_and_come_back) {
  const uint32_t width = (uint32_t)_i;
  const uint32_t heights[] = {1, width, MOST + 1 - width};
  const double rho = rhos[_i % COUNT_OF(rhos)];
  double *across = reference_matrix(width, rho);
  for (int i = 0; i < COUNT_OF(heights); i++) {
    const uint32_t height = heights[i];
    double *down = reference_matrix(height, -rho / 2);
    arklt_lifting *lifting = lifting_of((arklt_lifting_config){width, height, rho, -rho / 2, 24});
    for (uint32_t test = 0; test < 2 * width; test++) {
      const uint32_t mode = test / 2;
      int32_t samples[MOST * MOST] = {0};
      for (uint32_t y = 0; y < height; y++)
        for (uint32_t x = 0; x < width; x++) {
          const double weight =
              across[mode * width + x] * down[(mode < height ? mode : 0) * height + y];
          samples[y * width + x] = (weight > 0 ? UINT16_MAX : 0) + (test % 2 ? INT16_MIN : 0);
        }
      check_block(lifting, across, width, down, height, samples);
    }
    arklt_lifting_destroy(lifting);
    free(down);
  }
  free(across);
}
END_TEST

START_TEST(any_32_bit_input_comes_back_at_any_precision) {
  enum {
    BLOCKS = 9,
    VALUES = BLOCKS * 13 * MOST
  };
  arklt_lifting *lifting = lifting_of((arklt_lifting_config){13, MOST, 0.4, -0.9, (uint32_t)_i});
  int32_t samples[VALUES];
  int32_t coefficients[VALUES];
  int32_t restored[VALUES];
  uint64_t seed = (uint64_t)_i;
  random_bytes(&seed, samples, sizeof samples);
  samples[0] = INT32_MIN;
  ck_assert_int_eq(arklt_lifting_forward(lifting, samples, coefficients, BLOCKS), ARKLT_OK);
  ck_assert_int_eq(arklt_lifting_inverse(lifting, coefficients, restored, BLOCKS), ARKLT_OK);
  ck_assert_int_ne(coefficients[VALUES - 1], samples[VALUES - 1]);
  ck_assert(memcmp(samples, restored, sizeof samples) == 0);
  arklt_lifting_destroy(lifting);
}
END_TEST

/* Follows each wire as a linear function of the inputs and of every rounding error so far. Returns
 * the most that any wire can ever hold when no input exceeds `limit`. */
static double max_value(const arklt_lifting_constants *constants, double limit) {
  const size_t terms = constants->size + constants->step_count;
  double *wires = calloc(constants->size * terms, sizeof *wires);
  for (size_t k = 0; k < constants->size; k++)
    wires[k * terms + k] = limit;
  double max = limit;
  for (size_t i = 0; i < constants->step_count; i++) {
    const arklt_lifting_step step = constants->steps[i];
    const double factor = ldexp(step.multiplier, -(int)constants->bits);
    double *target = wires + step.target * terms;
    target[constants->size + i] = 0.5;
    double sum = 0;
    for (size_t j = 0; j <= constants->size + i; j++) {
      target[j] += factor * wires[step.source * terms + j];
      sum += fabs(target[j]);
    }
    max = fmax(max, sum);
  }
  free(wires);
  return max;
}

/* Both passes have the same bound on their growth, so any pair of sizes is covered. */
START_TEST(no_16_bit_input_can_take_any_value_past_23_bits) {
  const uint32_t bits[] = {ARKLT_MIN_LIFTING_BITS, 0};
  for (int i = 0; i < 2 * COUNT_OF(rhos); i++) {
    arklt_lifting *lifting =
        lifting_of((arklt_lifting_config){(uint32_t)_i, 1, rhos[i / 2], 0, bits[i % 2]});
    const arklt_lifting_constants constants = constants_of(lifting);
    ck_assert_double_lt(max_value(&constants, 1 << 16), 1 << 19);
    arklt_lifting_destroy(lifting);
  }
}
END_TEST

START_TEST(the_exported_constants_are_the_whole_transform) {
  arklt_lifting *lifting = lifting_of((arklt_lifting_config){(uint32_t)_i, 1, -0.7, 0, 0});
  const arklt_lifting_constants constants = constants_of(lifting);
  ck_assert_uint_eq(constants.bits, ARKLT_DEFAULT_LIFTING_BITS);
  uint64_t seed = 1;
  int32_t x[MOST];
  int32_t coefficients[MOST];
  for (size_t k = 0; k < MOST; k++)
    x[k] = (int32_t)random_below(&seed, 65536) - 32768;
  ck_assert_int_eq(arklt_lifting_forward(lifting, x, coefficients, 1), ARKLT_OK);
  for (size_t i = 0; i < constants.step_count; i++) {
    const arklt_lifting_step step = constants.steps[i];
    x[step.target] +=
        (int32_t)floor(step.multiplier * ldexp(x[step.source], -(int)constants.bits) + 0.5);
  }
  for (size_t n = 0; n < constants.size; n++)
    ck_assert_int_eq(coefficients[n], (int64_t)constants.signs[n] * x[constants.order[n]]);
  arklt_lifting_destroy(lifting);
}
END_TEST

START_TEST(the_basis_error_is_below_daalas_at_every_size) {
  enum {
    IMPULSE = 1 << 28
  };
  const size_t size = (size_t)_i;
  arklt_lifting *lifting = lifting_of((arklt_lifting_config){(uint32_t)size, 1, 0.95, 0, 0});
  double *exact = reference_matrix(size, 0.95);
  int32_t columns[MOST * MOST] = {0};
  for (size_t k = 0; k < size; k++)
    columns[k * size + k] = IMPULSE;
  ck_assert_int_eq(arklt_lifting_forward(lifting, columns, columns, size), ARKLT_OK);
  double trace = 0;
  for (size_t n = 0; n < size; n++)
    for (size_t j = 0; j < size; j++)
      for (size_t k = 0; k < size; k++)
        trace += ((double)columns[j * size + n] / IMPULSE - exact[n * size + j]) *
                 pow(0.95, fabs((double)j - (double)k)) *
                 ((double)columns[k * size + n] / IMPULSE - exact[n * size + k]);
  ck_assert_double_lt(trace / (double)size, DAALA_BASIS_ERROR / 100);
  free(exact);
  arklt_lifting_destroy(lifting);
}
END_TEST

START_TEST(bad_arguments_are_refused) {
  static const struct {
    arklt_lifting_config config;
    arklt_status status;
  } cases[] = {
      {{0, 1, 0, 0, 0}, ARKLT_ERROR_LIFTING_SIZE}, {{8, 33, 0, 0, 0}, ARKLT_ERROR_LIFTING_SIZE},
      {{8, 8, 0, NAN, 0}, ARKLT_ERROR_RHO},        {{8, 8, 0, 0, 5}, ARKLT_ERROR_BIT_DEPTH},
      {{8, 8, 0, 0, 31}, ARKLT_ERROR_BIT_DEPTH},
  };
  arklt_lifting *lifting;
  for (int i = 0; i < COUNT_OF(cases); i++) {
    ck_assert_int_eq(arklt_lifting_create(&cases[i].config, &lifting), cases[i].status);
    ck_assert_ptr_null(lifting);
  }
  ck_assert_int_eq(arklt_lifting_create(NULL, &lifting), ARKLT_ERROR_ARGUMENT);
  lifting = lifting_of((arklt_lifting_config){1, 1, 0, 0, 0});
  int32_t value = 0;
  arklt_lifting_constants constants;
  ck_assert_int_eq(arklt_lifting_forward(lifting, NULL, &value, 1), ARKLT_ERROR_ARGUMENT);
  ck_assert_int_eq(arklt_lifting_inverse(NULL, &value, &value, 1), ARKLT_ERROR_ARGUMENT);
  ck_assert_int_eq(arklt_lifting_get_constants(lifting, (arklt_direction)2, &constants),
                   ARKLT_ERROR_ARGUMENT);
  arklt_lifting_destroy(lifting);
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_loop_test(tests, extreme_blocks_give_the_klt_and_come_back, 1, MOST + 1);
  tcase_add_loop_test(tests, any_32_bit_input_comes_back_at_any_precision, ARKLT_MIN_LIFTING_BITS,
                      ARKLT_MAX_LIFTING_BITS + 1);
  tcase_add_loop_test(tests, no_16_bit_input_can_take_any_value_past_23_bits, 1, MOST + 1);
  tcase_add_loop_test(tests, the_exported_constants_are_the_whole_transform, 1, MOST + 1);
  tcase_add_loop_test(tests, the_basis_error_is_below_daalas_at_every_size, 1, MOST + 1);
  tcase_add_test(tests, bad_arguments_are_refused);
  return NULL;
}
