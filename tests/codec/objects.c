/* The encoder and the decoder on float packets, through the public interface alone. */
#include "support/random.h"
#include "support/reference.h"
#include "support/suite.h"

#include <arklt/arklt.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
  WIDTH = 37,
  HEIGHT = 75,
  CHROMA = 19 * 38,
  AREA = WIDTH * HEIGHT,
  ROOM = 1 << 18
};

static arklt_encoder *encoder;
static arklt_decoder *decoder;
static arklt_format *format;
static arklt_encoder_config config;
static arklt_packet_error error;
static arklt_frame frame;
static uint8_t raw[ROOM];
static uint8_t back[ROOM];
static _Alignas(64) uint8_t packet[ROOM];

static void set_up(void) {
  uint64_t seed = 1;
  random_bytes(&seed, raw, sizeof raw);
  ck_assert_int_eq(arklt_encoder_create(&encoder), ARKLT_OK);
  ck_assert_int_eq(arklt_decoder_create(&decoder), ARKLT_OK);
  arklt_encoder_defaults(&config, sizeof config);
  format = NULL;
}

static void tear_down(void) {
  arklt_encoder_destroy(encoder);
  arklt_decoder_destroy(decoder);
  arklt_format_destroy(format);
}

static size_t encode(size_t bytes) {
  size_t size = 0;
  ck_assert_int_eq(arklt_format_wrap(format, raw, bytes, 3, &frame), ARKLT_OK);
  ck_assert_int_eq(arklt_encoder_configure(encoder, &config, NULL), ARKLT_OK);
  ck_assert_int_eq(arklt_encoder_encode(encoder, &frame, packet, ROOM - 1, &size, NULL), ARKLT_OK);
  return size;
}

static size_t encode_video(const char *name) {
  ck_assert_int_eq(arklt_format_create_video(name, WIDTH, HEIGHT, 50, 2, &format), ARKLT_OK);
  return encode(arklt_format_size(format));
}

static const struct {
  const char *name;
  size_t size;
  size_t second; /* where the second component starts */
  size_t step;
} layouts[] = {
    {"I420", AREA + 2 * CHROMA, AREA, 1},      {"YV12", AREA + 2 * CHROMA, AREA + CHROMA, 1},
    {"Y42B", AREA + 2 * 19 * HEIGHT, AREA, 1}, {"NV12", AREA + 2 * CHROMA, AREA, 2},
    {"NV21", AREA + 2 * CHROMA, AREA + 1, 2},  {"BGR", 3 * (size_t)AREA, 1, 3},
    {"RGBA", 4 * (size_t)AREA, 1, 4},
};

START_TEST(named_formats_return_from_any_alignment) {
  config.rho_mode = (arklt_rho_mode)(_i % 5);
  const size_t size = encode_video(layouts[_i].name);
  ck_assert_uint_eq(arklt_format_size(format), layouts[_i].size);
  ck_assert_ptr_eq(frame.planes[1].data, raw + layouts[_i].second);
  ck_assert_uint_eq(frame.planes[1].step, layouts[_i].step);
  memmove(packet + _i % 2, packet, size);
  ck_assert_int_eq(arklt_decoder_read(decoder, packet + _i % 2, size, &frame, NULL), ARKLT_OK);
  ck_assert_uint_eq(frame.pts, 120000000);
  ck_assert_ptr_nonnull(strstr(frame.caps, "framerate=(fraction)25/1"));
  ck_assert_int_eq(arklt_format_wrap(format, back, layouts[_i].size, 0, &frame), ARKLT_OK);
  ck_assert_int_eq(arklt_decoder_decode(decoder, &frame, NULL), ARKLT_OK);
  ck_assert_mem_eq(back, raw, layouts[_i].size);
}
END_TEST

START_TEST(interleaved_audio_comes_back_as_planes) {
  ck_assert_int_eq(arklt_format_create_audio("S24LE", 8000, 3, &format), ARKLT_OK);
  const size_t size = encode(9 * (size_t)1001);
  ck_assert_int_eq(arklt_decoder_read(decoder, packet, size, &frame, NULL), ARKLT_OK);
  ck_assert_uint_eq(frame.duration, 125125000);
  ck_assert_uint_eq(arklt_frame_attach(&frame, back), 9 * (size_t)1001);
  ck_assert_int_eq(arklt_decoder_decode(decoder, &frame, NULL), ARKLT_OK);
  for (size_t i = 0; i < 3 * (size_t)1001; i++)
    ck_assert_mem_eq(back + 3 * (i % 3 * 1001 + i / 3), raw + 3 * i, 3);
}
END_TEST

/* 128 wide is past the limit of a video packet. */
START_TEST(a_plane_outside_a_packet_has_the_reference_coefficients) {
  config = (arklt_encoder_config){sizeof config,   128, 2,  .offset_mode = ARKLT_OFFSET_NONE,
                                  ARKLT_RHO_FIXED, 0.7, 0.2};
  ck_assert_int_eq(arklt_encoder_configure(encoder, &config, NULL), ARKLT_OK);
  double samples[256];
  double expected[256];
  double found[256];
  for (size_t i = 0; i < 256; i++)
    samples[i] = raw[i];
  double *horizontal = reference_matrix(128, 0.7);
  double *vertical = reference_matrix(2, 0.2);
  reference_forward(horizontal, 128, vertical, 2, samples, expected);
  free(horizontal);
  free(vertical);
  arklt_plane plane = {raw, 128, .width = 128, .height = 2};
  arklt_transformed result = {.coefficients = found};
  arklt_grid_init(&result.coding.grid, 128, 2, 128, 2, ARKLT_PRECISION_DOUBLE);
  ck_assert_int_eq(arklt_encoder_transform(encoder, ARKLT_MEDIA_VIDEO, &plane, NULL, &result, NULL),
                   ARKLT_OK);
  for (size_t i = 0; i < 256; i++)
    ck_assert_double_eq_tol(found[i], expected[i], 1e-7);
  plane.data = back;
  ck_assert_int_eq(arklt_decoder_invert(decoder, &result, &plane, NULL), ARKLT_OK);
  ck_assert_mem_eq(back, raw, 256);
}
END_TEST

static arklt_status run_backwards(void *calls, arklt_task *task, void *job, uint32_t count) {
  arklt_status status = ARKLT_OK;
  for (; count-- > 0 && status == ARKLT_OK; ++*(int *)calls)
    status = task(job, count, count % ARKLT_MAX_THREADS);
  return status;
}

START_TEST(the_callers_threads_give_the_same_bytes) {
  config.rho_mode = ARKLT_RHO_BLOCK;
  const size_t size = encode_video("I420");
  memcpy(back, packet, size);
  int calls = 0;
  arklt_encoder_reset(encoder);
  arklt_encoder_set_threads(encoder, run_backwards, &calls);
  ck_assert_uint_eq(encode(arklt_format_size(format)), size);
  ck_assert_int_gt(calls, 3);
  ck_assert_mem_eq(back, packet, size);
}
END_TEST

START_TEST(an_override_of_rho_can_be_taken_back) {
  config.rho_mode = ARKLT_RHO_BLOCK;
  const size_t size = encode_video("GRAY8");
  ck_assert_int_eq(arklt_decoder_read(decoder, packet, size, &frame, NULL), ARKLT_OK);
  arklt_frame_attach(&frame, back);
  for (int set = 1; set >= 0; set--) {
    arklt_decoder_set_rho(decoder, ARKLT_VERTICAL, set ? &(double){0.123} : NULL);
    ck_assert_int_eq(arklt_decoder_decode(decoder, &frame, NULL), ARKLT_OK);
    ck_assert_int_eq(memcmp(back, raw, AREA) != 0, set);
  }
}
END_TEST

START_TEST(mistakes_are_named) {
  ck_assert_int_eq(arklt_format_create_video("S16LE", 8, 8, 1, 1, &format), ARKLT_ERROR_FORMAT);
  ck_assert_int_eq(arklt_format_create_audio("U8", 0, 1, &format), ARKLT_ERROR_ARGUMENT);
  ck_assert_int_eq(arklt_decoder_decode(decoder, &frame, NULL), ARKLT_ERROR_ARGUMENT);
  ck_assert_int_eq(arklt_decoder_set_rho(decoder, ARKLT_VERTICAL, &(double){NAN}), ARKLT_ERROR_RHO);
  size_t size = encode_video("GRAY8");
  ck_assert_int_eq(arklt_format_wrap(format, raw, AREA - 1, 0, &frame), ARKLT_ERROR_BUFFER_SIZE);
  ck_assert_int_eq(arklt_decoder_read(decoder, packet, size, NULL, NULL), ARKLT_OK);
  frame.planes[0].height--;
  ck_assert_int_eq(arklt_decoder_decode(decoder, &frame, &error), ARKLT_ERROR_PLANE);
  ck_assert_int_eq(arklt_encoder_encode(encoder, &frame, packet, 64, &size, &error),
                   ARKLT_ERROR_BUFFER_SIZE);
  config.block_width = 128;
  ck_assert_int_eq(arklt_encoder_configure(encoder, &config, NULL), ARKLT_OK);
  ck_assert_int_eq(arklt_encoder_bound(encoder, &frame, &size, &error), ARKLT_ERROR_BLOCK_SIZE);
  ck_assert_str_eq(error.text, "block-width 128 is above 64, the limit for video");
  config.struct_size = 0;
  ck_assert_int_eq(arklt_encoder_configure(encoder, &config, NULL), ARKLT_ERROR_ARGUMENT);
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_checked_fixture(tests, set_up, tear_down);
  tcase_add_loop_test(tests, named_formats_return_from_any_alignment, 0, COUNT_OF(layouts));
  tcase_add_test(tests, interleaved_audio_comes_back_as_planes);
  tcase_add_test(tests, a_plane_outside_a_packet_has_the_reference_coefficients);
  tcase_add_test(tests, the_callers_threads_give_the_same_bytes);
  tcase_add_test(tests, an_override_of_rho_can_be_taken_back);
  tcase_add_test(tests, mistakes_are_named);
  return NULL;
}
