/* arklt-encode through arklt-inverse: every format, block size and rho, within its step. */
#include "signals.h"

#include <arklt/decoder.h>
#include <math.h>

#define CODEC(properties) "arklt-encode " properties " ! arklt-inverse"

static const char *const efforts[] = {"fast", "normal", "best"};

/* The transform is orthonormal, so a quantiser's error in the coefficients is the error in the
 * samples. Noise has no coefficient to spare: its RMS error lies between these parts of the step.
 */
static void assert_error_fits(const char *what, double sum_of_squares, gsize count, double step) {
  const double error = sqrt(sum_of_squares / (double)count);
  ck_assert_msg(error >= 0.1 * step && error <= 0.7 * step, "%s: error %g at step %g", what, error,
                step);
}

static void assert_picture_near(const char *caps, const char *properties, double step) {
  uint64_t seed = 1;
  const GstVideoInfo info = video_info(caps);
  g_autoptr(GstHarness) harness = rig_new(caps, CODEC("%s"), properties);
  g_autoptr(GstBuffer) picture = random_picture(&seed, caps, 8);
  g_autoptr(GstBuffer) result = rig_pass(harness, gst_buffer_ref(picture));
  g_autofree char *what = g_strconcat(caps, " ", properties, NULL);
  rig_assert_caps(harness, caps);
  for (guint c = 0; c < GST_VIDEO_INFO_N_COMPONENTS(&info); c++) {
    g_autofree double *before = picture_samples(caps, picture, c);
    g_autofree double *after = picture_samples(caps, result, c);
    const gsize count =
        (gsize)GST_VIDEO_INFO_COMP_WIDTH(&info, c) * (gsize)GST_VIDEO_INFO_COMP_HEIGHT(&info, c);
    double sum = 0;
    for (gsize i = 0; i < count; i++)
      sum += pow(after[i] - before[i], 2);
    assert_error_fits(what, sum, count, step);
  }
}

/* In the samples' own units. GStreamer unpacks integers to 32 bits, and the rest to double. */
static double *audio_samples(const GstAudioInfo *info, GstBuffer *audio, gsize count) {
  double *samples = g_new(double, count);
  gint32 *integers = g_new(gint32, count);
  const gboolean floats = GST_AUDIO_INFO_IS_FLOAT(info) != 0;
  GstMapInfo map;
  ck_assert(gst_buffer_map(audio, &map, GST_MAP_READ));
  ck_assert_uint_eq(map.size, count * (gsize)info->bpf / (gsize)info->channels);
  info->finfo->unpack_func(info->finfo, GST_AUDIO_PACK_FLAG_TRUNCATE_RANGE,
                           floats ? (gpointer)samples : (gpointer)integers, map.data, (gint)count);
  gst_buffer_unmap(audio, &map);
  for (gsize i = 0; !floats && i < count; i++)
    samples[i] = ldexp(integers[i], info->finfo->depth - 32);
  g_free(integers);
  return samples;
}

static void assert_audio_near(const char *caps, const char *properties, GstBuffer *audio,
                              double step) {
  const GstAudioInfo info = audio_info(caps);
  const gsize length = gst_buffer_get_size(audio) / (gsize)info.bpf;
  const gsize count = length * (gsize)info.channels;
  g_autoptr(GstHarness) harness = rig_new(caps, CODEC("%s"), properties);
  for (gsize first = 0; first < length; first += 999)
    rig_push(harness, audio_piece(caps, audio, first, MIN(999, length - first)));
  rig_end(harness);
  g_autoptr(GstBuffer) result = pull_audio(harness, caps);
  double *before = audio_samples(&info, audio, count);
  double *after = audio_samples(&info, result, count);
  g_autofree char *what = g_strconcat(caps, " ", properties, NULL);
  double sum = 0;
  for (gsize i = 0; i < count; i++)
    sum += pow(after[i] - before[i], 2);
  g_free(before);
  g_free(after);
  assert_error_fits(what, sum, count, step);
}

START_TEST(every_video_format_returns_within_a_default_step_that_follows_the_depth) {
  g_auto(GStrv) formats = supported_formats("video/x-raw");
  g_autofree char *properties = g_strconcat("effort=", efforts[_i], NULL);
  for (GStrv format = formats; *format; format++) {
    g_autofree char *caps = video_caps(*format, 70, 37);
    assert_picture_near(caps, properties, ldexp(8, (int)video_info(caps).finfo->depth[0] - 8));
  }
}
END_TEST

START_TEST(every_audio_format_does_too_in_both_layouts) {
  uint64_t seed = 2;
  g_auto(GStrv) formats = supported_formats("audio/x-raw");
  for (GStrv format = formats; *format; format++) {
    g_autofree char *caps = audio_caps(*format, 3, _i);
    const GstAudioInfo info = audio_info(caps);
    g_autoptr(GstBuffer) audio = random_audio(&seed, caps, 1500);
    assert_audio_near(caps, "", audio,
                      ldexp(1, GST_AUDIO_INFO_IS_FLOAT(&info) ? -4 : info.finfo->depth - 5));
  }
}
END_TEST

START_TEST(any_block_size_rho_and_palette_returns_within_the_step) {
  static const char *const choices[] = {
      "block-width=1 block-height=1",
      "block-width=4 block-height=4",
      "block-width=7 block-height=3",
      "block-width=16 block-height=16 rho=0.5",
      "block-width=64 block-height=64",
      "block-width=64 block-height=1",
      "rho=1",
      "rho=0",
      "rho=-1",
      "rho-horizontal=0.123456 rho-vertical=-0.7",
      "palette=<0.5>",
      "palette=<1,0.9,0.8,0.7,0.6,0.5,0.4,0.3,0.2,0.1,0,-0.2,-0.4,-0.6,-0.8,-1>",
      "form=dense"};
  for (int i = 0; i < COUNT_OF(choices); i++) {
    g_autofree char *properties = g_strdup_printf("step=6 effort=%s %s", efforts[_i], choices[i]);
    assert_picture_near(VIDEO_CAPS("I420", 131, 75), properties, 6);
  }
}
END_TEST

START_TEST(large_audio_blocks_and_many_channels_return_within_the_step) {
  static const struct {
    guint channels, length;
    const char *properties;
  } cases[] = {
      {2, 9000, "step=40 block-width=4096 block-height=1"},
      {1, 70000, "step=40 block-width=65536 block-height=1 rho=0.9"},
      {2, 9000, "step=40 block-width=1000 block-height=4 effort=best"},
      {64, 200, "step=40 effort=fast"},
  };
  uint64_t seed = 3;
  g_autofree char *caps = audio_caps("S16LE", cases[_i].channels, TRUE);
  g_autoptr(GstBuffer) audio = random_audio(&seed, caps, cases[_i].length);
  assert_audio_near(caps, cases[_i].properties, audio, 40);
}
END_TEST

/* Full-scale runs and alternations give the largest coefficients that there are. */
START_TEST(samples_of_32_bits_do_not_overflow_at_step_1) {
  uint64_t seed = 4;
  const char *caps = AUDIO_CAPS(GST_AUDIO_NE(S32), 1);
  g_autoptr(GstBuffer) audio = random_audio(&seed, caps, 40000);
  for (gsize i = 0; i < 3 * (gsize)4096; i++) {
    const gint32 sample = i < 4096 || (i >= 8192 && i % 2) ? G_MAXINT32 : G_MININT32;
    gst_buffer_fill(audio, i * sizeof sample, &sample, sizeof sample);
  }
  assert_audio_near(caps, _i ? "step=1 block-width=4096 block-height=1" : "step=1", audio, 1);
}
END_TEST

static arklt_report report_of(GstBuffer *packet) {
  arklt_decoder *decoder = NULL;
  GstMapInfo map;
  ck_assert(gst_buffer_map(packet, &map, GST_MAP_READ));
  ck_assert_int_eq(arklt_decoder_create(&decoder), ARKLT_OK);
  ck_assert_int_eq(arklt_decoder_read(decoder, map.data, map.size, NULL, NULL), ARKLT_OK);
  const arklt_report report = *arklt_decoder_report(decoder);
  arklt_decoder_destroy(decoder);
  gst_buffer_unmap(packet, &map);
  return report;
}

START_TEST(setting_rho_fixes_it_at_any_effort_and_the_effort_decides_otherwise) {
  uint64_t seed = 5;
  const char *caps = VIDEO_CAPS("GRAY8", 128, 64);
  g_autoptr(GstHarness) harness = rig_new(caps, "arklt-encode effort=%s", efforts[_i]);
  g_autoptr(GstBuffer) picture = correlated_picture(&seed, caps, 0.8, 0.6);
  g_autoptr(GstBuffer) chosen = rig_pass(harness, gst_buffer_ref(picture));
  ck_assert_int_eq(report_of(chosen).header.planes[0].palette_size > 0, _i != 0);
  rig_set(harness, "arklt-encode", "rho", "1");
  g_autoptr(GstBuffer) fixed = rig_pass(harness, gst_buffer_ref(picture));
  const arklt_packet_plane plane = report_of(fixed).header.planes[0];
  ck_assert(plane.palette_size == 0 && plane.rho_horizontal == 1 && plane.rho_vertical == 1);
}
END_TEST

START_TEST(times_and_flags_travel_in_the_header) {
  uint64_t seed = 6;
  const guint flags = GST_VIDEO_BUFFER_FLAG_INTERLACED | GST_VIDEO_BUFFER_FLAG_TFF;
  g_autoptr(GstHarness) encoder = rig_new(GRAY ",interlace-mode=mixed", "arklt-encode");
  g_autoptr(GstHarness) decoder = rig_new("video/x-arklt-coded", "arklt-inverse");
  GstBuffer *picture = random_picture(&seed, GRAY, 0);
  GST_BUFFER_PTS(picture) = 7;
  GST_BUFFER_FLAG_SET(picture, flags);
  g_autoptr(GstBuffer) packet = rig_pass(encoder, picture);
  g_autoptr(GstBuffer) result =
      rig_pass(decoder, gst_buffer_copy_region(packet, GST_BUFFER_COPY_MEMORY, 0, (gsize)-1));
  ck_assert_uint_eq(GST_BUFFER_PTS(result), 7);
  ck_assert_uint_eq(GST_BUFFER_DURATION(result), GST_SECOND / 25);
  ck_assert_uint_eq(GST_BUFFER_FLAGS(result) & flags, flags);
}
END_TEST

START_TEST(bad_settings_are_named) {
  uint64_t seed = 7;
  g_autoptr(GstHarness) wide = rig_new(GRAY, "arklt-encode block-width=128");
  rig_assert_refused(wide, random_picture(&seed, GRAY, 0), "block-width 128 is above 64");
  g_autoptr(GstHarness) palette = rig_new(GRAY, "arklt-encode palette=<0.5,2>");
  rig_assert_refused(palette, random_picture(&seed, GRAY, 0), "palette entry 1 is 2");
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_loop_test(
      tests, every_video_format_returns_within_a_default_step_that_follows_the_depth, 0, 3);
  tcase_add_loop_test(tests, every_audio_format_does_too_in_both_layouts, 0, 2);
  tcase_add_loop_test(tests, any_block_size_rho_and_palette_returns_within_the_step, 0, 3);
  tcase_add_loop_test(tests, large_audio_blocks_and_many_channels_return_within_the_step, 0, 4);
  tcase_add_loop_test(tests, samples_of_32_bits_do_not_overflow_at_step_1, 0, 2);
  tcase_add_loop_test(tests, setting_rho_fixes_it_at_any_effort_and_the_effort_decides_otherwise, 0,
                      3);
  tcase_add_test(tests, times_and_flags_travel_in_the_header);
  tcase_add_test(tests, bad_settings_are_named);
  return rig_init();
}
