/* The caps of raw media and of packets.
 *
 * Packet caps are the raw caps under another name, so a constraint on either side reaches the
 * other. Their fields are only advice: each packet holds its own raw caps, so bare caps are valid.
 * Every function returns new caps. */
#pragma once

#include <arklt/frame.h>
#include <gst/gst.h>

/* Packets end to end, in buffers that are cut anywhere. */
#define GST_ARKLT_STREAM_CAPS "application/x-arklt"
#define GST_ARKLT_FLOAT_CAPS "video/x-arklt; audio/x-arklt"
#define GST_ARKLT_CODED_CAPS "video/x-arklt-coded; audio/x-arklt-coded"
#define GST_ARKLT_PACKET_CAPS GST_ARKLT_FLOAT_CAPS "; " GST_ARKLT_CODED_CAPS

/* All the raw video and audio that packets can hold. */
GstCaps *gst_arklt_caps_new_raw(void);

GstCaps *gst_arklt_caps_to_packets(const GstCaps *raw, gboolean coded);

/* The result is a subset of gst_arklt_caps_new_raw(). */
GstCaps *gst_arklt_caps_to_raw(const GstCaps *packets);

/* Parses a packet's untrusted string. Returns NULL unless it holds fixed, supported raw caps. */
GstCaps *gst_arklt_caps_from_header(const gchar *text, GError **error);

/* Amends the answer to a caps query on a pad for packets. If the query's filter is fixed but names
 * no format, the answer adds no fields to it, so that a capsfilter can put it on bare packets. */
void gst_arklt_caps_allow_bare(GstQuery *query);

/* The packet caps for a stream's latest header. A zeroed struct has none. */
typedef struct {
  gchar *text;
  gboolean coded;
  GstCaps *caps;
} GstArkltHeaderCaps;

/* Parses the header's caps, unless the text and the kind of packet are as before. */
gboolean gst_arklt_header_caps_update(GstArkltHeaderCaps *cache, const arklt_report *packet,
                                      GError **error);
void gst_arklt_header_caps_clear(GstArkltHeaderCaps *cache);
