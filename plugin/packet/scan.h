/* Reads the headers of a whole file, for its duration and an index to seek by. */
#pragma once

#include <gst/base/gstbaseparse.h>

/* Runs in the streaming thread of a parser in pull mode. It stops quietly at what it cannot read,
 * which playback then reports; only GST_FLOW_FLUSHING leaves it unfinished. */
GstFlowReturn gst_arklt_scan(GstBaseParse *parse);
