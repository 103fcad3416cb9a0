/* Where the samples lie in an uncompressed frame with no padding. */
#include "layout.h"

#include "command.h"

#include <string.h>

/* The groups are those of planar_group. */
#define PLANAR_NAME                                                                                \
  "^(?:gray|mono|(?:yuv(?:j|(a))?)?4(44|40|22|20|11|10)(?:jpeg|mpeg2|paldv|(alpha)|p)?)"           \
  "(8|9|1[0-6])?(?:le|(be))?$"

typedef enum {
  GROUP_ALPHA_PREFIX = 1,
  GROUP_CHROMA,
  GROUP_ALPHA_SUFFIX,
  GROUP_DEPTH,
  GROUP_BIG_ENDIAN,
} planar_group;

static const struct {
  const char *digits;
  guint horizontal;
  guint vertical;
} chroma_shifts[] = {
    {"44", 0, 0}, {"40", 0, 1}, {"22", 1, 0}, {"20", 1, 1}, {"11", 2, 0}, {"10", 2, 2},
};

static gboolean check_size(guint64 width, guint64 height, GError **error) {
  if (width >= 1 && width <= MEDIA_MAX_SIDE && height >= 1 && height <= MEDIA_MAX_SIDE)
    return TRUE;
  return fail(error,
              "the size %" G_GUINT64_FORMAT "x%" G_GUINT64_FORMAT " is outside 1 to %d a side",
              width, height, MEDIA_MAX_SIDE);
}

static arklt_plane word_plane(guint width, guint height, guint depth, gboolean big_endian,
                              guint interleaved) {
  const size_t step = (size_t)interleaved * (depth > 8 ? 2 : 1);
  return (arklt_plane){
      .stride = (ptrdiff_t)(width * step),
      .step = step,
      .width = width,
      .height = height,
      .type = depth > 8 ? ARKLT_SAMPLE_U16 : ARKLT_SAMPLE_U8,
      .depth = (uint8_t)depth,
      .swapped = depth > 8 && big_endian != (G_BYTE_ORDER == G_BIG_ENDIAN),
  };
}

static gboolean has_plain_rows(const GstVideoFormatInfo *format) {
  const guint others =
      GST_VIDEO_FORMAT_FLAG_COMPLEX | GST_VIDEO_FORMAT_FLAG_PALETTE | GST_VIDEO_FORMAT_FLAG_TILED;
  return format->pixel_stride[0] > 0 && !(format->flags & others);
}

static void lay_out_format(media_layout *layout, const GstVideoFormatInfo *format, guint width,
                           guint height) {
  *layout = (media_layout){.components = media_format_components(format),
                           .n_planes = format->n_components,
                           .format = format->format};
  g_strlcpy(layout->name, format->name, sizeof layout->name);
  gsize strides[GST_VIDEO_MAX_PLANES] = {0};
  gsize heights[GST_VIDEO_MAX_PLANES] = {0};
  for (guint c = 0; c < format->n_components; c++) {
    const arklt_plane plane = layout->planes[c] = media_format_plane(format, c, width, height);
    strides[format->plane[c]] = MAX(strides[format->plane[c]], plane.width * plane.step);
    heights[format->plane[c]] = plane.height;
  }
  for (guint p = 0; p < format->n_planes; p++) {
    for (guint c = 0; c < format->n_components; c++)
      if (format->plane[c] == p) {
        layout->planes[c].stride = (ptrdiff_t)strides[p];
        layout->offsets[c] = layout->size + format->poffset[c];
      }
    layout->size += strides[p] * heights[p];
  }
}

static gboolean same_layout(const media_layout *a, const media_layout *b) {
  if (a->n_planes != b->n_planes || strncmp(a->components, b->components, a->n_planes) != 0)
    return FALSE;
  for (guint c = 0; c < a->n_planes; c++) {
    const arklt_plane *p = &a->planes[c];
    const arklt_plane *q = &b->planes[c];
    if (a->offsets[c] != b->offsets[c] || p->stride != q->stride || p->step != q->step ||
        p->width != q->width || p->height != q->height || p->depth != q->depth ||
        p->shift != q->shift || p->swapped != q->swapped)
      return FALSE;
  }
  return TRUE;
}

/* Takes GStreamer's format and name for the layout, if it has them. */
static void find_format(media_layout *layout) {
  guint count = 0;
  const GstVideoFormat *formats = gst_video_formats_raw(&count);
  for (guint i = 0; i < count; i++) {
    const GstVideoFormatInfo *format = gst_video_format_get_info(formats[i]);
    media_layout candidate;
    if (!has_plain_rows(format))
      continue;
    lay_out_format(&candidate, format, layout->planes[0].width, layout->planes[0].height);
    if (same_layout(layout, &candidate)) {
      *layout = candidate;
      return;
    }
  }
}

static gboolean has_group(const GMatchInfo *match, planar_group group) {
  g_autofree char *text = g_match_info_fetch(match, (gint)group);
  return text && *text;
}

static void lay_out_planar(media_layout *layout, const GMatchInfo *match, guint width,
                           guint height) {
  g_autofree char *chroma = g_match_info_fetch(match, GROUP_CHROMA);
  g_autofree char *digits = g_match_info_fetch(match, GROUP_DEPTH);
  const guint depth = digits && *digits ? (guint)g_ascii_strtoull(digits, NULL, 10) : 8;
  const gboolean big_endian = has_group(match, GROUP_BIG_ENDIAN);
  *layout = (media_layout){.components = "YUVA", .n_planes = 1};
  g_strlcpy(layout->name, g_match_info_get_string(match), sizeof layout->name);
  layout->planes[0] = layout->planes[3] = word_plane(width, height, depth, big_endian, 1);
  for (size_t i = 0; i < G_N_ELEMENTS(chroma_shifts); i++)
    if (g_strcmp0(chroma, chroma_shifts[i].digits) == 0) {
      layout->planes[1] = layout->planes[2] =
          word_plane(((width - 1) >> chroma_shifts[i].horizontal) + 1,
                     ((height - 1) >> chroma_shifts[i].vertical) + 1, depth, big_endian, 1);
      layout->n_planes =
          has_group(match, GROUP_ALPHA_PREFIX) || has_group(match, GROUP_ALPHA_SUFFIX) ? 4 : 3;
    }
  for (guint c = 0; c < layout->n_planes; c++) {
    layout->offsets[c] = layout->size;
    layout->size += (gsize)layout->planes[c].stride * layout->planes[c].height;
  }
  find_format(layout);
}

static const GstVideoFormatInfo *format_named(const char *name) {
  guint count = 0;
  const GstVideoFormat *formats = gst_video_formats_raw(&count);
  for (guint i = 0; i < count; i++)
    if (g_ascii_strcasecmp(name, gst_video_format_to_string(formats[i])) == 0)
      return gst_video_format_get_info(formats[i]);
  return NULL;
}

gboolean media_layout_from_name(media_layout *layout, const char *name, guint64 width,
                                guint64 height, GError **error) {
  if (!check_size(width, height, error))
    return FALSE;
  g_autoptr(GRegex) planar = g_regex_new(PLANAR_NAME, G_REGEX_CASELESS | G_REGEX_RAW, 0, NULL);
  g_autoptr(GMatchInfo) match = NULL;
  const GstVideoFormatInfo *format = format_named(name);
  if (format && !has_plain_rows(format))
    return fail(error, "the format %s does not keep its pixels in whole bytes, row by row", name);
  if (format)
    lay_out_format(layout, format, (guint)width, (guint)height);
  else if (g_regex_match(planar, name, 0, &match))
    lay_out_planar(layout, match, (guint)width, (guint)height);
  else
    return fail(
        error,
        "the format '%s' is unknown: take GStreamer's name, such as NV12, P010_10LE or RGB, "
        "or a planar one such as yuv422p10le or 420p10",
        name);
  return TRUE;
}

gboolean media_layout_interleaved(media_layout *layout, guint n_planes, guint depth, guint64 width,
                                  guint64 height, GError **error) {
  if (!check_size(width, height, error))
    return FALSE;
  const arklt_plane plane = word_plane((guint)width, (guint)height, depth, TRUE, n_planes);
  *layout = (media_layout){.components = n_planes < 3 ? "YA" : "RGBA",
                           .n_planes = n_planes,
                           .size = (gsize)plane.stride * plane.height};
  g_snprintf(layout->name, sizeof layout->name, "%u-bit %.*s", depth, (int)n_planes,
             layout->components);
  for (guint c = 0; c < n_planes; c++) {
    layout->planes[c] = plane;
    layout->offsets[c] = c * arklt_sample_size(plane.type);
  }
  find_format(layout);
  return TRUE;
}

gboolean media_parse_size(const char *text, guint64 *width, guint64 *height) {
  g_auto(GStrv) sides = g_strsplit_set(text, "xX", -1);
  return g_strv_length(sides) == 2 &&
         g_ascii_string_to_unsigned(sides[0], 10, 0, G_MAXUINT64, width, NULL) &&
         g_ascii_string_to_unsigned(sides[1], 10, 0, G_MAXUINT64, height, NULL);
}
