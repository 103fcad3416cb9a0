/* The sink side of a GstBaseTransform that turns packets into raw media.
 *
 * The packets decide the format. Sink caps that hold the whole raw format only let the element
 * negotiate before the first packet. With any others, the events that must follow caps wait on the
 * sink pad until that packet comes. */
#pragma once

#include "format.h"

#include <gst/base/gstbasetransform.h>

/* A zeroed struct with `transform` set has no format yet. */
typedef struct {
  GstBaseTransform *transform;
  GstArkltFormat *format; /* of the samples that the packets came from */
  gchar *header_caps;     /* the text that the format was last checked against */
} GstArkltInput;

void gst_arklt_input_clear(GstArkltInput *input);

/* Checks a header against its own caps, and renegotiates the source pad if those are new. */
GstFlowReturn gst_arklt_input_follow(GstArkltInput *input, const arklt_packet *packet,
                                     GError **error);

/* These three take the place of GstBaseTransform's methods. The last two also serve queries and
 * seeks in frames, samples and bytes. */
gboolean gst_arklt_input_sink_event(GstArkltInput *input, GstEvent *event);
gboolean gst_arklt_input_query(GstArkltInput *input, GstPadDirection direction, GstQuery *query);
gboolean gst_arklt_input_src_event(GstBaseTransform *transform, GstEvent *event);

/* These two clip a buffer that straddles an edge of the segment, as a parser can only start and
 * stop at whole packets. The second takes ownership of `buffer`, and may return NULL. */
void gst_arklt_input_clip_video(const GstArkltInput *input, GstBuffer *buffer);
GstBuffer *gst_arklt_input_clip_audio(const GstArkltInput *input, GstBuffer *buffer);
