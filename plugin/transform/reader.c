/* Reads a buffer from upstream as a packet. */
#include "reader.h"

#include "failure.h"

#define ADVICE " (a byte stream needs arklt-parse first)"

gboolean gst_arklt_check_caps(GstPad *sink, GError **error) {
  return gst_pad_has_current_caps(sink) ||
         gst_arklt_bad_stream(error, "the input has no caps" ADVICE);
}

gboolean gst_arklt_map_packet(GstBuffer *buffer, GstMapInfo *bytes, GstMapFlags access,
                              GError **error) {
  return gst_buffer_map(buffer, bytes, access) ||
         gst_arklt_bad_stream(error, "a packet's buffer cannot be mapped");
}

gboolean gst_arklt_read_packet(const GstMapInfo *bytes, arklt_packet *packet, GError **error) {
  arklt_packet_error reason;
  if (arklt_packet_read(bytes->data, bytes->size, packet, &reason) != ARKLT_OK)
    return gst_arklt_bad_stream(error, "%s" ADVICE, reason.text);
  if (bytes->size != packet->size)
    return gst_arklt_bad_stream(
        error, "a buffer of %" G_GSIZE_FORMAT " bytes holds a packet of %zu" ADVICE, bytes->size,
        packet->size);
  return TRUE;
}
