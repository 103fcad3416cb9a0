/* What plans promise beyond their numbers: errors, ranges, threads, redesign and hostile input. */
#include "support/random.h"
#include "support/reference.h"
#include "support/suite.h"

#include <arklt/plan.h>

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#define SIDE 128
#define AREA ((size_t)SIDE * SIDE)

/* One plan for each way of running: the 8x8 kernels, strips, lines, flow graphs and multipoles. */
static const arklt_plan_config configs[] = {
    {8, 8, 0.95, -0.4, ARKLT_FORM_AUTO, ARKLT_PRECISION_FLOAT, 0, false},
    {16, 4, -0.7, 0.6, ARKLT_FORM_AUTO, ARKLT_PRECISION_FLOAT, 0, false},
    {64, 64, 0.9, 1, ARKLT_FORM_MERGED, ARKLT_PRECISION_FLOAT, 0, false},
    {8, 8, 0.5, 0.9, ARKLT_FORM_AUTO, ARKLT_PRECISION_DOUBLE, 0, false},
    {128, 2, -0.9, 0.3, ARKLT_FORM_MERGED, ARKLT_PRECISION_FLOAT, 0, false},
    {8, 8, 0.8, 0.2, ARKLT_FORM_GIVENS, ARKLT_PRECISION_FLOAT, 0, false},
    {128, 1, 0.9, 0, ARKLT_FORM_FAST, ARKLT_PRECISION_FLOAT, 0, false},
};

static uint16_t samples[AREA];
static uint16_t back[AREA];
static double first[AREA];
static double second[AREA];
static arklt_plan *plan;
static arklt_workspace *workspace;
static uint64_t seed;
static size_t allocations;

#define COUNTED(result, name, parameters, arguments)                                               \
  result __real_##name parameters;                                                                 \
  result __wrap_##name parameters;                                                                 \
  result __wrap_##name parameters {                                                                \
    allocations++;                                                                                 \
    return __real_##name arguments;                                                                \
  }
COUNTED(void *, malloc, (size_t size), (size))
COUNTED(void *, calloc, (size_t count, size_t size), (count, size))
COUNTED(void *, av_malloc, (size_t size), (size))
COUNTED(void *, av_mallocz, (size_t size), (size))

#define assert_ok(call) ck_assert_int_eq(call, ARKLT_OK)

static arklt_plane square(void *data) {
  return (arklt_plane){data, SIDE * sizeof(uint16_t), 0, SIDE, SIDE, .type = ARKLT_SAMPLE_U16};
}

static void release(void) {
  arklt_workspace_destroy(workspace);
  arklt_plan_destroy(plan);
  workspace = NULL;
  plan = NULL;
}

static void design(const arklt_plan_config *config) {
  release();
  assert_ok(arklt_plan_create(config, &plan));
  assert_ok(arklt_workspace_create(plan, &workspace));
  random_bytes(&seed, samples, sizeof samples);
}

static arklt_status forward(void *to, const arklt_rows *rows) {
  const arklt_plane plane = square(samples);
  return arklt_forward(plan, workspace, &plane, 1000.25, to, sizeof first, rows);
}

static arklt_status inverse(const void *from) {
  const arklt_plane plane = square(back);
  return arklt_inverse(plan, workspace, from, sizeof first, 1000.25, &plane, ARKLT_ALL_ROWS);
}

static double get(const void *values, size_t i) {
  return arklt_plan_get_config(plan)->precision ? ((const double *)values)[i]
                                                : ((const float *)values)[i];
}

static void set(void *values, size_t i, double value) {
  if (arklt_plan_get_config(plan)->precision)
    ((double *)values)[i] = value;
  else
    ((float *)values)[i] = (float)value;
}

static size_t block_area(void) {
  return (size_t)arklt_plan_get_config(plan)->block_width *
         arklt_plan_get_config(plan)->block_height;
}

START_TEST(a_bad_config_is_refused_by_cause) {
  static const struct {
    arklt_plan_config config;
    arklt_status status;
  } cases[] = {
      {{0, .block_height = 8}, ARKLT_ERROR_BLOCK_SIZE},
      {{8, .block_height = 65}, ARKLT_ERROR_BLOCK_SIZE},
      {{65537, .block_height = 1}, ARKLT_ERROR_BLOCK_SIZE},
      {{65536, .block_height = 17}, ARKLT_ERROR_BLOCK_SIZE},
      {{8, 8, .rho_horizontal = 1.0000001}, ARKLT_ERROR_RHO},
      {{8, 8, .rho_vertical = NAN}, ARKLT_ERROR_RHO},
      {{8, 8, .tolerance = 0.01}, ARKLT_ERROR_TOLERANCE},
      {{8, 8, .tolerance = NAN}, ARKLT_ERROR_TOLERANCE},
      {{8, 8, .form = ARKLT_FORM_COUNT}, ARKLT_ERROR_FORM_NAME},
      {{8, 7, .form = ARKLT_FORM_RECURSIVE}, ARKLT_ERROR_FORM_PARITY},
      {{513, 1, .form = ARKLT_FORM_MERGED}, ARKLT_ERROR_FORM_SIZE},
      {{8, 8, .precision = 2}, ARKLT_ERROR_ARGUMENT},
  };
  for (int i = 0; i < COUNT_OF(cases); i++) {
    ck_assert_int_eq(arklt_plan_create(&cases[i].config, &plan), cases[i].status);
    ck_assert_ptr_null(plan);
    ck_assert_str_ne(arklt_strerror(cases[i].status), arklt_strerror(1000));
  }
  ck_assert_int_eq(arklt_plan_create(NULL, &plan), ARKLT_ERROR_ARGUMENT);
}
END_TEST

START_TEST(a_bad_plane_is_refused) {
  design(configs);
  const arklt_plane planes[] = {
      {samples, 16, 0, 0, 8, .type = ARKLT_SAMPLE_U16},
      {samples, 8, 0, 8, 8, .type = ARKLT_SAMPLE_U16},
      {samples, 16, 1, 8, 8, .type = ARKLT_SAMPLE_U16},
      {samples, 16, 0, 8, 8, .type = 10},
      {samples, 16, 0, 8, 8, .type = ARKLT_SAMPLE_U16, .depth = 12, .shift = 5},
      {samples, 32, 0, 8, 8, .type = ARKLT_SAMPLE_F32, .depth = 24},
      {samples, 16, 0, 8, 8, 65, .type = ARKLT_SAMPLE_U16},
      {samples, 16, 0, 8, 8, 56, .type = ARKLT_SAMPLE_U16},
      {samples, PTRDIFF_MIN, 0, 8, 8, .type = ARKLT_SAMPLE_U16},
      {samples, 16, SIZE_MAX / 4, 8, 1, .type = ARKLT_SAMPLE_U16},
  };
  for (int i = 0; i < COUNT_OF(planes); i++)
    ck_assert_int_eq(arklt_forward(plan, NULL, &planes[i], 0, first, sizeof first, NULL),
                     ARKLT_ERROR_PLANE);
}
END_TEST

START_TEST(a_bad_call_is_refused_by_cause) {
  design(configs);
  const arklt_plane plane = square(samples);
  ck_assert_int_eq(arklt_forward(plan, NULL, &plane, NAN, first, sizeof first, NULL),
                   ARKLT_ERROR_OFFSET);
  ck_assert_int_eq(arklt_forward(plan, NULL, &plane, 0, first, AREA * sizeof(float) - 1, NULL),
                   ARKLT_ERROR_BUFFER_SIZE);
  ck_assert_int_eq(forward((char *)first + 2, NULL), ARKLT_ERROR_ALIGNMENT);
  ck_assert_int_eq(forward(first, &(arklt_rows){17, 1}), ARKLT_ERROR_ROWS);
  ck_assert_int_eq(forward(NULL, NULL), ARKLT_ERROR_ARGUMENT);
  ck_assert_int_eq(arklt_forward_blocks(plan, NULL, first, (char *)second + 1, 1),
                   ARKLT_ERROR_ALIGNMENT);
  ck_assert_int_eq(arklt_plan_scale(plan, ARKLT_VERTICAL, first, 7), ARKLT_ERROR_BUFFER_SIZE);
  ck_assert_int_eq(arklt_plan_set_rho(plan, 0.5, -2), ARKLT_ERROR_RHO);
  ck_assert_double_eq(arklt_plan_get_config(plan)->rho_horizontal, 0.95);
}
END_TEST

START_TEST(queries_about_no_plan_get_empty_answers) {
  ck_assert(!arklt_plan_get_config(NULL) && !arklt_plan_kernel(NULL));
  ck_assert(!arklt_plan_needs_workspace(NULL));
  ck_assert_int_eq(arklt_plan_form(NULL, ARKLT_VERTICAL), ARKLT_FORM_AUTO);
  ck_assert_int_eq(arklt_plan_set_rho(NULL, 0, 0), ARKLT_ERROR_ARGUMENT);
  design(configs);
  ck_assert_int_eq(arklt_plan_form(plan, ARKLT_VERTICAL), ARKLT_FORM_MERGED);
  ck_assert_int_eq(arklt_plan_form(plan, 2), ARKLT_FORM_AUTO);
}
END_TEST

START_TEST(a_missing_or_foreign_workspace_is_refused) {
  arklt_plan *other;
  design(&configs[5]);
  assert_ok(arklt_plan_create(&configs[4], &other));
  ck_assert(arklt_plan_needs_workspace(other));
  ck_assert_int_eq(arklt_forward_blocks(other, NULL, first, first, 1), ARKLT_ERROR_WORKSPACE);
  ck_assert_int_eq(arklt_forward_blocks(other, workspace, first, first, 1), ARKLT_ERROR_WORKSPACE);
  arklt_plan_destroy(other);
}
END_TEST

START_TEST(arklt_cpu_caps_the_instruction_set) {
  setenv("ARKLT_CPU", "sse9", 1);
  ck_assert_int_eq(arklt_plan_create(configs, &plan), ARKLT_ERROR_CPU);
  setenv("ARKLT_CPU", "c", 1);
  design(configs);
  ck_assert_str_eq(arklt_plan_kernel(plan), "c");
  setenv("ARKLT_CPU", "avx2", 1);
  design(configs);
  ck_assert_str_ne(arklt_plan_kernel(plan), "avx512");
}
END_TEST

START_TEST(forms_are_found_by_name) {
  static const char *const names[] = {"auto",   "dense",  "factored",  "givens",
                                      "merged", "scaled", "recursive", "fast"};
  arklt_form form;
  for (int i = 0; i < COUNT_OF(names); i++) {
    assert_ok(arklt_form_from_name(names[i], &form));
    ck_assert_int_eq(form, i);
    ck_assert_str_eq(arklt_form_name(form), names[i]);
  }
  ck_assert_int_eq(arklt_form_from_name("quick", &form), ARKLT_ERROR_FORM_NAME);
}
END_TEST

START_TEST(blocks_transform_in_place_as_the_reference_does) {
  const arklt_plan_config *config = &configs[_i];
  design(config);
  const size_t area = block_area();
  const size_t count = AREA / area - 1;
  double *horizontal = reference_matrix(config->block_width, config->rho_horizontal);
  double *vertical = reference_matrix(config->block_height, config->rho_vertical);
  static double input[AREA];
  for (size_t i = 0; i < count * area; i++)
    set(first, i, input[i] = samples[i] / 65536.0);
  assert_ok(arklt_forward_blocks(plan, workspace, first, first, count));
  size_t wrong = 0;
  for (size_t at = 0; at < count * area; at += area) {
    reference_forward(horizontal, config->block_width, vertical, config->block_height, input + at,
                      second);
    for (size_t i = 0; i < area; i++)
      wrong += !(fabs(get(first, at + i) - second[i]) < 2e-5);
  }
  assert_ok(arklt_inverse_blocks(plan, workspace, first, first, count));
  for (size_t i = 0; i < count * area; i++)
    wrong += !(fabs(get(first, i) - input[i]) < 2e-6);
  free(horizontal);
  free(vertical);
  ck_assert_uint_eq(wrong, 0);
}
END_TEST

START_TEST(a_redesign_gives_the_bits_of_a_new_plan) {
  arklt_plan_config config = configs[_i];
  design(&config);
  assert_ok(arklt_plan_set_rho(plan, config.rho_horizontal = 0.25, config.rho_vertical));
  assert_ok(arklt_plan_set_rho(plan, config.rho_horizontal, config.rho_vertical = -1));
  assert_ok(forward(first, ARKLT_ALL_ROWS));
  arklt_plan_destroy(plan);
  assert_ok(arklt_plan_create(&config, &plan));
  assert_ok(forward(second, ARKLT_ALL_ROWS));
  ck_assert_mem_eq(first, second, sizeof first);
}
END_TEST

START_TEST(running_and_redesigning_allocate_nothing) {
  design(&configs[_i]);
  const size_t before = allocations;
  const arklt_status statuses[] = {arklt_plan_set_rho(plan, 0.1, 0.2), forward(first, NULL),
                                   inverse(first)};
  const size_t after = allocations;
  ck_assert(before > 0 && !statuses[0] && !statuses[1] && !statuses[2]);
  ck_assert_uint_eq(after, before);
}
END_TEST

typedef struct {
  arklt_workspace *workspace;
  uint32_t parity;
  arklt_status status;
} share;

static void *run_share(void *context) {
  share *s = context;
  const arklt_plane plane = square(samples);
  const uint32_t rows = SIDE / arklt_plan_get_config(plan)->block_height;
  for (uint32_t row = s->parity; row < rows && !s->status; row += 2)
    s->status = arklt_forward(plan, s->workspace, &plane, 1000.25, second, sizeof second,
                              &(arklt_rows){row, 1});
  return NULL;
}

START_TEST(two_threads_taking_single_rows_give_the_same_bits) {
  design(&configs[_i]);
  assert_ok(forward(first, ARKLT_ALL_ROWS));
  share shares[2] = {{workspace, 0, ARKLT_OK}, {NULL, 1, ARKLT_OK}};
  assert_ok(arklt_workspace_create(plan, &shares[1].workspace));
  pthread_t thread;
  ck_assert_int_eq(pthread_create(&thread, NULL, run_share, &shares[1]), 0);
  run_share(&shares[0]);
  pthread_join(thread, NULL);
  arklt_workspace_destroy(shares[1].workspace);
  ck_assert(!shares[0].status && !shares[1].status);
  ck_assert_mem_eq(first, second, sizeof first);
}
END_TEST

/* Noise at the two ends of the range, with the offset at one of them, is the hardest input. */
START_TEST(extreme_16_bit_samples_return_exactly) {
  design(&configs[_i]);
  for (uint32_t odds = 1; odds <= 64; odds *= 2) {
    for (size_t i = 0; i < AREA; i++)
      samples[i] = random_below(&seed, odds + 1) ? UINT16_MAX : 0;
    assert_ok(forward(first, ARKLT_ALL_ROWS));
    assert_ok(inverse(first));
    ck_assert_mem_eq(back, samples, sizeof back);
  }
}
END_TEST

START_TEST(huge_coefficients_clamp_to_the_right_end) {
  arklt_plan_config config = configs[_i];
  config.rho_horizontal = config.rho_vertical = 1;
  design(&config);
  static uint8_t bytes[AREA];
  const arklt_plane narrow = {bytes, SIDE, 0, SIDE, SIDE, .type = ARKLT_SAMPLE_U8};
  for (int sign = -1; sign <= 1; sign += 2) {
    for (size_t i = 0; i < AREA; i++)
      set(first, i, i % block_area() ? 0 : sign * 1e30);
    assert_ok(inverse(first));
    assert_ok(arklt_inverse(plan, workspace, first, sizeof first, 0, &narrow, NULL));
    size_t wrong = 0;
    for (size_t i = 0; i < AREA; i++)
      wrong += back[i] != (sign > 0 ? UINT16_MAX : 0) || bytes[i] != (sign > 0 ? UINT8_MAX : 0);
    ck_assert_uint_eq(wrong, 0);
  }
}
END_TEST

START_TEST(any_bits_in_one_block_leave_the_others_alone) {
  design(&configs[_i]);
  assert_ok(forward(first, ARKLT_ALL_ROWS));
  random_bytes(&seed, first, block_area() * arklt_precision_size(configs[_i].precision));
  set(first, 0, NAN);
  set(first, 1, INFINITY);
  assert_ok(inverse(first));
  size_t wrong = 0;
  for (size_t i = 0; i < AREA; i++) {
    const bool spoilt = i / SIDE < configs[_i].block_height && i % SIDE < configs[_i].block_width;
    wrong += back[i] != (spoilt ? 0 : samples[i]);
  }
  ck_assert_uint_eq(wrong, 0);
}
END_TEST

/* Half a level of offset puts every sample on a tie, which shows any change in the arithmetic. */
START_TEST(a_nan_does_not_make_the_inverse_depend_on_the_rows) {
  design(&configs[_i]);
  static uint8_t whole[AREA];
  static uint8_t parts[AREA];
  arklt_plane plane = {whole, SIDE, 0, SIDE, SIDE, .type = ARKLT_SAMPLE_U8};
  random_bytes(&seed, whole, sizeof whole);
  assert_ok(arklt_forward(plan, workspace, &plane, 128, first, sizeof first, ARKLT_ALL_ROWS));
  set(first, 0, NAN);
  assert_ok(arklt_inverse(plan, workspace, first, sizeof first, 128.5, &plane, ARKLT_ALL_ROWS));
  plane.data = parts;
  for (uint32_t row = 0; row < SIDE / configs[_i].block_height; row++)
    assert_ok(
        arklt_inverse(plan, workspace, first, sizeof first, 128.5, &plane, &(arklt_rows){row, 1}));
  ck_assert_mem_eq(whole, parts, sizeof whole);
}
END_TEST

START_TEST(audio_gives_the_same_bits_however_it_is_cut) {
  static const arklt_sample_type types[] = {ARKLT_SAMPLE_U8, ARKLT_SAMPLE_S16, ARKLT_SAMPLE_S24};
  design(&configs[_i]);
  const uint32_t width = configs[_i].block_width;
  const size_t length = AREA / 2 + 5;
  const size_t value_size = arklt_precision_size(configs[_i].precision);
  for (int t = 0; t < COUNT_OF(types); t++)
    for (size_t cut = 0; cut < 3; cut++) {
      const size_t most = cut ? cut * block_area() : length;
      const size_t step = arklt_sample_size(types[t]);
      for (size_t at = 0; at < length; at += most) {
        const size_t count = length - at < most ? length - at : most;
        const arklt_plane audio = {(uint8_t *)samples + at * step,
                                   (ptrdiff_t)(width * step),
                                   0,
                                   width,
                                   (uint32_t)((count + width - 1) / width),
                                   count,
                                   .type = types[t]};
        assert_ok(arklt_forward(plan, workspace, &audio, 3,
                                (uint8_t *)(cut ? second : first) + at * value_size, SIZE_MAX,
                                NULL));
      }
      if (cut)
        ck_assert_mem_eq(first, second, sizeof first);
    }
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_checked_fixture(tests, NULL, release);
  tcase_add_test(tests, a_bad_config_is_refused_by_cause);
  tcase_add_test(tests, a_bad_plane_is_refused);
  tcase_add_test(tests, a_bad_call_is_refused_by_cause);
  tcase_add_test(tests, queries_about_no_plan_get_empty_answers);
  tcase_add_test(tests, a_missing_or_foreign_workspace_is_refused);
  tcase_add_test(tests, arklt_cpu_caps_the_instruction_set);
  tcase_add_test(tests, forms_are_found_by_name);
  const TTest *each_plan[] = {
      blocks_transform_in_place_as_the_reference_does,
      a_redesign_gives_the_bits_of_a_new_plan,
      running_and_redesigning_allocate_nothing,
      two_threads_taking_single_rows_give_the_same_bits,
      extreme_16_bit_samples_return_exactly,
      huge_coefficients_clamp_to_the_right_end,
      any_bits_in_one_block_leave_the_others_alone,
      a_nan_does_not_make_the_inverse_depend_on_the_rows,
      audio_gives_the_same_bits_however_it_is_cut,
  };
  for (size_t i = 0; i < sizeof each_plan / sizeof(const TTest *); i++)
    tcase_add_loop_test(tests, each_plan[i], 0, COUNT_OF(configs));
  return NULL;
}
