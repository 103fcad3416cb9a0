/* Where rho comes from: estimates, properties, controllers and palettes; and how it is reported. */
#include "signals.h"

#include <gst/controller/controller.h>
#include <math.h>

#define FIELD VIDEO_CAPS("GRAY8", 256, 192)

static const double rhos[] = {-0.5, 0.3, 0.6, 0.95};

/* Pushes a buffer, and returns the first plane of its packet. */
static arklt_packet_plane plane_of(GstHarness *harness, GstBuffer *buffer) {
  g_autoptr(Packet) packet = packet_take(rig_pass(harness, buffer));
  return packet->header.planes[0];
}

static arklt_packet_plane after_fields(GstHarness *harness, int count, double horizontal,
                                       double vertical) {
  uint64_t seed = 1;
  arklt_packet_plane plane = {0};
  for (int i = 0; i < count; i++)
    plane = plane_of(harness, correlated_picture(&seed, FIELD, horizontal, vertical));
  return plane;
}

static void assert_rho(arklt_packet_plane plane, double horizontal, double vertical,
                       double tolerance) {
  ck_assert_double_eq_tol(plane.rho_horizontal, horizontal, tolerance);
  ck_assert_double_eq_tol(plane.rho_vertical, vertical, tolerance);
}

static GstBuffer *zeros(gsize size) {
  return gst_buffer_new_wrapped(g_malloc0(size), size);
}

START_TEST(fields_are_estimated_in_each_direction_even_after_black_frames) {
  g_autoptr(GstHarness) harness = rig_new(FIELD, "arklt-forward");
  for (int i = 0; i < 100; i++)
    assert_rho(plane_of(harness, zeros(video_info(FIELD).size)), 0.95, 0.95, 1e-15);
  const double vertical = rhos[(_i + 1) % 4];
  assert_rho(after_fields(harness, 5, rhos[_i], vertical), rhos[_i], vertical, 0.02);
}
END_TEST

START_TEST(sounds_are_estimated_even_after_silence) {
  uint64_t seed = 2;
  g_autoptr(GstHarness) harness = rig_new(MONO, "arklt-forward");
  for (int i = 0; i < 100; i++)
    assert_rho(plane_of(harness, zeros(2048)), 0.95, 0.95, 1e-15);
  g_autoptr(GstBuffer) audio = correlated_audio(&seed, 96000, rhos[_i]);
  arklt_packet_plane plane = {0};
  for (gsize first = 0; first < 96000; first += 1000)
    plane = plane_of(harness, audio_piece(MONO, audio, first, 1000));
  ck_assert_double_eq_tol(plane.rho_horizontal, rhos[_i], 0.02);
  ck_assert_double_eq_tol(plane.rho_vertical, pow(rhos[_i], 8), 0.03);
}
END_TEST

START_TEST(each_plane_has_its_own_estimate) {
  uint64_t seed = 3;
  g_autoptr(GstHarness) harness = rig_new(VIDEO_CAPS("Y444", 256, 192), "arklt-forward");
  GstBuffer *picture = gst_buffer_new();
  for (int i = 0; i < 3; i++)
    picture = gst_buffer_append(picture, correlated_picture(&seed, FIELD, rhos[i], 0));
  g_autoptr(Packet) packet = packet_take(rig_pass(harness, picture));
  for (int i = 0; i < 3; i++)
    assert_rho(packet->header.planes[i], rhos[i], 0, 0.05);
}
END_TEST

START_TEST(track_follows_a_scene_cut_and_stream_does_not) {
  g_autoptr(GstHarness) track = rig_new(FIELD, "arklt-forward rho-mode=track");
  g_autoptr(GstHarness) stream = rig_new(FIELD, "arklt-forward rho-mode=stream rho=0.1");
  assert_rho(after_fields(track, 12, 0.9, 0.8), 0.9, 0.8, 0.02);
  assert_rho(after_fields(stream, 12, 0.9, 0.8), 0.9, 0.8, 0.02);
  assert_rho(after_fields(track, 2, -0.4, 0.2), -0.4, 0.2, 0.03);
  ck_assert_double_gt(after_fields(stream, 2, -0.4, 0.2).rho_horizontal, 0.3);
}
END_TEST

START_TEST(the_threshold_sets_how_often_an_estimate_redesigns) {
  g_autoptr(GstHarness) eager = rig_new(FIELD, "arklt-forward rho-mode=track redesign-threshold=0");
  g_autoptr(GstHarness) calm = rig_new(FIELD, "arklt-forward rho-mode=track redesign-threshold=.1");
  after_fields(eager, 8, 0.5, 0.5);
  after_fields(calm, 8, 0.5, 0.5);
  ck_assert_uint_eq(rig_count(eager, "arklt-forward", "redesigns"), 8);
  ck_assert_uint_eq(rig_count(calm, "arklt-forward", "redesigns"), 1);
  rig_set(calm, "arklt-forward", "rho-mode", "fixed");
  after_fields(calm, 1, 0.5, 0.5);
  rig_set(calm, "arklt-forward", "rho", "0.9501");
  assert_rho(after_fields(calm, 1, 0.5, 0.5), 0.9501, 0.9501, 1e-15);
}
END_TEST

/* Flat blocks of different levels code best with the DCT, whatever their correlation. */
START_TEST(the_rate_estimator_takes_the_dct_only_where_it_wins) {
  uint64_t seed = 4;
  const gsize size = video_info(FIELD).size;
  guint8 levels[32 * 24];
  random_bytes(&seed, levels, sizeof levels);
  guint8 *pixels = g_malloc(size);
  for (gsize i = 0; i < size; i++)
    pixels[i] = levels[i / 256 / 8 * 32 + i % 256 / 8];
  g_autoptr(GstHarness) tiles = rig_new(FIELD, "arklt-forward estimator=rate");
  assert_rho(plane_of(tiles, gst_buffer_new_wrapped(pixels, size)), 1, 1, 1e-15);
  g_autoptr(GstHarness) field = rig_new(FIELD, "arklt-forward estimator=rate rho-mode=track");
  ck_assert_double_lt(after_fields(field, 4, -0.8, 0.9).rho_horizontal, 0);
}
END_TEST

START_TEST(a_new_rho_takes_effect_at_the_next_packet_and_the_round_trip_stays_exact) {
  static const char *const changes[][2] = {
      {"rho-vertical", "0.25"}, {"rho", "-1"},        {"rho-mode", "block"},
      {"palette", "<0.5,1>"},   {"block-width", "4"}, {"rho-mode", "track"},
  };
  uint64_t seed = 5;
  g_autoptr(GstHarness) forward = rig_new(GRAY, "arklt-forward");
  g_autoptr(GstHarness) inverse = rig_new("video/x-arklt", "arklt-inverse");
  arklt_packet_plane planes[COUNT_OF(changes) + 1];
  for (int i = 0; i < COUNT_OF(planes); i++) {
    if (i > 0)
      rig_set(forward, "arklt-forward", changes[i - 1][0], changes[i - 1][1]);
    g_autoptr(GstBuffer) picture = random_picture(&seed, GRAY, 0);
    GstBuffer *buffer = rig_pass(forward, gst_buffer_ref(picture));
    g_autoptr(Packet) packet = packet_take(gst_buffer_ref(buffer));
    g_autoptr(GstBuffer) result = rig_pass(inverse, buffer);
    assert_same_bytes(picture, result);
    planes[i] = packet->header.planes[0];
  }
  assert_rho(planes[0], 0, 0, 0.2);
  assert_rho(planes[1], 0.95, 0.25, 1e-15);
  assert_rho(planes[2], -1, -1, 1e-15);
  ck_assert_uint_gt(planes[3].palette_size, 2);
  ck_assert_uint_eq(planes[4].palette_size, 2);
  ck_assert_uint_eq(planes[5].grid.block_width, 4);
  assert_rho(planes[6], 0, 0, 0.2);
}
END_TEST

START_TEST(rho_follows_a_control_source_in_stream_time) {
  uint64_t seed = 6;
  g_autoptr(GstHarness) harness = rig_new(GRAY, "arklt-forward");
  GstObject *forward = GST_OBJECT(rig_element(harness, "arklt-forward"));
  g_autoptr(GstControlSource) source = gst_interpolation_control_source_new();
  g_object_set(source, "mode", GST_INTERPOLATION_MODE_LINEAR, NULL);
  gst_timed_value_control_source_set(GST_TIMED_VALUE_CONTROL_SOURCE(source), GST_SECOND, -1);
  gst_timed_value_control_source_set(GST_TIMED_VALUE_CONTROL_SOURCE(source), 5 * GST_SECOND, 1);
  gst_object_add_control_binding(
      forward, gst_direct_control_binding_new_absolute(forward, "rho-horizontal", source));
  rig_segment(harness, 10 * GST_SECOND, 1);
  for (guint second = 0; second <= 5; second++) {
    GstBuffer *picture = random_picture(&seed, GRAY, 0);
    GST_BUFFER_PTS(picture) = (10 + second) * GST_SECOND;
    assert_rho(plane_of(harness, picture), second ? 0.5 * second - 1.5 : 0.95, 0.95, 1e-12);
  }
}
END_TEST

static double entry(const GstStructure *structure, const char *field, guint index, guint size) {
  const GValue *array = gst_structure_get_value(structure, field);
  ck_assert_uint_eq(gst_value_array_get_size(array), size);
  return g_value_get_double(gst_value_array_get_value(array, index));
}

START_TEST(each_redesign_posts_a_message_with_its_times) {
  static const struct {
    const char *field;
    guint64 value;
  } times[] = {{"timestamp", 1000}, {"stream-time", 600}, {"running-time", 300}, {"duration", 40}};
  uint64_t seed = 7;
  const char *caps = VIDEO_CAPS("I420", 16, 16);
  g_autoptr(GstHarness) harness =
      rig_new(caps, "arklt-forward rho-horizontal=0.5 rho-vertical=0.25");
  rig_segment(harness, 400, 2);
  g_autoptr(GstBuffer) picture = random_picture(&seed, caps, 0);
  GST_BUFFER_PTS(picture) = 1000;
  GST_BUFFER_DURATION(picture) = 40;
  rig_push(harness, gst_buffer_ref(picture));
  g_autoptr(GstMessage) message = rig_message(harness, GST_MESSAGE_ELEMENT);
  ck_assert(gst_message_has_name(message, "arklt-rho"));
  const GstStructure *structure = gst_message_get_structure(message);
  ck_assert_double_eq(entry(structure, "rho-horizontal", 2, 3), 0.5);
  ck_assert_double_eq(entry(structure, "rho-vertical", 0, 3), 0.25);
  for (int i = 0; i < COUNT_OF(times); i++)
    ck_assert_uint_eq(g_value_get_uint64(gst_structure_get_value(structure, times[i].field)),
                      times[i].value);

  rig_push(harness, gst_buffer_ref(picture));
  g_object_set(rig_element(harness, "arklt-forward"), "rho", 0.1, "post-messages", FALSE, NULL);
  rig_push(harness, gst_buffer_ref(picture));
  ck_assert_ptr_null(rig_message(harness, GST_MESSAGE_ELEMENT));
}
END_TEST

START_TEST(both_elements_keep_statistics) {
  uint64_t seed = 8;
  const char *factory = _i ? "arklt-inverse" : "arklt-forward";
  g_autoptr(GstHarness) harness = rig_new(GRAY, "arklt-forward rho=0.5 ! arklt-inverse");
  rig_push(harness, random_picture(&seed, GRAY, 0));
  rig_set(harness, "arklt-forward", "rho-vertical", "0.125");
  rig_push(harness, random_picture(&seed, GRAY, 0));
  rig_push(harness, random_picture(&seed, GRAY, 0));
  ck_assert_uint_eq(rig_count(harness, factory, "packets"), 3);
  ck_assert_uint_eq(rig_count(harness, factory, "redesigns"), 2);
  g_autoptr(GstStructure) stats = NULL;
  g_object_get(rig_element(harness, factory), "stats", &stats, NULL);
  ck_assert_double_eq(entry(stats, "rho-horizontal", 0, 1), 0.5);
  ck_assert_double_eq(entry(stats, "rho-vertical", 0, 1), 0.125);
  ck_assert(
      g_regex_match_simple("^(c|avx2|avx512)$", gst_structure_get_string(stats, "kernel"), 0, 0));
}
END_TEST

START_TEST(a_palette_of_the_wrong_size_is_an_error) {
  uint64_t seed = 9;
  g_autoptr(GstHarness) harness = rig_new(GRAY, "arklt-forward rho-mode=block palette=<>");
  rig_assert_refused(harness, random_picture(&seed, GRAY, 0), "palette has 0 entries");
  rig_set(harness, "arklt-forward", "palette", "<0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0>");
  rig_assert_refused(harness, random_picture(&seed, GRAY, 0), "palette has 17 entries");
}
END_TEST

START_TEST(a_palette_entry_that_is_no_rho_is_an_error) {
  static const char *const cases[][2] = {
      {"<1,1.5>", "entry 1 is 1.5,"}, {"<-2>", "entry 0 is -2,"}, {"<0,1,dct>", "entry 2 is nan,"}};
  uint64_t seed = 9;
  g_autoptr(GstHarness) harness =
      rig_new(GRAY, "arklt-forward rho-mode=block palette=%s", cases[_i][0]);
  rig_assert_refused(harness, random_picture(&seed, GRAY, 0), cases[_i][1]);
}
END_TEST

START_TEST(a_palette_takes_numbers_of_any_type_and_reads_as_doubles) {
  static const double expected[] = {1, 0.9, 0.5, -1};
  g_autoptr(GstHarness) harness =
      rig_new(GRAY, "arklt-forward palette=\"<(int)1,0.9,(float)0.5,-1>\"");
  g_auto(GValue) palette = G_VALUE_INIT;
  g_object_get_property(G_OBJECT(rig_element(harness, "arklt-forward")), "palette", &palette);
  ck_assert_uint_eq(gst_value_array_get_size(&palette), COUNT_OF(expected));
  for (guint i = 0; i < G_N_ELEMENTS(expected); i++)
    ck_assert_double_eq(g_value_get_double(gst_value_array_get_value(&palette, i)), expected[i]);
}
END_TEST

static void note_name(GString *names, GParamSpec *spec) {
  g_string_append_printf(names, "<%s>", spec->name);
}

START_TEST(every_rho_property_that_changes_is_notified) {
  static const char *const cases[][2] = {
      {"rho", "<rho-horizontal>"}, {"rho", "<rho-vertical>"}, {"rho-horizontal", "<rho>"}};
  g_autoptr(GString) names = g_string_new(NULL);
  g_autoptr(GstHarness) harness = rig_new(GRAY, "arklt-forward");
  g_signal_connect_swapped(rig_element(harness, "arklt-forward"), "notify", G_CALLBACK(note_name),
                           names);
  rig_set(harness, "arklt-forward", cases[_i][0], "0.5");
  ck_assert(g_strrstr(names->str, cases[_i][1]));
}
END_TEST

static GBytes *map_of(const char *format, const char *properties) {
  uint64_t seed = 10;
  g_autoptr(GstHarness) harness = rig_new(
      MONO, "audioconvert dithering=none ! audio/x-raw,format=%s ! arklt-forward rho-mode=block %s",
      format, properties);
  g_autoptr(Packet) packet = packet_take(rig_pass(harness, correlated_audio(&seed, 16384, 0.8)));
  return g_bytes_new(packet->data + packet->header.planes[0].map_position, 256);
}

START_TEST(the_default_target_step_counts_deep_audio_as_16_bit) {
  static const char *const cases[][3] = {
      {"S16LE", "target-step=8", "target-step=4000"},
      {"S24LE", "target-step=2048", "target-step=1e6"},
      {"F32LE", "target-step=0.000244140625", "target-step=8"},
  };
  g_autoptr(GBytes) unset = map_of(cases[_i][0], "");
  g_autoptr(GBytes) same = map_of(cases[_i][0], cases[_i][1]);
  g_autoptr(GBytes) coarse = map_of(cases[_i][0], cases[_i][2]);
  ck_assert(g_bytes_equal(unset, same));
  ck_assert(!g_bytes_equal(unset, coarse));
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_loop_test(tests, fields_are_estimated_in_each_direction_even_after_black_frames, 0, 4);
  tcase_add_loop_test(tests, sounds_are_estimated_even_after_silence, 0, 4);
  tcase_add_test(tests, each_plane_has_its_own_estimate);
  tcase_add_test(tests, track_follows_a_scene_cut_and_stream_does_not);
  tcase_add_test(tests, the_threshold_sets_how_often_an_estimate_redesigns);
  tcase_add_test(tests, the_rate_estimator_takes_the_dct_only_where_it_wins);
  tcase_add_test(tests, a_new_rho_takes_effect_at_the_next_packet_and_the_round_trip_stays_exact);
  tcase_add_test(tests, rho_follows_a_control_source_in_stream_time);
  tcase_add_test(tests, each_redesign_posts_a_message_with_its_times);
  tcase_add_loop_test(tests, both_elements_keep_statistics, 0, 2);
  tcase_add_test(tests, a_palette_of_the_wrong_size_is_an_error);
  tcase_add_loop_test(tests, a_palette_entry_that_is_no_rho_is_an_error, 0, 3);
  tcase_add_test(tests, a_palette_takes_numbers_of_any_type_and_reads_as_doubles);
  tcase_add_loop_test(tests, every_rho_property_that_changes_is_notified, 0, 3);
  tcase_add_loop_test(tests, the_default_target_step_counts_deep_audio_as_16_bit, 0, 3);
  return rig_init();
}
