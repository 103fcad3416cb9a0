/* Queries and seeks in frames, samples and bytes, answered through time.
 *
 * A source pad's current caps give its units. GST_FORMAT_DEFAULT counts frames of video or samples
 * of audio. GST_FORMAT_BYTES counts bytes of raw media, and has no meaning for packets. */
#pragma once

#include <gst/gst.h>

/* The format of a position, duration or seeking query; GST_FORMAT_UNDEFINED for any other. */
GstFormat gst_arklt_units_format(GstQuery *query);

/* Whether `query` is one for gst_arklt_units_query(). */
gboolean gst_arklt_units_apply(GstQuery *query);

/* Answers a conversion, or asks `pad` the same question in time and converts its answer. */
gboolean gst_arklt_units_query(GstPad *pad, GstQuery *query);

/* Takes ownership of a seek that arrived at `pad`. Returns it in time, or NULL if it cannot. */
GstEvent *gst_arklt_units_seek(GstPad *pad, GstEvent *seek);
