/* What travels beside the samples: times, flags and metas. */
#pragma once

#include <arklt/packet.h>
#include <gst/gst.h>

/* The GstBufferFlags that a packet's flags stand for. */
guint gst_arklt_buffer_flags(arklt_media media, guint32 packet_flags);

/* Sets the header's times and flags from the buffer. */
void gst_arklt_stamp_header(arklt_packet *packet, const GstBuffer *buffer);

/* Gives the buffer what transport has dropped: the header's flags, and its times if it has none. */
void gst_arklt_stamp_buffer(GstBuffer *buffer, const arklt_packet *packet);

/* Copies all metas but those that describe the memory or its layout. */
void gst_arklt_copy_metas(GstBuffer *to, GstBuffer *from);
