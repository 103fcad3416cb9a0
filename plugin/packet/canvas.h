/* The caps of arklt-view's pictures. They take any size, and prefer that of the video. */
#pragma once

#include <gst/video/video.h>

#define GST_ARKLT_CANVAS_CAPS                                                                      \
  "video/x-raw, format=RGBx, width=[1, 16384], height=[1, 16384], framerate=[0/1, 2147483647/1]"

gboolean gst_arklt_canvas_shows_audio(const GstStructure *packets);

/* The pictures that can show `packets`, as new caps. */
GstCaps *gst_arklt_canvas_caps(const GstCaps *packets);

/* Takes over `candidates`, and returns the best of them for fixed `packets`. */
GstCaps *gst_arklt_canvas_fixate(const GstCaps *packets, GstCaps *candidates);
