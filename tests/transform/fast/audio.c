/* With tolerance 0, full-scale integer audio returns bit for bit. */
#include "line.h"
#include "support/random.h"
#include "support/suite.h"

#include <stdlib.h>
#include <string.h>

typedef enum {
  NOISE,
  BINARY_NOISE,
  HIGHEST,
  LOWEST,
  FASTEST_SQUARE,
  SQUARE,
  ONE_STEP,
  SIGNAL_COUNT,
} signal_kind;

static const uint32_t sizes[] = {2, 3, 64, 65, 513, 1000, 4096, 4099, 32770, 65535, 65536};
static const double rhos[] = {0, 0.95, 1, -0.5, 1 - 1e-9, -1};

static int32_t sample_of(signal_kind kind, size_t k, size_t size, uint64_t *seed) {
  const int32_t noise = (int32_t)(uint32_t)random_bits(seed);
  const bool high[SIGNAL_COUNT] = {[BINARY_NOISE] = noise > 0,
                                   [HIGHEST] = true,
                                   [FASTEST_SQUARE] = k % 2,
                                   [SQUARE] = k / 50 % 2,
                                   [ONE_STEP] = k < size / 2};
  if (kind == NOISE)
    return noise;
  return high[kind] ? INT32_MAX : INT32_MIN;
}

/* One block of each signal. */
static arklt_plane make_audio(uint32_t size, arklt_sample_type type) {
  const size_t bytes = arklt_sample_size(type);
  void *data = doubles((size_t)size * SIGNAL_COUNT);
  uint64_t seed = size;
  for (size_t i = 0; i < (size_t)size * SIGNAL_COUNT; i++) {
    const int32_t sample = sample_of((signal_kind)(i / size), i % size, size, &seed);
    if (type == ARKLT_SAMPLE_S16)
      ((int16_t *)data)[i] = (int16_t)(sample >> 16);
    else
      ((int32_t *)data)[i] = sample;
  }
  return (arklt_plane){.data = data,
                       .stride = (ptrdiff_t)(size * bytes),
                       .width = size,
                       .height = SIGNAL_COUNT,
                       .type = type};
}

static void check_round_trips(uint32_t size, arklt_sample_type type, arklt_precision precision) {
  const size_t samples = (size_t)size * SIGNAL_COUNT;
  const size_t room = samples * sizeof(double);
  const arklt_plane audio = make_audio(size, type);
  arklt_plane returned = audio;
  returned.data = doubles(samples);
  double *coefficients = doubles(samples);
  const line l = line_new(size, rhos[0], precision, 0);
  for (int i = 0; i < (size > 5000 ? 3 : COUNT_OF(rhos)); i++) {
    memset(returned.data, 0, room);
    ck_assert_int_eq(arklt_plan_set_rho(l.plan, rhos[i], 0), ARKLT_OK);
    ck_assert_int_eq(
        arklt_forward(l.plan, l.workspace, &audio, 0, coefficients, room, ARKLT_ALL_ROWS),
        ARKLT_OK);
    ck_assert_int_eq(
        arklt_inverse(l.plan, l.workspace, coefficients, room, 0, &returned, ARKLT_ALL_ROWS),
        ARKLT_OK);
    ck_assert_msg(memcmp(audio.data, returned.data, room) == 0, "size %u, rho %.10g", size,
                  rhos[i]);
  }
  line_free(l);
  free(coefficients);
  free(returned.data);
  free(audio.data);
}

START_TEST(float_returns_16_bits_exactly) {
  check_round_trips(sizes[_i], ARKLT_SAMPLE_S16, ARKLT_PRECISION_FLOAT);
}
END_TEST

START_TEST(double_returns_32_bits_exactly) {
  check_round_trips(sizes[_i], ARKLT_SAMPLE_S32, ARKLT_PRECISION_DOUBLE);
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_loop_test(tests, float_returns_16_bits_exactly, 0, COUNT_OF(sizes));
  tcase_add_loop_test(tests, double_returns_32_bits_exactly, 0, COUNT_OF(sizes));
  return NULL;
}
