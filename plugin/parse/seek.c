/* Seeking in arklt-parse, when upstream works in bytes.
 *
 * Every seek is accurate: reading resumes at an index entry, and playback drops the packets before
 * the segment. A source that pushes gets a flushing byte seek, whose flush-stop starts the segment.
 */
#include "parse.h"

typedef struct {
  gdouble rate;
  GstSeekFlags flags;
  GstSeekType start_type;
  GstSeekType stop_type;
  gint64 start;
  gint64 stop;
  guint32 seqnum;
} Arguments;

gboolean gst_arklt_parse_is_seekable(GstArkltParse *self) {
  g_autoptr(GstQuery) query = gst_query_new_seeking(GST_FORMAT_BYTES);
  gboolean seekable = gst_arklt_parse_pulls(self);
  if (!seekable && gst_pad_peer_query(self->sinkpad, query))
    gst_query_parse_seeking(query, NULL, &seekable, NULL, NULL);
  return seekable;
}

gboolean gst_arklt_parse_duration(GstArkltParse *self, gint64 *duration) {
  GST_OBJECT_LOCK(self);
  const GstArkltIndex index = self->index;
  const GstArkltEntry first = gst_arklt_index_at_offset(&index, 0);
  GST_OBJECT_UNLOCK(self);
  *duration = (gint64)index.end;
  gint64 size = 0;
  if (index.complete)
    return TRUE;
  if (index.size <= first.offset || index.end < first.time ||
      !gst_pad_peer_query_duration(self->sinkpad, GST_FORMAT_BYTES, &size) ||
      size < (gint64)index.size)
    return FALSE;
  const guint64 rest = gst_util_uint64_scale(index.end - first.time, (guint64)size - index.size,
                                             index.size - first.offset);
  *duration += (gint64)MIN(rest, G_MAXINT64 - index.end);
  return TRUE;
}

static gboolean change_rate_instantly(GstArkltParse *self, const Arguments *arguments) {
  GST_OBJECT_LOCK(self);
  const gdouble multiplier = arguments->rate / self->seek.segment.rate;
  GST_OBJECT_UNLOCK(self);
  if (multiplier < 0 || arguments->start_type != GST_SEEK_TYPE_NONE ||
      arguments->stop_type != GST_SEEK_TYPE_NONE || (arguments->flags & GST_SEEK_FLAG_FLUSH))
    return FALSE;
  GstEvent *event =
      gst_event_new_instant_rate_change(multiplier, (GstSegmentFlags)arguments->flags);
  gst_event_set_seqnum(event, arguments->seqnum);
  return gst_pad_push_event(self->srcpad, event);
}

/* Replaces positions that count from the end. A stop at the very end needs no duration. */
static gboolean resolve_end(GstArkltParse *self, Arguments *arguments) {
  gint64 duration = 0;
  if (arguments->stop_type == GST_SEEK_TYPE_END &&
      (arguments->stop >= 0 || arguments->stop == -1)) {
    arguments->stop_type = GST_SEEK_TYPE_SET;
    arguments->stop = -1;
  }
  if (arguments->start_type != GST_SEEK_TYPE_END && arguments->stop_type != GST_SEEK_TYPE_END)
    return TRUE;
  if (!gst_arklt_parse_duration(self, &duration))
    return FALSE;
  if (arguments->start_type == GST_SEEK_TYPE_END)
    arguments->start = MAX(duration + MIN(arguments->start, 0), 0);
  if (arguments->stop_type == GST_SEEK_TYPE_END)
    arguments->stop = MAX(duration + arguments->stop, 0);
  return TRUE;
}

/* Works out the segment, and where reading resumes. The caller holds the object lock. A seek that
 * names no position in its direction of play carries on from the current one. */
static gboolean plan(const GstArkltParse *self, const Arguments *arguments, GstArkltSeek *seek,
                     GstArkltEntry *entry) {
  const gboolean names_start = arguments->start_type != GST_SEEK_TYPE_NONE;
  const gboolean names_stop = arguments->stop_type != GST_SEEK_TYPE_NONE;
  const gboolean reversed = arguments->rate < 0;
  *seek = self->seek;
  seek->seqnum = arguments->seqnum;
  seek->start = names_start ? (guint64)MAX(arguments->start, 0) : seek->start;
  seek->stop = names_stop ? (guint64)MAX(arguments->stop, -1) : seek->stop;
  if (seek->start > seek->stop)
    return FALSE;
  const guint64 position = CLAMP(seek->segment.position, seek->start, seek->stop);
  const guint64 start = names_start || reversed ? seek->start : position;
  guint64 stop = reversed && !names_start && !names_stop ? position : seek->stop;
  if (reversed && self->index.complete)
    stop = CLAMP(self->index.end, start, stop);
  seek->segment.duration = self->index.complete ? self->index.end : GST_CLOCK_TIME_NONE;
  /* The bytes of a stream that was joined before this one are out of reach. */
  if (start < gst_arklt_index_at_offset(&self->index, 0).time ||
      !gst_segment_do_seek(&seek->segment, arguments->rate, GST_FORMAT_TIME, arguments->flags,
                           GST_SEEK_TYPE_SET, start, GST_SEEK_TYPE_SET, stop, NULL))
    return FALSE;
  *entry = gst_arklt_index_at_time(&self->index, reversed ? MAX(stop, 1) - 1 : start);
  return TRUE;
}

static gboolean plan_now(GstArkltParse *self, const Arguments *arguments,
                         GstArkltRequest *request) {
  GST_OBJECT_LOCK(self);
  const gboolean valid = plan(self, arguments, &request->seek, &request->entry);
  GST_OBJECT_UNLOCK(self);
  return valid;
}

static void send_with_seqnum(GstPad *pad, GstEvent *event, guint32 seqnum) {
  gst_event_set_seqnum(event, seqnum);
  gst_pad_push_event(pad, event);
}

static gboolean seek_pulled(GstArkltParse *self, const Arguments *arguments,
                            GstArkltRequest *request) {
  const gboolean flush = (arguments->flags & GST_SEEK_FLAG_FLUSH) != 0;
  if (flush) {
    send_with_seqnum(self->srcpad, gst_event_new_flush_start(), arguments->seqnum);
    send_with_seqnum(self->sinkpad, gst_event_new_flush_start(), arguments->seqnum);
  }
  gst_pad_pause_task(self->sinkpad);
  GST_PAD_STREAM_LOCK(self->sinkpad);
  if (flush) {
    send_with_seqnum(self->sinkpad, gst_event_new_flush_stop(TRUE), arguments->seqnum);
    send_with_seqnum(self->srcpad, gst_event_new_flush_stop(TRUE), arguments->seqnum);
  }
  /* The plan is made again, now that the position stands still and the index is whole. */
  gst_arklt_parse_scan(self);
  plan_now(self, arguments, request);
  gst_arklt_parse_resume(self, &request->seek, &request->entry);
  const gboolean started = gst_pad_start_task(self->sinkpad, gst_arklt_parse_loop, self, NULL);
  GST_PAD_STREAM_UNLOCK(self->sinkpad);
  return started;
}

static gboolean seek_bytes(GstArkltParse *self, const GstArkltRequest *request) {
  GstEvent *event =
      gst_event_new_seek(1, GST_FORMAT_BYTES, GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_ACCURATE,
                         GST_SEEK_TYPE_SET, (gint64)request->entry.offset, GST_SEEK_TYPE_SET, -1);
  gst_event_set_seqnum(event, request->seqnum);
  return gst_pad_push_event(self->sinkpad, event);
}

static gboolean seek_pushed(GstArkltParse *self, const Arguments *arguments,
                            GstArkltRequest *request) {
  if (!gst_arklt_parse_is_seekable(self))
    return FALSE;
  request->seqnum = arguments->seqnum;
  request->hidden = !(arguments->flags & GST_SEEK_FLAG_FLUSH);
  request->moves = TRUE;
  g_mutex_lock(&self->window_lock);
  GST_OBJECT_LOCK(self);
  self->request = *request;
  GST_OBJECT_UNLOCK(self);
  g_mutex_unlock(&self->window_lock);
  if (seek_bytes(self, request))
    return TRUE;
  GST_OBJECT_LOCK(self);
  if (self->request.seqnum == request->seqnum)
    self->request.seqnum = GST_SEQNUM_INVALID;
  GST_OBJECT_UNLOCK(self);
  return FALSE;
}

static void send_window_request(GstElement *element, gpointer seqnum) {
  GstArkltParse *self = GST_ARKLT_PARSE(element);
  g_mutex_lock(&self->window_lock);
  GST_OBJECT_LOCK(self);
  const GstArkltRequest request = self->request;
  GST_OBJECT_UNLOCK(self);
  if (request.seqnum == GPOINTER_TO_UINT(seqnum) && !seek_bytes(self, &request) &&
      GST_PAD_IS_ACTIVE(self->sinkpad))
    GST_ELEMENT_ERROR(self, RESOURCE, SEEK,
                      ("the source cannot seek to byte %" G_GUINT64_FORMAT, request.entry.offset),
                      (NULL));
  g_mutex_unlock(&self->window_lock);
}

/* A flushing seek cannot come from the thread that it has to stop. A seek of the application's that
 * is already on its way wins. */
void gst_arklt_parse_request_window(GstArkltParse *self, const GstArkltEntry *entry) {
  const guint32 seqnum = gst_util_seqnum_next();
  self->between_windows = TRUE;
  GST_OBJECT_LOCK(self);
  if (self->request.seqnum == GST_SEQNUM_INVALID)
    self->request = (GstArkltRequest){.seqnum = seqnum, .hidden = TRUE, .entry = *entry};
  GST_OBJECT_UNLOCK(self);
  gst_element_call_async(GST_ELEMENT(self), send_window_request, GUINT_TO_POINTER(seqnum), NULL);
}

gboolean gst_arklt_parse_seek(GstArkltParse *self, GstEvent *event) {
  Arguments arguments = {.seqnum = gst_event_get_seqnum(event)};
  gst_event_parse_seek(event, &arguments.rate, NULL, &arguments.flags, &arguments.start_type,
                       &arguments.start, &arguments.stop_type, &arguments.stop);
  GST_DEBUG_OBJECT(self, "handling %" GST_PTR_FORMAT, (gpointer)event);
  gst_event_unref(event);
  if (arguments.flags & GST_SEEK_FLAG_INSTANT_RATE_CHANGE)
    return change_rate_instantly(self, &arguments);
  GstArkltRequest request = {0};
  if (!resolve_end(self, &arguments) || !plan_now(self, &arguments, &request)) {
    GST_DEBUG_OBJECT(self, "refused the seek: its range is empty or out of reach");
    return FALSE;
  }
  if (arguments.flags & GST_SEEK_FLAG_SEGMENT) {
    GstMessage *message = gst_message_new_segment_start(GST_OBJECT(self), GST_FORMAT_TIME,
                                                        (gint64)request.seek.segment.position);
    gst_message_set_seqnum(message, arguments.seqnum);
    gst_element_post_message(GST_ELEMENT(self), message);
  }
  return (gst_arklt_parse_pulls(self) ? seek_pulled : seek_pushed)(self, &arguments, &request);
}
