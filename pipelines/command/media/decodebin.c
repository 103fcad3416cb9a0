/* A source and a decodebin, set up to keep a file's samples and to stop at damage. */
#include "readers.h"

#include "command.h"

#include <gst/audio/audio.h>
#include <gst/video/video.h>

#define GENERATED_CLIP                                                                             \
  "videotestsrc pattern=pinwheel foreground-color=0xffe08020 background-color=0xff203080 "         \
  "horizontal-speed=3 num-buffers=30 ! "                                                           \
  "capsfilter caps=video/x-raw,format=I420,width=640,height=360"

/* The values of decodebin's GstAutoplugSelectResult, which has no header. */
typedef enum {
  AUTOPLUG_TRY = 0,
  AUTOPLUG_SKIP = 2,
} autoplug_answer;

/* A playlist would lead to the network. */
static autoplug_answer on_autoplug_select(G_GNUC_UNUSED GstElement *decoder,
                                          G_GNUC_UNUSED GstPad *pad, GstCaps *caps,
                                          GstElementFactory *factory) {
  const char *kind = gst_element_factory_get_metadata(factory, GST_ELEMENT_METADATA_KLASS);
  const gboolean remote =
      g_strrstr(kind, "Adaptive") ||
      gst_structure_has_name(gst_caps_get_structure(caps, 0), "application/sdp");
  return remote ? AUTOPLUG_SKIP : AUTOPLUG_TRY;
}

static GstPadProbeReturn refuse_past_end(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info,
                                         gpointer user) {
  const media_input *input = user;
  return info->offset >= input->size ? GST_PAD_PROBE_HANDLED : GST_PAD_PROBE_PASS;
}

/* Decoders would pass over damaged frames. The demuxers of gst-libav 1.22.0, such as GIF's, read
 * for ever at the end of a file, unless that read fails. */
static void on_element_added(G_GNUC_UNUSED GstBin *decoder, GstElement *element, gpointer input) {
  if (GST_IS_VIDEO_DECODER(element) || GST_IS_AUDIO_DECODER(element))
    g_object_set(element, "max-errors", 0, NULL);
  if (g_str_equal(G_OBJECT_TYPE_NAME(element), "GstJpegDec") ||
      g_str_equal(G_OBJECT_TYPE_NAME(element), "GstGdkPixbufDec"))
    report_error(STATUS_DONE,
                 "warning: the decoder in use may subsample colour or cut the depth to "
                 "8 bits; install GStreamer's libav and bad plugins to keep them");
  if (g_str_has_prefix(G_OBJECT_TYPE_NAME(element), "avdemux_")) {
    g_autoptr(GstPad) pad = gst_element_get_static_pad(element, "sink");
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_PULL | GST_PAD_PROBE_TYPE_BLOCK, refuse_past_end,
                      input, NULL);
  }
}

/* jpegdec turns all colour into 4:2:0, and gdkpixbufdec everything into 8-bit RGB. FFmpeg's
 * decoders keep what is there, so they go above every rank that an installation gives. */
static void prefer_native_decoders(void) {
  static const char *const rising[] = {"avdec_bmp", "avdec_tiff", "avdec_mjpeg", "jpegparse"};
  for (guint i = 0; i < G_N_ELEMENTS(rising); i++) {
    g_autoptr(GstElementFactory) factory = gst_element_factory_find(rising[i]);
    if (factory)
      gst_plugin_feature_set_rank(GST_PLUGIN_FEATURE(factory), GST_RANK_PRIMARY + 1 + i);
  }
}

/* The decoders of BMP and TIFF have no parser, and need the whole file pushed as one buffer.
 */
static GstElement *make_source(const char *path, const media_input *input, GError **error) {
  if (!input)
    return gst_parse_bin_from_description(GENERATED_CLIP, TRUE, error);
  const gboolean whole = media_input_has(input, 0, "BM") || media_input_has(input, 0, "II*") ||
                         (media_input_has(input, 0, "MM") && media_input_has(input, 3, "*"));
  GstElement *source = gst_parse_bin_from_description(
      whole ? "filesrc name=file ! queue" : "filesrc name=file", TRUE, error);
  if (!source)
    return NULL;
  g_autoptr(GstElement) file = gst_bin_get_by_name(GST_BIN(source), "file");
  g_object_set(file, "location", path, NULL);
  if (whole)
    g_object_set(file, "blocksize", (guint)MIN(input->size, G_MAXINT), NULL);
  return source;
}

GstElement *decodebin_add(GstBin *pipeline, const char *path, const media_input *input,
                          GError **error) {
  prefer_native_decoders();
  GstElement *decoder = gst_element_factory_make("decodebin", NULL);
  if (!decoder) {
    fail(error, "GStreamer's base plugins are not installed: there is no decodebin");
    return NULL;
  }
  gst_bin_add(pipeline, decoder);
  GstElement *source = make_source(path, input, error);
  if (!source)
    return NULL;
  gst_bin_add(pipeline, source);
  gst_element_link(source, decoder);
  g_object_set(decoder, "force-sw-decoders", TRUE, NULL);
  g_signal_connect(decoder, "autoplug-select", G_CALLBACK(on_autoplug_select), NULL);
  g_signal_connect(decoder, "element-added", G_CALLBACK(on_element_added), (gpointer)input);
  return decoder;
}
