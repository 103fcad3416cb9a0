/* arklt-inverse on its own: packets after a transport that keeps only bytes, bad ones, overrides.
 */
#include "signals.h"

#include "support/reference.h"

#include <math.h>
#include <stdlib.h>

static Packet *packet_of(const char *caps, const char *properties, GstBuffer *samples) {
  g_autoptr(GstHarness) harness = rig_new(caps, "arklt-forward %s", properties);
  return packet_take(rig_pass(harness, gst_buffer_ref(samples)));
}

/* The bytes alone, `skew` bytes past an aligned address. */
static GstBuffer *bytes_of(const Packet *packet, gsize skew) {
  const GstAllocationParams params = {.align = 63, .prefix = skew};
  GstBuffer *buffer = gst_buffer_new_allocate(NULL, packet->header.size, (gpointer)&params);
  gst_buffer_fill(buffer, 0, packet->data, packet->header.size);
  return buffer;
}

START_TEST(bare_caps_are_enough_and_the_packets_renegotiate) {
  static const char *const sequence[] = {
      VIDEO_CAPS("I420", 20, 12) ",colorimetry=bt709,note=\"a\\ \\[b\\]\",multiview-mode=mono,"
                                 "multiview-flags=(GstVideoMultiviewFlagsSet)0:ffffffff",
      GRAY, GRAY ",pixel-aspect-ratio=2/1"};
  uint64_t seed = 1;
  g_type_ensure(GST_TYPE_VIDEO_MULTIVIEW_FLAGSET);
  g_autoptr(GstHarness) harness =
      rig_new(_i ? "video/x-arklt,format=RGB,width=1,height=1,framerate=1/1" : "video/x-arklt",
              "arklt-inverse");
  for (int i = 0; i < COUNT_OF(sequence); i++) {
    g_autoptr(GstBuffer) picture = random_picture(&seed, sequence[i], 0);
    g_autoptr(Packet) packet = packet_of(sequence[i], "", picture);
    for (gsize skew = 0; skew < 3; skew++) {
      g_autoptr(GstBuffer) result = rig_pass(harness, bytes_of(packet, skew));
      assert_same_picture(sequence[i], picture, result);
      rig_assert_caps(harness, sequence[i]);
      gst_harness_push_upstream_event(harness, gst_event_new_reconfigure());
    }
  }
}
END_TEST

START_TEST(a_format_that_downstream_refuses_is_not_negotiated_until_it_agrees) {
  uint64_t seed = 1;
  g_autoptr(GstBuffer) picture = random_picture(&seed, GRAY, 0);
  g_autoptr(Packet) packet = packet_of(GRAY, "", picture);
  g_autoptr(GstHarness) harness = rig_new("video/x-arklt", "arklt-inverse");
  if (_i) {
    g_autoptr(GstBuffer) other = random_picture(&seed, VIDEO_CAPS("RGB", 4, 4), 0);
    g_autoptr(Packet) first = packet_of(VIDEO_CAPS("RGB", 4, 4), "", other);
    gst_buffer_unref(rig_pass(harness, bytes_of(first, 0)));
  }
  gst_harness_set_sink_caps_str(harness, "video/x-raw,format=RGB");
  for (int attempt = 0; attempt < 2; attempt++)
    ck_assert_int_eq(gst_harness_push(harness, bytes_of(packet, 0)), GST_FLOW_NOT_NEGOTIATED);
  gst_harness_set_sink_caps_str(harness, "video/x-raw");
  g_autoptr(GstBuffer) result = rig_pass(harness, bytes_of(packet, 0));
  assert_same_picture(GRAY, picture, result);
  rig_assert_caps(harness, GRAY);
}
END_TEST

START_TEST(events_wait_for_the_first_packets_caps_and_bytes_become_time) {
  static const GstEventType order[] = {GST_EVENT_STREAM_START, GST_EVENT_CAPS, GST_EVENT_SEGMENT,
                                       GST_EVENT_TAG};
  uint64_t seed = 2;
  g_autoptr(GstBuffer) audio = random_audio(&seed, MONO, 64);
  g_autoptr(Packet) packet = packet_of(MONO, "", audio);
  g_autoptr(GstHarness) harness = rig_new("audio/x-arklt", "arklt-inverse");
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_BYTES);
  ck_assert(gst_harness_push_event(harness, gst_event_new_segment(&segment)));
  ck_assert(gst_harness_push_event(harness, gst_event_new_tag(gst_tag_list_new_empty())));
  rig_push(harness, bytes_of(packet, 0));
  for (int i = 0; i < COUNT_OF(order); i++) {
    g_autoptr(GstEvent) event = gst_harness_try_pull_event(harness);
    ck_assert_int_eq(GST_EVENT_TYPE(event), order[i]);
    if (order[i] == GST_EVENT_SEGMENT)
      gst_event_copy_segment(event, &segment);
  }
  ck_assert_int_eq(segment.format, GST_FORMAT_TIME);
}
END_TEST

START_TEST(lost_times_and_flags_are_restored_and_new_times_are_kept) {
  uint64_t seed = 3;
  const guint flags =
      GST_VIDEO_BUFFER_FLAG_INTERLACED | GST_VIDEO_BUFFER_FLAG_TFF | (guint)GST_BUFFER_FLAG_DISCONT;
  g_autoptr(GstBuffer) picture = random_picture(&seed, GRAY, 0);
  GST_BUFFER_PTS(picture) = 123;
  GST_BUFFER_DURATION(picture) = 45;
  GST_BUFFER_FLAG_SET(picture, flags);
  g_autoptr(Packet) packet = packet_of(GRAY, "", picture);
  g_autoptr(GstHarness) harness = rig_new("video/x-arklt", "arklt-inverse");
  g_autoptr(GstBuffer) restored = rig_pass(harness, bytes_of(packet, 0));
  ck_assert_uint_eq(GST_BUFFER_PTS(restored), 123);
  ck_assert_uint_eq(GST_BUFFER_DURATION(restored), 45);
  ck_assert_uint_eq(GST_BUFFER_FLAGS(restored), flags);
  GstBuffer *retimed = bytes_of(packet, 0);
  GST_BUFFER_PTS(retimed) = 900;
  GST_BUFFER_DURATION(retimed) = 9;
  g_autoptr(GstBuffer) kept = rig_pass(harness, retimed);
  ck_assert_uint_eq(GST_BUFFER_PTS(kept), 900);
  ck_assert_uint_eq(GST_BUFFER_DURATION(kept), 9);
}
END_TEST

START_TEST(audio_is_clipped_to_the_segment) {
  uint64_t seed = 9;
  g_autofree char *caps = audio_caps("S16LE", 2, _i);
  g_autoptr(GstBuffer) audio = random_audio(&seed, caps, 128);
  g_autoptr(GstHarness) harness = rig_new(caps, BOTH);
  rig_segment(harness, GST_MSECOND, 1);
  rig_push(harness, audio_piece(caps, audio, 0, 128));
  g_autoptr(GstBuffer) result = pull_audio(harness, caps);
  g_autoptr(GstBuffer) expected = audio_piece(STEREO, audio, 48, 80);
  assert_same_bytes(expected, result);
}
END_TEST

static GstBuffer *with_caps(const Packet *packet, const char *caps) {
  arklt_packet header = packet->header;
  header.caps = caps;
  ck_assert_int_eq(arklt_packet_layout(&header, NULL), ARKLT_OK);
  guint8 *data = g_malloc0(header.size);
  ck_assert_int_eq(arklt_packet_write(&header, data, header.size, NULL), ARKLT_OK);
  return gst_buffer_new_wrapped(data, header.size);
}

START_TEST(caps_that_lie_or_make_no_sense_are_errors) {
  g_autofree char *brackets = g_strnfill(60000, '<');
  g_autofree char *nested = g_strconcat(GRAY ",a=", brackets, NULL);
  const char *const cases[][2] = {
      {VIDEO_CAPS("GRAY8", 16384, 16384), "plane 0 of a packet (32x16"},
      {VIDEO_CAPS("GRAY16_LE", 32, 16), "depth 8) does not fit its caps"},
      {VIDEO_CAPS("Y444", 32, 16), "1 video planes does not fit"},
      {MONO, "1 video planes does not fit"},
      {VIDEO_CAPS("GRAY8", 100000, 16), "not supported"},
      {VIDEO_CAPS("v210", 32, 16), "not supported"},
      {"video/x-raw", "are not valid"},
      {"audio/x-raw,format=S16LE", "are not valid"},
      {"video/x-raw,format=GRAY8,width=[9,1]", "not supported"},
      {GRAY ",a=(GInterface)1", "not supported"},
      {GRAY ";" MONO, "not supported"},
      {"ANY", "not supported"},
      {"", "not supported"},
      {"\xff,=", "not supported"},
      {nested, "not supported"},
  };
  uint64_t seed = 4;
  g_autoptr(GstBuffer) picture = random_picture(&seed, GRAY, 0);
  g_autoptr(Packet) packet = packet_of(GRAY, "", picture);
  g_autoptr(GstHarness) harness = rig_new("video/x-arklt", "arklt-inverse");
  for (int i = 0; i < COUNT_OF(cases); i++)
    rig_assert_refused(harness, with_caps(packet, cases[i][0]), cases[i][1]);
  rig_push(harness, bytes_of(packet, 0));
  packet->header.planes[0].width = 33;
  rig_assert_refused(harness, with_caps(packet, packet->header.caps), "(33x16");
}
END_TEST

START_TEST(buffers_that_are_not_one_packet_are_errors) {
  uint64_t seed = 5;
  g_autoptr(GstBuffer) picture = random_picture(&seed, GRAY, 0);
  g_autoptr(Packet) packet = packet_of(GRAY, "", picture);
  g_autoptr(GstHarness) harness = rig_new("video/x-arklt", "arklt-inverse");
  rig_assert_refused(harness, gst_buffer_ref(picture), "magic");
  rig_assert_refused(harness, gst_buffer_new_memdup(packet->data, 1000), "1000");
  rig_assert_refused(harness, gst_buffer_append(bytes_of(packet, 0), bytes_of(packet, 0)),
                     "bytes holds a packet of");
  g_autoptr(GstHarness) without_caps = rig_new(NULL, "arklt-inverse");
  rig_segment(without_caps, 0, 1);
  rig_assert_refused(without_caps, bytes_of(packet, 0), "no caps (a byte stream needs arklt-parse");
}
END_TEST

START_TEST(any_payload_bits_are_safe) {
  uint64_t seed = 6;
  const char *caps = _i ? AUDIO_CAPS("S24LE", 2) : VIDEO_CAPS("NV12", 20, 12);
  g_autoptr(GstBuffer) samples =
      _i ? random_audio(&seed, caps, 640) : random_picture(&seed, caps, 0);
  g_autoptr(Packet) packet = packet_of(caps, "", samples);
  const arklt_packet *header = &packet->header;
  random_bytes(&seed, packet->data + header->header_size, header->size - header->header_size);
  g_autoptr(GstHarness) harness = rig_new(_i ? "audio/x-arklt" : "video/x-arklt", "arklt-inverse");
  g_autoptr(GstBuffer) result = rig_pass(harness, bytes_of(packet, 0));
  ck_assert_uint_eq(gst_buffer_get_size(result), gst_buffer_get_size(samples));
}
END_TEST

START_TEST(a_rho_that_is_set_overrides_the_streams) {
  static const struct {
    const char *forward, *inverse;
    double horizontal, vertical;
  } cases[] = {
      {"rho=0.9", "rho=0.2", 0.2, 0.2},
      {"rho=0.9", "rho-vertical=0.95", 0.9, 0.95},
      {"rho-mode=block", "rho=0.2", 0.2, 0.2},
      {"rho-mode=block palette=<0.7>", "rho-horizontal=0", 0, 0.7},
      {"rho-mode=block palette=<0.7>", "rho-vertical=0", 0.7, 0},
  };
  uint64_t seed = 7;
  const char *caps = VIDEO_CAPS("GRAY8", 8, 8);
  g_autoptr(GstBuffer) picture = random_picture(&seed, caps, 0);
  g_autoptr(Packet) packet = packet_of(caps, cases[_i].forward, picture);
  g_autoptr(GstHarness) harness = rig_new("video/x-arklt", "arklt-inverse %s", cases[_i].inverse);
  g_autoptr(GstBuffer) input = bytes_of(packet, 0);
  g_autoptr(GstBuffer) result = rig_pass(harness, gst_buffer_ref(input));
  ck_assert_int_eq(gst_buffer_memcmp(input, 0, packet->data, packet->header.size), 0);

  double coefficients[64];
  double expected[64];
  for (size_t i = 0; i < 64; i++)
    coefficients[i] = packet_coefficient(packet, 0, i);
  double *horizontal = reference_matrix(8, cases[_i].horizontal);
  double *vertical = reference_matrix(8, cases[_i].vertical);
  reference_inverse(horizontal, 8, vertical, 8, coefficients, expected);
  free(horizontal);
  free(vertical);
  g_autofree double *samples = picture_samples(caps, result, 0);
  for (size_t i = 0; i < 64; i++)
    ck_assert_double_eq_tol(
        samples[i], fmin(fmax(expected[i] + packet->header.planes[0].offset, 0), 255), 0.501);
}
END_TEST

START_TEST(a_full_palette_cannot_be_overridden_in_one_direction) {
  uint64_t seed = 8;
  g_autoptr(GstHarness) harness =
      rig_new(GRAY, "arklt-forward rho-mode=block palette=<0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,1> ! "
                    "arklt-inverse rho-vertical=0");
  rig_assert_refused(harness, random_picture(&seed, GRAY, 0), "a palette of 16 entries");
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_loop_test(tests, bare_caps_are_enough_and_the_packets_renegotiate, 0, 2);
  tcase_add_loop_test(tests, a_format_that_downstream_refuses_is_not_negotiated_until_it_agrees, 0,
                      2);
  tcase_add_test(tests, events_wait_for_the_first_packets_caps_and_bytes_become_time);
  tcase_add_test(tests, lost_times_and_flags_are_restored_and_new_times_are_kept);
  tcase_add_loop_test(tests, audio_is_clipped_to_the_segment, 0, 2);
  tcase_add_test(tests, caps_that_lie_or_make_no_sense_are_errors);
  tcase_add_test(tests, buffers_that_are_not_one_packet_are_errors);
  tcase_add_loop_test(tests, any_payload_bits_are_safe, 0, 2);
  tcase_add_loop_test(tests, a_rho_that_is_set_overrides_the_streams, 0, 5);
  tcase_add_test(tests, a_full_palette_cannot_be_overridden_in_one_direction);
  return rig_init();
}
