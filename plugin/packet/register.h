/* Registers the packet elements. */
#pragma once

#include <gst/gst.h>

gboolean gst_arklt_register_packet_elements(GstPlugin *plugin);
