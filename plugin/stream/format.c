/* The parts of formats and frames that video and audio share. */
#include "format.h"

#include "element.h"
#include "packet.h"

GstArkltFormat *gst_arklt_format_new(GstCaps *caps, GError **error) {
  const gboolean video = gst_structure_has_name(gst_caps_get_structure(caps, 0), "video/x-raw");
  GstArkltFormat *format = g_new0(GstArkltFormat, 1);
  format->media = video ? ARKLT_MEDIA_VIDEO : ARKLT_MEDIA_AUDIO;
  format->caps = gst_caps_ref(caps);
  format->text = gst_caps_to_string(caps);
  if (!(video ? gst_arklt_video_parse : gst_arklt_audio_parse)(format, error))
    g_clear_pointer(&format, gst_arklt_format_free);
  return format;
}

void gst_arklt_format_free(GstArkltFormat *format) {
  gst_caps_unref(format->caps);
  g_free(format->text);
  g_free(format);
}

gboolean gst_arklt_format_check(const GstArkltFormat *format, const arklt_packet *packet,
                                GError **error) {
  const gboolean video = packet->media == ARKLT_MEDIA_VIDEO;
  if (packet->media != format->media || packet->plane_count != format->plane_count)
    return gst_arklt_bad_stream(error, "a packet of %u %s planes does not fit its caps %s",
                                packet->plane_count, video ? "video" : "audio", format->text);
  for (guint i = 0; i < format->plane_count; i++) {
    const arklt_plane *shape = &format->components[video ? i : 0].samples;
    const arklt_packet_plane *plane = &packet->planes[i];
    if (plane->type != shape->type || plane->depth != shape->depth ||
        (video && (plane->width != shape->width || plane->height != shape->height)))
      return gst_arklt_bad_stream(
          error, "plane %u of a packet (%ux%u, sample type %u, depth %u) does not fit its caps %s",
          i, plane->width, plane->height, (guint)plane->type, plane->depth, format->text);
  }
  return TRUE;
}

void gst_arklt_frame_init(GstArkltFrame *frame, const GstArkltFormat *format, GstBuffer *buffer) {
  const gboolean video = format->media == ARKLT_MEDIA_VIDEO;
  frame->format = format;
  frame->buffer = buffer;
  frame->stored = &format->info.video;
  frame->left = frame->top = 0;
  frame->samples = (arklt_frame){.media = format->media,
                                 .caps = format->text,
                                 .flags = gst_arklt_packet_flags(format->media, buffer),
                                 .pts = GST_BUFFER_PTS(buffer),
                                 .duration = GST_BUFFER_DURATION(buffer),
                                 .rgb = video && GST_VIDEO_INFO_IS_RGB(&format->info.video),
                                 .plane_count = format->plane_count};
  for (guint i = 0; i < format->plane_count; i++) {
    frame->samples.planes[i] = format->components[video ? i : 0].samples;
    if (!video)
      frame->samples.planes[i].width = (guint32)gst_arklt_audio_length(&format->info.audio, buffer);
  }
}

gboolean gst_arklt_frame_map(GstArkltFrame *frame, GstMapFlags access, GError **error) {
  return frame->format->media == ARKLT_MEDIA_VIDEO ? gst_arklt_video_map(frame, access, error)
                                                   : gst_arklt_audio_map(frame, access, error);
}

void gst_arklt_frame_unmap(GstArkltFrame *frame) {
  if (frame->format->media == ARKLT_MEDIA_VIDEO)
    gst_video_frame_unmap(&frame->mapping.video);
  else
    gst_buffer_unmap(frame->buffer, &frame->mapping.audio);
}
