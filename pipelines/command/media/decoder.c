/* Whatever GStreamer decodes. A probe on each of decodebin's pads hands the buffers over as the
 * decoder made them, and the end is a message on the bus, from whichever thread finds it. */
#include "command.h"
#include "readers.h"

#define STALL_SECONDS 30

typedef struct {
  const media_receiver *receiver;
  GstElement *pipeline;
  GMutex lock; /* guards the rest, and is held while the receiver runs */
  guint n_streams;
  guint n_satisfied;
  guint64 n_samples; /* in the first row of each frame */
  GError *error;
} decoding;

typedef struct {
  decoding *owner;
  guint index;
  gboolean satisfied;
} decoded_stream;

static void finish(decoding *self) {
  gst_element_post_message(self->pipeline,
                           gst_message_new_application(NULL, gst_structure_new_empty("finished")));
}

static media_flow deliver(const decoded_stream *stream, GstPad *pad, GstBuffer *buffer) {
  decoding *self = stream->owner;
  g_autoptr(GstCaps) caps = gst_pad_get_current_caps(pad);
  g_autoptr(GstSample) sample = gst_sample_new(buffer, caps, NULL, NULL);
  g_auto(media_mapping) mapping = {0};
  if (!media_mapping_init(&mapping, sample, &self->error))
    return MEDIA_FAILED;
  mapping.frame.stream = stream->index;
  if (mapping.frame.planes[0].width == 0)
    return MEDIA_MORE;
  self->n_samples += mapping.frame.planes[0].width;
  return self->receiver->receive(&mapping.frame, self->receiver->user, &self->error);
}

static GstPadProbeReturn take_buffer(GstPad *pad, GstPadProbeInfo *info, gpointer user) {
  decoded_stream *stream = user;
  decoding *self = stream->owner;
  g_mutex_lock(&self->lock);
  if (!self->error && !stream->satisfied && gst_buffer_get_size(info->data) > 0) {
    stream->satisfied = deliver(stream, pad, info->data) == MEDIA_ENOUGH;
    self->n_satisfied += stream->satisfied ? 1 : 0;
    if (self->error || self->n_satisfied == self->n_streams)
      finish(self);
  }
  g_mutex_unlock(&self->lock);
  return GST_PAD_PROBE_DROP;
}

static GstPadProbeReturn drop(G_GNUC_UNUSED GstPad *pad, G_GNUC_UNUSED GstPadProbeInfo *info,
                              G_GNUC_UNUSED gpointer user) {
  return GST_PAD_PROBE_DROP;
}

static gboolean is_media(const GstCaps *caps) {
  const char *name =
      gst_caps_get_size(caps) ? gst_structure_get_name(gst_caps_get_structure(caps, 0)) : "";
  return g_str_has_prefix(name, "video/") || g_str_has_prefix(name, "audio/") ||
         g_str_has_prefix(name, "image/");
}

static void on_pad_added(G_GNUC_UNUSED GstElement *decoder, GstPad *pad, decoding *self) {
  g_autoptr(GstCaps) caps = gst_pad_query_caps(pad, NULL);
  if (!is_media(caps)) {
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER, drop, NULL, NULL);
    return;
  }
  decoded_stream *stream = g_new(decoded_stream, 1);
  g_mutex_lock(&self->lock);
  *stream = (decoded_stream){.owner = self, .index = self->n_streams++};
  g_mutex_unlock(&self->lock);
  gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER, take_buffer, stream, g_free);
}

/* Leaving a stream out would pass for a result on the whole file. */
static void on_unknown_type(G_GNUC_UNUSED GstElement *decoder, G_GNUC_UNUSED GstPad *pad,
                            GstCaps *caps, decoding *self) {
  g_mutex_lock(&self->lock);
  if (is_media(caps) && !self->error) {
    fail(&self->error, "no installed GStreamer plugin decodes %s",
         gst_structure_get_name(gst_caps_get_structure(caps, 0)));
    finish(self);
  }
  g_mutex_unlock(&self->lock);
}

static gboolean build(decoding *self, const char *path, const media_input *input, GError **error) {
  GstElement *decoder = decodebin_add(GST_BIN(self->pipeline), path, input, error);
  if (!decoder)
    return FALSE;
  g_signal_connect(decoder, "pad-added", G_CALLBACK(on_pad_added), self);
  g_signal_connect(decoder, "unknown-type", G_CALLBACK(on_unknown_type), self);
  g_signal_connect_swapped(decoder, "drained", G_CALLBACK(finish), self);
  return TRUE;
}

static gboolean is_foreign(GstMessage *message) {
  g_autoptr(GError) cause = NULL;
  gst_message_parse_error(message, &cause, NULL);
  return g_error_matches(cause, GST_STREAM_ERROR, GST_STREAM_ERROR_TYPE_NOT_FOUND) ||
         g_error_matches(cause, GST_CORE_ERROR, GST_CORE_ERROR_MISSING_PLUGIN) ||
         (g_error_matches(cause, GST_STREAM_ERROR, GST_STREAM_ERROR_WRONG_TYPE) &&
          GST_IS_BIN(message->src));
}

static gboolean fail_to_decode(GstMessage *message, GError **error) {
  if (is_foreign(message))
    return fail(error, "it is not a picture, clip or sound of a known type "
                       "(raw YUV needs --size and --format)");
  fail_with_message(error, message);
  g_prefix_error(error, "it is truncated, damaged or beyond its decoder: ");
  return FALSE;
}

static gboolean wait_for_end(decoding *self, GError **error) {
  g_autoptr(GstBus) bus = gst_element_get_bus(self->pipeline);
  for (guint64 seen = 0;;) {
    g_autoptr(GstMessage) message = gst_bus_timed_pop_filtered(
        bus, STALL_SECONDS * GST_SECOND, GST_MESSAGE_ERROR | GST_MESSAGE_APPLICATION);
    if (message)
      return GST_MESSAGE_TYPE(message) != GST_MESSAGE_ERROR || fail_to_decode(message, error);
    g_mutex_lock(&self->lock);
    const guint64 n_samples = self->n_samples;
    g_mutex_unlock(&self->lock);
    if (n_samples == seen)
      return fail(error, "its decoder has given nothing for %d seconds", STALL_SECONDS);
    seen = n_samples;
  }
}

gboolean decoder_read(const char *path, const media_input *input, const media_receiver *receiver,
                      GError **error) {
  g_autoptr(GstElement) pipeline = gst_object_ref_sink(gst_pipeline_new(NULL));
  decoding self = {.receiver = receiver, .pipeline = pipeline};
  g_mutex_init(&self.lock);
  gboolean done = build(&self, path, input, error);
  if (done) {
    gst_element_set_state(pipeline, GST_STATE_PLAYING);
    done = wait_for_end(&self, error);
    gst_element_set_state(pipeline, GST_STATE_NULL);
  }
  g_mutex_clear(&self.lock);
  if (self.error) {
    g_clear_error(error);
    g_propagate_error(error, self.error);
    return FALSE;
  }
  if (done && self.n_samples == 0)
    return fail(error, "it holds no picture and no sound");
  if (!done || !input)
    return done;
  return container_check_streams(input, self.n_streams, error) &&
         (self.n_satisfied || container_check_audio(input, self.n_samples, error));
}
