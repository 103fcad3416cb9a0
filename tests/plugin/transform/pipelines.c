/* The elements among GStreamer's own: negotiation, seeking, live sources, transport and leaks. */
#include "recording.h"
#include "signals.h"

#include <gst/base/gstbasesink.h>
#include <string.h>

#define SNOW "videotestsrc num-buffers=3 pattern=snow ! "
#define NOISE "audiotestsrc num-buffers=7 samplesperbuffer=441 wave=white-noise ! "
#define FORWARD " arklt-forward name=forward ! "
#define SINK " fakesink name=sink"

START_TEST(converters_and_transports_negotiate_through_both_elements) {
  static const char *const cases[][2] = {
      {SNOW "video/x-raw,format=I420 ! videoconvert !" FORWARD
            "arklt-inverse ! video/x-raw,format=BGR !" SINK,
       "BGR"},
      {SNOW "video/x-raw,format=v210 ! videoconvert !" FORWARD "arklt-inverse !" SINK, "video"},
      {SNOW FORWARD "queue ! arklt-inverse ! video/x-raw,width=50,height=30 !" SINK, "(int)50"},
      {SNOW FORWARD "gdppay ! gdpdepay ! arklt-inverse !" SINK, "video"},
      {SNOW FORWARD "decodebin ! videoconvert !" SINK, "video"},
      {NOISE "audio/x-raw,format=S16LE ! audioconvert !" FORWARD
             "arklt-inverse ! audio/x-raw,format=S24BE,channels=2 !" SINK,
       "S24BE"},
      {NOISE FORWARD "gdppay ! gdpdepay ! arklt-inverse !" SINK, "audio"},
      {NOISE FORWARD "decodebin3 ! audioconvert !" SINK, "audio"},
  };
  GstElement *pipeline = pipeline_new(cases[_i][0]);
  g_autoptr(GPtrArray) before = pipeline_record(pipeline, "forward", "sink");
  g_autoptr(GPtrArray) after = pipeline_record(pipeline, "sink", "sink");
  ck_assert(pipeline_play(pipeline));
  g_autofree char *caps = pipeline_caps(pipeline, "forward");
  ck_assert_ptr_nonnull(strstr(caps, cases[_i][1]));
  assert_same_recording(caps, before, after);
  pipeline_free(pipeline);
}
END_TEST

static void seek(GstElement *pipeline, double rate) {
  gst_element_set_state(pipeline, GST_STATE_PAUSED);
  ck_assert_int_eq(gst_element_get_state(pipeline, NULL, NULL, 60 * GST_SECOND),
                   GST_STATE_CHANGE_SUCCESS);
  ck_assert(gst_element_seek(pipeline, rate, GST_FORMAT_TIME,
                             GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_ACCURATE, GST_SEEK_TYPE_SET,
                             GST_SECOND, GST_SEEK_TYPE_SET, 1200 * GST_MSECOND));
}

static void drop_before_seek(GPtrArray *buffers) {
  while (buffers->len && GST_BUFFER_PTS(buffers->pdata[0]) < GST_SECOND)
    g_ptr_array_remove_index(buffers, 0);
}

START_TEST(a_seek_plays_exactly_its_range_in_either_direction) {
  GstElement *pipeline = pipeline_new("audiotestsrc samplesperbuffer=1000 ! " MONO " !" FORWARD
                                      "arklt-inverse !" SINK);
  g_autoptr(GPtrArray) before = pipeline_record(pipeline, "forward", "sink");
  g_autoptr(GPtrArray) after = pipeline_record(pipeline, "sink", "sink");
  seek(pipeline, _i ? -1 : 1);
  ck_assert(pipeline_play(pipeline));
  drop_before_seek(before);
  drop_before_seek(after);
  assert_same_recording(MONO, before, after);
  pipeline_free(pipeline);
}
END_TEST

START_TEST(a_live_source_plays_into_a_synchronised_sink_without_drops) {
  GstElement *pipeline = pipeline_new(
      "audiotestsrc is-live=true num-buffers=16 samplesperbuffer=512 ! audio/x-raw,rate=8000 ! "
      "arklt-forward block-width=64 block-height=64 ! arklt-inverse ! queue !" SINK
      " sync=true max-lateness=0 processing-deadline=0");
  ck_assert(pipeline_play(pipeline));
  g_autoptr(GstElement) sink = gst_bin_get_by_name(GST_BIN(pipeline), "sink");
  g_autoptr(GstStructure) stats = NULL;
  g_object_get(sink, "stats", &stats, NULL);
  ck_assert_uint_eq(g_value_get_uint64(gst_structure_get_value(stats, "rendered")), 2);
  ck_assert_uint_eq(g_value_get_uint64(gst_structure_get_value(stats, "dropped")), 0);
  ck_assert_uint_eq(gst_base_sink_get_latency(GST_BASE_SINK(sink)), (64 + 512) * GST_MSECOND);
  pipeline_free(pipeline);
}
END_TEST

START_TEST(nothing_downstream_may_pull_through_the_elements) {
  GstElement *pipeline = pipeline_new("audiotestsrc can-activate-pull=true !" FORWARD SINK);
  g_autoptr(GstElement) forward = gst_bin_get_by_name(GST_BIN(pipeline), "forward");
  g_autoptr(GstPad) pad = gst_element_get_static_pad(forward, "src");
  g_autoptr(GstQuery) query = gst_query_new_scheduling();
  ck_assert(gst_pad_query(pad, query));
  ck_assert(!gst_query_has_scheduling_mode(query, GST_PAD_MODE_PULL));
  pipeline_free(pipeline);
}
END_TEST

START_TEST(the_leak_tracer_finds_nothing) {
  g_auto(GStrv) command = g_strsplit(
      "timeout 60 gst-launch-1.0 --no-fault -q " SNOW "arklt-forward n-threads=2 rho-mode=track ! "
      "arklt-inverse n-threads=2 ! fakesink " NOISE "arklt-forward rho-mode=block ! "
      "arklt-inverse rho-vertical=0 ! fakesink",
      " ", 0);
  g_setenv("GST_TRACERS", "leaks", TRUE);
  g_setenv("GST_DEBUG", "GST_TRACER:7", TRUE);
  g_autofree char *log = NULL;
  gint status = 1;
  ck_assert(g_spawn_sync(NULL, command, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, NULL, &log, &status,
                         NULL));
  ck_assert_int_eq(status, 0);
  ck_assert_msg(strstr(log, "object-alive.class"), "the tracer did not run");
  ck_assert_ptr_null(strstr(log, "object-alive, type-name=(string)G"));
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_loop_test(tests, converters_and_transports_negotiate_through_both_elements, 0, 8);
  tcase_add_loop_test(tests, a_seek_plays_exactly_its_range_in_either_direction, 0, 2);
  tcase_add_test(tests, a_live_source_plays_into_a_synchronised_sink_without_drops);
  tcase_add_test(tests, nothing_downstream_may_pull_through_the_elements);
  tcase_add_test(tests, the_leak_tracer_finds_nothing);
  return rig_init();
}
