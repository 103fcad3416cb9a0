/* The state of arklt-parse, which its files share.
 *
 * The object lock guards the fields that queries and seeks read, which only the holder of the sink
 * pad's stream lock writes. Everything else belongs to the holder of that stream lock. */
#pragma once

#include "reader.h"
#include "timeline.h"

/* What a seek asks for. */
typedef struct {
  GstSegment segment; /* starts, or in reverse stops, where playback resumes */
  guint64 start;      /* the limits that a later seek keeps if it names none */
  guint64 stop;
  guint32 seqnum;
} GstArkltSeek;

/* A byte seek that is on its way through a source that pushes. */
typedef struct {
  guint32 seqnum;  /* GST_SEQNUM_INVALID while there is none */
  gboolean hidden; /* its flush must not go downstream */
  gboolean moves;  /* it starts `seek`, rather than the next window of reverse playback */
  GstArkltSeek seek;
  GstArkltEntry entry;
} GstArkltRequest;

#define GST_TYPE_ARKLT_PARSE (gst_arklt_parse_get_type())
G_DECLARE_FINAL_TYPE(GstArkltParse, gst_arklt_parse, GST, ARKLT_PARSE, GstElement)

struct _GstArkltParse {
  GstElement parent;
  GstPad *sinkpad;
  GstPad *srcpad;
  GMutex window_lock; /* held while a reverse window's byte seek is sent; before any other lock */

  /* Under the object lock. */
  gboolean disable_passthrough;
  gboolean timed;    /* upstream works in time, so its segments and timestamps stand */
  GstArkltSeek seek; /* the current one; its segment's position follows playback */
  GstArkltIndex index;
  GstArkltRequest request; /* also written by the thread that seeks */

  GstArkltReader reader;
  GstArkltTimeline timeline;
  gboolean scanned;
  gboolean seekable;       /* only then is an index worth its memory */
  gboolean awaits_bytes;   /* the byte segment that answers `request` has not come yet */
  gboolean needs_segment;  /* before the next packet */
  gboolean ended;          /* EOS or segment-done has gone downstream */
  gboolean upstream_ended; /* EOS has come from upstream */
  gboolean tagged;
  guint64 packets;
  GQueue events; /* these wait for the caps and the segment */

  /* Reverse playback reads a window of packets forwards, and then pushes it backwards. */
  GQueue window;
  gsize window_size;
  guint64 window_start;
  guint64 window_end;
  gboolean between_windows; /* pushed bytes are discarded until `request` is answered */
};

static inline gboolean gst_arklt_parse_pulls(const GstArkltParse *self) {
  return GST_PAD_MODE(self->sinkpad) == GST_PAD_MODE_PULL;
}

/* playback.c: packets from the reader to the source pad. */

/* Starts a new stream at byte 0 and time 0. */
void gst_arklt_parse_reset(GstArkltParse *self);

/* Resumes reading at `entry`, for a new segment if `seek` is not NULL. */
void gst_arklt_parse_resume(GstArkltParse *self, const GstArkltSeek *seek,
                            const GstArkltEntry *entry);

/* Reads the headers of a pulled file, once. Returns FALSE if the pad is flushing. */
gboolean gst_arklt_parse_scan(GstArkltParse *self);

/* Takes ownership of a serialised event, and sends it after any caps and segment that are due. */
gboolean gst_arklt_parse_send(GstArkltParse *self, GstEvent *event);

/* Plays the unread bytes of a pushed stream as if none followed. At the `end`, it then finishes. */
void gst_arklt_parse_drain(GstArkltParse *self, gboolean end);

GstFlowReturn gst_arklt_parse_chain(GstPad *pad, GstObject *parent, GstBuffer *buffer);
void gst_arklt_parse_loop(gpointer data);

/* seek.c */

/* Takes ownership of a seek event in time. */
gboolean gst_arklt_parse_seek(GstArkltParse *self, GstEvent *event);

/* Asks a source that pushes for the reverse window at `entry`. */
void gst_arklt_parse_request_window(GstArkltParse *self, const GstArkltEntry *entry);

/* Estimates the duration from the size in bytes, until the index is complete. */
gboolean gst_arklt_parse_duration(GstArkltParse *self, gint64 *duration);
gboolean gst_arklt_parse_is_seekable(GstArkltParse *self);
