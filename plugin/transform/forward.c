/* arklt-forward: raw video or audio to packets of coefficients.
 *
 * A video buffer is a packet's worth of samples as it comes. Audio goes through the adapter first,
 * and from there on takes the same path. The object lock guards `settings` and `latency`. */
#include "forward.h"

#include "adapter.h"
#include "analysis.h"
#include "audio.h"
#include "bands.h"
#include "failure.h"
#include "latency.h"
#include "message.h"
#include "stamp.h"

#include <string.h>

struct _GstArkltForward {
  GstArkltElement element;
  GstArkltSettings settings;
  GstClockTime latency;

  GstArkltSettings active; /* as they were when the last buffer came, with `auto` mode resolved */
  GstArkltControls controls;
  GstArkltAdapter adapter;
  GstArkltAnalysis analysis;
  guint32 next_flags; /* for the next header, beside those of its buffer */
};

G_DEFINE_TYPE(GstArkltForward, gst_arklt_forward, GST_TYPE_ARKLT_ELEMENT)
GST_ELEMENT_REGISTER_DEFINE(arklt_forward, "arklt-forward", GST_RANK_NONE, GST_TYPE_ARKLT_FORWARD)
#define PARENT_CLASS GST_BASE_TRANSFORM_CLASS(gst_arklt_forward_parent_class)

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec) {
  GST_OBJECT_LOCK(object);
  if (!gst_arklt_settings_set(&GST_ARKLT_FORWARD(object)->settings, id, value))
    G_OBJECT_WARN_INVALID_PROPERTY_ID(object, id, spec);
  GST_OBJECT_UNLOCK(object);
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec) {
  GST_OBJECT_LOCK(object);
  if (!gst_arklt_settings_get(&GST_ARKLT_FORWARD(object)->settings, id, value))
    G_OBJECT_WARN_INVALID_PROPERTY_ID(object, id, spec);
  GST_OBJECT_UNLOCK(object);
}

static void announce_latency(GstArkltForward *self, const GstArkltSettings *settings) {
  const GstArkltFormat *format = self->element.format;
  const guint64 samples = (guint64)settings->block_width * settings->block_height;
  const GstClockTime latency =
      format->media == ARKLT_MEDIA_AUDIO
          ? gst_util_uint64_scale_int(samples, GST_SECOND, format->info.audio.rate)
          : 0;
  gst_arklt_latency_set(GST_ELEMENT(self), &self->latency, latency);
}

static gboolean query(GstBaseTransform *transform, GstPadDirection direction, GstQuery *question) {
  if (!PARENT_CLASS->query(transform, direction, question))
    return FALSE;
  gst_arklt_latency_add(GST_ELEMENT(transform), &GST_ARKLT_FORWARD(transform)->latency, question);
  return TRUE;
}

static gboolean propose_allocation(GstBaseTransform *transform, GstQuery *decided G_GNUC_UNUSED,
                                   GstQuery *question) {
  const GstAllocationParams aligned = {.align = ARKLT_PACKET_ALIGNMENT - 1};
  gst_query_add_allocation_param(question, NULL, &aligned);
  if (GST_ARKLT_ELEMENT(transform)->format->media == ARKLT_MEDIA_VIDEO)
    gst_query_add_allocation_meta(question, GST_VIDEO_META_API_TYPE, NULL);
  return TRUE;
}

static GstFlowReturn prepare_output_buffer(GstBaseTransform *transform, GstBuffer *input,
                                           GstBuffer **output) {
  GstArkltForward *self = GST_ARKLT_FORWARD(transform);
  arklt_packet *packet = &self->element.packet;
  self->controls = gst_arklt_element_sync(&self->element, GST_BUFFER_PTS(input));
  packet->block_width = self->active.block_width;
  packet->block_height = self->active.block_height;
  gst_arklt_format_describe(self->element.format, input, packet);
  gst_arklt_stamp_header(packet, input);
  packet->flags |= self->next_flags;
  for (guint i = 0; i < packet->plane_count; i++) {
    arklt_packet_plane *plane = &packet->planes[i];
    plane->rho_horizontal = self->controls.rho[ARKLT_HORIZONTAL];
    plane->rho_vertical = self->controls.rho[ARKLT_VERTICAL];
    if (self->active.mode == GST_ARKLT_RHO_MODE_BLOCK) {
      plane->palette_size = self->active.palette_size;
      memcpy(plane->palette, self->active.palette, sizeof plane->palette);
    }
  }
  arklt_packet_error reason;
  if (arklt_packet_layout(packet, &reason) != ARKLT_OK) {
    GST_ELEMENT_ERROR(self, STREAM, ENCODE, ("%s", reason.text), (NULL));
    return GST_FLOW_ERROR;
  }
  self->next_flags = 0;
  *output = gst_arklt_pool_acquire(&self->element.pool, packet->size);
  PARENT_CLASS->copy_metadata(transform, input, *output);
  return GST_FLOW_OK;
}

static void post_rho(GstArkltForward *self) {
  const arklt_packet *packet = &self->element.packet;
  GstStructure *structure = gst_arklt_report_new("arklt-rho", &self->element.parent.segment,
                                                 packet->pts, packet->duration);
  gst_arklt_element_report_rho(&self->element, structure);
  gst_element_post_message(GST_ELEMENT(self), gst_message_new_element(GST_OBJECT(self), structure));
}

static gboolean write_packet(GstArkltForward *self, const GstArkltFrame *frame, guint8 *data,
                             GError **error) {
  GstArkltElement *element = &self->element;
  const GstArkltBands bands = {&element->designs, frame, &element->packet, data,
                               self->analysis.costs};
  gboolean redesigned = FALSE;
  if (!gst_arklt_succeeded(
          gst_arklt_analysis_estimate(&self->analysis, element, &self->active, frame), error) ||
      !gst_arklt_element_design(element, self->controls.form, &redesigned, error))
    return FALSE;
  arklt_status status =
      gst_arklt_analysis_learn(&self->analysis, element, &self->active, frame, redesigned);
  if (status == ARKLT_OK)
    status = gst_arklt_bands_forward(&bands, &element->workers);
  if (status == ARKLT_OK)
    status = arklt_packet_write(&element->packet, data, element->packet.size, NULL);
  if (status == ARKLT_OK && redesigned && self->active.post_messages)
    post_rho(self);
  return gst_arklt_succeeded(status, error);
}

static GstFlowReturn transform_samples(GstBaseTransform *transform, GstBuffer *input,
                                       GstBuffer *output) {
  GstArkltForward *self = GST_ARKLT_FORWARD(transform);
  g_autoptr(GError) error = NULL;
  GstArkltFrame frame;
  if (!gst_arklt_frame_map(&frame, self->element.format, &self->element.packet, input, GST_MAP_READ,
                           &error))
    return GST_ARKLT_FAIL(self, error);
  GstMapInfo packet;
  gst_buffer_map(output, &packet, GST_MAP_WRITE);
  const gboolean written = write_packet(self, &frame, packet.data, &error);
  gst_buffer_unmap(output, &packet);
  gst_arklt_frame_unmap(&frame);
  return written ? GST_FLOW_OK : GST_ARKLT_FAIL(self, error);
}

static GstFlowReturn next_packet(GstArkltForward *self, gboolean drain, GstBuffer **output) {
  GstBaseTransform *transform = &self->element.parent;
  g_autoptr(GError) error = NULL;
  if (!transform->queued_buf &&
      !gst_arklt_adapter_take(&self->adapter, drain, &transform->queued_buf, &error))
    return GST_ARKLT_FAIL(self, error);
  return PARENT_CLASS->generate_output(transform, output);
}

/* In reverse playback the next buffer lies before this one, so nothing may wait for it. */
static GstFlowReturn generate_output(GstBaseTransform *transform, GstBuffer **output) {
  return next_packet(GST_ARKLT_FORWARD(transform), transform->segment.rate < 0, output);
}

/* Pushes the audio that is waiting, in a padded block. */
static GstFlowReturn drain(GstArkltForward *self) {
  GstFlowReturn flow = GST_FLOW_OK;
  while (flow == GST_FLOW_OK) {
    g_autoptr(GstBuffer) packet = NULL;
    flow = next_packet(self, TRUE, &packet);
    if (flow != GST_FLOW_OK || !packet)
      break;
    flow = gst_pad_push(self->element.parent.srcpad, g_steal_pointer(&packet));
  }
  return flow;
}

static GstArkltSettings resolve_settings(GstArkltForward *self) {
  const gboolean controlled = gst_object_has_active_control_bindings(GST_OBJECT(self));
  GST_OBJECT_LOCK(self);
  GstArkltSettings settings = self->settings;
  const gboolean *set = self->element.controls.rho_set;
  const gboolean fixed = controlled || set[ARKLT_HORIZONTAL] || set[ARKLT_VERTICAL];
  GST_OBJECT_UNLOCK(self);
  if (settings.mode == GST_ARKLT_RHO_MODE_AUTO)
    settings.mode = fixed ? GST_ARKLT_RHO_MODE_FIXED : GST_ARKLT_RHO_MODE_STREAM;
  return settings;
}

static GstFlowReturn submit_input_buffer(GstBaseTransform *transform, gboolean discont,
                                         GstBuffer *buffer) {
  GstArkltForward *self = GST_ARKLT_FORWARD(transform);
  GstFlowReturn flow = PARENT_CLASS->submit_input_buffer(transform, discont, buffer);
  g_autoptr(GstBuffer) input = g_steal_pointer(&transform->queued_buf);
  if (flow == GST_BASE_TRANSFORM_FLOW_DROPPED) {
    drain(self);
    self->next_flags |= ARKLT_PACKET_DISCONT;
  }
  if (flow != GST_FLOW_OK)
    return flow;

  const GstArkltFormat *format = self->element.format;
  const GstAudioInfo *audio = format->media == ARKLT_MEDIA_AUDIO ? &format->info.audio : NULL;
  const GstArkltSettings settings = resolve_settings(self);
  g_autoptr(GError) error = NULL;
  if (!gst_arklt_settings_check(&settings, format->media, &error) ||
      (audio && !gst_arklt_audio_check(audio, input, &error)))
    return GST_ARKLT_FAIL(self, error);
  if (settings.block_width != self->active.block_width ||
      settings.block_height != self->active.block_height ||
      !gst_arklt_adapter_continues(&self->adapter, input))
    flow = drain(self);
  self->active = settings;
  announce_latency(self, &settings);

  const gsize length = audio ? gst_arklt_audio_length(audio, input) : gst_buffer_get_size(input);
  if (GST_BUFFER_IS_DISCONT(input))
    self->next_flags |= ARKLT_PACKET_DISCONT;
  if (flow != GST_FLOW_OK || length == 0)
    return flow;
  if (audio)
    gst_arklt_adapter_push(&self->adapter, audio,
                           (gsize)settings.block_width * settings.block_height,
                           g_steal_pointer(&input));
  else
    transform->queued_buf = g_steal_pointer(&input);
  return GST_FLOW_OK;
}

static void forget_stream(GstArkltForward *self) {
  gst_arklt_adapter_clear(&self->adapter);
  gst_arklt_analysis_clear(&self->analysis);
}

/* The source pad still has the old caps here. */
static gboolean set_caps(GstBaseTransform *transform, GstCaps *raw,
                         GstCaps *packets G_GNUC_UNUSED) {
  GstArkltForward *self = GST_ARKLT_FORWARD(transform);
  g_autoptr(GError) error = NULL;
  GstArkltFormat *format = gst_arklt_format_new(raw, &error);
  if (!format) {
    GST_ELEMENT_WARNING(self, STREAM, FORMAT, ("%s", error->message), (NULL));
    return FALSE;
  }
  drain(self);
  forget_stream(self);
  gst_arklt_element_set_format(&self->element, format);
  const GstArkltSettings settings = resolve_settings(self);
  announce_latency(self, &settings);
  return TRUE;
}

static gboolean sink_event(GstBaseTransform *transform, GstEvent *event) {
  GstArkltForward *self = GST_ARKLT_FORWARD(transform);
  switch (GST_EVENT_TYPE(event)) {
  case GST_EVENT_STREAM_START:
    drain(self);
    G_GNUC_FALLTHROUGH;
  case GST_EVENT_FLUSH_STOP:
    forget_stream(self);
    self->next_flags = ARKLT_PACKET_START;
    break;
  case GST_EVENT_SEGMENT:
    drain(self);
    gst_arklt_adapter_clear(&self->adapter);
    self->next_flags = ARKLT_PACKET_START;
    break;
  case GST_EVENT_GAP:
  case GST_EVENT_SEGMENT_DONE:
  case GST_EVENT_STREAM_GROUP_DONE:
  case GST_EVENT_EOS:
    drain(self);
    break;
  default:
    break;
  }
  return PARENT_CLASS->sink_event(transform, event);
}

static gboolean stop(GstBaseTransform *transform) {
  GstArkltForward *self = GST_ARKLT_FORWARD(transform);
  forget_stream(self);
  gst_arklt_latency_set(GST_ELEMENT(self), &self->latency, 0);
  return PARENT_CLASS->stop(transform);
}

static void gst_arklt_forward_class_init(GstArkltForwardClass *klass) {
  GObjectClass *object = G_OBJECT_CLASS(klass);
  object->set_property = set_property;
  object->get_property = get_property;
  gst_arklt_settings_install(object);

  GstElementClass *element = GST_ELEMENT_CLASS(klass);
  gst_element_class_set_static_metadata(
      element, "AR(1) Karhunen-Loeve transform", "Codec/Encoder",
      "Transforms blocks of raw video or audio into packets of coefficients", "The arklt authors");
  gst_arklt_element_class_add_pads(element, GST_PAD_SINK);

  GstBaseTransformClass *transform = GST_BASE_TRANSFORM_CLASS(klass);
  transform->stop = stop;
  transform->set_caps = set_caps;
  transform->query = query;
  transform->propose_allocation = propose_allocation;
  transform->sink_event = sink_event;
  transform->submit_input_buffer = submit_input_buffer;
  transform->generate_output = generate_output;
  transform->prepare_output_buffer = prepare_output_buffer;
  transform->transform = transform_samples;
}

static void gst_arklt_forward_init(GstArkltForward *self) {
  gst_arklt_settings_init(&self->settings);
  gst_arklt_adapter_clear(&self->adapter);
}
