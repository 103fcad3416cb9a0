/* Whole pipelines, with a record of the buffers that pass a pad. */
#include "recording.h"

#include "signals.h"

GstElement *pipeline_new(const char *description) {
  g_autoptr(GError) error = NULL;
  GstElement *pipeline = gst_parse_launch(description, &error);
  ck_assert_msg(!error, "%s: %s", description, error ? error->message : "");
  return gst_object_ref_sink(pipeline);
}

gboolean pipeline_play(GstElement *pipeline) {
  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  for (;;) {
    g_autoptr(GstMessage) message =
        gst_bus_timed_pop_filtered(GST_ELEMENT_BUS(pipeline), 60 * GST_SECOND,
                                   GST_MESSAGE_EOS | GST_MESSAGE_ERROR | GST_MESSAGE_LATENCY);
    ck_assert_ptr_nonnull(message);
    if (GST_MESSAGE_TYPE(message) != GST_MESSAGE_LATENCY)
      return GST_MESSAGE_TYPE(message) == GST_MESSAGE_EOS;
    gst_bin_recalculate_latency(GST_BIN(pipeline));
  }
}

void pipeline_free(GstElement *pipeline) {
  gst_element_set_state(pipeline, GST_STATE_NULL);
  gst_object_unref(pipeline);
}

static GstPad *find_pad(GstElement *pipeline, const char *element, const char *pad) {
  g_autoptr(GstElement) owner = gst_bin_get_by_name(GST_BIN(pipeline), element);
  return gst_element_get_static_pad(owner, pad);
}

static GstPadProbeReturn keep(GstPad *pad G_GNUC_UNUSED, GstPadProbeInfo *probe, gpointer buffers) {
  g_ptr_array_add(buffers, gst_buffer_copy_deep(GST_PAD_PROBE_INFO_BUFFER(probe)));
  return GST_PAD_PROBE_OK;
}

GPtrArray *pipeline_record(GstElement *pipeline, const char *element, const char *pad) {
  g_autoptr(GstPad) watched = find_pad(pipeline, element, pad);
  GPtrArray *buffers = g_ptr_array_new_with_free_func((GDestroyNotify)gst_mini_object_unref);
  gst_pad_add_probe(watched, GST_PAD_PROBE_TYPE_BUFFER, keep, buffers, NULL);
  return buffers;
}

char *pipeline_caps(GstElement *pipeline, const char *element) {
  g_autoptr(GstPad) pad = find_pad(pipeline, element, "sink");
  g_autoptr(GstCaps) caps = gst_pad_get_current_caps(pad);
  return gst_caps_to_string(caps);
}

static GstBuffer *join(GPtrArray *buffers) {
  gsize size = 0;
  for (guint i = 0; i < buffers->len; i++)
    size += gst_buffer_get_size(buffers->pdata[i]);
  guint8 *bytes = g_malloc(size);
  for (gsize i = 0, at = 0; i < buffers->len; i++)
    at += gst_buffer_extract(buffers->pdata[i], 0, bytes + at, size - at);
  return gst_buffer_new_wrapped(bytes, size);
}

static GstClockTime end_of(GPtrArray *buffers) {
  const GstBuffer *last = buffers->pdata[buffers->len - 1];
  return GST_BUFFER_PTS(last) + GST_BUFFER_DURATION(last);
}

void assert_same_recording(const char *caps, GPtrArray *a, GPtrArray *b) {
  ck_assert(a->len > 0 && b->len > 0);
  ck_assert_uint_eq(GST_BUFFER_PTS(a->pdata[0]), GST_BUFFER_PTS(b->pdata[0]));
  ck_assert_uint_eq(end_of(a), end_of(b));
  if (g_str_has_prefix(caps, "audio")) {
    g_autoptr(GstBuffer) first = join(a);
    g_autoptr(GstBuffer) second = join(b);
    assert_same_audio(caps, first, second);
    return;
  }
  ck_assert_uint_eq(a->len, b->len);
  for (guint i = 0; i < a->len; i++) {
    ck_assert_uint_eq(GST_BUFFER_PTS(a->pdata[i]), GST_BUFFER_PTS(b->pdata[i]));
    assert_same_picture(caps, a->pdata[i], b->pdata[i]);
  }
}
