/* The caps of raw media and of packets.
 *
 * Packet caps are the raw caps under another name, so a constraint on either side reaches the
 * other. They only inform: each packet holds its own raw caps, and bare packet caps are valid.
 * Every function returns new caps. */
#pragma once

#include <gst/gst.h>

#define GST_ARKLT_VIDEO_PACKETS "video/x-arklt"
#define GST_ARKLT_AUDIO_PACKETS "audio/x-arklt"
#define GST_ARKLT_PACKET_CAPS GST_ARKLT_VIDEO_PACKETS "; " GST_ARKLT_AUDIO_PACKETS

/* All the raw video and audio that packets can hold. */
GstCaps *gst_arklt_caps_new_raw(void);

GstCaps *gst_arklt_caps_to_packets(const GstCaps *raw);

/* Within gst_arklt_caps_new_raw(). */
GstCaps *gst_arklt_caps_to_raw(const GstCaps *packets);

/* The fixed raw caps in a packet's untrusted string; NULL if it holds anything else. */
GstCaps *gst_arklt_caps_from_header(const gchar *text, GError **error);
