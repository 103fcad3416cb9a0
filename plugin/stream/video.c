/* Raw video as planes: one for each component. */
#include "element.h"
#include "format.h"

#include <string.h>

#define PROBE_PIXELS 4
#define PROBE_BYTES 64

typedef struct {
  guint8 rows[GST_VIDEO_MAX_PLANES][PROBE_BYTES];
} Probe;

/* GstVideoFormatInfo states wrong offsets, shifts or byte orders for several formats (P010, Y210,
 * Y412, v216 and VYUY among them). GStreamer itself relies on the pack function, so this packs a
 * component's top bit, and find_component() looks for it in the result. */
static Probe pack_top_bit(const GstVideoFormatInfo *format, guint component) {
  const guint slot = (component + 1) % 4; /* unpacked pixels start with alpha */
  guint8 narrow[PROBE_PIXELS][4] = {{0}};
  guint16 wide[PROBE_PIXELS][4] = {{0}};
  for (guint i = 0; i < PROBE_PIXELS; i++) {
    narrow[i][slot] = 0x80;
    wide[i][slot] = 0x8000;
  }
  Probe probe = {{{0}}};
  gpointer rows[GST_VIDEO_MAX_PLANES];
  gint strides[GST_VIDEO_MAX_PLANES];
  for (guint i = 0; i < GST_VIDEO_MAX_PLANES; i++) {
    rows[i] = probe.rows[i];
    strides[i] = PROBE_BYTES;
  }
  const gboolean is_wide = gst_video_format_get_info(format->unpack_format)->bits > 8;
  format->pack_func(format, GST_VIDEO_PACK_FLAG_NONE, is_wide ? (gpointer)wide : (gpointer)narrow,
                    0, rows, strides, GST_VIDEO_CHROMA_SITE_UNKNOWN, 0, PROBE_PIXELS);
  return probe;
}

static gboolean find_component(const GstVideoFormatInfo *format, guint index,
                               GstArkltComponent *component) {
  const guint depth = format->depth[index];
  const guint step = (guint)format->pixel_stride[index];
  if (depth < 8 || depth > 16)
    return FALSE;
  const Probe probe = pack_top_bit(format, index);
  const guint8 *row = probe.rows[format->plane[index]];
  guint byte = 0;
  while (byte < step && !row[byte])
    byte++;
  if (byte == step)
    return FALSE;
  *component = (GstArkltComponent){byte, {.step = step, .type = ARKLT_SAMPLE_U8, .depth = 8}};
  if (depth == 8)
    return TRUE;
  const guint top = 8 + g_bit_storage(row[byte]);
  component->offset = byte & ~1U;
  component->samples.type = ARKLT_SAMPLE_U16;
  component->samples.depth = (guint8)depth;
  component->samples.shift = (guint8)(top - depth);
  component->samples.swapped = (byte % 2 == 1) != (G_BYTE_ORDER == G_LITTLE_ENDIAN);
  return top >= depth;
}

gboolean gst_arklt_video_components(const GstVideoFormatInfo *format,
                                    GstArkltComponent components[GST_VIDEO_MAX_COMPONENTS]) {
  const guint irregular =
      GST_VIDEO_FORMAT_FLAG_COMPLEX | GST_VIDEO_FORMAT_FLAG_TILED | GST_VIDEO_FORMAT_FLAG_PALETTE;
  if ((format->flags & irregular) || !format->pack_func || format->pack_lines != 1)
    return FALSE;
  for (guint i = 0; i < format->n_components; i++) {
    if (!find_component(format, i, &components[i]))
      return FALSE;
    for (guint j = 0; j < i; j++)
      if (format->plane[j] == format->plane[i] && components[j].offset == components[i].offset)
        return FALSE;
  }
  return TRUE;
}

gboolean gst_arklt_video_parse(GstArkltFormat *format, GError **error) {
  GstVideoInfo *info = &format->info.video;
  if (!gst_video_info_from_caps(info, format->caps) ||
      !gst_arklt_video_components(info->finfo, format->components))
    return gst_arklt_bad_stream(error, "the video caps %s are not valid", format->text);
  if (info->interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE ||
      info->interlace_mode == GST_VIDEO_INTERLACE_MODE_FIELDS)
    return gst_arklt_bad_stream(error, "interlace-mode %s is not supported",
                                gst_video_interlace_mode_to_string(info->interlace_mode));
  if (GST_VIDEO_INFO_MULTIVIEW_MODE(info) == GST_VIDEO_MULTIVIEW_MODE_SEPARATED)
    return gst_arklt_bad_stream(error, "multiview-mode separated is not supported");
  format->plane_count = GST_VIDEO_INFO_N_COMPONENTS(info);
  for (guint i = 0; i < format->plane_count; i++) {
    format->components[i].samples.width = (guint32)GST_VIDEO_INFO_COMP_WIDTH(info, i);
    format->components[i].samples.height = (guint32)GST_VIDEO_INFO_COMP_HEIGHT(info, i);
  }
  return TRUE;
}

GstArkltFormat *gst_arklt_format_resize(const GstArkltFormat *format, guint width, guint height,
                                        GError **error) {
  if (MIN(width, height) < 1 || MAX(width, height) > ARKLT_PACKET_MAX_SIDE) {
    gst_arklt_bad_stream(error, "a picture cannot be cropped to %ux%u", width, height);
    return NULL;
  }
  g_autoptr(GstCaps) caps = gst_caps_copy(format->caps);
  gst_caps_set_simple(caps, "width", G_TYPE_INT, (gint)width, "height", G_TYPE_INT, (gint)height,
                      NULL);
  return gst_arklt_format_new(caps, error);
}

void gst_arklt_frame_crop(GstArkltFrame *frame, const GstArkltFormat *stored,
                          const GstVideoCropMeta *crop) {
  frame->stored = &stored->info.video;
  frame->left = crop->x;
  frame->top = crop->y;
}

/* Bytes from the start of a stored plane to the picture's first sample of a component. */
static gint64 first_sample(const GstArkltFrame *frame, guint component, gint stride) {
  const GstVideoFormatInfo *format = frame->stored->finfo;
  const GstArkltComponent *layout = &frame->format->components[component];
  return (gint64)stride * (frame->top >> format->h_sub[component]) +
         (gint64)(layout->samples.step * (frame->left >> format->w_sub[component]) +
                  layout->offset);
}

static gboolean check_crop(const GstArkltFrame *frame, GError **error) {
  const GstVideoMeta *meta = gst_buffer_get_video_meta(frame->buffer);
  const GstVideoInfo *picture = &frame->format->info.video;
  const guint width = meta ? meta->width : (guint)frame->stored->width;
  const guint height = meta ? meta->height : (guint)frame->stored->height;
  if (((guint64)frame->left + (guint)picture->width <= width &&
       (guint64)frame->top + (guint)picture->height <= height) ||
      !gst_buffer_get_video_crop_meta(frame->buffer))
    return TRUE;
  return gst_arklt_bad_stream(error, "a crop of %dx%d at %u,%u lies outside its %ux%u frame",
                              picture->width, picture->height, frame->left, frame->top, width,
                              height);
}

/* gst_video_frame_map() trusts a GstVideoMeta, and asserts that it agrees with the caps. */
static gboolean fits(const GstArkltFrame *frame) {
  const GstVideoInfo *info = frame->stored;
  const GstVideoMeta *meta = gst_buffer_get_video_meta(frame->buffer);
  const gint64 size = (gint64)gst_buffer_get_size(frame->buffer);
  if (!meta)
    return size >= (gint64)info->size;
  if (meta->format != GST_VIDEO_INFO_FORMAT(info) || meta->width < (guint)info->width ||
      meta->height < (guint)info->height || meta->n_planes != GST_VIDEO_INFO_N_PLANES(info))
    return FALSE;
  for (guint i = 0; i < frame->format->plane_count; i++) {
    const arklt_plane *plane = &frame->samples.planes[i];
    const guint stored = GST_VIDEO_INFO_COMP_PLANE(info, i);
    const gint64 top = (gint64)MIN(meta->offset[stored], (gsize)size) +
                       first_sample(frame, i, meta->stride[stored]);
    const gint64 bottom = top + (gint64)meta->stride[stored] * (plane->height - 1);
    const gsize row = (plane->width - 1) * plane->step + arklt_sample_size(plane->type);
    if (MIN(top, bottom) < 0 || MAX(top, bottom) + (gint64)row > size)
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
      used = MIN(used, frame->samples.planes[i].width * frame->samples.planes[i].step);
      height = frame->samples.planes[i].height;
    }
  }
  const gboolean last = stored + 1 == GST_VIDEO_INFO_N_PLANES(info);
  const gsize size = (last ? info->size : info->offset[stored + 1]) - info->offset[stored];
  guint8 *data = frame->mapping.video.data[stored];
  for (gsize y = 0; used < stride && y < height; y++)
    memset(data + y * stride + used, 0, stride - used);
  memset(data + height * stride, 0, size - height * stride);
}

/* Only the default layout is cleared: in any other, the gaps may belong to another user. */
static gboolean has_default_layout(const GstArkltFrame *frame) {
  const GstVideoInfo *info = &frame->format->info.video;
  const GstVideoInfo *mapped = &frame->mapping.video.info;
  for (guint i = 0; i < GST_VIDEO_INFO_N_PLANES(info); i++)
    if (mapped->stride[i] != info->stride[i] || mapped->offset[i] != info->offset[i])
      return FALSE;
  return gst_buffer_n_memory(frame->buffer) == 1 &&
         gst_buffer_get_size(frame->buffer) >= info->size;
}

gboolean gst_arklt_video_map(GstArkltFrame *frame, GstMapFlags access, GError **error) {
  const GstVideoInfo *info = frame->stored;
  GstVideoFrame *video = &frame->mapping.video;
  if ((access & GST_MAP_READ) && !check_crop(frame, error))
    return FALSE;
  if (!fits(frame) ||
      !gst_video_frame_map(video, info, frame->buffer,
                           (GstMapFlags)(access | (guint)GST_VIDEO_FRAME_MAP_FLAG_NO_REF)))
    return gst_arklt_bad_stream(
        error, "a buffer of %" G_GSIZE_FORMAT " bytes does not hold a %dx%d %s frame",
        gst_buffer_get_size(frame->buffer), info->width, info->height, GST_VIDEO_INFO_NAME(info));
  for (guint i = 0; i < frame->format->plane_count; i++) {
    const guint stored = GST_VIDEO_INFO_COMP_PLANE(info, i);
    frame->samples.planes[i].data =
        (guint8 *)video->data[stored] + first_sample(frame, i, video->info.stride[stored]);
    frame->samples.planes[i].stride = video->info.stride[stored];
  }
  if ((access & GST_MAP_WRITE) && has_default_layout(frame))
    for (guint stored = 0; stored < GST_VIDEO_INFO_N_PLANES(info); stored++)
      clear_padding(frame, stored);
  const arklt_plane *first = &frame->samples.planes[0];
  if (first->step > frame->format->plane_count * arklt_sample_size(first->type))
    frame->samples.padded_pixels = video->data[0];
  return TRUE;
}
