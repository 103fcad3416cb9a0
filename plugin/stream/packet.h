/* Packets in buffers: mapping and checking them, and their times, flags and metas. */
#pragma once

#include <arklt/packet.h>
#include <arklt/quantize.h>
#include <gst/gst.h>

/* A checked packet whose coefficients can be used in place. */
typedef struct {
  GstBuffer *buffer; /* borrowed; NULL while nothing is mapped */
  GstMapInfo bytes;
  arklt_packet packet;
} GstArkltMapping;

/* Moves the bytes of a writable buffer to a packet boundary, if they are not aligned for double. */
void gst_arklt_align_packet(GstBuffer *buffer);

/* Maps a buffer of exactly one packet. The buffer must be writable, as it may have to be aligned.
 */
gboolean gst_arklt_mapping_open(GstArkltMapping *mapping, GstBuffer *buffer, GstMapFlags access,
                                GError **error);

/* Does nothing if nothing is mapped. */
void gst_arklt_mapping_close(GstArkltMapping *mapping);

/* Describes a plane's coefficients. The result points into the mapping. */
arklt_coding gst_arklt_mapping_coding(const GstArkltMapping *mapping, guint plane);

/* The width of the range of a plane's samples. */
gdouble gst_arklt_mapping_span(const GstArkltMapping *mapping, guint plane);

/* Refuses input without caps, which is a byte stream rather than packets. */
gboolean gst_arklt_check_caps(GstPad *sink, GError **error);

gboolean gst_arklt_map_packet(GstBuffer *buffer, GstMapInfo *bytes, GstMapFlags access,
                              GError **error);

/* Checks the result of reading a buffer, which must hold exactly one intact packet. */
gboolean gst_arklt_check_packet(arklt_status status, const arklt_packet_error *reason,
                                const arklt_packet *packet, gsize buffer_size, GError **error);

/* These two convert between GstBufferFlags and the flags of a packet. */
guint gst_arklt_buffer_flags(arklt_media media, guint32 packet_flags);
guint32 gst_arklt_packet_flags(arklt_media media, const GstBuffer *buffer);

/* Restores what a transport may have dropped: the header's flags, and any missing times. */
void gst_arklt_stamp_buffer(GstBuffer *buffer, const arklt_packet *packet);

/* Copies all metas but those that describe the memory or its layout. */
void gst_arklt_copy_metas(GstBuffer *to, GstBuffer *from);
