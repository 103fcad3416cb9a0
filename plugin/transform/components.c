/* Finds where the components of a raw video format lie in its rows.
 *
 * The offsets, shifts and byte order that GstVideoFormatInfo states are wrong for several formats
 * (P010, Y210, Y412, v216 and VYUY among them). Its pack function is what GStreamer itself goes by,
 * so each component's top bit is packed, and found again in the result. */
#include "components.h"

#define PROBE_PIXELS 4
#define PROBE_BYTES 64

typedef struct {
  guint8 rows[GST_VIDEO_MAX_PLANES][PROBE_BYTES];
} Probe;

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

gboolean gst_arklt_find_components(const GstVideoFormatInfo *format,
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
