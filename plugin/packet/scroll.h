/* A picture of sound that moves left by one column for each block, shown at a fixed frame rate. */
#pragma once

#include <arklt/picture.h>
#include <gst/video/video.h>

/* All zeros is a scroll that has no size yet. */
typedef struct {
  arklt_picture canvas; /* a ring of columns */
  guint oldest;         /* the column to draw next */
  gint fps_n;
  gint fps_d;
  gboolean running;
  GstClockTime origin; /* of the first frame since the start or a break */
  guint64 frames;      /* taken since then */
  GstClockTime now;    /* the end of the latest block */
} GstArkltScroll;

/* Blanks the picture, and forgets the time. */
void gst_arklt_scroll_reset(GstArkltScroll *scroll, const GstVideoInfo *info);
void gst_arklt_scroll_clear(GstArkltScroll *scroll);

/* How long so many frames last. */
GstClockTime gst_arklt_scroll_length(const GstArkltScroll *scroll, guint64 frames);

/* The time of a packet that starts at `timestamp`, which may be none. Frames start anew there if
 * that is not where the sound had come to. */
GstClockTime gst_arklt_scroll_start_packet(GstArkltScroll *scroll, GstClockTime timestamp);

arklt_status gst_arklt_scroll_add(GstArkltScroll *scroll, const arklt_drawing *drawing, gsize block,
                                  GstClockTime end);

/* Whether the blocks reach the end of the next frame or, when `draining`, into it. */
gboolean gst_arklt_scroll_is_due(const GstArkltScroll *scroll, gboolean draining);

/* Copies the next frame to `picture`, which has the scroll's size, and stamps `buffer`. */
void gst_arklt_scroll_take(GstArkltScroll *scroll, const arklt_picture *picture, GstBuffer *buffer);
