/* Takes arklt-parse's packets from the reader to the source pad, forwards or in reverse.
 *
 * Packets vary in size and are timed from the ones before them, so they can only be read forwards.
 * Reverse playback therefore reads a window from an index entry on, pushes it backwards, and then
 * moves to the window before it. Its memory does not depend on the length of the segment. */
#include "parse.h"

#include "../stream/element.h"
#include "../stream/packet.h"

#define WINDOW_SIZE ((gsize)4 << 20)
#define PACKETS_FOR_BITRATE 10

typedef struct {
  GstBuffer *buffer;
  GstCaps *caps;
  guint64 offset;
} Packet;

static void free_packet(gpointer data) {
  Packet *packet = data;
  gst_clear_buffer(&packet->buffer);
  gst_caps_unref(packet->caps);
  g_free(packet);
}

static gboolean is_reversed(const GstArkltParse *self) {
  return !self->timed && self->seek.segment.rate < 0;
}

void gst_arklt_parse_resume(GstArkltParse *self, const GstArkltSeek *seek,
                            const GstArkltEntry *entry) {
  GST_DEBUG_OBJECT(self, "resuming at byte %" G_GUINT64_FORMAT ", which is at %" GST_TIME_FORMAT,
                   entry->offset, GST_TIME_ARGS(entry->time));
  gst_arklt_reader_restart(&self->reader, entry->offset);
  self->timeline = entry->before;
  g_queue_clear_full(&self->window, free_packet);
  self->window_size = 0;
  self->window_start = entry->offset;
  self->between_windows = self->ended = self->upstream_ended = FALSE;
  if (!seek)
    return;
  self->window_end = G_MAXUINT64;
  self->needs_segment = TRUE;
  GST_OBJECT_LOCK(self);
  self->seek = *seek;
  GST_OBJECT_UNLOCK(self);
}

void gst_arklt_parse_reset(GstArkltParse *self) {
  const GstArkltEntry first = {0};
  GstArkltSeek seek = {.stop = GST_CLOCK_TIME_NONE, .seqnum = gst_util_seqnum_next()};
  gst_segment_init(&seek.segment, GST_FORMAT_TIME);
  gst_arklt_parse_resume(self, &seek, &first);
  self->awaits_bytes = FALSE;
  GST_OBJECT_LOCK(self);
  gst_arklt_index_reset(&self->index, 0, &first.before);
  self->request.seqnum = GST_SEQNUM_INVALID;
  GST_OBJECT_UNLOCK(self);
}

/* An autoplugging bin discards an element's errors until some time after it has let the element's
 * task run, and nothing tells when. So the task's errors go out in the name of such a bin. */
static GstElement *ref_reporter(GstArkltParse *self) {
  g_autoptr(GstObject) bin = gst_object_get_parent(GST_OBJECT(self));
  const gboolean on_trial =
      bin && g_signal_lookup("autoplug-select", G_OBJECT_TYPE(bin)) && gst_arklt_parse_pulls(self);
  return gst_object_ref(on_trial ? bin : GST_OBJECT(self));
}

static GstFlowReturn refuse(GstArkltParse *self, const GError *error) {
  g_autoptr(GstElement) reporter = ref_reporter(self);
  return GST_ARKLT_FAIL(reporter, error);
}

static void report_flow(GstArkltParse *self, GstFlowReturn flow) {
  g_autoptr(GstElement) reporter = ref_reporter(self);
  GST_ELEMENT_FLOW_ERROR(reporter, flow);
}

static void announce_duration(GstArkltParse *self) {
  gst_element_post_message(GST_ELEMENT(self), gst_message_new_duration_changed(GST_OBJECT(self)));
}

static void push_event(GstArkltParse *self, GstEvent *event) {
  gst_event_set_seqnum(event, self->seek.seqnum);
  gst_pad_push_event(self->srcpad, event);
}

/* Sends whatever must precede data with `caps`. If downstream refuses them, the next push says so.
 */
static void send_preamble(GstArkltParse *self, GstCaps *caps) {
  g_autoptr(GstCaps) current = gst_pad_get_current_caps(self->srcpad);
  if (caps && (!current || (current != caps && !gst_caps_is_equal(current, caps)))) {
    GST_DEBUG_OBJECT(self, "the packets are now %" GST_PTR_FORMAT, (gpointer)caps);
    gst_pad_set_caps(self->srcpad, caps);
  }
  if (self->needs_segment)
    push_event(self, gst_event_new_segment(&self->seek.segment));
  self->needs_segment = FALSE;
  while (!g_queue_is_empty(&self->events))
    gst_pad_push_event(self->srcpad, g_queue_pop_head(&self->events));
}

gboolean gst_arklt_parse_send(GstArkltParse *self, GstEvent *event) {
  if (self->needs_segment && !(self->timed && gst_pad_has_current_caps(self->srcpad))) {
    g_queue_push_tail(&self->events, event);
    return TRUE;
  }
  send_preamble(self, NULL);
  return gst_pad_push_event(self->srcpad, event);
}

/* Players size their buffers by the bitrate, so it goes out once, as soon as it means something. */
static void send_bitrate(GstArkltParse *self) {
  const GstArkltIndex *index = &self->index;
  const GstArkltEntry first = gst_arklt_index_at_offset(index, 0);
  if (self->tagged || index->end <= first.time ||
      (!index->complete && self->packets < PACKETS_FOR_BITRATE))
    return;
  self->tagged = TRUE;
  const guint64 bitrate =
      gst_util_uint64_scale(index->size - first.offset, 8 * GST_SECOND, index->end - first.time);
  GstTagList *tags = gst_tag_list_new(GST_TAG_BITRATE, (guint)MIN(bitrate, G_MAXUINT), NULL);
  gst_pad_push_event(self->srcpad, gst_event_new_tag(tags));
}

static void set_position(GstArkltParse *self, GstClockTime time) {
  GstSegment *segment = &self->seek.segment;
  GST_OBJECT_LOCK(self);
  segment->position = CLAMP(time, segment->start, segment->stop);
  GST_OBJECT_UNLOCK(self);
}

/* The position passes a packet only once downstream has taken it, so a flush loses none. */
static GstFlowReturn push_packet(GstArkltParse *self, GstBuffer *buffer, GstCaps *caps) {
  const GstClockTime time = GST_BUFFER_PTS(buffer);
  const GstClockTime end =
      time + (GST_BUFFER_DURATION_IS_VALID(buffer) ? GST_BUFFER_DURATION(buffer) : 0);
  if (self->needs_segment || is_reversed(self))
    GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_DISCONT);
  send_preamble(self, caps);
  if (!self->timed)
    send_bitrate(self);
  set_position(self, is_reversed(self) ? end : time);
  const GstFlowReturn flow = gst_pad_push(self->srcpad, buffer);
  if (flow == GST_FLOW_OK)
    set_position(self, is_reversed(self) ? time : end);
  return flow;
}

static void follow_upstream(GstArkltParse *self, const GstBuffer *input) {
  const guint64 pts = gst_arklt_reader_header(&self->reader)->pts;
  if (GST_BUFFER_PTS_IS_VALID(input))
    gst_arklt_timeline_jump(&self->timeline, GST_BUFFER_PTS(input));
  else if (self->packets == 0)
    gst_arklt_timeline_jump(&self->timeline,
                            GST_CLOCK_TIME_IS_VALID(pts) ? pts : self->seek.segment.start);
}

/* Times and indexes the reader's latest packet. */
static void place(GstArkltParse *self, GstBuffer *buffer) {
  const arklt_packet *header = gst_arklt_reader_header(&self->reader);
  const gboolean stamped = self->timed && GST_BUFFER_PTS_IS_VALID(buffer);
  if (self->timed)
    follow_upstream(self, buffer);
  GstArkltEntry entry = {self->reader.offset - header->size, 0, self->timeline};
  gst_arklt_timeline_place(&self->timeline, header, self->reader.caps.caps);
  entry.time = GST_BUFFER_PTS(buffer) = GST_BUFFER_DTS(buffer) = self->timeline.time;
  if (!stamped || !GST_BUFFER_DURATION_IS_VALID(buffer))
    GST_BUFFER_DURATION(buffer) = self->timeline.duration;
  if (!self->timed) {
    GST_BUFFER_OFFSET(buffer) = GST_BUFFER_OFFSET_END(buffer) = GST_BUFFER_OFFSET_NONE;
    GST_BUFFER_FLAGS(buffer) &= GST_BUFFER_FLAG_DISCONT | GST_BUFFER_FLAG_TAG_MEMORY;
  }
  GST_BUFFER_FLAG_SET(buffer, gst_arklt_buffer_flags(header->media, header->flags));

  GST_OBJECT_LOCK(self);
  gst_arklt_index_add(&self->index, &entry, header->size, self->timeline.end);
  if (!self->seekable)
    g_array_set_size(self->index.entries, 1);
  GST_OBJECT_UNLOCK(self);
  if (self->packets++ == 0 && !self->timed)
    announce_duration(self);
}

/* When the window grows too large, its oldest packets are left to the next window. */
static void add_to_window(GstArkltParse *self, GstBuffer *buffer, guint64 offset) {
  Packet *packet = g_new(Packet, 1);
  *packet = (Packet){buffer, gst_caps_ref(self->reader.caps.caps), offset};
  g_queue_push_tail(&self->window, packet);
  self->window_size += gst_buffer_get_size(buffer);
  while (self->window_size > WINDOW_SIZE && self->window.length > 1) {
    Packet *oldest = g_queue_pop_head(&self->window);
    self->window_size -= gst_buffer_get_size(oldest->buffer);
    self->window_start = ((Packet *)g_queue_peek_head(&self->window))->offset;
    free_packet(oldest);
  }
}

/* Takes ownership of the reader's latest packet. Returns EOS past the segment or the window. */
static GstFlowReturn play_packet(GstArkltParse *self, GstBuffer *packet) {
  g_autoptr(GstBuffer) buffer = packet;
  place(self, buffer);
  if (self->timed)
    return push_packet(self, g_steal_pointer(&buffer), self->reader.caps.caps);
  const GstSegment *segment = &self->seek.segment;
  const GstArkltTimeline *timeline = &self->timeline;
  const guint64 offset = self->reader.offset - gst_arklt_reader_header(&self->reader)->size;
  if (offset >= self->window_end ||
      (timeline->time >= segment->stop && timeline->time > segment->start))
    return GST_FLOW_EOS;
  if (GST_CLOCK_TIME_IS_VALID(timeline->duration) && timeline->end <= segment->start &&
      timeline->time < segment->start) {
    GST_DEBUG_OBJECT(self, "dropped a packet that ends before the segment");
    return GST_FLOW_OK;
  }
  if (!is_reversed(self))
    return push_packet(self, g_steal_pointer(&buffer), self->reader.caps.caps);
  add_to_window(self, g_steal_pointer(&buffer), offset);
  return self->reader.offset < self->window_end ? GST_FLOW_OK : GST_FLOW_EOS;
}

/* Pushes the window, and moves to the one before it. Returns EOS if there is none. */
static GstFlowReturn play_window(GstArkltParse *self) {
  GstSegment *segment = &self->seek.segment;
  GST_OBJECT_LOCK(self);
  if (self->needs_segment && self->index.complete) /* a pushed stream may just have shown its end */
    segment->position = segment->stop = CLAMP(self->index.end, segment->start, segment->stop);
  GST_OBJECT_UNLOCK(self);
  GstFlowReturn flow = GST_FLOW_OK;
  while (flow == GST_FLOW_OK && !g_queue_is_empty(&self->window)) {
    Packet *packet = g_queue_pop_tail(&self->window);
    flow = push_packet(self, g_steal_pointer(&packet->buffer), packet->caps);
    free_packet(packet);
  }
  if (flow != GST_FLOW_OK)
    return flow;
  const guint64 floor = gst_arklt_index_at_time(&self->index, segment->start).offset;
  if (self->window_start <= floor)
    return GST_FLOW_EOS;
  self->window_end = self->window_start;
  const GstArkltEntry entry = gst_arklt_index_at_offset(
      &self->index, self->window_end - MIN(self->window_end - floor, WINDOW_SIZE / 2));
  if (gst_arklt_parse_pulls(self))
    gst_arklt_parse_resume(self, NULL, &entry);
  else
    gst_arklt_parse_request_window(self, &entry);
  return GST_FLOW_OK;
}

static void finish(GstArkltParse *self, GstFlowReturn flow) {
  const GstSegment *segment = &self->seek.segment;
  GST_DEBUG_OBJECT(self, "finishing with %s", gst_flow_get_name(flow));
  self->ended = TRUE;
  if (flow == GST_FLOW_EOS)
    send_preamble(self, gst_pad_has_current_caps(self->srcpad) ? NULL : self->reader.caps.caps);
  else
    report_flow(self, flow);
  if (flow != GST_FLOW_EOS || self->timed || !(segment->flags & GST_SEGMENT_FLAG_SEGMENT)) {
    push_event(self, gst_event_new_eos());
    return;
  }
  const gint64 position = (gint64)segment->position;
  GstMessage *message = gst_message_new_segment_done(GST_OBJECT(self), GST_FORMAT_TIME, position);
  gst_message_set_seqnum(message, self->seek.seqnum);
  gst_element_post_message(GST_ELEMENT(self), message);
  push_event(self, gst_event_new_segment_done(GST_FORMAT_TIME, position));
}

/* Plays up to `limit` packets, of those whose bytes the reader has. */
static GstFlowReturn play(GstArkltParse *self, guint limit, gboolean *starved) {
  GstFlowReturn flow = GST_FLOW_OK;
  for (guint i = 0; i < limit && flow == GST_FLOW_OK && !*starved; i++) {
    g_autoptr(GError) error = NULL;
    GstBuffer *packet = NULL;
    if (!gst_arklt_reader_next(&self->reader, &packet, &error))
      return refuse(self, error);
    *starved = !packet;
    flow = packet ? play_packet(self, packet) : GST_FLOW_OK;
  }
  return flow;
}

static GstFlowReturn play_all(GstArkltParse *self) {
  gboolean starved = FALSE;
  return play(self, G_MAXUINT, &starved);
}

static GstFlowReturn reach_end(GstArkltParse *self) {
  g_autoptr(GError) error = NULL;
  const gboolean may_be_empty = self->timed && self->reader.damage.size == 0;
  if (!may_be_empty && !gst_arklt_reader_finish(&self->reader, &error))
    return refuse(self, error);
  GST_OBJECT_LOCK(self);
  const gboolean known = self->index.complete;
  self->index.complete = TRUE;
  GST_OBJECT_UNLOCK(self);
  if (!known && !self->timed)
    announce_duration(self);
  return GST_FLOW_EOS;
}

/* In reverse, the end of the reading is only the end of a window. */
static GstFlowReturn turn(GstArkltParse *self, GstFlowReturn flow) {
  return flow == GST_FLOW_EOS && is_reversed(self) ? play_window(self) : flow;
}

gboolean gst_arklt_parse_scan(GstArkltParse *self) {
  if (self->scanned)
    return TRUE;
  GstArkltIndex index = {0};
  self->scanned = self->seekable =
      gst_arklt_index_scan(&index, self->sinkpad, self->reader.decoder);
  GST_DEBUG_OBJECT(self, "scanned %" G_GUINT64_FORMAT " bytes, which last %" GST_TIME_FORMAT,
                   index.size, GST_TIME_ARGS(index.end));
  GST_OBJECT_LOCK(self);
  g_array_unref(self->index.entries);
  self->index = index;
  if (index.complete)
    self->seek.segment.duration = index.end;
  GST_OBJECT_UNLOCK(self);
  return self->scanned;
}

static void start_stream(GstArkltParse *self) {
  g_autofree gchar *id = gst_pad_get_stream_id(self->srcpad);
  if (id)
    return;
  id = gst_pad_create_stream_id(self->srcpad, GST_ELEMENT(self), NULL);
  GstEvent *event = gst_event_new_stream_start(id);
  gst_event_set_group_id(event, gst_util_group_id_next());
  gst_pad_push_event(self->srcpad, event);
}

void gst_arklt_parse_loop(gpointer data) {
  GstArkltParse *self = data;
  start_stream(self);
  gboolean starved = FALSE;
  GstFlowReturn flow = gst_arklt_parse_scan(self) ? play(self, 1, &starved) : GST_FLOW_FLUSHING;
  if (starved) {
    g_autoptr(GError) error = NULL;
    flow = gst_arklt_reader_pull(&self->reader, self->sinkpad, &error);
    if (error || flow == GST_FLOW_EOS)
      flow = error ? refuse(self, error) : reach_end(self);
  }
  flow = turn(self, flow);
  if (flow == GST_FLOW_OK)
    return;
  gst_pad_pause_task(self->sinkpad);
  if (flow != GST_FLOW_FLUSHING)
    finish(self, flow);
}

static GstFlowReturn drain(GstArkltParse *self) {
  self->reader.last = TRUE;
  return play_all(self);
}

void gst_arklt_parse_drain(GstArkltParse *self, gboolean end) {
  if (self->ended || self->between_windows)
    return;
  GstFlowReturn flow = drain(self);
  flow = turn(self, end && flow == GST_FLOW_OK ? reach_end(self) : flow);
  if (flow != GST_FLOW_OK && flow != GST_FLOW_FLUSHING && (end || flow <= GST_FLOW_NOT_NEGOTIATED))
    finish(self, flow == GST_FLOW_NOT_LINKED ? GST_FLOW_EOS : flow);
}

GstFlowReturn gst_arklt_parse_chain(GstPad *pad G_GNUC_UNUSED, GstObject *parent,
                                    GstBuffer *buffer) {
  GstArkltParse *self = GST_ARKLT_PARSE(parent);
  g_autoptr(GstBuffer) input = buffer;
  g_autoptr(GError) error = NULL;
  if (self->ended || self->between_windows)
    return self->ended ? GST_FLOW_EOS : GST_FLOW_OK;
  GstFlowReturn flow = GST_BUFFER_IS_DISCONT(input) ? drain(self) : GST_FLOW_OK;
  if (flow == GST_FLOW_OK)
    flow = gst_arklt_reader_push(&self->reader, g_steal_pointer(&input), &error)
               ? play_all(self)
               : refuse(self, error);
  flow = turn(self, flow);
  if (flow == GST_FLOW_EOS && !self->timed)
    finish(self, flow);
  return flow;
}
