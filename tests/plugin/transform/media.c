/* Round trips of the real pictures, video and audio in ARKLT_TEST_MEDIA. */
#include "recording.h"

static const struct {
  const char *folder, *converter;
} kinds[] = {
    {"photo", "videoconvert"}, {"video", "videoconvert"}, {"y4m", "videoconvert"},
    {"audio", "audioconvert"}, {"wav", "audioconvert"},
};

static GstElement *decoding(const char *path, const char *converter, const char *elements) {
  g_autofree char *description = g_strdup_printf(
      "filesrc name=file ! decodebin ! %s ! %s ! fakesink name=sink", converter, elements);
  GstElement *pipeline = pipeline_new(description);
  g_autoptr(GstElement) file = gst_bin_get_by_name(GST_BIN(pipeline), "file");
  g_object_set(file, "location", path, NULL);
  return pipeline;
}

/* FALSE if GStreamer cannot decode the file even without the elements. */
static gboolean round_trip(const char *path, const char *converter) {
  GstElement *pipeline = decoding(path, converter, "arklt-forward name=forward ! arklt-inverse");
  g_autoptr(GPtrArray) before = pipeline_record(pipeline, "forward", "sink");
  g_autoptr(GPtrArray) after = pipeline_record(pipeline, "sink", "sink");
  const gboolean played = pipeline_play(pipeline) && before->len > 0;
  if (played) {
    g_autofree char *caps = pipeline_caps(pipeline, "forward");
    g_autofree char *result = pipeline_caps(pipeline, "sink");
    ck_assert_str_eq(caps, result);
    assert_same_recording(caps, before, after);
  } else {
    GstElement *plain = decoding(path, converter, "identity");
    g_autoptr(GPtrArray) decoded = pipeline_record(plain, "sink", "sink");
    ck_assert_msg(!pipeline_play(plain) || decoded->len == 0, "%s fails in the elements", path);
    pipeline_free(plain);
  }
  pipeline_free(pipeline);
  return played;
}

START_TEST(every_file_that_gstreamer_decodes_returns_exactly) {
  g_autofree char *folder = g_build_filename(g_getenv("ARKLT_TEST_MEDIA"), kinds[_i].folder, NULL);
  g_autoptr(GDir) files = g_dir_open(folder, 0, NULL);
  ck_assert_ptr_nonnull(files);
  int played = 0;
  for (const char *name = g_dir_read_name(files); name; name = g_dir_read_name(files)) {
    g_autofree char *path = g_build_filename(folder, name, NULL);
    played += round_trip(path, kinds[_i].converter);
  }
  ck_assert_int_gt(played, 0);
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_loop_test(tests, every_file_that_gstreamer_decodes_returns_exactly, 0, COUNT_OF(kinds));
  const char *media = g_getenv("ARKLT_TEST_MEDIA");
  return media && *media ? rig_init() : "ARKLT_TEST_MEDIA is not set";
}
