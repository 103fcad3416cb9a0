/* What video and audio share: a format's life, and its planes in packets and in buffers. */
#include "format.h"

#include "audio.h"
#include "failure.h"
#include "video.h"

/* The deepest samples that float coefficients return exactly. */
#define FLOAT_DEPTH 16

GstArkltFormat *gst_arklt_format_new(GstCaps *caps, GError **error) {
  const gboolean video = gst_structure_has_name(gst_caps_get_structure(caps, 0), "video/x-raw");
  GstArkltFormat *format = g_new0(GstArkltFormat, 1);
  format->medium = video ? &gst_arklt_video : &gst_arklt_audio;
  format->media = video ? ARKLT_MEDIA_VIDEO : ARKLT_MEDIA_AUDIO;
  format->caps = gst_caps_ref(caps);
  format->text = gst_caps_to_string(caps);
  if (!format->medium->parse(format, error))
    g_clear_pointer(&format, gst_arklt_format_free);
  return format;
}

void gst_arklt_format_free(GstArkltFormat *format) {
  gst_caps_unref(format->caps);
  g_free(format->text);
  g_free(format);
}

void gst_arklt_format_describe(const GstArkltFormat *format, GstBuffer *buffer,
                               arklt_packet *packet) {
  const gboolean narrow = format->components[0].samples.depth <= FLOAT_DEPTH;
  packet->media = format->media;
  packet->precision = narrow ? ARKLT_PRECISION_FLOAT : ARKLT_PRECISION_DOUBLE;
  packet->length = format->medium->length(format, buffer);
  packet->caps = format->text;
  packet->plane_count = format->plane_count;
  for (guint i = 0; i < format->plane_count; i++) {
    const arklt_plane shape = format->medium->shape(format, packet, i);
    packet->planes[i] = (arklt_packet_plane){
        .width = shape.width, .height = shape.height, .type = shape.type, .depth = shape.depth};
  }
}

gboolean gst_arklt_format_check(const GstArkltFormat *format, const arklt_packet *packet,
                                GError **error) {
  if (packet->media != format->media || packet->plane_count != format->plane_count)
    return gst_arklt_bad_stream(
        error, "a packet of %u %s planes does not fit its caps %s", packet->plane_count,
        packet->media == ARKLT_MEDIA_VIDEO ? "video" : "audio", format->text);
  for (guint i = 0; i < format->plane_count; i++) {
    const arklt_plane shape = format->medium->shape(format, packet, i);
    const arklt_packet_plane *plane = &packet->planes[i];
    if (plane->width != shape.width || plane->height != shape.height || plane->type != shape.type ||
        plane->depth != shape.depth)
      return gst_arklt_bad_stream(
          error, "plane %u of a packet (%ux%u, sample type %u, depth %u) does not fit its caps %s",
          i, plane->width, plane->height, (guint)plane->type, plane->depth, format->text);
  }
  return TRUE;
}

gboolean gst_arklt_frame_map(GstArkltFrame *frame, const GstArkltFormat *format,
                             const arklt_packet *packet, GstBuffer *buffer, GstMapFlags access,
                             GError **error) {
  frame->format = format;
  frame->buffer = buffer;
  for (guint i = 0; i < format->plane_count; i++)
    frame->planes[i] = format->medium->shape(format, packet, i);
  return format->medium->map(frame, access, error);
}

void gst_arklt_frame_unmap(GstArkltFrame *frame) {
  frame->format->medium->unmap(frame);
}
