/* Copies what travels beside the samples: times, flags and metas. */
#include "stamp.h"

#include <gst/audio/audio.h>
#include <gst/video/video.h>

G_STATIC_ASSERT(ARKLT_PACKET_NO_TIME == GST_CLOCK_TIME_NONE);

static const struct {
  guint32 packet;
  guint buffer;
} flags[] = {
    {ARKLT_PACKET_DISCONT, GST_BUFFER_FLAG_DISCONT},
    {ARKLT_PACKET_GAP, GST_BUFFER_FLAG_GAP},
    {ARKLT_PACKET_RESYNC, GST_BUFFER_FLAG_RESYNC},
    {ARKLT_PACKET_CORRUPTED, GST_BUFFER_FLAG_CORRUPTED},
    {ARKLT_PACKET_MARKER, GST_BUFFER_FLAG_MARKER},
    {ARKLT_PACKET_INTERLACED, GST_VIDEO_BUFFER_FLAG_INTERLACED},
    {ARKLT_PACKET_TOP_FIELD_FIRST, GST_VIDEO_BUFFER_FLAG_TFF},
    {ARKLT_PACKET_REPEAT_FIRST_FIELD, GST_VIDEO_BUFFER_FLAG_RFF},
    {ARKLT_PACKET_ONE_FIELD, GST_VIDEO_BUFFER_FLAG_ONEFIELD},
    {ARKLT_PACKET_MULTIPLE_VIEW, GST_VIDEO_BUFFER_FLAG_MULTIPLE_VIEW},
    {ARKLT_PACKET_FIRST_IN_BUNDLE, GST_VIDEO_BUFFER_FLAG_FIRST_IN_BUNDLE},
};

/* Buffer flags from GST_BUFFER_FLAG_LAST up belong to the media type. */
static gboolean applies(arklt_media media, guint buffer_flag) {
  return media == ARKLT_MEDIA_VIDEO || buffer_flag < GST_BUFFER_FLAG_LAST;
}

guint gst_arklt_buffer_flags(arklt_media media, guint32 packet_flags) {
  guint buffer_flags = 0;
  for (gsize i = 0; i < G_N_ELEMENTS(flags); i++)
    if ((packet_flags & flags[i].packet) && applies(media, flags[i].buffer))
      buffer_flags |= flags[i].buffer;
  return buffer_flags;
}

void gst_arklt_stamp_header(arklt_packet *packet, const GstBuffer *buffer) {
  packet->pts = GST_BUFFER_PTS(buffer);
  packet->duration = GST_BUFFER_DURATION(buffer);
  packet->flags = 0;
  for (gsize i = 0; i < G_N_ELEMENTS(flags); i++)
    if (GST_BUFFER_FLAG_IS_SET(buffer, flags[i].buffer) && applies(packet->media, flags[i].buffer))
      packet->flags |= flags[i].packet;
}

void gst_arklt_stamp_buffer(GstBuffer *buffer, const arklt_packet *packet) {
  if (!GST_BUFFER_PTS_IS_VALID(buffer))
    GST_BUFFER_PTS(buffer) = packet->pts;
  if (!GST_BUFFER_DURATION_IS_VALID(buffer))
    GST_BUFFER_DURATION(buffer) = packet->duration;
  GST_BUFFER_FLAG_SET(buffer, gst_arklt_buffer_flags(packet->media, packet->flags));
}

static gboolean outlives_memory(GType api) {
  return api != GST_AUDIO_META_API_TYPE &&
         !gst_meta_api_type_has_tag(api, g_quark_from_static_string(GST_META_TAG_MEMORY_STR)) &&
         !gst_meta_api_type_has_tag(api,
                                    g_quark_from_static_string(GST_META_TAG_MEMORY_REFERENCE_STR));
}

void gst_arklt_copy_metas(GstBuffer *to, GstBuffer *from) {
  gpointer state = NULL;
  for (GstMeta *meta = gst_buffer_iterate_meta(from, &state); meta;
       meta = gst_buffer_iterate_meta(from, &state)) {
    GstMetaTransformCopy whole = {.region = FALSE, .offset = 0, .size = (gsize)-1};
    if (meta->info->transform_func && outlives_memory(meta->info->api))
      meta->info->transform_func(to, meta, from, _gst_meta_transform_copy, &whole);
  }
}
