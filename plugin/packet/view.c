/* arklt-view: packets to pictures of their coefficients.
 *
 * A video packet gives one picture. An audio packet stays mapped while its blocks go to the scroll,
 * which gives any number. The properties are atomic, the object lock guards `latency`, and all else
 * belongs to the streaming thread. */
#include "view.h"

#include "../transform/caps.h"
#include "../transform/control.h"
#include "../transform/failure.h"
#include "../transform/latency.h"
#include "../transform/reader.h"
#include "../transform/stamp.h"
#include "canvas.h"
#include "mapping.h"
#include "scroll.h"
#include "timeline.h"

GST_DEBUG_CATEGORY_STATIC(view_debug);
#define GST_CAT_DEFAULT view_debug

enum {
  PROP_MODE = 1,
  PROP_PLANE,
};

struct _GstArkltView {
  GstBaseTransform parent;
  gint mode;
  gint plane;
  GstClockTime latency;

  GstVideoInfo info;
  gboolean audio;
  GstBuffer *packet; /* a copy that shares the input's memory */
  GstArkltMapping mapping;
  arklt_drawing drawing;

  GstArkltScroll scroll;
  GstArkltTimeline timeline; /* only for the caps in the headers */
  GstClockTime start;
  gint rate;
  gsize next_block;
};

G_DEFINE_TYPE(GstArkltView, gst_arklt_view, GST_TYPE_BASE_TRANSFORM)
GST_ELEMENT_REGISTER_DEFINE(arklt_view, "arklt-view", GST_RANK_NONE, gst_arklt_view_get_type())
#define PARENT_CLASS GST_BASE_TRANSFORM_CLASS(gst_arklt_view_parent_class)

static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE(
    "sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS(GST_ARKLT_PACKET_CAPS));
static GstStaticPadTemplate src_template = GST_STATIC_PAD_TEMPLATE(
    "src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS(GST_ARKLT_CANVAS_CAPS));

static void close_packet(GstArkltView *self) {
  gst_arklt_mapping_close(&self->mapping);
  gst_clear_buffer(&self->packet);
}

static gboolean open_packet(GstArkltView *self, const GstBuffer *input, GError **error) {
  const arklt_packet *packet = &self->mapping.packet;
  const guint index = (guint)g_atomic_int_get(&self->plane);
  close_packet(self);
  self->packet = gst_buffer_copy(input);
  if (!gst_arklt_mapping_open(&self->mapping, self->packet, GST_MAP_READ, error))
    return FALSE;
  if (self->audio != (packet->media == ARKLT_MEDIA_AUDIO))
    return gst_arklt_bad_stream(error, "the caps say %s, but a packet is not",
                                self->audio ? "audio" : "video");
  if (index >= packet->plane_count)
    return gst_arklt_bad_settings(error, "plane %u is above %u, the last plane of the packet",
                                  index, packet->plane_count - 1);
  gst_arklt_stamp_buffer(self->packet, packet);
  const arklt_packet_plane *plane = &packet->planes[index];
  const gdouble span = gst_arklt_mapping_span(&self->mapping, index);
  self->drawing = (arklt_drawing){
      .view = (arklt_view)g_atomic_int_get(&self->mode),
      .coding = gst_arklt_mapping_coding(&self->mapping, index),
      .coefficients = self->mapping.bytes.data + plane->position,
      .size = plane->grid.size,
      .width = plane->width,
      .height = plane->height,
      .span = span,
      .unit = span / (self->audio ? G_MAXUINT16 : G_MAXUINT8),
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
  return gst_arklt_succeeded(status, error);
}

static GstFlowReturn show_video(GstBaseTransform *transform, GstBuffer *input, GstBuffer *output) {
  GstArkltView *self = GST_ARKLT_VIEW(transform);
  g_autoptr(GError) error = NULL;
  const gboolean shown = open_packet(self, input, &error) && paint(self, output, &error);
  GST_BUFFER_PTS(output) = GST_BUFFER_PTS(self->packet);
  GST_BUFFER_DURATION(output) = GST_BUFFER_DURATION(self->packet);
  close_packet(self);
  return shown ? GST_FLOW_OK : GST_ARKLT_FAIL(self, error);
}

static gboolean start_audio_packet(GstArkltView *self, const GstBuffer *input, GError **error) {
  if (!open_packet(self, input, error) ||
      !gst_arklt_timeline_place(&self->timeline, &self->mapping.packet, error))
    return FALSE;
  if (!gst_structure_get_int(gst_caps_get_structure(self->timeline.caps, 0), "rate", &self->rate))
    return gst_arklt_bad_stream(error, "an audio packet has the caps %.200s",
                                self->mapping.packet.caps);
  self->start = gst_arklt_scroll_start_packet(&self->scroll, GST_BUFFER_PTS(self->packet));
  self->next_block = 0;
  return TRUE;
}

static gboolean scroll_until_due(GstArkltView *self, GError **error) {
  const arklt_grid *grid = &self->drawing.coding.grid;
  const guint64 area = (guint64)grid->block_width * grid->block_height;
  while (self->packet && !gst_arklt_scroll_is_due(&self->scroll, FALSE)) {
    const gsize block = self->next_block++;
    const guint64 samples = MIN(self->next_block * area, self->mapping.packet.length);
    const GstClockTime end =
        self->start + gst_util_uint64_scale_int(samples, GST_SECOND, self->rate);
    if (!gst_arklt_succeeded(gst_arklt_scroll_add(&self->scroll, &self->drawing, block, end),
                             error))
      return FALSE;
    if (self->next_block == grid->rows)
      close_packet(self);
  }
  return TRUE;
}

static GstFlowReturn show_scroll(GstArkltView *self, GstBuffer **output) {
  g_autoptr(GstBuffer) blank = gst_buffer_new();
  g_autoptr(GError) error = NULL;
  const GstFlowReturn flow = PARENT_CLASS->prepare_output_buffer(&self->parent, blank, output);
  if (flow != GST_FLOW_OK || paint(self, *output, &error))
    return flow;
  gst_clear_buffer(output);
  return GST_ARKLT_FAIL(self, error);
}

static GstFlowReturn submit_input_buffer(GstBaseTransform *transform, gboolean discont,
                                         GstBuffer *buffer) {
  g_autoptr(GstBuffer) input = buffer;
  g_autoptr(GError) error = NULL;
  if (gst_buffer_get_size(input) == 0)
    return GST_FLOW_OK;
  if (!gst_arklt_check_caps(transform->sinkpad, &error))
    return GST_ARKLT_FAIL(transform, error);
  return PARENT_CLASS->submit_input_buffer(transform, discont, g_steal_pointer(&input));
}

static GstFlowReturn generate_output(GstBaseTransform *transform, GstBuffer **output) {
  GstArkltView *self = GST_ARKLT_VIEW(transform);
  if (!self->audio)
    return PARENT_CLASS->generate_output(transform, output);
  g_autoptr(GstBuffer) input = g_steal_pointer(&transform->queued_buf);
  g_autoptr(GError) error = NULL;
  if ((input && !start_audio_packet(self, input, &error)) || !scroll_until_due(self, &error)) {
    close_packet(self);
    return GST_ARKLT_FAIL(self, error);
  }
  return gst_arklt_scroll_is_due(&self->scroll, FALSE) ? show_scroll(self, output) : GST_FLOW_OK;
}

static void restart(GstArkltView *self) {
  close_packet(self);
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
  if (ends || type == GST_EVENT_FLUSH_STOP)
    restart(self);
  return PARENT_CLASS->sink_event(transform, event);
}

static gboolean query(GstBaseTransform *transform, GstPadDirection direction, GstQuery *question) {
  if (!PARENT_CLASS->query(transform, direction, question))
    return FALSE;
  gst_arklt_latency_add(GST_ELEMENT(transform), &GST_ARKLT_VIEW(transform)->latency, question);
  return TRUE;
}

static GstCaps *transform_caps(G_GNUC_UNUSED GstBaseTransform *transform, GstPadDirection direction,
                               GstCaps *caps, GstCaps *filter) {
  g_autoptr(GstCaps) other = direction == GST_PAD_SINK
                                 ? gst_arklt_canvas_caps(caps)
                                 : gst_static_pad_template_get_caps(&sink_template);
  return filter ? gst_caps_intersect_full(filter, other, GST_CAPS_INTERSECT_FIRST)
                : g_steal_pointer(&other);
}

static GstCaps *fixate_caps(G_GNUC_UNUSED GstBaseTransform *transform,
                            G_GNUC_UNUSED GstPadDirection direction, GstCaps *packets,
                            GstCaps *candidates) {
  return gst_arklt_canvas_fixate(packets, candidates);
}

static gboolean set_caps(GstBaseTransform *transform, GstCaps *packets, GstCaps *pictures) {
  GstArkltView *self = GST_ARKLT_VIEW(transform);
  GST_DEBUG_OBJECT(self, "showing %" GST_PTR_FORMAT " as %" GST_PTR_FORMAT, (gpointer)packets,
                   (gpointer)pictures);
  if (!gst_video_info_from_caps(&self->info, pictures))
    return FALSE;
  self->audio = gst_arklt_canvas_shows_audio(gst_caps_get_structure(packets, 0));
  restart(self);
  /* A picture of sound waits for the end of its frame. */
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

static gboolean stop(GstBaseTransform *transform) {
  GstArkltView *self = GST_ARKLT_VIEW(transform);
  self->audio = FALSE;
  restart(self);
  gst_arklt_timeline_clear(&self->timeline);
  gst_arklt_latency_set(GST_ELEMENT(self), &self->latency, 0);
  return TRUE;
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec) {
  GstArkltView *self = GST_ARKLT_VIEW(object);
  if (id == PROP_MODE)
    g_atomic_int_set(&self->mode, g_value_get_enum(value));
  else if (id == PROP_PLANE)
    g_atomic_int_set(&self->plane, (gint)g_value_get_uint(value));
  else
    G_OBJECT_WARN_INVALID_PROPERTY_ID(object, id, spec);
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec) {
  GstArkltView *self = GST_ARKLT_VIEW(object);
  if (id == PROP_MODE)
    g_value_set_enum(value, g_atomic_int_get(&self->mode));
  else if (id == PROP_PLANE)
    g_value_set_uint(value, (guint)g_atomic_int_get(&self->plane));
  else
    G_OBJECT_WARN_INVALID_PROPERTY_ID(object, id, spec);
}

static void install_properties(GObjectClass *object) {
  static const GEnumValue modes[] = {
      {ARKLT_VIEW_IN_PLACE, "Log magnitudes, block by block", "in-place"},
      {ARKLT_VIEW_GATHERED, "Log magnitudes, gathered by mode", "gathered"},
      {ARKLT_VIEW_RHO, "The rho of each block", "rho"},
      {0, NULL, NULL},
  };
  const GType mode = g_enum_register_static("GstArkltViewMode", modes);
  gst_type_mark_as_plugin_api(mode, 0);
  object->set_property = set_property;
  object->get_property = get_property;
  g_object_class_install_property(object, PROP_MODE,
                                  g_param_spec_enum("mode", "Mode", "What to show", mode,
                                                    ARKLT_VIEW_IN_PLACE, GST_ARKLT_MUTABLE));
  g_object_class_install_property(
      object, PROP_PLANE,
      g_param_spec_uint("plane", "Plane", "The video component or audio channel to show", 0,
                        ARKLT_PACKET_MAX_PLANES - 1, 0, GST_ARKLT_MUTABLE));
}

static void gst_arklt_view_init(G_GNUC_UNUSED GstArkltView *self) {}

static void gst_arklt_view_class_init(GstArkltViewClass *klass) {
  GstElementClass *element = GST_ELEMENT_CLASS(klass);
  GstBaseTransformClass *transform = GST_BASE_TRANSFORM_CLASS(klass);
  GST_DEBUG_CATEGORY_INIT(view_debug, "arklt-view", 0, "AR(1) KLT coefficient view");
  install_properties(G_OBJECT_CLASS(klass));
  gst_element_class_set_static_metadata(element, "AR(1) KLT coefficient view", "Filter/Analyzer",
                                        "Shows packets of coefficients as pictures",
                                        "The arklt authors");
  gst_element_class_add_static_pad_template(element, &sink_template);
  gst_element_class_add_static_pad_template(element, &src_template);
  transform->stop = stop;
  transform->transform_caps = transform_caps;
  transform->fixate_caps = fixate_caps;
  transform->set_caps = set_caps;
  transform->transform_size = transform_size;
  transform->query = query;
  transform->sink_event = sink_event;
  transform->submit_input_buffer = submit_input_buffer;
  transform->generate_output = generate_output;
  transform->transform = show_video;
}
