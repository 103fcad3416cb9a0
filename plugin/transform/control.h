/* Properties that change while playing. */
#pragma once

#include <gst/base/gstbasetransform.h>

#define GST_ARKLT_MUTABLE (G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING)
#define GST_ARKLT_CONTROLLABLE (GST_ARKLT_MUTABLE | GST_PARAM_CONTROLLABLE)

/* Moves the controlled properties to the stream time of `pts`. */
void gst_arklt_control_sync(GstBaseTransform *transform, GstClockTime pts);
