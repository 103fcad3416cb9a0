/* arklt-parse: a byte stream to whole packets. This file holds its pads, events and queries.
 *
 * It works as a demuxer of one stream. GstBaseParse would not do: it cannot change the rate
 * instantly, carry its times across joined streams, or play backwards in bounded memory. */
#include "parse.h"

#include "../stream/element.h"
#include "../stream/units.h"

GST_DEBUG_CATEGORY(gst_arklt_parse_debug);

G_DEFINE_TYPE(GstArkltParse, gst_arklt_parse, GST_TYPE_ELEMENT)
GST_ELEMENT_REGISTER_DEFINE(arklt_parse, "arklt-parse", GST_RANK_PRIMARY + 1, GST_TYPE_ARKLT_PARSE)

static gboolean is_timed(GstArkltParse *self) {
  GST_OBJECT_LOCK(self);
  const gboolean timed = self->timed;
  GST_OBJECT_UNLOCK(self);
  return timed;
}

/* A byte segment that no seek asked for starts another stream, as from concat. It plays on in the
 * same output segment, as a joined file would. */
static void take_segment(GstArkltParse *self, GstEvent *event) {
  const GstSegment *segment = NULL;
  gst_event_parse_segment(event, &segment);
  const gboolean timed = segment->format == GST_FORMAT_TIME;
  const gboolean awaited = self->awaits_bytes && segment->start == self->reader.offset;
  self->awaits_bytes = FALSE;
  if (!timed && (awaited || self->between_windows))
    return;
  GST_DEBUG_OBJECT(self, "upstream starts %" GST_SEGMENT_FORMAT, (gconstpointer)segment);
  gst_arklt_parse_drain(self, FALSE);
  if (timed || self->timed)
    gst_arklt_parse_reset(self);
  if (timed)
    self->packets = 0;
  else
    gst_arklt_timeline_jump(&self->timeline, self->timeline.end);
  gst_arklt_reader_restart(&self->reader, timed ? 0 : segment->start);
  self->seekable = !timed && gst_arklt_parse_is_seekable(self);
  GST_OBJECT_LOCK(self);
  self->timed = timed;
  if (timed)
    self->seek = (GstArkltSeek){*segment, .seqnum = gst_event_get_seqnum(event)};
  gst_arklt_index_reset(&self->index, self->reader.offset, &self->timeline);
  GST_OBJECT_UNLOCK(self);
}

/* As on a pad, only sticky events outlast a flush. */
static void drop_waiting_events(GstArkltParse *self) {
  for (guint count = self->events.length; count > 0; count--) {
    GstEvent *event = g_queue_pop_head(&self->events);
    if (GST_EVENT_IS_STICKY(event))
      g_queue_push_tail(&self->events, event);
    else
      gst_event_unref(event);
  }
}

/* Returns whether the flush goes on downstream. */
static gboolean take_flush(GstArkltParse *self, GstEvent *event) {
  const gboolean stops = GST_EVENT_TYPE(event) == GST_EVENT_FLUSH_STOP;
  GST_OBJECT_LOCK(self);
  GstArkltRequest request = self->request;
  const gboolean requested = request.seqnum == gst_event_get_seqnum(event);
  if (requested && stops)
    self->request.seqnum = GST_SEQNUM_INVALID;
  GST_OBJECT_UNLOCK(self);
  if (stops && !(requested && request.hidden))
    drop_waiting_events(self);
  if (stops && !requested)
    gst_arklt_parse_reset(self);
  if (!stops || !requested)
    return !requested || !request.hidden;
  /* Without a flush, running time goes on from where playback has come to since the seek. */
  const GstSegment *old = &self->seek.segment;
  if (request.hidden && request.moves && (old->rate > 0 || GST_CLOCK_TIME_IS_VALID(old->stop)))
    request.seek.segment.base = gst_segment_to_running_time(old, GST_FORMAT_TIME, old->position);
  gst_arklt_parse_resume(self, request.moves ? &request.seek : NULL, &request.entry);
  self->awaits_bytes = TRUE;
  return !request.hidden;
}

/* Returns whether the event goes on downstream: a stream that joins another keeps its identity. */
static gboolean take_stream_start(GstArkltParse *self) {
  if (self->upstream_ended) {
    gst_arklt_parse_reset(self);
    return TRUE;
  }
  if (self->timed)
    gst_arklt_parse_drain(self, FALSE);
  return self->timed || !gst_pad_has_current_caps(self->srcpad);
}

/* Whole packet caps go on at once, so that a stream which starts with a gap can preroll. */
static gboolean take_caps(GstArkltParse *self, GstEvent *event) {
  GstCaps *caps = NULL;
  gst_event_parse_caps(event, &caps);
  return gst_structure_has_field(gst_caps_get_structure(caps, 0), "format") &&
         !gst_pad_has_current_caps(self->srcpad);
}

static gboolean sink_event(GstPad *pad, GstObject *parent, GstEvent *event) {
  GstArkltParse *self = GST_ARKLT_PARSE(parent);
  g_autoptr(GstEvent) owned = event;
  gboolean forward = FALSE;
  if (gst_arklt_parse_pulls(self))
    return TRUE;
  switch (GST_EVENT_TYPE(event)) {
  case GST_EVENT_FLUSH_START:
  case GST_EVENT_FLUSH_STOP:
    forward = take_flush(self, event);
    break;
  case GST_EVENT_STREAM_START:
    forward = take_stream_start(self);
    break;
  case GST_EVENT_CAPS:
    forward = take_caps(self, event);
    break;
  case GST_EVENT_SEGMENT:
    take_segment(self, event);
    break;
  case GST_EVENT_EOS:
    self->upstream_ended = TRUE;
    if (self->timed)
      self->seek.seqnum = gst_event_get_seqnum(event);
    gst_arklt_parse_drain(self, TRUE);
    break;
  default:
    if (GST_EVENT_IS_SERIALIZED(event))
      return self->between_windows || gst_arklt_parse_send(self, g_steal_pointer(&owned));
    forward = TRUE;
  }
  return !forward || gst_pad_event_default(pad, parent, g_steal_pointer(&owned));
}

static gboolean src_event(GstPad *pad, GstObject *parent, GstEvent *event) {
  GstArkltParse *self = GST_ARKLT_PARSE(parent);
  if (GST_EVENT_TYPE(event) != GST_EVENT_SEEK || is_timed(self))
    return gst_pad_event_default(pad, parent, event);
  GstEvent *timed = gst_arklt_units_seek(pad, event);
  return timed && gst_arklt_parse_seek(self, timed);
}

/* Packets from upstream keep their caps, so downstream's constraints apply to them. */
static gboolean sink_query(GstPad *pad, GstObject *parent, GstQuery *query) {
  if (GST_QUERY_TYPE(query) != GST_QUERY_CAPS)
    return gst_pad_query_default(pad, parent, query);
  GstPad *srcpad = GST_ARKLT_PARSE(parent)->srcpad;
  GstCaps *filter = NULL;
  gst_query_parse_caps(query, &filter);
  g_autoptr(GstCaps) packets = gst_pad_get_pad_template_caps(srcpad);
  g_autoptr(GstCaps) caps = gst_caps_merge(gst_caps_new_empty_simple(GST_ARKLT_STREAM_CAPS),
                                           gst_pad_peer_query_caps(srcpad, packets));
  if (filter)
    gst_caps_take(&caps, gst_caps_intersect_full(filter, caps, GST_CAPS_INTERSECT_FIRST));
  gst_query_set_caps_result(query, caps);
  gst_arklt_caps_allow_bare(query);
  return TRUE;
}

/* Converts between time and the stream's bytes, by its mean bitrate. */
static gboolean convert_bytes(GstArkltParse *self, GstQuery *query) {
  GstFormat from = GST_FORMAT_UNDEFINED;
  GstFormat to = GST_FORMAT_UNDEFINED;
  gint64 value = 0;
  gst_query_parse_convert(query, &from, &value, &to, NULL);
  GST_OBJECT_LOCK(self);
  const guint64 size = self->index.size;
  const GstClockTime end = self->index.end;
  GST_OBJECT_UNLOCK(self);
  const gboolean to_bytes = from == GST_FORMAT_TIME && to == GST_FORMAT_BYTES;
  if (value < 0 || !size || !end ||
      !(to_bytes || (from == GST_FORMAT_BYTES && to == GST_FORMAT_TIME)))
    return FALSE;
  const guint64 result =
      gst_util_uint64_scale((guint64)value, to_bytes ? size : end, to_bytes ? end : size);
  gst_query_set_convert(query, from, value, to, (gint64)MIN(result, G_MAXINT64));
  return TRUE;
}

static gboolean answer_in_time(GstArkltParse *self, GstQuery *query) {
  GST_OBJECT_LOCK(self);
  const GstSegment segment = self->seek.segment;
  GST_OBJECT_UNLOCK(self);
  gint64 duration = -1;
  if (GST_QUERY_TYPE(query) != GST_QUERY_POSITION && !gst_arklt_parse_duration(self, &duration))
    duration = -1;
  switch (GST_QUERY_TYPE(query)) {
  case GST_QUERY_POSITION:
    gst_query_set_position(query, GST_FORMAT_TIME, (gint64)segment.position);
    return TRUE;
  case GST_QUERY_DURATION:
    gst_query_set_duration(query, GST_FORMAT_TIME, duration);
    return duration >= 0;
  case GST_QUERY_SEEKING:
    gst_query_set_seeking(query, GST_FORMAT_TIME, gst_arklt_parse_is_seekable(self), 0, duration);
    return TRUE;
  default:
    gst_query_set_segment(query, segment.rate, GST_FORMAT_TIME, (gint64)segment.start,
                          GST_CLOCK_TIME_IS_VALID(segment.stop) ? (gint64)segment.stop : duration);
    return TRUE;
  }
}

static gboolean src_query(GstPad *pad, GstObject *parent, GstQuery *query) {
  GstArkltParse *self = GST_ARKLT_PARSE(parent);
  const GstQueryType type = GST_QUERY_TYPE(query);
  const GstFormat format = gst_arklt_units_format(query);
  if (type == GST_QUERY_SCHEDULING) {
    gst_query_add_scheduling_mode(query, GST_PAD_MODE_PUSH);
    return TRUE;
  }
  if (is_timed(self))
    return gst_pad_query_default(pad, parent, query);
  if (format == GST_FORMAT_TIME || type == GST_QUERY_SEGMENT)
    return answer_in_time(self, query);
  if (type == GST_QUERY_CONVERT && convert_bytes(self, query))
    return TRUE;
  if (gst_arklt_units_apply(query) && !(format == GST_FORMAT_BYTES && type != GST_QUERY_SEEKING))
    return gst_arklt_units_query(pad, query);
  return gst_pad_query_default(pad, parent, query);
}

static gboolean activate(GstPad *pad, GstObject *parent G_GNUC_UNUSED) {
  g_autoptr(GstQuery) query = gst_query_new_scheduling();
  const gboolean pulls = gst_pad_peer_query(pad, query) &&
                         gst_query_has_scheduling_mode_with_flags(query, GST_PAD_MODE_PULL,
                                                                  GST_SCHEDULING_FLAG_SEEKABLE);
  GST_DEBUG_OBJECT(pad, "upstream %s", pulls ? "has random access" : "pushes");
  return (pulls && gst_pad_activate_mode(pad, GST_PAD_MODE_PULL, TRUE)) ||
         gst_pad_activate_mode(pad, GST_PAD_MODE_PUSH, TRUE);
}

static gboolean activate_mode(GstPad *pad, GstObject *parent, GstPadMode mode, gboolean active) {
  if (mode != GST_PAD_MODE_PULL)
    return TRUE;
  return active ? gst_pad_start_task(pad, gst_arklt_parse_loop, parent, NULL)
                : gst_pad_stop_task(pad);
}

static void clear(GstArkltParse *self) {
  gst_arklt_parse_reset(self);
  gst_arklt_reader_clear(&self->reader);
  g_queue_clear_full(&self->events, (GDestroyNotify)gst_mini_object_unref);
  self->scanned = self->seekable = self->tagged = FALSE;
  self->packets = 0;
  GST_OBJECT_LOCK(self);
  self->timed = FALSE;
  GST_OBJECT_UNLOCK(self);
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange transition) {
  GstArkltParse *self = GST_ARKLT_PARSE(element);
  if (!self->reader.decoder && arklt_decoder_create(&self->reader.decoder) != ARKLT_OK)
    return GST_STATE_CHANGE_FAILURE;
  const GstStateChangeReturn result =
      GST_ELEMENT_CLASS(gst_arklt_parse_parent_class)->change_state(element, transition);
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY)
    clear(self);
  return result;
}

static void finalize(GObject *object) {
  GstArkltParse *self = GST_ARKLT_PARSE(object);
  clear(self);
  g_array_unref(self->index.entries);
  arklt_decoder_destroy(self->reader.decoder);
  g_mutex_clear(&self->window_lock);
  G_OBJECT_CLASS(gst_arklt_parse_parent_class)->finalize(object);
}

static GstPad *add_pad(GstArkltParse *self, const gchar *name, GstPadEventFunction event,
                       GstPadQueryFunction query) {
  GstPad *pad = gst_pad_new_from_template(gst_element_get_pad_template(&self->parent, name), name);
  gst_pad_set_event_function(pad, event);
  gst_pad_set_query_function(pad, query);
  gst_element_add_pad(&self->parent, pad);
  return pad;
}

static void gst_arklt_parse_init(GstArkltParse *self) {
  self->sinkpad = add_pad(self, "sink", sink_event, sink_query);
  self->srcpad = add_pad(self, "src", src_event, src_query);
  gst_pad_set_chain_function(self->sinkpad, gst_arklt_parse_chain);
  gst_pad_set_activate_function(self->sinkpad, activate);
  gst_pad_set_activatemode_function(self->sinkpad, activate_mode);
  GST_PAD_SET_ACCEPT_TEMPLATE(self->sinkpad);
  gst_pad_use_fixed_caps(self->srcpad);
  g_mutex_init(&self->window_lock);
  self->reader.element = &self->parent;
  clear(self);
}

static void gst_arklt_parse_class_init(GstArkltParseClass *klass) {
  GST_DEBUG_CATEGORY_INIT(gst_arklt_parse_debug, "arklt-parse", 0, "AR(1) KLT packet parser");
  GObjectClass *object = G_OBJECT_CLASS(klass);
  object->set_property = gst_arklt_field_set;
  object->get_property = gst_arklt_field_get;
  object->finalize = finalize;
  g_object_class_install_property(
      object, offsetof(GstArkltParse, disable_passthrough),
      g_param_spec_boolean("disable-passthrough", "Disable passthrough",
                           "As on other parsers; no effect, as this one always parses", FALSE,
                           G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS));

  GstElementClass *element = GST_ELEMENT_CLASS(klass);
  element->change_state = change_state;
  gst_element_class_set_static_metadata(element, "AR(1) KLT packet parser", "Codec/Parser",
                                        "Finds the packets in an .arklt file or byte stream",
                                        "The arklt authors");
  gst_arklt_class_add_pads(element,
                           gst_caps_from_string(GST_ARKLT_STREAM_CAPS "; " GST_ARKLT_PACKET_CAPS),
                           gst_caps_from_string(GST_ARKLT_PACKET_CAPS));
}
