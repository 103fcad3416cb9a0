/* arklt-view: packets to pictures of their coefficients.
 *
 * A video packet gives one picture. An audio packet stays mapped while its blocks go to the scroll,
 * which gives any number. The object lock guards the properties and `latency`, and all else
 * belongs to the streaming thread. */
#include "../stream/caps.h"
#include "../stream/element.h"
#include "../stream/input.h"
#include "../stream/packet.h"
#include "../stream/pool.h"
#include "scroll.h"

GST_DEBUG_CATEGORY_STATIC(view_debug);
#define GST_CAT_DEFAULT view_debug

#define PICTURE_CAPS                                                                               \
  "video/x-raw, format=RGBx, width=[1, 16384], height=[1, 16384], framerate=[0/1, 2147483647/1]"
#define DEFAULT_WIDTH 640
#define DEFAULT_HEIGHT 384 /* six pixels for each of 64 modes */
#define DEFAULT_AUDIO_FPS 25
#define MAX_AUDIO_FPS 1000

/* The scroll only runs forwards, so in reverse playback it gets times mirrored about this one. */
#define MIRROR ((GstClockTime)G_MAXINT64)

G_DECLARE_FINAL_TYPE(GstArkltView, gst_arklt_view, GST, ARKLT_VIEW, GstBaseTransform)

struct _GstArkltView {
  GstBaseTransform parent;
  arklt_view mode;
  guint plane;
  GstClockTime latency;

  GstArkltInput input;
  GstVideoInfo info;
  gboolean audio;
  GstBuffer *packet; /* of floats: it shares the input's memory, or is from `dequantized` */
  GstArkltPool dequantized;
  GstArkltMapping mapping;
  arklt_drawing drawing;

  GstArkltScroll scroll;
  GstClockTime start;
  gsize blocks_drawn;
};

G_DEFINE_TYPE(GstArkltView, gst_arklt_view, GST_TYPE_BASE_TRANSFORM)
GST_ELEMENT_REGISTER_DEFINE(arklt_view, "arklt-view", GST_RANK_NONE, gst_arklt_view_get_type())
#define PARENT_CLASS GST_BASE_TRANSFORM_CLASS(gst_arklt_view_parent_class)

static gboolean is_audio(const GstStructure *packets) {
  return g_str_has_prefix(gst_structure_get_name(packets), "audio/");
}

static void close_packet(GstArkltView *self) {
  gst_arklt_mapping_close(&self->mapping);
  gst_clear_buffer(&self->packet);
}

/* A coded packet is shown as the float packet that decodes to the same samples. */
static gboolean dequantize(GstArkltView *self, GError **error) {
  arklt_decoder *decoder = self->input.decoder;
  arklt_packet_error reason;
  gsize size = 0;
  if (!gst_arklt_succeeded(arklt_decoder_dequantize(decoder, NULL, 0, &size, &reason), &reason,
                           error))
    return FALSE;
  self->packet = gst_arklt_pool_acquire(&self->dequantized, size);
  gst_buffer_copy_into(self->packet, self->input.packet, GST_BUFFER_COPY_TIMESTAMPS, 0, (gsize)-1);
  gst_arklt_stamp_buffer(self->packet, &arklt_decoder_report(decoder)->header);
  GstMapInfo floats;
  gst_buffer_map(self->packet, &floats, GST_MAP_WRITE);
  const arklt_status status =
      arklt_decoder_dequantize(decoder, floats.data, floats.size, &size, &reason);
  gst_buffer_unmap(self->packet, &floats);
  return gst_arklt_input_decoded(&self->input, status, &reason, self->packet, error);
}

/* Prepares the drawing of the submitted packet. */
static gboolean open_packet(GstArkltView *self, GError **error) {
  const arklt_packet *packet = &self->mapping.packet;
  GST_OBJECT_LOCK(self);
  const guint index = self->plane;
  const arklt_view mode = self->mode;
  GST_OBJECT_UNLOCK(self);
  close_packet(self);
  if (!arklt_decoder_report(self->input.decoder)->coded)
    self->packet = gst_buffer_copy(self->input.packet);
  else if (!dequantize(self, error))
    return FALSE;
  if (!gst_arklt_mapping_open(&self->mapping, self->packet, GST_MAP_READ, error))
    return FALSE;
  g_autoptr(GstCaps) caps = gst_pad_get_current_caps(self->parent.sinkpad);
  const gboolean audio = caps && is_audio(gst_caps_get_structure(caps, 0));
  if (audio != (packet->media == ARKLT_MEDIA_AUDIO))
    return gst_arklt_bad_stream(error, "the caps say %s, but a packet is not",
                                audio ? "audio" : "video");
  if (index >= packet->plane_count)
    return gst_arklt_bad_settings(error, "plane %u is above %u, the last plane of the packet",
                                  index, packet->plane_count - 1);
  gst_arklt_stamp_buffer(self->packet, packet);
  const arklt_packet_plane *plane = &packet->planes[index];
  const gdouble span = gst_arklt_mapping_span(&self->mapping, index);
  self->drawing = (arklt_drawing){
      .view = mode,
      .coding = gst_arklt_mapping_coding(&self->mapping, index),
      .coefficients = self->mapping.bytes.data + plane->position,
      .size = plane->grid.size,
      .width = plane->width,
      .height = plane->height,
      .span = span,
      .unit = span / (audio ? G_MAXUINT16 : G_MAXUINT8),
  };
  return TRUE;
}

static gboolean paint(GstArkltView *self, GstBuffer *output, GError **error) {
  GstVideoFrame frame;
  if (!gst_video_frame_map(&frame, &self->info, output,
                           GST_MAP_WRITE | GST_VIDEO_FRAME_MAP_FLAG_NO_REF))
    return gst_arklt_bad_stream(error, "the picture's buffer cannot be mapped");
  const arklt_picture picture = {frame.data[0], frame.info.stride[0], (guint32)self->info.width,
                                 (guint32)self->info.height};
  arklt_status status = ARKLT_OK;
  if (self->audio)
    gst_arklt_scroll_take(&self->scroll, &picture, output);
  else
    status = arklt_draw_plane(&self->drawing, &picture);
  gst_video_frame_unmap(&frame);
  return gst_arklt_succeeded(status, NULL, error);
}

static GstFlowReturn show_video(GstBaseTransform *transform, GstBuffer *input G_GNUC_UNUSED,
                                GstBuffer *output) {
  GstArkltView *self = GST_ARKLT_VIEW(transform);
  g_autoptr(GError) error = NULL;
  GST_BUFFER_PTS(output) = GST_BUFFER_PTS(self->packet);
  GST_BUFFER_DURATION(output) = GST_BUFFER_DURATION(self->packet);
  GST_BUFFER_FLAG_SET(output, GST_BUFFER_FLAGS(self->packet) & GST_BUFFER_FLAG_CORRUPTED);
  gst_arklt_input_clip_video(&self->input, output);
  return paint(self, output, &error) ? GST_FLOW_OK : GST_ARKLT_FAIL(self, error);
}

static gboolean is_reversed(const GstArkltView *self) {
  return self->parent.segment.rate < 0;
}

static GstClockTime time_of(const GstArkltView *self, guint64 samples) {
  return gst_util_uint64_scale_int(samples, GST_SECOND, self->input.format->info.audio.rate);
}

static void start_audio_packet(GstArkltView *self) {
  GstClockTime start = GST_BUFFER_PTS(self->packet);
  if (is_reversed(self) && GST_CLOCK_TIME_IS_VALID(start))
    start = MIRROR - MIN(start + time_of(self, self->mapping.packet.length), MIRROR);
  self->start = gst_arklt_scroll_start_packet(&self->scroll, start);
  self->blocks_drawn = 0;
}

static gboolean scroll_until_due(GstArkltView *self, GError **error) {
  const arklt_grid *grid = &self->drawing.coding.grid;
  const guint64 area = (guint64)grid->block_width * grid->block_height;
  const guint64 length = self->mapping.packet.length;
  while (self->packet && !gst_arklt_scroll_is_due(&self->scroll, FALSE)) {
    const gsize drawn = ++self->blocks_drawn;
    const gsize block = is_reversed(self) ? grid->rows - drawn : drawn - 1;
    const guint64 samples = is_reversed(self) ? length - block * area : MIN(drawn * area, length);
    const arklt_status status = gst_arklt_scroll_add(&self->scroll, &self->drawing, block,
                                                     self->start + time_of(self, samples));
    if (!gst_arklt_succeeded(status, NULL, error))
      return FALSE;
    if (drawn == grid->rows)
      close_packet(self);
  }
  return TRUE;
}

static GstFlowReturn show_scroll(GstArkltView *self, GstBuffer **output) {
  g_autoptr(GstBuffer) blank = gst_buffer_new();
  g_autoptr(GError) error = NULL;
  const GstFlowReturn flow = PARENT_CLASS->prepare_output_buffer(&self->parent, blank, output);
  if (flow != GST_FLOW_OK)
    return flow;
  if (!paint(self, *output, &error)) {
    gst_clear_buffer(output);
    return GST_ARKLT_FAIL(self, error);
  }
  if (is_reversed(self)) {
    const GstClockTime end = MIRROR - MIN(GST_BUFFER_PTS(*output), MIRROR);
    GST_BUFFER_DURATION(*output) = MIN(GST_BUFFER_DURATION(*output), end);
    GST_BUFFER_PTS(*output) = end - GST_BUFFER_DURATION(*output);
  }
  gst_arklt_input_clip_video(&self->input, *output);
  return GST_FLOW_OK;
}

static GstFlowReturn submit_input_buffer(GstBaseTransform *transform, gboolean discont,
                                         GstBuffer *buffer) {
  GstArkltView *self = GST_ARKLT_VIEW(transform);
  g_autoptr(GError) error = NULL;
  const GstFlowReturn flow = gst_arklt_input_submit(&self->input, discont, buffer);
  if (self->input.packet && !open_packet(self, &error)) {
    close_packet(self);
    gst_clear_buffer(&transform->queued_buf);
  }
  gst_arklt_input_release(&self->input);
  return error ? GST_ARKLT_FAIL(self, error) : flow;
}

static GstFlowReturn generate_output(GstBaseTransform *transform, GstBuffer **output) {
  GstArkltView *self = GST_ARKLT_VIEW(transform);
  if (!self->audio) {
    const GstFlowReturn flow = PARENT_CLASS->generate_output(transform, output);
    close_packet(self);
    return flow;
  }
  g_autoptr(GstBuffer) input = g_steal_pointer(&transform->queued_buf);
  g_autoptr(GError) error = NULL;
  if (input)
    start_audio_packet(self);
  if (!scroll_until_due(self, &error)) {
    close_packet(self);
    return GST_ARKLT_FAIL(self, error);
  }
  return gst_arklt_scroll_is_due(&self->scroll, FALSE) ? show_scroll(self, output) : GST_FLOW_OK;
}

static void reset_scroll(GstArkltView *self) {
  if (self->audio)
    gst_arklt_scroll_reset(&self->scroll, &self->info);
  else
    gst_arklt_scroll_clear(&self->scroll);
}

static gboolean sink_event(GstBaseTransform *transform, GstEvent *event) {
  GstArkltView *self = GST_ARKLT_VIEW(transform);
  const GstEventType type = GST_EVENT_TYPE(event);
  const gboolean ends = type == GST_EVENT_EOS || type == GST_EVENT_SEGMENT;
  GstBuffer *last = NULL;
  if (ends && gst_arklt_scroll_is_due(&self->scroll, TRUE) &&
      show_scroll(self, &last) == GST_FLOW_OK)
    gst_pad_push(transform->srcpad, last);
  if (ends || type == GST_EVENT_FLUSH_STOP) {
    GST_DEBUG_OBJECT(self, "restarting at %s%s", GST_EVENT_TYPE_NAME(event),
                     last ? ", after a partial picture" : "");
    close_packet(self);
    reset_scroll(self);
  }
  return gst_arklt_input_sink_event(&self->input, event);
}

static gboolean src_event(GstBaseTransform *transform, GstEvent *event) {
  return gst_arklt_input_src_event(&GST_ARKLT_VIEW(transform)->input, event);
}

static gboolean handle_query(GstBaseTransform *transform, GstPadDirection direction,
                             GstQuery *query) {
  if (!gst_arklt_input_query(&GST_ARKLT_VIEW(transform)->input, direction, query))
    return FALSE;
  gst_arklt_latency_add(GST_ELEMENT(transform), &GST_ARKLT_VIEW(transform)->latency, query);
  return TRUE;
}

static GstCaps *picture_caps(const GstCaps *packets) {
  GstCaps *pictures = gst_caps_new_empty();
  for (guint i = 0; i < gst_caps_get_size(packets); i++) {
    const GstStructure *fields = gst_caps_get_structure(packets, i);
    const GValue *framerate = gst_structure_get_value(fields, "framerate");
    GstCaps *picture = gst_caps_from_string(PICTURE_CAPS);
    if (is_audio(fields))
      gst_caps_set_simple(picture, "framerate", GST_TYPE_FRACTION_RANGE, 1, MAX_AUDIO_FPS,
                          MAX_AUDIO_FPS, 1, NULL);
    else if (framerate)
      gst_caps_set_value(picture, "framerate", framerate);
    pictures = gst_caps_merge(pictures, picture);
  }
  return pictures;
}

/* A video packet gives one picture, so their frame rates agree. Audio can be shown at any. */
static GstCaps *packet_caps(const GstCaps *pictures) {
  GstCaps *packets = gst_caps_new_empty();
  for (guint i = 0; i < gst_caps_get_size(pictures); i++) {
    const GValue *framerate =
        gst_structure_get_value(gst_caps_get_structure(pictures, i), "framerate");
    GstCaps *any = gst_caps_from_string(GST_ARKLT_PACKET_CAPS);
    for (guint j = 0; framerate && j < gst_caps_get_size(any); j++)
      if (!is_audio(gst_caps_get_structure(any, j)))
        gst_structure_set_value(gst_caps_get_structure(any, j), "framerate", framerate);
    packets = gst_caps_merge(packets, any);
  }
  return packets;
}

static GstCaps *transform_caps(G_GNUC_UNUSED GstBaseTransform *transform, GstPadDirection direction,
                               GstCaps *caps, GstCaps *filter) {
  g_autoptr(GstCaps) other = direction == GST_PAD_SINK ? picture_caps(caps) : packet_caps(caps);
  return filter ? gst_caps_intersect_full(filter, other, GST_CAPS_INTERSECT_FIRST)
                : g_steal_pointer(&other);
}

/* Pictures take any size, and prefer that of the video in the packets. */
static GstCaps *fixate_caps(GstBaseTransform *transform, G_GNUC_UNUSED GstPadDirection direction,
                            G_GNUC_UNUSED GstCaps *packets, GstCaps *candidates) {
  static const GstVideoInfo scroll = {.width = DEFAULT_WIDTH,
                                      .height = DEFAULT_HEIGHT,
                                      .par_n = 1,
                                      .par_d = 1,
                                      .fps_n = DEFAULT_AUDIO_FPS,
                                      .fps_d = 1};
  const GstArkltFormat *format = GST_ARKLT_VIEW(transform)->input.format;
  const GstVideoInfo *best = format->media == ARKLT_MEDIA_VIDEO ? &format->info.video : &scroll;
  candidates = gst_caps_make_writable(gst_caps_truncate(candidates));
  GstStructure *picture = gst_caps_get_structure(candidates, 0);
  gst_structure_fixate_field_nearest_int(picture, "width", best->width);
  gst_structure_fixate_field_nearest_int(picture, "height", best->height);
  gst_structure_fixate_field_nearest_fraction(picture, "framerate", best->fps_n, best->fps_d);
  if (gst_structure_has_field(picture, "pixel-aspect-ratio"))
    gst_structure_fixate_field_nearest_fraction(picture, "pixel-aspect-ratio", best->par_n,
                                                best->par_d);
  else
    gst_structure_set(picture, "pixel-aspect-ratio", GST_TYPE_FRACTION, best->par_n, best->par_d,
                      NULL);
  return gst_caps_fixate(candidates);
}

static gboolean set_caps(GstBaseTransform *transform, GstCaps *packets, GstCaps *pictures) {
  GstArkltView *self = GST_ARKLT_VIEW(transform);
  GST_DEBUG_OBJECT(self, "showing %" GST_PTR_FORMAT " as %" GST_PTR_FORMAT, (gpointer)packets,
                   (gpointer)pictures);
  const GstVideoInfo old = self->info;
  const gboolean scrolled = self->audio;
  if (!gst_video_info_from_caps(&self->info, pictures))
    return FALSE;
  self->audio = is_audio(gst_caps_get_structure(packets, 0));
  if (!scrolled || !self->audio || !gst_video_info_is_equal(&old, &self->info))
    reset_scroll(self);
  /* A picture of audio waits for the end of its frame. */
  gst_arklt_latency_set(GST_ELEMENT(self), &self->latency,
                        self->audio ? gst_arklt_scroll_length(&self->scroll, 1) : 0);
  return TRUE;
}

static gboolean transform_size(GstBaseTransform *transform, G_GNUC_UNUSED GstPadDirection direction,
                               G_GNUC_UNUSED GstCaps *caps, G_GNUC_UNUSED gsize size,
                               G_GNUC_UNUSED GstCaps *other_caps, gsize *other_size) {
  *other_size = GST_ARKLT_VIEW(transform)->info.size;
  return TRUE;
}

static gboolean start(GstBaseTransform *transform) {
  return gst_arklt_input_start(&GST_ARKLT_VIEW(transform)->input);
}

static gboolean stop(GstBaseTransform *transform) {
  GstArkltView *self = GST_ARKLT_VIEW(transform);
  self->audio = FALSE;
  close_packet(self);
  reset_scroll(self);
  gst_arklt_pool_clear(&self->dequantized);
  gst_arklt_input_stop(&self->input);
  gst_arklt_latency_set(GST_ELEMENT(self), &self->latency, 0);
  return TRUE;
}

static void install_properties(GObjectClass *object) {
  static const GEnumValue modes[] = {
      {ARKLT_VIEW_IN_PLACE, "Log magnitudes, block by block", "in-place"},
      {ARKLT_VIEW_GATHERED, "Log magnitudes, gathered by mode", "gathered"},
      {ARKLT_VIEW_RHO, "The rho of each block", "rho"},
      {0, NULL, NULL},
  };
  const GType mode = gst_arklt_enum_register("GstArkltViewMode", modes);
  object->set_property = gst_arklt_field_set;
  object->get_property = gst_arklt_field_get;
  g_object_class_install_property(object, offsetof(GstArkltView, mode),
                                  g_param_spec_enum("mode", "Mode", "What to show", mode,
                                                    ARKLT_VIEW_IN_PLACE, GST_ARKLT_MUTABLE));
  g_object_class_install_property(
      object, offsetof(GstArkltView, plane),
      g_param_spec_uint("plane", "Plane", "The video component or audio channel to show", 0,
                        ARKLT_PACKET_MAX_PLANES - 1, 0, GST_ARKLT_MUTABLE));
}

static void gst_arklt_view_init(GstArkltView *self) {
  gst_arklt_input_init(&self->input, &self->parent);
}

static void gst_arklt_view_class_init(GstArkltViewClass *klass) {
  GstElementClass *element = GST_ELEMENT_CLASS(klass);
  GstBaseTransformClass *transform = GST_BASE_TRANSFORM_CLASS(klass);
  GST_DEBUG_CATEGORY_INIT(view_debug, "arklt-view", 0, "AR(1) KLT coefficient view");
  install_properties(G_OBJECT_CLASS(klass));
  gst_element_class_set_static_metadata(element, "AR(1) KLT coefficient view", "Filter/Analyzer",
                                        "Shows packets of coefficients as pictures",
                                        "The arklt authors");
  gst_arklt_class_add_pads(element, gst_caps_from_string(GST_ARKLT_PACKET_CAPS),
                           gst_caps_from_string(PICTURE_CAPS));
  transform->start = start;
  transform->stop = stop;
  transform->transform_caps = transform_caps;
  transform->fixate_caps = fixate_caps;
  transform->set_caps = set_caps;
  transform->transform_size = transform_size;
  transform->query = handle_query;
  transform->sink_event = sink_event;
  transform->src_event = src_event;
  transform->submit_input_buffer = submit_input_buffer;
  transform->generate_output = generate_output;
  transform->transform = show_video;
}
