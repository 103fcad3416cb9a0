/* Reads a buffer from upstream as a packet. */
#pragma once

#include <arklt/packet.h>
#include <gst/gst.h>

/* Packets come with caps, and a byte stream without. */
gboolean gst_arklt_check_caps(GstPad *sink, GError **error);

gboolean gst_arklt_map_packet(GstBuffer *buffer, GstMapInfo *bytes, GstMapFlags access,
                              GError **error);

/* The mapped bytes must be exactly one intact packet. */
gboolean gst_arklt_read_packet(const GstMapInfo *bytes, arklt_packet *packet, GError **error);
