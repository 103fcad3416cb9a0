/* A picture of audio that moves left by one column for each block, shown at a fixed frame rate. */
#include "scroll.h"

#include <string.h>

#define ROUNDING_ERROR GST_USECOND

void gst_arklt_scroll_reset(GstArkltScroll *scroll, const GstVideoInfo *info) {
  const gsize stride = (gsize)info->width * ARKLT_PIXEL_SIZE;
  gst_arklt_scroll_clear(scroll);
  scroll->canvas = (arklt_picture){g_malloc0_n((gsize)info->height, stride), (ptrdiff_t)stride,
                                   (guint32)info->width, (guint32)info->height};
  scroll->fps_n = info->fps_n;
  scroll->fps_d = info->fps_d;
}

void gst_arklt_scroll_clear(GstArkltScroll *scroll) {
  g_free(scroll->canvas.pixels);
  *scroll = (GstArkltScroll){0};
}

GstClockTime gst_arklt_scroll_length(const GstArkltScroll *scroll, guint64 frames) {
  return gst_util_uint64_scale(frames, GST_SECOND * scroll->fps_d, (guint64)scroll->fps_n);
}

GstClockTime gst_arklt_scroll_start_packet(GstArkltScroll *scroll, GstClockTime timestamp) {
  const GstClockTime time = GST_CLOCK_TIME_IS_VALID(timestamp) ? timestamp : scroll->now;
  const GstClockTime jump = MAX(time, scroll->now) - MIN(time, scroll->now);
  if (!scroll->running || jump > gst_arklt_scroll_length(scroll, 1)) {
    scroll->origin = time;
    scroll->frames = 0;
  }
  scroll->running = TRUE;
  scroll->now = time;
  return time;
}

arklt_status gst_arklt_scroll_add(GstArkltScroll *scroll, const arklt_drawing *drawing, gsize block,
                                  GstClockTime end) {
  const guint column = scroll->oldest;
  scroll->oldest = (column + 1) % scroll->canvas.width;
  scroll->now = end;
  return arklt_draw_block(drawing, block, &scroll->canvas, column);
}

gboolean gst_arklt_scroll_is_due(const GstArkltScroll *scroll, gboolean draining) {
  if (!scroll->running || scroll->now < scroll->origin)
    return FALSE;
  const GstClockTime elapsed = scroll->now - scroll->origin;
  return draining ? elapsed > gst_arklt_scroll_length(scroll, scroll->frames) + ROUNDING_ERROR
                  : elapsed + ROUNDING_ERROR >= gst_arklt_scroll_length(scroll, scroll->frames + 1);
}

void gst_arklt_scroll_take(GstArkltScroll *scroll, const arklt_picture *picture,
                           GstBuffer *buffer) {
  const gsize newer = (gsize)scroll->oldest * ARKLT_PIXEL_SIZE;
  const gsize older = (gsize)scroll->canvas.stride - newer;
  for (guint y = 0; y < picture->height; y++) {
    const guint8 *from = scroll->canvas.pixels + (ptrdiff_t)y * scroll->canvas.stride;
    guint8 *to = picture->pixels + (ptrdiff_t)y * picture->stride;
    memcpy(to, from + newer, older);
    memcpy(to + older, from, newer);
  }
  const GstClockTime start = gst_arklt_scroll_length(scroll, scroll->frames++);
  GST_BUFFER_PTS(buffer) = scroll->origin + start;
  GST_BUFFER_DURATION(buffer) = gst_arklt_scroll_length(scroll, scroll->frames) - start;
}
