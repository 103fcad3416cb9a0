/* The picture that every coder gets: planar YUV or gray, in whole words with no gaps. */
#pragma once

#include "media/media.h"

#include <libavutil/pixfmt.h>

#define PICTURE_MAX_PLANES 3

typedef struct {
  guint n_planes;
  arklt_plane planes[PICTURE_MAX_PLANES];
  enum AVPixelFormat format; /* NONE if FFmpeg has none */
  char format_name[24];      /* GStreamer's if it has one */
  guint chroma_shifts[2];
  gint frame_rate[2];
  GstClockTime pts;
  GstClockTime duration;
} picture;

/* Copies a frame, without its alpha. RGB becomes 4:2:0 YUV by BT.601, with a limited range. Both
 * are noted for the receiver. */
gboolean picture_import(picture *self, const media_frame *frame, const media_receiver *receiver,
                        GError **error);

/* Returns a picture of the same format in new memory. */
picture picture_like(const picture *model);

void picture_clear(picture *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(picture, picture_clear)
