/* Audio formats, channels and block sizes through both elements. */
#include "signals.h"

#include <math.h>

static void assert_round_trip(const char *caps, const char *properties, gsize length, gsize cut) {
  uint64_t seed = 1;
  g_autoptr(GstHarness) harness = rig_new(caps, "arklt-forward %s ! arklt-inverse", properties);
  g_autoptr(GstBuffer) audio = random_audio(&seed, caps, length);
  for (gsize first = 0; first < length; first += cut)
    rig_push(harness, audio_piece(caps, audio, first, MIN(cut, length - first)));
  rig_end(harness);
  g_autoptr(GstBuffer) result = pull_audio(harness, caps);
  assert_same_audio(caps, audio, result);
  rig_assert_caps(harness, caps);
}

START_TEST(every_format_returns_exactly_in_both_layouts) {
  g_auto(GStrv) formats = supported_formats("audio/x-raw");
  ck_assert_uint_eq(g_strv_length(formats), 22);
  for (GStrv format = formats; *format; format++) {
    g_autofree char *caps = audio_caps(*format, 3, _i);
    assert_round_trip(caps, "", 500, 99);
  }
}
END_TEST

START_TEST(up_to_64_channels_keep_their_positions) {
  g_autofree char *many = audio_caps("S16LE", 64, _i);
  assert_round_trip(many, "", 200, 77);
  assert_round_trip(AUDIO_CAPS("S32BE", 6) ",channel-mask=(bitmask)0x60f", "", 200, 77);
}
END_TEST

START_TEST(large_blocks_return_exactly) {
  static const struct {
    const char *caps;
    guint width, height;
  } cases[] = {
      {STEREO, 4096, 1},
      {AUDIO_CAPS("S32LE", 1), 4099, 1},
      {AUDIO_CAPS("F32LE", 1), 4096, 1},
      {AUDIO_CAPS("F32LE", 1), 64, 64},
      {AUDIO_CAPS("S24LE", 2), 1000, 4},
      {MONO, 65536, 1},
  };
  g_autofree char *properties =
      g_strdup_printf("block-width=%u block-height=%u rho=0.9", cases[_i].width, cases[_i].height);
  assert_round_trip(cases[_i].caps, properties, 70000, 3000);
}
END_TEST

START_TEST(large_blocks_follow_a_changing_rho) {
  uint64_t seed = 2;
  const gsize block = 4096;
  g_autoptr(GstHarness) harness =
      rig_new(STEREO, "arklt-forward block-width=4096 block-height=1 ! arklt-inverse");
  g_autoptr(GstBuffer) audio = random_audio(&seed, STEREO, 5 * block);
  for (guint i = 0; i < 5; i++) {
    g_object_set(rig_element(harness, "arklt-forward"), "rho", 1 - 0.5 * i, NULL);
    rig_push(harness, audio_piece(STEREO, audio, i * block, block));
  }
  g_autoptr(GstBuffer) result = pull_audio(harness, STEREO);
  assert_same_bytes(audio, result);
  ck_assert_uint_eq(rig_count(harness, "arklt-inverse", "redesigns"), 5);
}
END_TEST

START_TEST(a_choice_for_each_block_returns_exactly) {
  assert_round_trip(STEREO, "rho-mode=block", 3000, 700);
  assert_round_trip(AUDIO_CAPS("S32LE", 1), "rho-mode=block block-width=256 block-height=1", 3000,
                    700);
}
END_TEST

START_TEST(a_huge_buffer_becomes_several_packets) {
  g_autofree char *caps = audio_caps("S8", 64, TRUE);
  g_autoptr(GstHarness) harness = rig_new(caps, "arklt-forward rho=0.9");
  const gsize size = (gsize)64 * 66000;
  rig_push(harness, gst_buffer_new_wrapped(g_malloc0(size), size));
  g_autoptr(Packet) first = packet_take(rig_pull(harness));
  g_autoptr(Packet) second = packet_take(rig_pull(harness));
  ck_assert_uint_eq(first->header.length, 65536);
  ck_assert_uint_eq(second->header.length, 448);
}
END_TEST

START_TEST(a_nan_or_infinity_spoils_only_its_block_and_not_the_estimate) {
  const char *caps = AUDIO_CAPS(GST_AUDIO_NE(F32), 1);
  enum {
    LENGTH = 32768
  };
  uint64_t seed = 3;
  g_autofree double *field = g_new(double, LENGTH);
  g_autofree float *samples = g_new(float, LENGTH);
  random_field(&seed, LENGTH, 1, 0.6, 0, field);
  for (gsize i = 0; i < LENGTH; i++)
    samples[i] = (float)field[i] / 5;
  samples[70] = NAN;
  samples[200] = INFINITY;
  g_autoptr(GstHarness) forward =
      rig_new(caps, "arklt-forward centering=%s", _i == 0 ? "auto" : "mean");
  g_autoptr(GstHarness) inverse = rig_new("audio/x-arklt", "arklt-inverse");
  GstBuffer *buffer = rig_pass(forward, gst_buffer_new_memdup(samples, LENGTH * sizeof *samples));
  g_autoptr(Packet) packet = packet_take(gst_buffer_ref(buffer));
  ck_assert_double_eq_tol(packet->header.planes[0].rho_horizontal, 0.6, 0.02);
  g_autoptr(GstBuffer) result = rig_pass(inverse, buffer);
  gst_buffer_extract(result, 0, samples, LENGTH * sizeof *samples);
  for (gsize i = 0; i < LENGTH; i++)
    if (i / 64 != 1 && i / 64 != 3 && !(fabs(samples[i] - field[i] / 5) < 1e-6))
      ck_abort_msg("sample %zu is %g", i, samples[i]);
}
END_TEST

START_TEST(bad_buffers_and_block_sizes_are_errors) {
  g_autoptr(GstHarness) harness = rig_new(STEREO, "arklt-forward");
  rig_assert_refused(harness, gst_buffer_new_allocate(NULL, 6, NULL),
                     "6 bytes does not hold whole samples of 2 S16");
  rig_set(harness, "arklt-forward", "block-width", "65536");
  rig_set(harness, "arklt-forward", "block-height", "17");
  rig_assert_refused(harness, gst_buffer_new_allocate(NULL, 4, NULL),
                     "block-width 65536 times block-height 17 is above 1048576");
  rig_set(harness, "arklt-forward", "block-width", "1024");
  rig_set(harness, "arklt-forward", "block-height", "1");
  rig_set(harness, "arklt-forward", "form", "dense");
  rig_assert_refused(harness, gst_buffer_new_wrapped(g_malloc0(4096), 4096),
                     "form dense cannot run on 1024x1 blocks");
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_loop_test(tests, every_format_returns_exactly_in_both_layouts, 0, 2);
  tcase_add_loop_test(tests, up_to_64_channels_keep_their_positions, 0, 2);
  tcase_add_loop_test(tests, large_blocks_return_exactly, 0, 6);
  tcase_add_test(tests, large_blocks_follow_a_changing_rho);
  tcase_add_test(tests, a_choice_for_each_block_returns_exactly);
  tcase_add_test(tests, a_huge_buffer_becomes_several_packets);
  tcase_add_loop_test(tests, a_nan_or_infinity_spoils_only_its_block_and_not_the_estimate, 0, 2);
  tcase_add_test(tests, bad_buffers_and_block_sizes_are_errors);
  return rig_init();
}
