/* The sink side of a GstBaseTransform that turns packets into raw media. */
#include "input.h"

#include "caps.h"
#include "element.h"
#include "packet.h"
#include "units.h"

#define GST_CAT_DEFAULT gst_arklt_debug
#define BASE_CLASS GST_BASE_TRANSFORM_CLASS(g_type_class_peek(GST_TYPE_BASE_TRANSFORM))

/* A timestamp and a segment's edge may each have been rounded to a nanosecond. */
#define TIME_ERROR 2

static void forget_format(GstArkltInput *input) {
  g_clear_pointer(&input->format, gst_arklt_format_free);
  g_clear_pointer(&input->header_caps, g_free);
}

static void note_qos(GstArkltInput *input) {
  g_atomic_int_set(&input->qos_set, TRUE);
}

void gst_arklt_input_init(GstArkltInput *input, GstBaseTransform *transform) {
  input->transform = transform;
  g_signal_connect_swapped(transform, "notify::qos", G_CALLBACK(note_qos), input);
}

gboolean gst_arklt_input_start(GstArkltInput *input) {
  return arklt_decoder_create(&input->decoder) == ARKLT_OK;
}

void gst_arklt_input_release(GstArkltInput *input) {
  if (input->packet)
    gst_buffer_unmap(input->packet, &input->bytes);
  gst_clear_buffer(&input->packet);
}

/* Until the application sets the property, QoS is on for coded video alone. */
static void choose_qos(GstArkltInput *input, gboolean coded_video) {
  if (coded_video == g_atomic_int_get(&input->drops_late))
    return;
  g_atomic_int_set(&input->drops_late, coded_video);
  if (!g_atomic_int_get(&input->qos_set))
    gst_base_transform_set_qos_enabled(input->transform, coded_video);
}

void gst_arklt_input_stop(GstArkltInput *input) {
  gst_arklt_input_release(input);
  forget_format(input);
  choose_qos(input, FALSE);
  g_clear_pointer(&input->decoder, arklt_decoder_destroy);
}

static gboolean follows_caps(const GstEvent *event) {
  return GST_EVENT_TYPE(event) > GST_EVENT_CAPS && GST_EVENT_TYPE(event) != GST_EVENT_EOS &&
         (GST_EVENT_IS_STICKY(event) || GST_EVENT_TYPE(event) == GST_EVENT_GAP);
}

/* The output has times even if the packets came as bytes. */
static gboolean pass_event(GstBaseTransform *transform, GstEvent *event) {
  const GstSegment *given = NULL;
  if (GST_EVENT_TYPE(event) == GST_EVENT_SEGMENT)
    gst_event_parse_segment(event, &given);
  if (!given || given->format == GST_FORMAT_TIME)
    return BASE_CLASS->sink_event(transform, event);
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  GstEvent *timed = gst_event_new_segment(&segment);
  gst_event_set_seqnum(timed, gst_event_get_seqnum(event));
  gst_event_unref(event);
  return BASE_CLASS->sink_event(transform, timed);
}

static gboolean pass_waiting_event(GstPad *pad G_GNUC_UNUSED, GstEvent **event,
                                   gpointer transform) {
  if (follows_caps(*event))
    pass_event(transform, gst_event_ref(*event));
  return TRUE;
}

/* Takes ownership of `format` and negotiates it, through its caps event if it came from one. */
static gboolean negotiate(GstArkltInput *input, GstArkltFormat *format, GstEvent *event) {
  GstBaseTransform *transform = input->transform;
  const gboolean first = !input->format;
  forget_format(input);
  input->format = format;
  GST_DEBUG_OBJECT(transform, "the packets now hold %s", format->text);
  gst_pad_mark_reconfigure(transform->srcpad);
  const gboolean agreed =
      event ? BASE_CLASS->sink_event(transform, event) : gst_base_transform_reconfigure(transform);
  if (!agreed)
    GST_DEBUG_OBJECT(transform, "downstream refused %s", format->text);
  if (first && agreed)
    gst_pad_sticky_events_foreach(transform->sinkpad, pass_waiting_event, transform);
  else if (first)
    forget_format(input);
  return agreed;
}

static GstArkltFormat *format_of_caps_event(GstEvent *event) {
  GstCaps *packets = NULL;
  gst_event_parse_caps(event, &packets);
  g_autoptr(GstCaps) raw = gst_arklt_caps_to_raw(packets);
  return gst_caps_is_fixed(raw) ? gst_arklt_format_new(raw, NULL) : NULL;
}

gboolean gst_arklt_input_sink_event(GstArkltInput *input, GstEvent *event) {
  GstBaseTransform *transform = input->transform;
  const gboolean is_caps = GST_EVENT_TYPE(event) == GST_EVENT_CAPS;
  GstArkltFormat *format = is_caps ? format_of_caps_event(event) : NULL;
  if (format)
    return negotiate(input, format, event);
  if (!is_caps && (input->format || !follows_caps(event)))
    return pass_event(transform, event);
  GST_DEBUG_OBJECT(transform, "%s waits for the caps in the next packet",
                   GST_EVENT_TYPE_NAME(event));
  gst_event_unref(event);
  return TRUE;
}

/* Checks a header against its own caps, and renegotiates the source pad if those are new. */
static GstFlowReturn follow_header(GstArkltInput *input, const arklt_packet *packet,
                                   GError **error) {
  if (g_strcmp0(packet->caps, input->header_caps) == 0)
    return gst_arklt_format_check(input->format, packet, error) ? GST_FLOW_OK : GST_FLOW_ERROR;
  g_autoptr(GstCaps) caps = gst_arklt_caps_from_header(packet->caps, error);
  g_autoptr(GstArkltFormat) format = caps ? gst_arklt_format_new(caps, error) : NULL;
  if (!format || !gst_arklt_format_check(format, packet, error))
    return GST_FLOW_ERROR;
  const gboolean known = input->format && gst_caps_is_equal(input->format->caps, caps);
  if (!known && !negotiate(input, g_steal_pointer(&format), NULL))
    return GST_PAD_IS_FLUSHING(input->transform->srcpad) ? GST_FLOW_FLUSHING
                                                         : GST_FLOW_NOT_NEGOTIATED;
  g_free(input->header_caps);
  input->header_caps = g_strdup(packet->caps);
  return GST_FLOW_OK;
}

static gboolean read_packet(GstArkltInput *input, GstBuffer *buffer, GError **error) {
  gst_arklt_input_release(input);
  if (!gst_arklt_check_caps(input->transform->sinkpad, error) ||
      !gst_arklt_map_packet(buffer, &input->bytes, GST_MAP_READ, error))
    return FALSE;
  input->packet = gst_buffer_ref(buffer);
  arklt_packet_error reason;
  const arklt_status status =
      arklt_decoder_read(input->decoder, input->bytes.data, input->bytes.size, NULL, &reason);
  return gst_arklt_check_packet(status, &reason, &arklt_decoder_report(input->decoder)->header,
                                input->bytes.size, error);
}

GstFlowReturn gst_arklt_input_submit(GstArkltInput *input, gboolean discont, GstBuffer *buffer) {
  const arklt_report *report = arklt_decoder_report(input->decoder);
  g_autoptr(GstBuffer) packet = buffer;
  g_autoptr(GError) error = NULL;
  if (gst_buffer_get_size(packet) == 0)
    return GST_FLOW_OK;
  GstFlowReturn flow = read_packet(input, packet, &error)
                           ? follow_header(input, &report->header, &error)
                           : GST_FLOW_ERROR;
  if (flow == GST_FLOW_OK) {
    choose_qos(input, report->coded && report->header.media == ARKLT_MEDIA_VIDEO);
    flow = BASE_CLASS->submit_input_buffer(input->transform, discont, g_steal_pointer(&packet));
  }
  if (flow == GST_BASE_TRANSFORM_FLOW_DROPPED)
    GST_DEBUG_OBJECT(input->transform, "dropped a late packet");
  if (flow != GST_FLOW_OK)
    gst_arklt_input_release(input);
  return error ? GST_ARKLT_FAIL(input->transform, error) : flow;
}

gboolean gst_arklt_input_decoded(const GstArkltInput *input, arklt_status status,
                                 const arklt_packet_error *reason, GstBuffer *output,
                                 GError **error) {
  if (status != ARKLT_ERROR_PACKET_SLICE)
    return gst_arklt_succeeded(status, reason, error);
  GST_BUFFER_FLAG_SET(output, GST_BUFFER_FLAG_CORRUPTED);
  GST_ELEMENT_WARNING(
      input->transform, STREAM, DECODE,
      ("at %" GST_TIME_FORMAT ", %s", GST_TIME_ARGS(GST_BUFFER_PTS(output)), reason->text), (NULL));
  return TRUE;
}

gboolean gst_arklt_input_query(GstArkltInput *input, GstPadDirection direction, GstQuery *query) {
  if (GST_QUERY_TYPE(query) == GST_QUERY_ALLOCATION && !input->format)
    return FALSE; /* the base class would negotiate first */
  if (direction == GST_PAD_SRC && gst_arklt_units_apply(query))
    return gst_arklt_units_query(input->transform->srcpad, query);
  /* As in other decoders, a parser knows the position better than the last output buffer does. */
  if (direction == GST_PAD_SRC && GST_QUERY_TYPE(query) == GST_QUERY_POSITION &&
      gst_pad_peer_query(input->transform->sinkpad, query))
    return TRUE;
  const gboolean answered = gst_arklt_transform_query(input->transform, direction, query);
  if (answered && direction == GST_PAD_SINK && GST_QUERY_TYPE(query) == GST_QUERY_CAPS)
    gst_arklt_caps_allow_bare(query);
  return answered;
}

/* GstBaseTransform drops only what is late already, so a slow machine would decode frames that are
 * late by the time they are done. Like GstVideoDecoder, this skips as far ahead again, and a frame.
 */
static gboolean take_qos(GstArkltInput *input, GstEvent *event) {
  GstQOSType type = GST_QOS_TYPE_OVERFLOW;
  gdouble proportion = 0;
  GstClockTimeDiff lateness = 0;
  GstClockTime timestamp = 0;
  gint64 frame = 0;
  gst_event_parse_qos(event, &type, &proportion, &lateness, &timestamp);
  const gboolean handled = BASE_CLASS->src_event(input->transform, event);
  if (type == GST_QOS_TYPE_THROTTLE || lateness <= 0 || !GST_CLOCK_TIME_IS_VALID(timestamp))
    return handled;
  if (!gst_pad_query_convert(input->transform->srcpad, GST_FORMAT_DEFAULT, 1, GST_FORMAT_TIME,
                             &frame))
    frame = 0;
  gst_base_transform_update_qos(input->transform, proportion,
                                lateness + MIN(lateness, GST_SECOND) + frame, timestamp);
  return handled;
}

gboolean gst_arklt_input_src_event(GstArkltInput *input, GstEvent *event) {
  GstBaseTransform *transform = input->transform;
  if (GST_EVENT_TYPE(event) == GST_EVENT_QOS && g_atomic_int_get(&input->drops_late))
    return take_qos(input, event);
  GstFormat format = GST_FORMAT_TIME;
  if (GST_EVENT_TYPE(event) == GST_EVENT_SEEK)
    gst_event_parse_seek(event, NULL, &format, NULL, NULL, NULL, NULL, NULL);
  if (format == GST_FORMAT_DEFAULT || format == GST_FORMAT_BYTES)
    event = gst_arklt_units_seek(transform->srcpad, event);
  return event && BASE_CLASS->src_event(transform, event);
}

/* Gives the part of a buffer that lies in the segment, if that is not all or none of it. */
static gboolean straddles(const GstArkltInput *input, GstBuffer *buffer, guint64 *start,
                          guint64 *end) {
  const GstSegment *segment = &input->transform->segment;
  const GstClockTime pts = GST_BUFFER_PTS(buffer);
  const GstClockTime duration = GST_BUFFER_DURATION(buffer);
  if (segment->format != GST_FORMAT_TIME || !GST_CLOCK_TIME_IS_VALID(pts) ||
      !GST_CLOCK_TIME_IS_VALID(duration) ||
      !gst_segment_clip(segment, GST_FORMAT_TIME, pts, pts + duration, start, end) ||
      *end - *start == duration)
    return FALSE;
  GST_DEBUG_OBJECT(input->transform, "clipping %" GST_PTR_FORMAT, (gpointer)buffer);
  return TRUE;
}

void gst_arklt_input_clip_video(const GstArkltInput *input, GstBuffer *buffer) {
  guint64 start = 0;
  guint64 end = 0;
  if (!straddles(input, buffer, &start, &end))
    return;
  GST_BUFFER_PTS(buffer) = start;
  GST_BUFFER_DURATION(buffer) = end - start;
  GST_BUFFER_DTS(buffer) = GST_CLOCK_TIME_NONE;
}

/* Keeps every sample that plays within the segment. Samples are counted from the buffer's start,
 * since a duration that a container rounded may be longer or shorter than they last. */
GstBuffer *gst_arklt_input_clip_audio(const GstArkltInput *input, GstBuffer *buffer) {
  const GstAudioInfo *info = &input->format->info.audio;
  const GstClockTime pts = GST_BUFFER_PTS(buffer);
  guint64 start = 0;
  guint64 end = 0;
  if (!straddles(input, buffer, &start, &end))
    return buffer;
  const guint64 length = gst_arklt_audio_length(info, buffer);
  const guint64 first = gst_util_uint64_scale_int(start - pts + TIME_ERROR, info->rate, GST_SECOND);
  guint64 stop = length;
  if (end < pts + GST_BUFFER_DURATION(buffer))
    stop = MIN(stop, gst_util_uint64_scale_int_ceil(MAX(end - pts, TIME_ERROR) - TIME_ERROR,
                                                    info->rate, GST_SECOND));
  if (first >= stop) {
    gst_buffer_unref(buffer);
    return NULL;
  }
  const guint64 offset = GST_BUFFER_OFFSET(buffer);
  const guint flags = GST_BUFFER_FLAGS(buffer) & ~(guint)GST_BUFFER_FLAG_TAG_MEMORY;
  buffer =
      gst_buffer_make_writable(gst_audio_buffer_truncate(buffer, info->bpf, first, stop - first));
  GST_BUFFER_FLAG_SET(buffer, flags);
  GST_BUFFER_PTS(buffer) = start;
  GST_BUFFER_DURATION(buffer) = end - start;
  GST_BUFFER_DTS(buffer) = GST_CLOCK_TIME_NONE;
  if (offset != GST_BUFFER_OFFSET_NONE) {
    GST_BUFFER_OFFSET(buffer) = offset + first;
    GST_BUFFER_OFFSET_END(buffer) = offset + stop;
  }
  return buffer;
}
