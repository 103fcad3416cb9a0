/* The sink side of a GstBaseTransform that turns packets into raw media.
 *
 * The packets decide the format. Sink caps that hold the whole raw format only let the element
 * negotiate before the first packet. With any others, the events that must follow caps wait on the
 * sink pad until that packet comes. */
#pragma once

#include "format.h"

#include <arklt/decoder.h>
#include <gst/base/gstbasetransform.h>

typedef struct {
  GstBaseTransform *transform;
  gint qos_set;    /* the application has chosen a value of the qos property; atomic */
  gint drops_late; /* QoS follows the rule of video decoders; atomic */

  arklt_decoder *decoder;
  GstArkltFormat *format; /* of the samples that the packets came from; NULL until it is known */
  gchar *header_caps;     /* the text that the format was last checked against */
  GstBuffer *packet;      /* the one that the decoder has read, mapped to `bytes`; or NULL */
  GstMapInfo bytes;
} GstArkltInput;

void gst_arklt_input_init(GstArkltInput *input, GstBaseTransform *transform);

/* These take the place of GstBaseTransform's methods. Submitting a buffer has the decoder read it,
 * and renegotiates the source pad if its caps are new. Queries and seeks may be in frames, samples
 * and bytes. */
gboolean gst_arklt_input_start(GstArkltInput *input);
void gst_arklt_input_stop(GstArkltInput *input);
GstFlowReturn gst_arklt_input_submit(GstArkltInput *input, gboolean discont, GstBuffer *buffer);
gboolean gst_arklt_input_sink_event(GstArkltInput *input, GstEvent *event);
gboolean gst_arklt_input_src_event(GstArkltInput *input, GstEvent *event);
gboolean gst_arklt_input_query(GstArkltInput *input, GstPadDirection direction, GstQuery *query);

/* Lets go of the submitted packet, if there is one. */
void gst_arklt_input_release(GstArkltInput *input);

/* Checks the result of decoding the packet into `output`. Damaged slices only cost a warning and
 * the flag CORRUPTED. */
gboolean gst_arklt_input_decoded(const GstArkltInput *input, arklt_status status,
                                 const arklt_packet_error *reason, GstBuffer *output,
                                 GError **error);

/* These two clip a buffer that straddles an edge of the segment, as a parser can only start and
 * stop at whole packets. The second takes ownership of `buffer`, and may return NULL. */
void gst_arklt_input_clip_video(const GstArkltInput *input, GstBuffer *buffer);
GstBuffer *gst_arklt_input_clip_audio(const GstArkltInput *input, GstBuffer *buffer);
