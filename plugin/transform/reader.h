/* Reads a buffer from upstream as a packet. */
#pragma once

#include <arklt/packet.h>
#include <gst/gst.h>

/* The mapped bytes must be exactly one intact packet. */
gboolean gst_arklt_read_packet(const GstMapInfo *bytes, arklt_packet *packet, GError **error);
