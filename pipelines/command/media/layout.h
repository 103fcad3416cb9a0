/* Where the samples lie in an uncompressed frame with no padding. */
#pragma once

#include "frame.h"

typedef struct {
  char name[32];
  const char *components;
  guint n_planes;
  arklt_plane planes[GST_VIDEO_MAX_COMPONENTS]; /* without `data`; with a format, go by that */
  gsize offsets[GST_VIDEO_MAX_COMPONENTS];
  gsize size;
  GstVideoFormat format; /* UNKNOWN if GStreamer has no such format */
} media_layout;

/* The name is GStreamer's (I420, NV12, P010_10LE, RGB), Y4M's (420jpeg, 422p10, mono12, 444alpha)
 * or, for planar YUV and gray, FFmpeg's (yuv420p10le, gray16be). */
gboolean media_layout_from_name(media_layout *layout, const char *name, guint64 width,
                                guint64 height, GError **error);

/* Gray or RGB and perhaps alpha, interleaved, with the high byte first, as in Netpbm and PNG. */
gboolean media_layout_interleaved(media_layout *layout, guint n_planes, guint depth, guint64 width,
                                  guint64 height, GError **error);

/* Reads "WxH". */
gboolean media_parse_size(const char *text, guint64 *width, guint64 *height);
