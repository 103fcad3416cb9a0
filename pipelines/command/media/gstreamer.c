/* Reads what only GStreamer decodes, such as .arklt files. A probe on each of decodebin's pads
 * hands the buffers over as the decoder made them, and the end is a message on the bus, from
 * whichever thread finds it. */
#include "command.h"
#include "readers.h"

#define STALL_SECONDS 30

#define GENERATED_CLIP                                                                             \
  "videotestsrc pattern=pinwheel foreground-color=0xffe08020 background-color=0xff203080 "         \
  "horizontal-speed=3 num-buffers=30 ! video/x-raw,format=I420,width=640,height=360"

/* The values of decodebin's GstAutoplugSelectResult, which has no header. */
typedef enum {
  AUTOPLUG_TRY = 0,
  AUTOPLUG_SKIP = 2,
} autoplug_answer;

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

static void on_unknown_type(G_GNUC_UNUSED GstElement *decoder, G_GNUC_UNUSED GstPad *pad,
                            GstCaps *caps, decoding *self) {
  g_mutex_lock(&self->lock);
  if (is_media(caps))
    media_note(self->receiver, "a track is left out: nothing decodes %s",
               gst_structure_get_name(gst_caps_get_structure(caps, 0)));
  g_mutex_unlock(&self->lock);
}

/* A playlist would lead to the network, and FFmpeg's elements have had their turn. */
static autoplug_answer on_autoplug_select(G_GNUC_UNUSED GstElement *decoder,
                                          G_GNUC_UNUSED GstPad *pad, GstCaps *caps,
                                          GstElementFactory *factory) {
  const char *kind = gst_element_factory_get_metadata(factory, GST_ELEMENT_METADATA_KLASS);
  const gboolean skip =
      g_strrstr(kind, "Adaptive") ||
      gst_structure_has_name(gst_caps_get_structure(caps, 0), "application/sdp") ||
      g_str_has_prefix(GST_OBJECT_NAME(factory), "avdemux_");
  return skip ? AUTOPLUG_SKIP : AUTOPLUG_TRY;
}

/* Decoders would otherwise pass over damaged frames. */
static void on_element_added(G_GNUC_UNUSED GstBin *decoder, GstElement *element) {
  if (GST_IS_VIDEO_DECODER(element) || GST_IS_AUDIO_DECODER(element))
    g_object_set(element, "max-errors", 0, NULL);
}

/* The source opens the input's descriptor, which may be a temporary file with no name. */
static gboolean build(decoding *self, const media_input *input, GError **error) {
  g_autofree char *source = input
                                ? g_strdup_printf("filesrc location=/dev/fd/%d", input->descriptor)
                                : g_strdup(GENERATED_CLIP);
  g_autofree char *description =
      g_strconcat(source, " ! decodebin name=decoder force-sw-decoders=true", NULL);
  if (!gst_init_check(NULL, NULL, error))
    return FALSE;
  self->pipeline = gst_parse_launch_full(description, NULL, GST_PARSE_FLAG_FATAL_ERRORS, error);
  if (!self->pipeline) {
    g_prefix_error(error, "GStreamer's base plugins are needed: ");
    return FALSE;
  }
  gst_object_ref_sink(self->pipeline);
  g_autoptr(GstElement) decoder = gst_bin_get_by_name(GST_BIN(self->pipeline), "decoder");
  g_signal_connect(decoder, "autoplug-select", G_CALLBACK(on_autoplug_select), NULL);
  g_signal_connect(decoder, "element-added", G_CALLBACK(on_element_added), NULL);
  g_signal_connect(decoder, "pad-added", G_CALLBACK(on_pad_added), self);
  g_signal_connect(decoder, "unknown-type", G_CALLBACK(on_unknown_type), self);
  g_signal_connect_swapped(decoder, "drained", G_CALLBACK(finish), self);
  return TRUE;
}

static gboolean is_ours(GstMessage *message) {
  GstElementFactory *factory =
      GST_IS_ELEMENT(message->src) ? gst_element_get_factory(GST_ELEMENT(message->src)) : NULL;
  return factory && g_str_has_prefix(GST_OBJECT_NAME(factory), "arklt-");
}

/* Our elements carry on past damage with a warning, which is an error here. */
static read_outcome wait_for_end(decoding *self, GError **error) {
  g_autoptr(GstBus) bus = gst_element_get_bus(self->pipeline);
  for (guint64 seen = 0;;) {
    g_autoptr(GstMessage) message = gst_bus_timed_pop_filtered(
        bus, STALL_SECONDS * GST_SECOND,
        GST_MESSAGE_ERROR | GST_MESSAGE_WARNING | GST_MESSAGE_APPLICATION);
    g_mutex_lock(&self->lock);
    const guint64 n_samples = self->n_samples;
    g_mutex_unlock(&self->lock);
    if (!message && n_samples == seen) {
      fail(error, "its decoder has given nothing for %d seconds", STALL_SECONDS);
      return READ_FAILED;
    }
    seen = n_samples;
    if (message && GST_MESSAGE_TYPE(message) == GST_MESSAGE_APPLICATION)
      return READ_DONE;
    if (message && (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR || is_ours(message))) {
      fail_with_message(error, message);
      g_prefix_error(error, "it is truncated, damaged or beyond its decoder: ");
      return READ_FAILED;
    }
  }
}

read_outcome gstreamer_read(const media_input *input, const media_receiver *receiver,
                            GError **error) {
  decoding self = {.receiver = receiver};
  if (!build(&self, input, error))
    return READ_DECLINED;
  g_mutex_init(&self.lock);
  gst_element_set_state(self.pipeline, GST_STATE_PLAYING);
  const read_outcome outcome = wait_for_end(&self, error);
  gst_element_set_state(self.pipeline, GST_STATE_NULL);
  gst_object_unref(self.pipeline);
  g_mutex_clear(&self.lock);
  if (self.error) {
    g_clear_error(error);
    g_propagate_error(error, self.error);
    return READ_FAILED;
  }
  if (outcome == READ_DONE && self.n_samples == 0)
    fail(error, "it holds no frames: no picture and no sound");
  return self.n_samples ? outcome : READ_DECLINED;
}

static gboolean load_plugin(GError **error) {
  static const char *const places[] = {PLUGIN_FROM_BUILD, PLUGIN_FROM_INSTALL};
  g_autofree char *executable = g_file_read_link("/proc/self/exe", NULL);
  g_autofree char *folder = executable ? g_path_get_dirname(executable) : g_strdup(INSTALL_FOLDER);
  for (size_t i = 0; i < G_N_ELEMENTS(places); i++) {
    g_autofree char *path = g_canonicalize_filename(places[i], folder);
    if (g_file_test(path, G_FILE_TEST_IS_REGULAR)) {
      g_autoptr(GstPlugin) plugin = gst_plugin_load_file(path, error);
      return plugin != NULL;
    }
  }
  g_autoptr(GstElementFactory) known = gst_element_factory_find("arklt-forward");
  return known || fail(error, "the plugin is neither at %s/%s nor on GST_PLUGIN_PATH", folder,
                       PLUGIN_FROM_INSTALL);
}

gboolean media_load_plugin(GError **error) {
  static GMutex lock;
  static gboolean loaded;
  g_mutex_lock(&lock);
  const gboolean ready = loaded =
      loaded || (gst_init_check(NULL, NULL, error) && load_plugin(error));
  g_mutex_unlock(&lock);
  return ready;
}
