/* Gives the packets of a stream times that start at 0 and never go back, and indexes them. */
#pragma once

#include <arklt/decoder.h>
#include <gst/gst.h>

/* The state after a packet. A zeroed struct is the start of a stream. */
typedef struct {
  GstClockTime time;
  GstClockTime duration; /* none if neither the header nor the caps tell */
  GstClockTime end;

  gboolean running;   /* the next packet may be timed from `pts` */
  guint64 pts;        /* as in the header */
  GstClockTime stamp; /* where the timestamps put the packet; for audio, only near `time` */
  gint rate;          /* of audio; else 0 */
  GstClockTime origin;
  guint64 samples; /* from `origin` to `end` */
} GstArkltTimeline;

/* Places the next packet, which has the packet caps `caps`: as far after the latest as their
 * timestamps say, or at its end if the packet starts a stream, has no timestamp or goes back. */
void gst_arklt_timeline_place(GstArkltTimeline *timeline, const arklt_packet *packet,
                              const GstCaps *caps);

/* The next packet will be at `time`, whatever its header says. */
void gst_arklt_timeline_jump(GstArkltTimeline *timeline, GstClockTime time);

/* A packet from which reading can resume. */
typedef struct {
  guint64 offset;
  GstClockTime time;
  GstArkltTimeline before;
} GstArkltEntry;

/* The part of a stream that has been read so far. */
typedef struct {
  GArray *entries; /* by offset; the first one is the start of the stream */
  guint64 size;    /* where the furthest packet ends, in bytes and in time */
  GstClockTime end;
  gboolean complete;
} GstArkltIndex;

/* Empties the index, for a stream that starts at `offset` in the state `timeline`. */
void gst_arklt_index_reset(GstArkltIndex *index, guint64 offset, const GstArkltTimeline *timeline);

/* Notes a packet of `size` bytes, which ends at the time `end`. */
void gst_arklt_index_add(GstArkltIndex *index, const GstArkltEntry *entry, gsize size,
                         GstClockTime end);

/* The last entry from which reading finds every packet that plays at `time`, or else the first. */
GstArkltEntry gst_arklt_index_at_time(const GstArkltIndex *index, GstClockTime time);

/* The last entry at or before `offset`, or else the first. */
GstArkltEntry gst_arklt_index_at_offset(const GstArkltIndex *index, guint64 offset);

/* Fills a zeroed index from the headers of a whole file, by pulling from `pad`. It stops quietly
 * at what it cannot read, which playback then reports. Returns FALSE if the pad is flushing. */
gboolean gst_arklt_index_scan(GstArkltIndex *index, GstPad *pad, arklt_decoder *decoder);
