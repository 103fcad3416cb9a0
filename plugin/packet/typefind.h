/* Recognises .arklt files. */
#pragma once

#include <gst/gst.h>

/* Packets end to end, in buffers that are cut anywhere. */
#define GST_ARKLT_STREAM_CAPS "application/x-arklt"

gboolean gst_arklt_register_typefinders(GstPlugin *plugin);
