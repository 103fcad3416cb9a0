/* Rate control: the bytes written over two seconds against the bitrate asked for. */
#include "support/random.h"
#include "support/suite.h"

#include <arklt/arklt.h>
#include <math.h>
#include <stdlib.h>

enum {
  WIDTH = 320,
  HEIGHT = 240,
  AREA = WIDTH * HEIGHT,
  FPS = 25,
  SAMPLES = 960,
  ROOM = 1 << 22
};

static arklt_encoder *encoder;
static arklt_format *format;
static arklt_encoder_config config;
static _Alignas(64) uint8_t packet[ROOM];
static double field[2 * AREA];
static int missed;

static void set_up(void) {
  ck_assert_int_eq(arklt_encoder_create(&encoder), ARKLT_OK);
  arklt_encoder_coded_defaults(&config, sizeof config);
  missed = 0;
}

static void tear_down(void) {
  arklt_encoder_destroy(encoder);
  arklt_format_destroy(format);
}

static double encode(void *samples, size_t bytes, uint64_t position) {
  arklt_frame frame;
  size_t size = 0;
  ck_assert_int_eq(arklt_encoder_configure(encoder, &config, NULL), ARKLT_OK);
  ck_assert_int_eq(arklt_format_wrap(format, samples, bytes, position, &frame), ARKLT_OK);
  ck_assert_int_eq(arklt_encoder_encode(encoder, &frame, packet, ROOM, &size, NULL), ARKLT_OK);
  missed += arklt_encoder_report(encoder)->bitrate_missed;
  return (double)size;
}

/* Two seconds of panning, with a cut every 12 frames: the last one just before the end. Returns
 * the rate in kbit/s. */
static double encode_scenes(uint64_t first) {
  static const double contrasts[] = {10, 60, 3, 25, 80};
  static const double correlations[] = {0.97, 0.3, 0.9, 0.99, 0.6};
  static uint8_t picture[AREA];
  double bytes = 0;
  for (uint64_t n = 0, seed = 1; n < 2 * (uint64_t)FPS; n++) {
    if (n % 12 == 0)
      random_field(&seed, WIDTH, 2 * (size_t)HEIGHT, correlations[n / 12], correlations[n / 12],
                   field);
    for (size_t i = 0; i < AREA; i++)
      picture[i] = (uint8_t)fmin(fmax(128 + contrasts[n / 12] * field[i + n * WIDTH], 0), 255);
    bytes += encode(picture, AREA, first + n);
  }
  return bytes * 8 / 2 / 1000;
}

START_TEST(video_with_cuts_lands_within_five_percent_and_follows_a_change) {
  ck_assert_int_eq(arklt_format_create_video("GRAY8", WIDTH, HEIGHT, FPS, 1, &format), ARKLT_OK);
  config.effort = (arklt_effort)_i;
  const uint32_t rates[] = {2000, 300, 5000};
  for (uint64_t i = 0; i < 3; i++) {
    config.bitrate = rates[i];
    ck_assert_double_eq_tol(encode_scenes(i * 2 * FPS) / rates[i], 1, 0.05);
  }
  ck_assert_int_eq(missed, 0);
}
END_TEST

START_TEST(audio_lands_within_five_percent) {
  ck_assert_int_eq(arklt_format_create_audio(_i ? "F32LE" : "S16LE", 48000, 1, &format), ARKLT_OK);
  config.bitrate = 128;
  random_field(&(uint64_t){2}, 96000, 1, 0.95, 0, field);
  double bytes = 0;
  for (size_t at = 0; at < 96000; at += SAMPLES) {
    float floats[SAMPLES];
    int16_t words[SAMPLES];
    for (size_t i = 0; i < SAMPLES; i++) {
      floats[i] = (float)(field[at + i] * (at / 20000 % 2 ? 0.002 : 0.15));
      words[i] = (int16_t)(floats[i] * 30000);
    }
    bytes += _i ? encode(floats, sizeof floats, at) : encode(words, sizeof words, at);
  }
  ck_assert_double_eq_tol(bytes * 8 / 2 / 1000 / config.bitrate, 1, 0.05);
  ck_assert_int_eq(missed, 0);
}
END_TEST

/* The header of a short packet, such as the last of a stream, may take more than its whole share.
 */
START_TEST(a_short_packet_keeps_the_step_of_its_neighbours) {
  static int16_t words[96000];
  ck_assert_int_eq(arklt_format_create_audio("S16LE", 48000, 1, &format), ARKLT_OK);
  config.bitrate = 128;
  random_field(&(uint64_t){3}, 96000, 1, 0.95, 0, field);
  for (size_t i = 0; i < 96000; i++)
    words[i] = (int16_t)(field[i] * 4000);
  double bytes = 0;
  double before = 0;
  for (size_t at = 0, n = 0; at < 96000; n++) {
    const size_t count = n % 2 ? 64 : 2 * SAMPLES - 64;
    bytes += encode(words + at, count * sizeof *words, at);
    const double step = arklt_encoder_report(encoder)->step;
    ck_assert_msg(n == 0 || fabs(log2(step / before)) < 1, "step %g after %g", step, before);
    before = step;
    at += count;
  }
  ck_assert_double_eq_tol(bytes * 8 / 2 / 1000 / config.bitrate, 1, 0.05);
  ck_assert_int_eq(missed, 0);
}
END_TEST

/* The headers alone take 25 kbit/s, and the raw samples 15,360. */
START_TEST(a_rate_out_of_reach_is_reported) {
  ck_assert_int_eq(arklt_format_create_video("GRAY8", WIDTH, HEIGHT, FPS, 1, &format), ARKLT_OK);
  config.effort = ARKLT_EFFORT_FAST;
  config.bitrate = _i ? 100000 : 5;
  const double rate = encode_scenes(0);
  ck_assert(_i ? rate > 8000 : rate < 80);
  ck_assert_int_gt(missed, FPS);
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_checked_fixture(tests, set_up, tear_down);
  tcase_add_loop_test(tests, video_with_cuts_lands_within_five_percent_and_follows_a_change, 0, 3);
  tcase_add_loop_test(tests, audio_lands_within_five_percent, 0, 2);
  tcase_add_test(tests, a_short_packet_keeps_the_step_of_its_neighbours);
  tcase_add_loop_test(tests, a_rate_out_of_reach_is_reported, 0, 2);
  return NULL;
}
