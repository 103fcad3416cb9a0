/* Packets in buffers: mapping and checking them, and their times, flags and metas. */
#include "packet.h"

#include "element.h"

#include <gst/audio/audio.h>
#include <gst/video/video.h>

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

gboolean gst_arklt_check_packet(arklt_status status, const arklt_packet_error *reason,
                                const arklt_packet *packet, gsize buffer_size, GError **error) {
  if (status != ARKLT_OK)
    return gst_arklt_bad_stream(error, "%s%s", reason->text,
                                arklt_packet_is_damage(status) ? ADVICE : "");
  return buffer_size == packet->size ||
         gst_arklt_bad_stream(error, "a buffer of %zu bytes holds a packet of %zu" ADVICE,
                              buffer_size, packet->size);
}

void gst_arklt_align_packet(GstBuffer *buffer) {
  GstMapInfo bytes;
  if (!gst_buffer_map(buffer, &bytes, GST_MAP_READ))
    return;
  GstAllocationParams boundary = {.align = ARKLT_PACKET_ALIGNMENT - 1};
  g_autoptr(GstBuffer) copy = (guintptr)bytes.data % sizeof(gdouble)
                                  ? gst_buffer_new_allocate(NULL, bytes.size, &boundary)
                                  : NULL;
  if (copy)
    gst_buffer_fill(copy, 0, bytes.data, bytes.size);
  gst_buffer_unmap(buffer, &bytes);
  if (copy)
    gst_buffer_replace_all_memory(buffer, gst_buffer_get_all_memory(copy));
}

gboolean gst_arklt_mapping_open(GstArkltMapping *mapping, GstBuffer *buffer, GstMapFlags access,
                                GError **error) {
  gst_arklt_align_packet(buffer);
  if (!gst_arklt_map_packet(buffer, &mapping->bytes, access, error))
    return FALSE;
  mapping->buffer = buffer;
  arklt_packet_error reason;
  const arklt_status status =
      arklt_packet_read(mapping->bytes.data, mapping->bytes.size, &mapping->packet, &reason);
  if (gst_arklt_check_packet(status, &reason, &mapping->packet, mapping->bytes.size, error))
    return TRUE;
  gst_arklt_mapping_close(mapping);
  return FALSE;
}

void gst_arklt_mapping_close(GstArkltMapping *mapping) {
  if (mapping->buffer)
    gst_buffer_unmap(mapping->buffer, &mapping->bytes);
  mapping->buffer = NULL;
}

arklt_coding gst_arklt_mapping_coding(const GstArkltMapping *mapping, guint plane) {
  const arklt_packet_plane *header = &mapping->packet.planes[plane];
  return (arklt_coding){
      .grid = header->grid,
      .rho_horizontal = header->rho_horizontal,
      .rho_vertical = header->rho_vertical,
      .map = header->palette_size ? mapping->bytes.data + header->map_position : NULL,
      .palette = header->palette,
      .palette_size = header->palette_size,
  };
}

gdouble gst_arklt_mapping_span(const GstArkltMapping *mapping, guint plane) {
  gdouble min = 0;
  gdouble max = 0;
  arklt_packet_plane_range(&mapping->packet.planes[plane], &min, &max);
  return max - min;
}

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

guint32 gst_arklt_packet_flags(arklt_media media, const GstBuffer *buffer) {
  guint32 packet_flags = 0;
  for (gsize i = 0; i < G_N_ELEMENTS(flags); i++)
    if (GST_BUFFER_FLAG_IS_SET(buffer, flags[i].buffer) && applies(media, flags[i].buffer))
      packet_flags |= flags[i].packet;
  return packet_flags;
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
