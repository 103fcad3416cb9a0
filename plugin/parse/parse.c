/* arklt-parse: a byte stream to whole packets.
 *
 * Every seek is made an accurate one, so the base class always resumes at an entry of its index and
 * offers that entry's time as the frame's DTS; the timeline carries on from there. When upstream
 * works in time, its segment and timestamps stand. All state belongs to the streaming thread, but
 * `upstream_timed`, which is atomic. */
#include "../stream/caps.h"
#include "../stream/element.h"
#include "../stream/packet.h"
#include "collector.h"
#include "timeline.h"

GST_DEBUG_CATEGORY_STATIC(parse_debug);
#define GST_CAT_DEFAULT parse_debug

/* The base class gives up on a stream after one skip of over 2 MiB. */
#define MAX_SKIP ((gsize)1 << 20)
#define NO_OFFSET G_MAXUINT64

/* A run of bytes that is being skipped. */
typedef struct {
  guint64 offset;
  guint64 size; /* 0 while there is none */
  arklt_status status;
  arklt_packet_error cause;
} Damage;

G_DECLARE_FINAL_TYPE(GstArkltParse, gst_arklt_parse, GST, ARKLT_PARSE, GstBaseParse)

struct _GstArkltParse {
  GstBaseParse parent;
  gint upstream_timed;
  gboolean found_packet;
  gboolean scanned;
  gboolean new_segment;
  guint64 expected_offset; /* any other means that a seek came between */
  Damage damage;
  GstArkltCollector collector;
  GstArkltTimeline timeline;
  arklt_packet packet;
};

G_DEFINE_TYPE(GstArkltParse, gst_arklt_parse, GST_TYPE_BASE_PARSE)
GST_ELEMENT_REGISTER_DEFINE(arklt_parse, "arklt-parse", GST_RANK_PRIMARY + 1,
                            gst_arklt_parse_get_type())

static gboolean pulls(GstArkltParse *self) {
  return GST_PAD_MODE(self->parent.sinkpad) == GST_PAD_MODE_PULL;
}

/* An autoplugging bin discards an element's errors until just after it has let the element's task
 * run, so an error before the first packet goes out in the bin's name. */
static GstFlowReturn refuse(GstArkltParse *self, guint64 offset, const gchar *cause) {
  g_autoptr(GstObject) bin = gst_object_get_parent(GST_OBJECT(self));
  const gboolean on_trial = bin && g_signal_lookup("autoplug-select", G_OBJECT_TYPE(bin)) &&
                            pulls(self) && !gst_pad_has_current_caps(self->parent.srcpad);
  g_autoptr(GError) error = NULL;
  gst_arklt_bad_stream(&error, "at byte %" G_GUINT64_FORMAT ", %s", offset, cause);
  return GST_ARKLT_FAIL(on_trial ? bin : GST_OBJECT(self), error);
}

static void report_damage(GstArkltParse *self) {
  Damage *damage = &self->damage;
  if (damage->size)
    GST_ELEMENT_WARNING(self, STREAM, DECODE,
                        ("at byte %" G_GUINT64_FORMAT ", %s; skipped %" G_GUINT64_FORMAT " bytes",
                         damage->offset, damage->cause.text, damage->size),
                        (NULL));
  damage->size = 0;
}

/* `found` is the damage at the start of the `available` bytes. */
static GstFlowReturn skip_damage(GstArkltParse *self, const Damage *found, gsize available,
                                 gint *skip) {
  const gboolean last = GST_BASE_PARSE_DRAINING(self);
  Damage *damage = &self->damage;
  if (found->status != ARKLT_ERROR_PACKET_MAGIC && self->found_packet)
    report_damage(self);
  if (!damage->size ||
      (damage->status == ARKLT_ERROR_PACKET_MAGIC && found->status != ARKLT_ERROR_PACKET_MAGIC))
    *damage = (Damage){found->offset, 0, found->status, found->cause};
  /* One byte stays behind, so that the end of the stream brings another call. */
  const gsize count = MIN(MIN(found->size, MAX_SKIP), last ? available : MAX(available - 1, 1));
  damage->size += count;
  const gboolean ended = last && count == available;
  const gboolean foreign =
      damage->status == ARKLT_ERROR_PACKET_MAGIC && damage->size > ARKLT_PACKET_MAX_SEARCH;
  if (!self->found_packet && (ended || foreign))
    return refuse(self, damage->offset, damage->cause.text);
  if (ended)
    report_damage(self);
  GST_DEBUG_OBJECT(self, "resynchronising: skipped %zu bytes, as %s", count, found->cause.text);
  self->expected_offset += count;
  *skip = (gint)count;
  return GST_FLOW_OK;
}

static void follow_upstream(GstArkltParse *self, const GstBuffer *input) {
  if (GST_BUFFER_PTS_IS_VALID(input))
    gst_arklt_timeline_jump(&self->timeline, GST_BUFFER_PTS(input));
  else if (self->new_segment)
    gst_arklt_timeline_jump(&self->timeline, GST_CLOCK_TIME_IS_VALID(self->packet.pts)
                                                 ? self->packet.pts
                                                 : self->parent.segment.start);
  self->new_segment = FALSE;
}

/* If downstream refuses the caps, the next push reports it. */
static void announce_caps(GstArkltParse *self) {
  g_autoptr(GstCaps) current = gst_pad_get_current_caps(self->parent.srcpad);
  if (current && gst_caps_is_strictly_equal(current, self->timeline.caps))
    return;
  GST_DEBUG_OBJECT(self, "the packets are now %s", self->timeline.caps_text);
  gst_pad_set_caps(self->parent.srcpad, self->timeline.caps);
}

static void stamp(const GstArkltParse *self, GstBuffer *buffer) {
  GST_BUFFER_PTS(buffer) = self->timeline.time;
  GST_BUFFER_DTS(buffer) = self->timeline.time;
  GST_BUFFER_DURATION(buffer) = self->timeline.duration;
}

static GstFlowReturn push_packet(GstArkltParse *self, GstBaseParseFrame *frame) {
  GstBaseParse *parse = &self->parent;
  const arklt_packet *packet = &self->packet;
  self->found_packet = TRUE;
  report_damage(self);
  if (pulls(self) && !self->scanned && gst_arklt_scan(parse) != GST_FLOW_OK)
    return GST_FLOW_FLUSHING;
  self->scanned = TRUE;
  if (g_atomic_int_get(&self->upstream_timed))
    follow_upstream(self, frame->buffer);
  g_autoptr(GError) error = NULL;
  if (!gst_arklt_timeline_place(&self->timeline, packet, &error))
    return refuse(self, frame->offset, error->message);
  announce_caps(self);

  frame->out_buffer = gst_buffer_copy_region(
      frame->buffer, GST_BUFFER_COPY_MEMORY | GST_BUFFER_COPY_META, 0, packet->size);
  gst_arklt_align_packet(frame->out_buffer);
  stamp(self, frame->out_buffer);
  GST_BUFFER_FLAG_SET(frame->out_buffer,
                      gst_arklt_buffer_flags(packet->media, packet->flags) |
                          (GST_BUFFER_FLAGS(frame->buffer) & GST_BUFFER_FLAG_DISCONT));
  self->expected_offset += packet->size;
  return gst_base_parse_finish_frame(parse, frame, (gint)packet->size);
}

static void notice_seek(GstArkltParse *self, const GstBaseParseFrame *frame) {
  if (frame->offset == self->expected_offset)
    return;
  const GstClockTime time = GST_BUFFER_DTS(frame->buffer);
  GST_DEBUG_OBJECT(self, "byte %" G_GUINT64_FORMAT " is at %" GST_TIME_FORMAT, frame->offset,
                   GST_TIME_ARGS(time));
  gst_arklt_timeline_jump(&self->timeline, GST_CLOCK_TIME_IS_VALID(time) ? time : 0);
  self->expected_offset = frame->offset;
  self->damage.size = 0;
}

static GstFlowReturn handle_bytes(GstArkltParse *self, GstBaseParseFrame *frame,
                                  const GstMapInfo *bytes, gint *skip) {
  const gboolean last = GST_BASE_PARSE_DRAINING(self);
  gsize count = 0;
  Damage found = {.offset = frame->offset};
  found.status =
      arklt_packet_next(bytes->data, bytes->size, last, &self->packet, &count, &found.cause);
  found.size = count;
  /* Looking past the packet costs nothing in a file, but would delay a live stream. */
  const gsize wanted = count + (pulls(self) ? ARKLT_PACKET_PREFIX_SIZE : 0);
  const gboolean waits = !last && bytes->size < wanted &&
                         (found.status == ARKLT_OK || found.status == ARKLT_ERROR_PACKET_TRUNCATED);
  gst_base_parse_set_min_frame_size(&self->parent,
                                    waits ? (guint)wanted : ARKLT_PACKET_PREFIX_SIZE);
  if (waits)
    return GST_FLOW_OK;
  if (found.status == ARKLT_OK)
    return push_packet(self, frame);
  if (arklt_packet_is_damage(found.status))
    return skip_damage(self, &found, bytes->size, skip);
  return refuse(self, frame->offset, found.cause.text);
}

static GstFlowReturn handle_frame(GstBaseParse *parse, GstBaseParseFrame *frame, gint *skip) {
  GstArkltParse *self = GST_ARKLT_PARSE(parse);
  notice_seek(self, frame);
  /* Finishing a frame replaces its buffer. */
  g_autoptr(GstBuffer) input = gst_buffer_ref(frame->buffer);
  GstMapInfo bytes;
  if (!gst_buffer_map(input, &bytes, GST_MAP_READ))
    return refuse(self, frame->offset, "the buffer cannot be mapped");
  const GstFlowReturn flow = handle_bytes(self, frame, &bytes, skip);
  gst_buffer_unmap(input, &bytes);
  return flow;
}

/* The base class would push all the video from the index entry on; no packet needs another. */
static GstFlowReturn pre_push_frame(GstBaseParse *parse, GstBaseParseFrame *frame) {
  GstArkltParse *self = GST_ARKLT_PARSE(parse);
  const GstArkltTimeline *timeline = &self->timeline;
  if (g_atomic_int_get(&self->upstream_timed)) {
    stamp(self, frame->buffer); /* the base class has cleared the times */
    return GST_FLOW_OK;
  }
  if (timeline->time >= parse->segment.stop && timeline->time > parse->segment.start)
    return GST_FLOW_EOS;
  const gboolean early = GST_CLOCK_TIME_IS_VALID(timeline->duration) &&
                         timeline->end <= parse->segment.start &&
                         timeline->time < parse->segment.start;
  if (early)
    GST_DEBUG_OBJECT(self, "dropped a packet that ends before the segment");
  return early ? GST_BASE_PARSE_FLOW_DROPPED : GST_FLOW_OK;
}

static gboolean sink_event(GstBaseParse *parse, GstEvent *event) {
  GstArkltParse *self = GST_ARKLT_PARSE(parse);
  const GstEventType type = GST_EVENT_TYPE(event);
  const GstSegment *segment = NULL;
  if (type == GST_EVENT_SEGMENT)
    gst_event_parse_segment(event, &segment);
  const gboolean timed = segment && segment->format == GST_FORMAT_TIME;
  if (type == GST_EVENT_FLUSH_STOP)
    gst_arklt_collector_clear(&self->collector);
  else if (GST_EVENT_IS_SERIALIZED(event))
    gst_arklt_collector_drain(&self->collector);
  /* This first drains what is left of the old segment. */
  const gboolean handled =
      GST_BASE_PARSE_CLASS(gst_arklt_parse_parent_class)->sink_event(parse, event);
  if (type == GST_EVENT_SEGMENT)
    g_atomic_int_set(&self->upstream_timed, timed);
  if (type == GST_EVENT_SEGMENT || type == GST_EVENT_FLUSH_STOP) {
    self->new_segment = TRUE;
    self->expected_offset = NO_OFFSET;
    gst_base_parse_set_min_frame_size(parse, ARKLT_PACKET_PREFIX_SIZE);
  }
  return handled;
}

static gboolean src_event(GstBaseParse *parse, GstEvent *event) {
  GstBaseParseClass *base = GST_BASE_PARSE_CLASS(gst_arklt_parse_parent_class);
  if (GST_EVENT_TYPE(event) != GST_EVENT_SEEK ||
      g_atomic_int_get(&GST_ARKLT_PARSE(parse)->upstream_timed))
    return base->src_event(parse, event);
  g_autoptr(GstEvent) seek = event;
  gdouble rate = 0;
  GstFormat format = GST_FORMAT_UNDEFINED;
  GstSeekFlags flags = GST_SEEK_FLAG_NONE;
  GstSeekType start_type = GST_SEEK_TYPE_NONE;
  GstSeekType stop_type = GST_SEEK_TYPE_NONE;
  gint64 start = 0;
  gint64 stop = 0;
  gst_event_parse_seek(seek, &rate, &format, &flags, &start_type, &start, &stop_type, &stop);
  GST_DEBUG_OBJECT(parse, "handling %" GST_PTR_FORMAT, (gpointer)seek);
  /* In reverse the base class would hold the whole segment in memory. */
  if (rate < 0 || format == GST_FORMAT_BYTES)
    return FALSE;
  GstEvent *accurate = gst_event_new_seek(rate, format, flags | GST_SEEK_FLAG_ACCURATE, start_type,
                                          start, stop_type, stop);
  gst_event_set_seqnum(accurate, gst_event_get_seqnum(seek));
  return base->src_event(parse, accurate);
}

static gboolean start(GstBaseParse *parse) {
  GstArkltParse *self = GST_ARKLT_PARSE(parse);
  g_atomic_int_set(&self->upstream_timed, FALSE);
  self->found_packet = FALSE;
  self->scanned = FALSE;
  self->expected_offset = NO_OFFSET;
  gst_base_parse_set_min_frame_size(parse, ARKLT_PACKET_PREFIX_SIZE);
  gst_base_parse_set_pts_interpolation(parse, FALSE);
  gst_base_parse_set_infer_ts(parse, FALSE);
  return TRUE;
}

static gboolean stop(GstBaseParse *parse) {
  gst_arklt_collector_clear(&GST_ARKLT_PARSE(parse)->collector);
  gst_arklt_timeline_clear(&GST_ARKLT_PARSE(parse)->timeline);
  return TRUE;
}

static GstFlowReturn chain(GstPad *pad G_GNUC_UNUSED, GstObject *parent, GstBuffer *buffer) {
  return gst_arklt_collector_chain(&GST_ARKLT_PARSE(parent)->collector, buffer);
}

static void gst_arklt_parse_init(GstArkltParse *self) {
  GstPad *pad = self->parent.sinkpad;
  self->collector = (GstArkltCollector){.pad = pad, .chain = GST_PAD_CHAINFUNC(pad)};
  gst_pad_set_chain_function(pad, chain);
}

static void gst_arklt_parse_class_init(GstArkltParseClass *klass) {
  GstElementClass *element = GST_ELEMENT_CLASS(klass);
  GstBaseParseClass *parse = GST_BASE_PARSE_CLASS(klass);
  GST_DEBUG_CATEGORY_INIT(parse_debug, "arklt-parse", 0, "AR(1) KLT packet parser");
  gst_element_class_set_static_metadata(element, "AR(1) KLT packet parser", "Codec/Parser",
                                        "Finds the packets in an .arklt file or byte stream",
                                        "The arklt authors");
  gst_arklt_class_add_pads(element,
                           gst_caps_from_string(GST_ARKLT_STREAM_CAPS "; " GST_ARKLT_PACKET_CAPS),
                           gst_caps_from_string(GST_ARKLT_PACKET_CAPS));
  parse->start = start;
  parse->stop = stop;
  parse->handle_frame = handle_frame;
  parse->pre_push_frame = pre_push_frame;
  parse->sink_event = sink_event;
  parse->src_event = src_event;
}
