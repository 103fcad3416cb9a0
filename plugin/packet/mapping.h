/* A buffer from upstream as a checked packet whose coefficients can be used in place. */
#pragma once

#include <arklt/packet.h>
#include <arklt/quantize.h>
#include <gst/gst.h>

typedef struct {
  GstBuffer *buffer; /* borrowed; NULL while nothing is mapped */
  GstMapInfo bytes;
  arklt_packet packet;
} GstArkltMapping;

/* Moves the bytes of a writable buffer to a packet boundary, if they are not aligned for double. */
void gst_arklt_align_packet(GstBuffer *buffer);

/* `buffer` is writable, as it may have to be aligned, and holds exactly one packet. */
gboolean gst_arklt_mapping_open(GstArkltMapping *mapping, GstBuffer *buffer, GstMapFlags access,
                                GError **error);

/* Does nothing if nothing is mapped. */
void gst_arklt_mapping_close(GstArkltMapping *mapping);

/* It points into the mapping. */
arklt_coding gst_arklt_mapping_coding(const GstArkltMapping *mapping, guint plane);

/* The width of the range of a plane's samples. */
gdouble gst_arklt_mapping_span(const GstArkltMapping *mapping, guint plane);
