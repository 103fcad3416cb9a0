/* The base class of arklt-forward and arklt-encode: raw video or audio through an arklt_encoder.
 *
 * Each video buffer becomes one packet. Audio is regrouped into whole blocks by the adapter, and
 * then takes the same path. */
#include "encoder.h"

#include "../stream/caps.h"
#include "../stream/units.h"

G_DEFINE_ABSTRACT_TYPE(GstArkltEncoder, gst_arklt_encoder, GST_TYPE_ARKLT_ELEMENT)
#define PARENT_CLASS GST_BASE_TRANSFORM_CLASS(gst_arklt_encoder_parent_class)

static void announce_latency(GstArkltEncoder *self, const GstArkltSettings *settings) {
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
  gst_arklt_latency_add(GST_ELEMENT(transform), &GST_ARKLT_ENCODER(transform)->latency, query);
  return TRUE;
}

static gboolean propose_allocation(GstBaseTransform *transform, GstQuery *decided G_GNUC_UNUSED,
                                   GstQuery *query) {
  const GstAllocationParams aligned = {.align = ARKLT_PACKET_ALIGNMENT - 1};
  gst_query_add_allocation_param(query, NULL, &aligned);
  if (GST_ARKLT_ENCODER(transform)->format->media == ARKLT_MEDIA_VIDEO) {
    gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, NULL);
    gst_query_add_allocation_meta(query, GST_VIDEO_CROP_META_API_TYPE, NULL);
  }
  return TRUE;
}

static const GstArkltFormat *picture_format(const GstArkltEncoder *self) {
  return self->cropped ? self->cropped : self->format;
}

/* The sink caps usually have the size of a crop already. Where they do not, the source caps follow
 * the crop. */
static gboolean follow_crop(GstArkltEncoder *self, const GstVideoCropMeta *crop, GError **error) {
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
  g_autoptr(GstCaps) caps = gst_arklt_caps_to_packets(format->caps, self->active.config.coded);
  gst_pad_set_caps(self->element.parent.srcpad, caps); /* the next push reports a refusal */
  return TRUE;
}

static gboolean describe_frame(GstArkltEncoder *self, GstBuffer *input, GError **error) {
  const gboolean video = self->format->media == ARKLT_MEDIA_VIDEO;
  const GstVideoCropMeta *crop = video ? gst_buffer_get_video_crop_meta(input) : NULL;
  if (video && !follow_crop(self, crop, error))
    return FALSE;
  GstArkltFrame *frame = &self->element.frame;
  gst_arklt_frame_init(frame, picture_format(self), input);
  if (crop)
    gst_arklt_frame_crop(frame, self->format, crop);
  frame->samples.flags |= self->next_flags;
  /* Rate control needs to know how long each frame lasts. */
  const GstVideoInfo *info = &self->format->info.video;
  if (video && self->active.config.coded && !GST_BUFFER_DURATION_IS_VALID(input) && info->fps_n > 0)
    frame->samples.duration = gst_util_uint64_scale_int_round(GST_SECOND, info->fps_d, info->fps_n);
  return TRUE;
}

/* Brings the controllable properties to the time `pts`, and gives them to the library. */
static gboolean configure(GstArkltEncoder *self, GstClockTime pts, GError **error) {
  const GstArkltControls controls = gst_arklt_element_sync(&self->element, pts);
  GstArkltWorkers *workers = &self->element.workers;
  arklt_encoder_set_threads(self->encoder, gst_arklt_workers_callback(workers), workers);
  arklt_encoder_config *config = &self->active.config;
  GST_OBJECT_LOCK(self);
  config->step = self->settings.config.step;
  GST_OBJECT_UNLOCK(self);
  config->form = controls.form;
  config->rho_horizontal = controls.rho[ARKLT_HORIZONTAL];
  config->rho_vertical = controls.rho[ARKLT_VERTICAL];
  arklt_packet_error reason;
  return gst_arklt_succeeded(arklt_encoder_configure(self->encoder, config, &reason), &reason,
                             error);
}

static arklt_status write_floats(GstArkltEncoder *self, gsize size, GstBuffer **output,
                                 arklt_packet_error *reason) {
  GstMapInfo packet;
  *output = gst_arklt_pool_acquire(&self->element.pool, size);
  gst_buffer_map(*output, &packet, GST_MAP_WRITE);
  const arklt_status status = arklt_encoder_encode(self->encoder, &self->element.frame.samples,
                                                   packet.data, packet.size, &size, reason);
  gst_buffer_unmap(*output, &packet);
  return status;
}

/* The bound is many times the usual size, so only the scratch memory is that large. The library
 * leaves most of it untouched. */
static arklt_status write_coded(GstArkltEncoder *self, gsize bound, GstBuffer **output,
                                arklt_packet_error *reason) {
  if (bound > self->scratch_size) {
    g_free(self->scratch);
    self->scratch = g_try_malloc(bound);
    self->scratch_size = self->scratch ? bound : 0;
  }
  if (!self->scratch) {
    g_snprintf(reason->text, sizeof reason->text, "there is no memory for %zu bytes", bound);
    return ARKLT_ERROR_MEMORY;
  }
  gsize size = 0;
  const arklt_status status = arklt_encoder_encode(self->encoder, &self->element.frame.samples,
                                                   self->scratch, bound, &size, reason);
  if (status != ARKLT_OK)
    return status;
  gst_arklt_pool_reserve(&self->element.pool, size);
  *output = gst_arklt_pool_acquire(&self->element.pool, size);
  gst_buffer_fill(*output, 0, self->scratch, size);
  return ARKLT_OK;
}

static gboolean write_packet(GstArkltEncoder *self, GstBuffer **output, GError **error) {
  GstArkltFrame *frame = &self->element.frame;
  arklt_packet_error reason;
  gsize bound = 0;
  if (!gst_arklt_succeeded(arklt_encoder_bound(self->encoder, &frame->samples, &bound, &reason),
                           &reason, error) ||
      !gst_arklt_frame_map(frame, GST_MAP_READ, error))
    return FALSE;
  const arklt_status status =
      (self->active.config.coded ? write_coded : write_floats)(self, bound, output, &reason);
  gst_arklt_frame_unmap(frame);
  if (status != ARKLT_OK)
    gst_clear_buffer(output);
  return gst_arklt_succeeded(status, &reason, error);
}

static void report_packet(GstArkltEncoder *self, const GstBuffer *packet) {
  const GstArkltEncoderClass *klass = (GstArkltEncoderClass *)G_OBJECT_GET_CLASS(self);
  const arklt_report *report = arklt_encoder_report(self->encoder);
  gst_arklt_element_count(&self->element, report);
  if (report->redesigned && self->active.post_messages) {
    GstStructure *message =
        gst_arklt_message_new("arklt-rho", &self->element.parent.segment, packet);
    gst_arklt_element_add_rho(&self->element, message);
    gst_element_post_message(GST_ELEMENT(self), gst_message_new_element(GST_OBJECT(self), message));
  }
  if (klass->report)
    klass->report(self, report, packet);
}

/* A coded packet's size is known only once it is written, so all the work is done here. */
static GstFlowReturn prepare_output_buffer(GstBaseTransform *transform, GstBuffer *input,
                                           GstBuffer **output) {
  GstArkltEncoder *self = GST_ARKLT_ENCODER(transform);
  g_autoptr(GError) error = NULL;
  if (!configure(self, GST_BUFFER_PTS(input), &error) || !describe_frame(self, input, &error) ||
      !write_packet(self, output, &error))
    return GST_ARKLT_FAIL(self, error);
  self->next_flags = 0;
  PARENT_CLASS->copy_metadata(transform, input, *output);
  for (GstMeta *crop; (crop = gst_buffer_get_meta(*output, GST_VIDEO_CROP_META_API_TYPE));)
    gst_buffer_remove_meta(*output, crop);
  return GST_FLOW_OK;
}

static GstFlowReturn finish_packet(GstBaseTransform *transform, GstBuffer *input G_GNUC_UNUSED,
                                   GstBuffer *output) {
  report_packet(GST_ARKLT_ENCODER(transform), output);
  return GST_FLOW_OK;
}

static GstFlowReturn next_packet(GstArkltEncoder *self, gboolean drain, GstBuffer **output) {
  GstBaseTransform *transform = &self->element.parent;
  g_autoptr(GError) error = NULL;
  if (!transform->queued_buf &&
      !gst_arklt_adapter_take(&self->adapter, drain, &transform->queued_buf, &error))
    return GST_ARKLT_FAIL(self, error);
  return PARENT_CLASS->generate_output(transform, output);
}

/* In reverse playback the next buffer lies before this one, so nothing may wait for it. */
static GstFlowReturn generate_output(GstBaseTransform *transform, GstBuffer **output) {
  return next_packet(GST_ARKLT_ENCODER(transform), transform->segment.rate < 0, output);
}

/* Pushes the audio that is waiting, in a padded block. */
static GstFlowReturn drain(GstArkltEncoder *self, const gchar *cause) {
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

static gboolean controls_rho(GstObject *object) {
  static const gchar *const names[] = {"rho", "rho-horizontal", "rho-vertical"};
  gboolean controlled = FALSE;
  for (gsize i = 0; i < G_N_ELEMENTS(names) && !controlled; i++) {
    g_autoptr(GstControlBinding) binding = gst_object_get_control_binding(object, names[i]);
    controlled = binding && !gst_control_binding_is_disabled(binding);
  }
  return controlled;
}

/* Mode `auto` is `fixed` once a rho property has been set or bound to a controller. */
static GstArkltSettings resolve_settings(GstArkltEncoder *self) {
  const gboolean controlled = controls_rho(GST_OBJECT(self));
  GST_OBJECT_LOCK(self);
  GstArkltSettings settings = self->settings;
  const gboolean *set = self->element.controls.rho_set;
  const gboolean fixed = controlled || set[ARKLT_HORIZONTAL] || set[ARKLT_VERTICAL];
  GST_OBJECT_UNLOCK(self);
  if (settings.config.rho_mode == ARKLT_RHO_AUTO && fixed)
    settings.config.rho_mode = ARKLT_RHO_FIXED;
  return settings;
}

static GstFlowReturn submit_input_buffer(GstBaseTransform *transform, gboolean discont,
                                         GstBuffer *buffer) {
  GstArkltEncoder *self = GST_ARKLT_ENCODER(transform);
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

static void forget_stream(GstArkltEncoder *self) {
  GST_DEBUG_OBJECT(self, "resetting the estimates, and discarding %zu samples",
                   self->adapter.waiting_length);
  gst_arklt_adapter_clear(&self->adapter);
  arklt_encoder_reset(self->encoder);
}

/* Takes ownership of `format`, which may be NULL. */
static void set_format(GstArkltEncoder *self, GstArkltFormat *format) {
  GST_DEBUG_OBJECT(self, "the samples are now %s", format ? format->text : "unknown");
  g_clear_pointer(&self->format, gst_arklt_format_free);
  g_clear_pointer(&self->cropped, gst_arklt_format_free);
  gst_arklt_pool_clear(&self->element.pool);
  g_clear_pointer(&self->scratch, g_free);
  self->scratch_size = 0;
  self->format = format;
}

/* The source pad still has the old caps here. */
static gboolean set_caps(GstBaseTransform *transform, GstCaps *raw,
                         GstCaps *packets G_GNUC_UNUSED) {
  GstArkltEncoder *self = GST_ARKLT_ENCODER(transform);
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
  GstArkltEncoder *self = GST_ARKLT_ENCODER(transform);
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
  GstArkltEncoder *self = GST_ARKLT_ENCODER(transform);
  return arklt_encoder_create(&self->encoder) == ARKLT_OK && PARENT_CLASS->start(transform);
}

static gboolean stop(GstBaseTransform *transform) {
  GstArkltEncoder *self = GST_ARKLT_ENCODER(transform);
  gst_arklt_adapter_clear(&self->adapter);
  g_clear_pointer(&self->encoder, arklt_encoder_destroy);
  set_format(self, NULL);
  gst_arklt_latency_set(GST_ELEMENT(self), &self->latency, 0);
  return PARENT_CLASS->stop(transform);
}

static void gst_arklt_encoder_class_init(GstArkltEncoderClass *klass) {
  gst_arklt_encoder_install_properties(G_OBJECT_CLASS(klass));
  gst_type_mark_as_plugin_api(GST_TYPE_ARKLT_ENCODER, 0);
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
  transform->transform = finish_packet;
}

static void gst_arklt_encoder_init(GstArkltEncoder *self) {
  self->settings.post_messages = TRUE;
  gst_arklt_adapter_clear(&self->adapter);
}
