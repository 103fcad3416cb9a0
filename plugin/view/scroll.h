/* A picture of audio that moves left by one column for each block, shown at a fixed frame rate. */
#pragma once

#include <arklt/picture.h>
#include <gst/video/video.h>

/* A zeroed struct is a scroll that has no size yet. */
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

/* Returns the duration of `frames` frames. */
GstClockTime gst_arklt_scroll_length(const GstArkltScroll *scroll, guint64 frames);

/* Returns the time of a packet whose `timestamp` may be none. After a jump in time, the frame
 * count restarts there. */
GstClockTime gst_arklt_scroll_start_packet(GstArkltScroll *scroll, GstClockTime timestamp);

arklt_status gst_arklt_scroll_add(GstArkltScroll *scroll, const arklt_drawing *drawing, gsize block,
                                  GstClockTime end);

/* Whether the blocks reach the end of the next frame or, when `draining`, into it. */
gboolean gst_arklt_scroll_is_due(const GstArkltScroll *scroll, gboolean draining);

/* Copies the next frame to `picture`, which has the scroll's size, and stamps `buffer`. */
void gst_arklt_scroll_take(GstArkltScroll *scroll, const arklt_picture *picture, GstBuffer *buffer);
