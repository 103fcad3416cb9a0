/* Uncompressed frames of one layout, on their way to the receiver. */
#include "clip.h"

#include "command.h"

#define DEFAULT_FRAME_RATE 25

void media_clip_init(media_clip *clip, const media_layout *layout, const media_receiver *receiver) {
  *clip = (media_clip){.layout = *layout, .receiver = receiver};
  const GstVideoFormat format = layout->format ? layout->format : GST_VIDEO_FORMAT_ENCODED;
  gst_video_info_set_format(&clip->info, format, layout->planes[0].width, layout->planes[0].height);
  clip->info.fps_n = DEFAULT_FRAME_RATE;
  clip->info.fps_d = 1;
}

/* The library ignores bits above the depth, so they would hide a wrong format or byte order. */
static gboolean check_depth(const media_clip *clip, const arklt_plane *plane, GError **error) {
  if (plane->depth + plane->shift == 8 * arklt_sample_size(plane->type))
    return TRUE;
  const gboolean big_endian = plane->swapped != (G_BYTE_ORDER == G_BIG_ENDIAN);
  for (uint32_t y = 0; y < plane->height; y++) {
    const guint8 *at = (const guint8 *)plane->data + y * plane->stride;
    for (uint32_t x = 0; x < plane->width; x++, at += plane->step) {
      const guint value = big_endian ? GST_READ_UINT16_BE(at) : GST_READ_UINT16_LE(at);
      if (value >> plane->depth)
        return fail(error, "frame %" G_GUINT64_FORMAT " has the sample %u, too large for %s",
                    clip->count, value, clip->layout.name);
    }
  }
  return TRUE;
}

static GstClockTime frame_time(const media_clip *clip, guint64 index) {
  return gst_util_uint64_scale(index, GST_SECOND * (guint64)clip->info.fps_d,
                               (guint64)clip->info.fps_n);
}

static GstSample *make_sample(const media_clip *clip, GstBuffer *buffer) {
  const GstVideoFormatInfo *format = clip->info.finfo;
  gsize offsets[GST_VIDEO_MAX_PLANES] = {0};
  gint strides[GST_VIDEO_MAX_PLANES] = {0};
  for (guint c = 0; c < format->n_components; c++) {
    offsets[format->plane[c]] = clip->layout.offsets[c] - format->poffset[c];
    strides[format->plane[c]] = (gint)clip->layout.planes[c].stride;
  }
  gst_buffer_add_video_meta_full(buffer, GST_VIDEO_FRAME_FLAG_NONE, format->format,
                                 (guint)clip->info.width, (guint)clip->info.height,
                                 format->n_planes, offsets, strides);
  GST_BUFFER_FLAG_SET(buffer, clip->flags);
  g_autoptr(GstCaps) caps = gst_video_info_to_caps(&clip->info);
  return gst_sample_new(buffer, caps, NULL, NULL);
}

static void view_planes(const media_layout *layout, guint8 *bytes, media_frame *frame) {
  frame->format = layout->name;
  frame->components = layout->components;
  frame->n_planes = layout->n_planes;
  for (guint c = 0; c < layout->n_planes; c++) {
    frame->planes[c] = layout->planes[c];
    frame->planes[c].data = bytes + layout->offsets[c];
  }
}

media_flow media_clip_deliver(media_clip *clip, guint8 *bytes, GError **error) {
  g_autoptr(GstBuffer) buffer = gst_buffer_new_wrapped(bytes, clip->layout.size);
  const GstClockTime pts = GST_BUFFER_PTS(buffer) = frame_time(clip, clip->count++);
  GST_BUFFER_DURATION(buffer) = frame_time(clip, clip->count) - pts;
  g_autoptr(GstSample) sample = clip->layout.format ? make_sample(clip, buffer) : NULL;
  g_auto(media_mapping) mapping = {.frame = {.pts = pts, .duration = GST_BUFFER_DURATION(buffer)}};
  if (!sample)
    view_planes(&clip->layout, bytes, &mapping.frame);
  else if (!media_mapping_init(&mapping, sample, error))
    return MEDIA_FAILED;
  for (guint c = 0; c < mapping.frame.n_planes; c++)
    if (!check_depth(clip, &mapping.frame.planes[c], error))
      return MEDIA_FAILED;
  return clip->receiver->receive(&mapping.frame, clip->receiver->user, error);
}

guint8 *media_clip_allocate(const media_clip *clip, GError **error) {
  guint8 *bytes = g_try_malloc0(clip->layout.size);
  if (!bytes)
    fail(error, "there is no memory for a frame of %" G_GSIZE_FORMAT " bytes", clip->layout.size);
  return bytes;
}

media_flow media_clip_read(media_clip *clip, media_input *input, GError **error) {
  const gsize size = clip->layout.size;
  guint8 *bytes = media_clip_allocate(clip, error);
  if (!bytes)
    return MEDIA_FAILED;
  const gsize got = media_input_read(input, bytes, size);
  if (got == size)
    return media_clip_deliver(clip, bytes, error);
  g_free(bytes);
  if (media_input_check(input, error))
    fail(error,
         "it is truncated: frame %" G_GUINT64_FORMAT " has %" G_GSIZE_FORMAT
         " of its %" G_GSIZE_FORMAT " bytes",
         clip->count + 1, got, size);
  return MEDIA_FAILED;
}
