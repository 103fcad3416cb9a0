/* Gives the packets of a stream their caps, and times that start at 0 and never go back. */
#pragma once

#include <arklt/packet.h>
#include <gst/base/gstbaseparse.h>

/* A zeroed struct is the start of a stream. */
typedef struct {
  /* These five describe the latest packet. */
  gchar *caps_text;
  GstCaps *caps; /* packet caps */
  GstClockTime time;
  GstClockTime duration; /* none if neither the header nor the caps tell */
  guint64 pts;           /* as in its header */

  GstClockTime end;
  gboolean running; /* the next packet may be timed from `pts` */
} GstArkltTimeline;

/* Places the next packet: as far after the latest as their timestamps say, or at its end if the
 * packet starts a stream, has no timestamp or goes back. FALSE if its caps are not valid. */
gboolean gst_arklt_timeline_place(GstArkltTimeline *timeline, const arklt_packet *packet,
                                  GError **error);

/* The next packet will be at `time`, whatever its header says. */
void gst_arklt_timeline_jump(GstArkltTimeline *timeline, GstClockTime time);

void gst_arklt_timeline_clear(GstArkltTimeline *timeline);

/* Reads all the headers of a file, for its duration and a seek index. Runs in the streaming thread
 * of a parser in pull mode. It stops quietly at what it cannot read, which playback then reports;
 * only GST_FLOW_FLUSHING leaves it unfinished. */
GstFlowReturn gst_arklt_scan(GstBaseParse *parse);
