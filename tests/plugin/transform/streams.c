/* Events, discontinuities, reconfiguration, time and latency. */
#include "signals.h"

static GstBuffer *piece_in(const char *caps, gsize first, gsize length) {
  uint64_t seed = first;
  g_autoptr(GstBuffer) audio = random_audio(&seed, caps, length);
  GstBuffer *buffer = audio_piece(caps, audio, 0, length);
  GST_BUFFER_PTS(buffer) = sample_time(first);
  GST_BUFFER_DURATION(buffer) = sample_time(first + length) - sample_time(first);
  GST_BUFFER_OFFSET(buffer) = first;
  return buffer;
}

static GstBuffer *piece(gsize first, gsize length) {
  return piece_in(MONO, first, length);
}

static GstBuffer *flagged(GstBuffer *buffer, guint flags) {
  GST_BUFFER_FLAG_SET(buffer, flags);
  return buffer;
}

/* Returns the flags in the header. */
static guint32 assert_packet(GstHarness *harness, gsize first, gsize length) {
  GstBuffer *buffer = rig_pull(harness);
  ck_assert_uint_eq(GST_BUFFER_PTS(buffer), sample_time(first));
  g_autoptr(Packet) packet = packet_take(buffer);
  ck_assert_uint_eq(packet->header.length, length);
  ck_assert_uint_eq(packet->header.pts, sample_time(first));
  return packet->header.flags;
}

static void assert_next(GstHarness *harness, GstBuffer *expected) {
  g_autoptr(GstBuffer) result = rig_pull(harness);
  assert_same_bytes(expected, result);
  ck_assert_uint_eq(GST_BUFFER_PTS(result), GST_BUFFER_PTS(expected));
  ck_assert_uint_eq(GST_BUFFER_DURATION(result), GST_BUFFER_DURATION(expected));
  gst_buffer_unref(expected);
}

START_TEST(three_samples_and_then_eos_come_back) {
  g_autoptr(GstHarness) harness = rig_new(MONO, BOTH);
  rig_push(harness, piece(0, 3));
  ck_assert_uint_eq(gst_harness_buffers_received(harness), 0);
  rig_end(harness);
  assert_next(harness, piece(0, 3));
}
END_TEST

START_TEST(new_audio_caps_drain_half_a_block_under_the_old_ones) {
  g_autoptr(GstHarness) harness = rig_new(STEREO, BOTH);
  g_autoptr(GstCaps) mono = gst_caps_from_string(MONO);
  rig_push(harness, piece_in(STEREO, 0, 32));
  ck_assert(gst_harness_push_event(harness, gst_event_new_caps(mono)));
  rig_push(harness, piece(32, 64));
  assert_next(harness, piece_in(STEREO, 0, 32));
  assert_next(harness, piece(32, 64));
  rig_assert_caps(harness, MONO);
}
END_TEST

START_TEST(resolution_format_and_medium_may_change) {
  static const char *const sequence[] = {GRAY, VIDEO_CAPS("NV12", 70, 50), VIDEO_CAPS("RGB", 5, 3)};
  uint64_t seed = 1;
  g_autoptr(GstHarness) harness = rig_new(NULL, BOTH);
  for (int i = 0; i < 2 * COUNT_OF(sequence); i++) {
    const char *caps = sequence[i % COUNT_OF(sequence)];
    gst_harness_set_src_caps_str(harness, caps);
    g_autoptr(GstBuffer) picture = random_picture(&seed, caps, 0);
    g_autoptr(GstBuffer) result = rig_pass(harness, gst_buffer_ref(picture));
    assert_same_picture(caps, picture, result);
    rig_assert_caps(harness, caps);
  }
  gst_harness_set_src_caps_str(harness, MONO);
  rig_push(harness, piece(0, 64));
  assert_next(harness, piece(0, 64));
}
END_TEST

START_TEST(a_new_block_size_drains_the_old_block) {
  g_autoptr(GstHarness) harness = rig_new(MONO, "arklt-forward");
  rig_push(harness, piece(0, 30));
  rig_set(harness, "arklt-forward", "block-width", "2");
  rig_push(harness, piece(30, 20));
  g_autoptr(Packet) old = packet_take(rig_pull(harness));
  ck_assert_uint_eq(old->header.block_width, 8);
  ck_assert_uint_eq(old->header.length, 30);
  assert_packet(harness, 30, 16);
}
END_TEST

START_TEST(a_request_to_reconfigure_does_not_cut_a_block) {
  g_autoptr(GstHarness) harness = rig_new(MONO, "arklt-forward");
  rig_push(harness, piece(0, 30));
  gst_harness_push_upstream_event(harness, gst_event_new_reconfigure());
  rig_push(harness, piece(30, 34));
  assert_packet(harness, 0, 64);
}
END_TEST

START_TEST(empty_buffers_are_passed_over) {
  g_autoptr(GstHarness) audio = rig_new(MONO, "arklt-forward");
  rig_push(audio, gst_buffer_new());
  rig_push(audio, piece(0, 30));
  rig_push(audio, gst_buffer_new());
  rig_push(audio, piece(30, 34));
  assert_packet(audio, 0, 64);
  rig_push(audio, flagged(gst_buffer_new(), GST_BUFFER_FLAG_DISCONT));
  rig_push(audio, piece(64, 64));
  ck_assert_uint_eq(assert_packet(audio, 64, 64), ARKLT_PACKET_DISCONT);
  g_autoptr(GstHarness) video = rig_new(GRAY, "arklt-forward");
  g_autoptr(GstHarness) inverse = rig_new("video/x-arklt", "arklt-inverse");
  rig_push(video, gst_buffer_new());
  rig_push(inverse, gst_buffer_new());
  ck_assert_uint_eq(gst_harness_buffers_received(video) + gst_harness_buffers_received(inverse), 0);
}
END_TEST

START_TEST(audio_dropped_for_being_late_is_a_discontinuity) {
  g_autoptr(GstHarness) harness = rig_new(MONO, "arklt-forward qos=true");
  rig_push(harness, piece(0, 10));
  gst_harness_push_upstream_event(harness,
                                  gst_event_new_qos(GST_QOS_TYPE_UNDERFLOW, 2, 0, sample_time(20)));
  rig_push(harness, piece(10, 30));
  rig_push(harness, piece(40, 64));
  assert_packet(harness, 0, 10);
  ck_assert_uint_eq(assert_packet(harness, 40, 64), ARKLT_PACKET_DISCONT);
}
END_TEST

START_TEST(a_gap_before_the_first_buffer_follows_caps_and_segment) {
  static const GstEventType order[] = {GST_EVENT_STREAM_START, GST_EVENT_CAPS, GST_EVENT_SEGMENT,
                                       GST_EVENT_GAP};
  g_autoptr(GstHarness) harness = rig_new(_i ? MONO : GRAY, BOTH);
  ck_assert(gst_harness_push_event(harness, gst_event_new_gap(0, GST_SECOND)));
  for (int i = 0; i < COUNT_OF(order); i++) {
    g_autoptr(GstEvent) event = gst_harness_try_pull_event(harness);
    ck_assert_int_eq(GST_EVENT_TYPE(event), order[i]);
  }
}
END_TEST

START_TEST(unrelated_audio_never_shares_a_block) {
  g_autoptr(GstHarness) harness = rig_new(MONO, "arklt-forward");
  rig_push(harness, piece(0, 10));
  rig_push(harness, flagged(piece(10, 20), GST_BUFFER_FLAG_DISCONT));
  ck_assert_uint_eq(assert_packet(harness, 0, 10), ARKLT_PACKET_START);
  rig_push(harness, piece(30, 50));
  ck_assert_uint_eq(assert_packet(harness, 10, 64), ARKLT_PACKET_DISCONT);
  rig_segment(harness, sample_time(80), 1);
  ck_assert_uint_eq(assert_packet(harness, 74, 6), 0);
  rig_push(harness, piece(80, 7));
  ck_assert(gst_harness_push_event(harness, gst_event_new_gap(sample_time(87), 1000)));
  ck_assert_uint_eq(assert_packet(harness, 80, 7), ARKLT_PACKET_START);
  rig_push(harness, piece(90, 5));
  rig_push(harness, piece(48000, 64));
  assert_packet(harness, 90, 5);
  assert_packet(harness, 48000, 64);
}
END_TEST

START_TEST(reverse_playback_keeps_each_buffer_whole_and_apart) {
  g_autoptr(GstHarness) harness = rig_new(MONO, BOTH);
  rig_segment(harness, 0, -1);
  for (gsize i = 3; i-- > 0;) {
    rig_push(harness, piece(100 * i, 100));
    assert_next(harness, piece(100 * i, 100));
  }
}
END_TEST

START_TEST(a_packet_is_a_gap_only_if_all_of_it_is) {
  g_autoptr(GstHarness) harness = rig_new(MONO, "arklt-forward");
  rig_push(harness, piece(0, 32));
  rig_push(harness, flagged(piece(32, 64), GST_BUFFER_FLAG_GAP));
  rig_push(harness, flagged(piece(96, 32), GST_BUFFER_FLAG_GAP));
  ck_assert(!(assert_packet(harness, 0, 64) & ARKLT_PACKET_GAP));
  ck_assert(assert_packet(harness, 64, 64) & ARKLT_PACKET_GAP);
}
END_TEST

START_TEST(audio_metas_go_with_their_first_sample) {
  g_autoptr(GstHarness) harness = rig_new(MONO, BOTH);
  GstBuffer *buffer = piece(0, 32);
  gst_buffer_add_audio_level_meta(buffer, 42, TRUE);
  rig_push(harness, buffer);
  g_autoptr(GstBuffer) first = rig_pass(harness, piece(32, 64));
  g_autoptr(GstBuffer) second = rig_pass(harness, piece(96, 32));
  ck_assert_uint_eq(gst_buffer_get_audio_level_meta(first)->level, 42);
  ck_assert_ptr_null(gst_buffer_get_audio_level_meta(second));
}
END_TEST

START_TEST(a_flush_or_a_restart_leaves_nothing_stale) {
  uint64_t seed = 2;
  g_autoptr(GstBuffer) audio = correlated_audio(&seed, 4096, 0.2);
  g_autoptr(GstHarness) fresh = rig_new(MONO, "arklt-forward");
  g_autoptr(GstBuffer) expected = rig_pass(fresh, gst_buffer_ref(audio));
  g_autoptr(GstHarness) used = rig_new(MONO, "arklt-forward");
  GstBuffer *earlier = correlated_audio(&seed, 10000, -0.9);
  GST_BUFFER_PTS(earlier) = GST_SECOND;
  gst_buffer_unref(rig_pass(used, earlier));
  if (_i == 0) {
    rig_flush(used);
  } else {
    gst_element_set_state(used->element, GST_STATE_READY);
    gst_element_set_state(used->element, GST_STATE_PLAYING);
    ck_assert(gst_harness_push_event(used, gst_event_new_stream_start("again")));
    gst_harness_set_src_caps_str(used, MONO);
    ck_assert_uint_eq(rig_count(used, "arklt-forward", "packets"), 0);
  }
  g_autoptr(GstBuffer) packet = rig_pass(used, gst_buffer_ref(audio));
  assert_same_bytes(expected, packet);
}
END_TEST

/* At 7 Hz no sample lasts a whole number of nanoseconds, and a day is quickly over. */
START_TEST(audio_timestamps_stay_exact_for_hours) {
  g_autoptr(GstHarness) harness =
      rig_new("audio/x-raw,format=S8,rate=7,channels=1,layout=interleaved", BOTH);
  guint64 out = 0;
  for (guint64 in = 0; in < (guint64)7 * 3600 * 24; in += 101) {
    GstBuffer *buffer = gst_buffer_new_wrapped(g_malloc0(101), 101);
    GST_BUFFER_OFFSET(buffer) = in;
    if (_i == 0 || in == 0)
      GST_BUFFER_PTS(buffer) = in * GST_SECOND / 7;
    g_autoptr(GstBuffer) result = rig_pass(harness, buffer);
    ck_assert_uint_eq(GST_BUFFER_OFFSET(result), out);
    ck_assert_uint_eq(GST_BUFFER_PTS(result), out * GST_SECOND / 7);
    out += gst_buffer_get_size(result);
    ck_assert_uint_eq(GST_BUFFER_PTS(result) + GST_BUFFER_DURATION(result), out * GST_SECOND / 7);
  }
}
END_TEST

START_TEST(jitter_in_timestamps_is_kept_and_cuts_no_block) {
  g_autoptr(GstHarness) harness = rig_new(MONO, "arklt-forward");
  rig_push(harness, piece(0, 40));
  rig_push(harness, piece(48, 24));
  rig_push(harness, piece(60, 64));
  assert_packet(harness, 0, 64);
  assert_packet(harness, 60, 64);
}
END_TEST

static void assert_latency(GstHarness *harness, GstClockTime min) {
  g_autoptr(GstQuery) query = gst_query_new_latency();
  GstClockTime found = 0;
  GstClockTime most = 0;
  ck_assert(gst_pad_peer_query(harness->sinkpad, query));
  gst_query_parse_latency(query, NULL, &found, &most);
  ck_assert_uint_eq(found, min);
  ck_assert_uint_eq(most, GST_CLOCK_TIME_NONE);
}

START_TEST(latency_is_one_audio_block_and_its_changes_are_announced) {
  g_autoptr(GstHarness) video = rig_new(GRAY, BOTH);
  assert_latency(video, 0);
  g_autoptr(GstHarness) audio =
      rig_new(MONO, "arklt-forward block-width=48 block-height=1 ! arklt-inverse");
  gst_harness_set_upstream_latency(audio, 5 * GST_MSECOND);
  assert_latency(audio, 6 * GST_MSECOND);
  g_autoptr(GstMessage) first = rig_message(audio, GST_MESSAGE_LATENCY);
  rig_set(audio, "arklt-forward", "block-height", "3");
  rig_push(audio, piece(0, 1));
  g_autoptr(GstMessage) second = rig_message(audio, GST_MESSAGE_LATENCY);
  ck_assert(first && second);
  assert_latency(audio, 8 * GST_MSECOND);
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_test(tests, three_samples_and_then_eos_come_back);
  tcase_add_test(tests, new_audio_caps_drain_half_a_block_under_the_old_ones);
  tcase_add_test(tests, resolution_format_and_medium_may_change);
  tcase_add_test(tests, a_new_block_size_drains_the_old_block);
  tcase_add_test(tests, a_request_to_reconfigure_does_not_cut_a_block);
  tcase_add_test(tests, empty_buffers_are_passed_over);
  tcase_add_test(tests, audio_dropped_for_being_late_is_a_discontinuity);
  tcase_add_loop_test(tests, a_gap_before_the_first_buffer_follows_caps_and_segment, 0, 2);
  tcase_add_test(tests, unrelated_audio_never_shares_a_block);
  tcase_add_test(tests, reverse_playback_keeps_each_buffer_whole_and_apart);
  tcase_add_test(tests, a_packet_is_a_gap_only_if_all_of_it_is);
  tcase_add_test(tests, audio_metas_go_with_their_first_sample);
  tcase_add_loop_test(tests, a_flush_or_a_restart_leaves_nothing_stale, 0, 2);
  tcase_add_loop_test(tests, audio_timestamps_stay_exact_for_hours, 0, 2);
  tcase_add_test(tests, jitter_in_timestamps_is_kept_and_cuts_no_block);
  tcase_add_test(tests, latency_is_one_audio_block_and_its_changes_are_announced);
  return rig_init();
}
