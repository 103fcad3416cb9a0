/* Raw video as planes: one for each component. */
#include "video.h"

#include "failure.h"

#include <string.h>

/* What GStreamer's own sources and converters put in the x of RGBx. */
#define UNUSED_BYTE 0xff

static gboolean parse(GstArkltFormat *format, GError **error) {
  GstVideoInfo *info = &format->info.video;
  if (!gst_video_info_from_caps(info, format->caps) ||
      !gst_arklt_find_components(info->finfo, format->components))
    return gst_arklt_bad_stream(error, "the video caps %s are not valid", format->text);
  if (info->interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE ||
      info->interlace_mode == GST_VIDEO_INTERLACE_MODE_FIELDS)
    return gst_arklt_bad_stream(error, "interlace-mode %s is not supported",
                                gst_video_interlace_mode_to_string(info->interlace_mode));
  if (GST_VIDEO_INFO_MULTIVIEW_MODE(info) == GST_VIDEO_MULTIVIEW_MODE_SEPARATED)
    return gst_arklt_bad_stream(error, "multiview-mode separated is not supported");
  format->plane_count = GST_VIDEO_INFO_N_COMPONENTS(info);
  return TRUE;
}

static guint32 length(const GstArkltFormat *format G_GNUC_UNUSED, GstBuffer *buffer G_GNUC_UNUSED) {
  return 0;
}

static arklt_plane shape(const GstArkltFormat *format, const arklt_packet *packet G_GNUC_UNUSED,
                         guint index) {
  arklt_plane plane = format->components[index].samples;
  plane.width = (guint32)GST_VIDEO_INFO_COMP_WIDTH(&format->info.video, index);
  plane.height = (guint32)GST_VIDEO_INFO_COMP_HEIGHT(&format->info.video, index);
  return plane;
}

/* Mapping trusts a GstVideoMeta, and asserts that it agrees with the caps. */
static gboolean fits(const GstArkltFrame *frame) {
  const GstVideoInfo *info = &frame->format->info.video;
  const GstVideoMeta *meta = gst_buffer_get_video_meta(frame->buffer);
  const gint64 size = (gint64)gst_buffer_get_size(frame->buffer);
  if (!meta)
    return size >= (gint64)info->size;
  if (meta->format != GST_VIDEO_INFO_FORMAT(info) || meta->width < (guint)info->width ||
      meta->height < (guint)info->height || meta->n_planes != GST_VIDEO_INFO_N_PLANES(info))
    return FALSE;
  for (guint i = 0; i < frame->format->plane_count; i++) {
    const arklt_plane *plane = &frame->planes[i];
    const guint stored = GST_VIDEO_INFO_COMP_PLANE(info, i);
    const gint64 top = (gint64)MIN(meta->offset[stored], (gsize)size);
    const gint64 bottom = top + (gint64)meta->stride[stored] * (plane->height - 1);
    const gsize row = frame->format->components[i].offset + (plane->width - 1) * plane->step +
                      arklt_sample_size(plane->type);
    if (bottom < 0 || MAX(top, bottom) + (gint64)row > size)
      return FALSE;
  }
  return TRUE;
}

/* Zeroes what follows each row of a stored plane, and the rows that only round its height up. */
static void clear_padding(const GstArkltFrame *frame, guint stored) {
  const GstVideoInfo *info = &frame->format->info.video;
  const gsize stride = (gsize)info->stride[stored];
  gsize used = stride;
  gsize height = 0;
  for (guint i = 0; i < frame->format->plane_count; i++) {
    if (GST_VIDEO_INFO_COMP_PLANE(info, i) == stored) {
      used = MIN(used, frame->planes[i].width * frame->planes[i].step);
      height = frame->planes[i].height;
    }
  }
  const gboolean last = stored + 1 == GST_VIDEO_INFO_N_PLANES(info);
  const gsize size = (last ? info->size : info->offset[stored + 1]) - info->offset[stored];
  guint8 *data = frame->mapping.video.data[stored];
  for (gsize y = 0; used < stride && y < height; y++)
    memset(data + y * stride + used, 0, stride - used);
  memset(data + height * stride, 0, size - height * stride);
}

/* With any other layout the reader goes by the meta, and the gaps may belong to someone else. */
static gboolean has_default_layout(const GstArkltFrame *frame) {
  const GstVideoInfo *info = &frame->format->info.video;
  const GstVideoInfo *mapped = &frame->mapping.video.info;
  for (guint i = 0; i < GST_VIDEO_INFO_N_PLANES(info); i++)
    if (mapped->stride[i] != info->stride[i] || mapped->offset[i] != info->offset[i])
      return FALSE;
  return gst_buffer_n_memory(frame->buffer) == 1 &&
         gst_buffer_get_size(frame->buffer) >= info->size;
}

static gboolean map(GstArkltFrame *frame, GstMapFlags access, GError **error) {
  const GstVideoInfo *info = &frame->format->info.video;
  GstVideoFrame *video = &frame->mapping.video;
  if (!fits(frame) ||
      !gst_video_frame_map(video, info, frame->buffer,
                           (GstMapFlags)(access | (guint)GST_VIDEO_FRAME_MAP_FLAG_NO_REF)))
    return gst_arklt_bad_stream(
        error, "a buffer of %" G_GSIZE_FORMAT " bytes does not hold a %dx%d %s frame",
        gst_buffer_get_size(frame->buffer), info->width, info->height, GST_VIDEO_INFO_NAME(info));
  for (guint i = 0; i < frame->format->plane_count; i++) {
    const guint stored = GST_VIDEO_INFO_COMP_PLANE(info, i);
    frame->planes[i].data = (guint8 *)video->data[stored] + frame->format->components[i].offset;
    frame->planes[i].stride = video->info.stride[stored];
  }
  if ((access & GST_MAP_WRITE) && has_default_layout(frame))
    for (guint stored = 0; stored < GST_VIDEO_INFO_N_PLANES(info); stored++)
      clear_padding(frame, stored);
  return TRUE;
}

static void unmap(GstArkltFrame *frame) {
  gst_video_frame_unmap(&frame->mapping.video);
}

static void prime(const GstArkltFrame *frame, guint first_row, guint end_row) {
  const arklt_plane *plane = &frame->planes[0];
  if (plane->step <= frame->format->plane_count * arklt_sample_size(plane->type))
    return;
  guint8 *data = frame->mapping.video.data[0];
  for (guint y = first_row; y < end_row; y++)
    memset(data + (ptrdiff_t)y * plane->stride, UNUSED_BYTE, plane->width * plane->step);
}

const GstArkltMedium gst_arklt_video = {parse, length, shape, map, unmap, prime};
