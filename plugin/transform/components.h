/* Where the components of a raw video format lie in its rows. */
#pragma once

#include <arklt/plane.h>
#include <gst/video/video.h>

typedef struct {
  guint offset;        /* bytes from the start of a row to the first sample */
  arklt_plane samples; /* only step, type, depth, shift and swapped */
} GstArkltComponent;

/* FALSE for a format whose components are not evenly spaced bytes or 16-bit words. */
gboolean gst_arklt_find_components(const GstVideoFormatInfo *format,
                                   GstArkltComponent components[GST_VIDEO_MAX_COMPONENTS]);
