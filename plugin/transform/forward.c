/* arklt-forward: raw video or audio to packets of coefficients.
 *
 * Each video buffer becomes one packet. Audio is regrouped into whole blocks by the adapter, and
 * then takes the same path. The object lock guards `settings` and `latency`. */
#include "../stream/caps.h"
#include "../stream/units.h"
#include "adapter.h"
#include "base.h"
#include "settings.h"

#define GST_TYPE_ARKLT_FORWARD (gst_arklt_forward_get_type())
G_DECLARE_FINAL_TYPE(GstArkltForward, gst_arklt_forward, GST, ARKLT_FORWARD, GstArkltElement)

struct _GstArkltForward {
  GstArkltElement element;
  GstArkltSettings settings;
  GstClockTime latency;

  GstArkltSettings active; /* as they were when the last buffer came, with `auto` mode resolved */
  GstArkltFormat *format;  /* of the sink caps */
  GstArkltFormat *cropped; /* of the picture, while a crop meta gives it another size */
  GstArkltAdapter adapter;
  arklt_encoder *encoder;
  guint32 next_flags; /* for the next header, beside those of its buffer */
};

G_DEFINE_TYPE(GstArkltForward, gst_arklt_forward, GST_TYPE_ARKLT_ELEMENT)
GST_ELEMENT_REGISTER_DEFINE(arklt_forward, "arklt-forward", GST_RANK_MARGINAL,
                            GST_TYPE_ARKLT_FORWARD)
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
  const GstArkltFormat *format = self->format;
  const guint64 samples = (guint64)settings->config.block_width * settings->config.block_height;
  const GstClockTime latency =
      format->media == ARKLT_MEDIA_AUDIO
          ? gst_util_uint64_scale_int(samples, GST_SECOND, format->info.audio.rate)
          : 0;
  gst_arklt_latency_set(GST_ELEMENT(self), &self->latency, latency);
}

static gboolean handle_query(GstBaseTransform *transform, GstPadDirection direction,
                             GstQuery *query) {
  /* Upstream's bytes are those of raw media, which are not the bytes of our output. */
  if (direction == GST_PAD_SRC && gst_arklt_units_apply(query) &&
      gst_arklt_units_format(query) != GST_FORMAT_DEFAULT)
    return gst_arklt_units_query(transform->srcpad, query);
  if (!gst_arklt_transform_query(transform, direction, query))
    return FALSE;
  gst_arklt_latency_add(GST_ELEMENT(transform), &GST_ARKLT_FORWARD(transform)->latency, query);
  return TRUE;
}

static gboolean propose_allocation(GstBaseTransform *transform, GstQuery *decided G_GNUC_UNUSED,
                                   GstQuery *query) {
  const GstAllocationParams aligned = {.align = ARKLT_PACKET_ALIGNMENT - 1};
  gst_query_add_allocation_param(query, NULL, &aligned);
  if (GST_ARKLT_FORWARD(transform)->format->media == ARKLT_MEDIA_VIDEO) {
    gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, NULL);
    gst_query_add_allocation_meta(query, GST_VIDEO_CROP_META_API_TYPE, NULL);
  }
  return TRUE;
}

static const GstArkltFormat *picture_format(const GstArkltForward *self) {
  return self->cropped ? self->cropped : self->format;
}

/* The sink caps usually have the size of a crop already. Where they do not, the source caps follow
 * the crop. */
static gboolean follow_crop(GstArkltForward *self, const GstVideoCropMeta *crop, GError **error) {
  const GstVideoInfo *whole = &self->format->info.video;
  const GstVideoInfo *current = &picture_format(self)->info.video;
  const guint width = crop ? crop->width : (guint)whole->width;
  const guint height = crop ? crop->height : (guint)whole->height;
  if (width == (guint)current->width && height == (guint)current->height)
    return TRUE;
  GstArkltFormat *format = gst_arklt_format_resize(self->format, width, height, error);
  if (!format)
    return FALSE;
  GST_DEBUG_OBJECT(self, "cropping makes the picture %ux%u", width, height);
  g_clear_pointer(&self->cropped, gst_arklt_format_free);
  self->cropped = format;
  arklt_encoder_reset(self->encoder);
  g_autoptr(GstCaps) caps = gst_arklt_caps_to_packets(format->caps);
  gst_pad_set_caps(self->element.parent.srcpad, caps); /* the next push reports a refusal */
  return TRUE;
}

static gboolean describe_frame(GstArkltForward *self, GstBuffer *input, GError **error) {
  const gboolean video = self->format->media == ARKLT_MEDIA_VIDEO;
  const GstVideoCropMeta *crop = video ? gst_buffer_get_video_crop_meta(input) : NULL;
  if (video && !follow_crop(self, crop, error))
    return FALSE;
  GstArkltFrame *frame = &self->element.frame;
  gst_arklt_frame_init(frame, picture_format(self), input);
  if (crop)
    gst_arklt_frame_crop(frame, self->format, crop);
  frame->samples.flags |= self->next_flags;
  return TRUE;
}

static GstFlowReturn prepare_output_buffer(GstBaseTransform *transform, GstBuffer *input,
                                           GstBuffer **output) {
  GstArkltForward *self = GST_ARKLT_FORWARD(transform);
  GstArkltFrame *frame = &self->element.frame;
  const GstArkltControls controls = gst_arklt_element_sync(&self->element, GST_BUFFER_PTS(input));
  arklt_encoder_config *config = &self->active.config;
  config->form = controls.form;
  config->rho_horizontal = controls.rho[ARKLT_HORIZONTAL];
  config->rho_vertical = controls.rho[ARKLT_VERTICAL];
  g_autoptr(GError) error = NULL;
  if (!describe_frame(self, input, &error))
    return GST_ARKLT_FAIL(self, error);

  arklt_packet_error reason;
  gsize size = 0;
  arklt_status status = arklt_encoder_configure(self->encoder, config, &reason);
  if (status == ARKLT_OK)
    status = arklt_encoder_bound(self->encoder, &frame->samples, &size, &reason);
  if (!gst_arklt_succeeded(status, &reason, &error))
    return GST_ARKLT_FAIL(self, error);
  self->next_flags = 0;
  *output = gst_arklt_pool_acquire(&self->element.pool, size);
  PARENT_CLASS->copy_metadata(transform, input, *output);
  for (GstMeta *crop; (crop = gst_buffer_get_meta(*output, GST_VIDEO_CROP_META_API_TYPE));)
    gst_buffer_remove_meta(*output, crop);
  return GST_FLOW_OK;
}

static void post_rho(GstArkltForward *self, const GstBuffer *packet) {
  GstStructure *message = gst_arklt_message_new("arklt-rho", &self->element.parent.segment, packet);
  gst_arklt_element_add_rho(&self->element, message);
  gst_element_post_message(GST_ELEMENT(self), gst_message_new_element(GST_OBJECT(self), message));
}

static GstFlowReturn encode(GstBaseTransform *transform, GstBuffer *input G_GNUC_UNUSED,
                            GstBuffer *output) {
  GstArkltForward *self = GST_ARKLT_FORWARD(transform);
  GstArkltFrame *frame = &self->element.frame;
  g_autoptr(GError) error = NULL;
  if (!gst_arklt_frame_map(frame, GST_MAP_READ, &error))
    return GST_ARKLT_FAIL(self, error);
  GstMapInfo packet;
  gst_buffer_map(output, &packet, GST_MAP_WRITE);
  arklt_packet_error reason;
  gsize size = 0;
  const arklt_status status = arklt_encoder_encode(self->encoder, &frame->samples, packet.data,
                                                   packet.size, &size, &reason);
  gst_buffer_unmap(output, &packet);
  gst_arklt_frame_unmap(frame);
  if (!gst_arklt_succeeded(status, &reason, &error))
    return GST_ARKLT_FAIL(self, error);
  const arklt_report *report = arklt_encoder_report(self->encoder);
  gst_arklt_element_count(&self->element, report);
  if (report->redesigned && self->active.post_messages)
    post_rho(self, output);
  return GST_FLOW_OK;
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
static GstFlowReturn drain(GstArkltForward *self, const gchar *cause) {
  if (self->adapter.waiting_length)
    GST_DEBUG_OBJECT(self, "draining %zu samples for %s", self->adapter.waiting_length, cause);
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
  if (settings.config.rho_mode == ARKLT_RHO_AUTO)
    settings.config.rho_mode = fixed ? ARKLT_RHO_FIXED : ARKLT_RHO_STREAM;
  return settings;
}

static GstFlowReturn submit_input_buffer(GstBaseTransform *transform, gboolean discont,
                                         GstBuffer *buffer) {
  GstArkltForward *self = GST_ARKLT_FORWARD(transform);
  GstFlowReturn flow = PARENT_CLASS->submit_input_buffer(transform, discont, buffer);
  g_autoptr(GstBuffer) input = g_steal_pointer(&transform->queued_buf);
  if (flow == GST_BASE_TRANSFORM_FLOW_DROPPED) {
    GST_DEBUG_OBJECT(self, "dropped a late buffer");
    drain(self, "a dropped buffer");
    self->next_flags |= ARKLT_PACKET_DISCONT;
  }
  if (flow != GST_FLOW_OK)
    return flow;

  const GstArkltFormat *format = self->format;
  const GstAudioInfo *audio = format->media == ARKLT_MEDIA_AUDIO ? &format->info.audio : NULL;
  const GstArkltSettings settings = resolve_settings(self);
  g_autoptr(GError) error = NULL;
  arklt_packet_error reason;
  if (!gst_arklt_succeeded(arklt_encoder_check(&settings.config, format->media, &reason), &reason,
                           &error) ||
      (audio && !gst_arklt_audio_check(audio, input, &error)))
    return GST_ARKLT_FAIL(self, error);
  if (settings.config.block_width != self->active.config.block_width ||
      settings.config.block_height != self->active.config.block_height)
    flow = drain(self, "a new block size");
  else if (!gst_arklt_adapter_continues(&self->adapter, input))
    flow = drain(self, "a discontinuity");
  self->active = settings;
  announce_latency(self, &settings);

  const gsize length = audio ? gst_arklt_audio_length(audio, input) : gst_buffer_get_size(input);
  if (GST_BUFFER_IS_DISCONT(input))
    self->next_flags |= ARKLT_PACKET_DISCONT;
  if (flow != GST_FLOW_OK || length == 0)
    return flow;
  if (audio)
    gst_arklt_adapter_push(&self->adapter, audio,
                           (gsize)settings.config.block_width * settings.config.block_height,
                           g_steal_pointer(&input));
  else
    transform->queued_buf = g_steal_pointer(&input);
  return GST_FLOW_OK;
}

static void forget_stream(GstArkltForward *self) {
  GST_DEBUG_OBJECT(self, "resetting the estimates, and discarding %zu samples",
                   self->adapter.waiting_length);
  gst_arklt_adapter_clear(&self->adapter);
  arklt_encoder_reset(self->encoder);
}

/* Takes ownership of `format`, which may be NULL. */
static void set_format(GstArkltForward *self, GstArkltFormat *format) {
  GST_DEBUG_OBJECT(self, "the samples are now %s", format ? format->text : "unknown");
  g_clear_pointer(&self->format, gst_arklt_format_free);
  g_clear_pointer(&self->cropped, gst_arklt_format_free);
  gst_arklt_pool_clear(&self->element.pool);
  self->format = format;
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
  drain(self, "new caps");
  forget_stream(self);
  set_format(self, format);
  const GstArkltSettings settings = resolve_settings(self);
  announce_latency(self, &settings);
  return TRUE;
}

static gboolean sink_event(GstBaseTransform *transform, GstEvent *event) {
  GstArkltForward *self = GST_ARKLT_FORWARD(transform);
  switch (GST_EVENT_TYPE(event)) {
  case GST_EVENT_STREAM_START:
    drain(self, "a new stream");
    G_GNUC_FALLTHROUGH;
  case GST_EVENT_FLUSH_STOP:
    forget_stream(self);
    self->next_flags = ARKLT_PACKET_START;
    break;
  case GST_EVENT_SEGMENT:
    drain(self, "a new segment");
    gst_arklt_adapter_clear(&self->adapter);
    self->next_flags = ARKLT_PACKET_START;
    break;
  case GST_EVENT_GAP:
  case GST_EVENT_SEGMENT_DONE:
  case GST_EVENT_STREAM_GROUP_DONE:
  case GST_EVENT_EOS:
    drain(self, GST_EVENT_TYPE_NAME(event));
    break;
  default:
    break;
  }
  return PARENT_CLASS->sink_event(transform, event);
}

static gboolean start(GstBaseTransform *transform) {
  GstArkltForward *self = GST_ARKLT_FORWARD(transform);
  const arklt_status status = arklt_encoder_create(&self->encoder);
  arklt_encoder_set_threads(self->encoder, gst_arklt_workers_run, &self->element.workers);
  return status == ARKLT_OK && PARENT_CLASS->start(transform);
}

static gboolean stop(GstBaseTransform *transform) {
  GstArkltForward *self = GST_ARKLT_FORWARD(transform);
  gst_arklt_adapter_clear(&self->adapter);
  g_clear_pointer(&self->encoder, arklt_encoder_destroy);
  set_format(self, NULL);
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
  gst_arklt_class_add_pads(element, gst_arklt_caps_new_raw(),
                           gst_caps_from_string(GST_ARKLT_PACKET_CAPS));

  GstBaseTransformClass *transform = GST_BASE_TRANSFORM_CLASS(klass);
  transform->start = start;
  transform->stop = stop;
  transform->set_caps = set_caps;
  transform->query = handle_query;
  transform->propose_allocation = propose_allocation;
  transform->sink_event = sink_event;
  transform->submit_input_buffer = submit_input_buffer;
  transform->generate_output = generate_output;
  transform->prepare_output_buffer = prepare_output_buffer;
  transform->transform = encode;
}

static void gst_arklt_forward_init(GstArkltForward *self) {
  arklt_encoder_defaults(&self->settings.config, sizeof self->settings.config);
  self->settings.post_messages = TRUE;
  gst_arklt_adapter_clear(&self->adapter);
}
