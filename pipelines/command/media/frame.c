/* The limits, conversions and names of media frames. */
#include "frame.h"

#include "command.h"

#include <string.h>

gboolean media_check_size(guint64 width, guint64 height, GError **error) {
  if (width >= 1 && width <= MEDIA_MAX_SIDE && height >= 1 && height <= MEDIA_MAX_SIDE)
    return TRUE;
  return fail(error,
              "the size %" G_GUINT64_FORMAT "x%" G_GUINT64_FORMAT " is outside 1 to %d a side",
              width, height, MEDIA_MAX_SIDE);
}

gboolean media_check_channels(guint channels, GError **error) {
  return channels <= MEDIA_MAX_PLANES ||
         fail(error, "%u channels are above %d, the limit", channels, MEDIA_MAX_PLANES);
}

/* Returns the OR of a row's words, in their stored byte order. */
static guint16 bits_in_row(const arklt_plane *plane, const guint8 *row) {
  guint16 lanes[16] = {0};
  size_t x = 0;
  for (; plane->step == 2 && x + G_N_ELEMENTS(lanes) <= plane->width; x += G_N_ELEMENTS(lanes))
    for (size_t i = 0; i < G_N_ELEMENTS(lanes); i++) {
      guint16 word;
      memcpy(&word, row + 2 * (x + i), sizeof word);
      lanes[i] |= word;
    }
  guint16 bits = 0;
  for (guint16 word; x < plane->width; x++) {
    memcpy(&word, row + x * plane->step, sizeof word);
    bits |= word;
  }
  for (size_t i = 0; i < G_N_ELEMENTS(lanes); i++)
    bits |= lanes[i];
  return bits;
}

static double max_in_row(arklt_plane words, uint32_t y) {
  double max = 0;
  words.depth = 0;
  for (uint32_t x = 0; x < words.width; x++) {
    double value = 0;
    arklt_plane_read(&words, x, y, 1, &value);
    max = MAX(max, value);
  }
  return max;
}

/* Words that several components share, as in RGB565, have no unused bits to check. */
gboolean media_check_range(const media_frame *frame, guint64 number, GError **error) {
  for (guint p = 0; p < frame->n_planes; p++)
    if (frame->planes[p].type != ARKLT_SAMPLE_U16 || frame->planes[p].shift ||
        frame->planes[p].depth == 16)
      return TRUE;
  for (const arklt_plane *plane = frame->planes; plane < frame->planes + frame->n_planes; plane++)
    for (uint32_t y = 0; y < plane->height; y++) {
      const guint16 bits = bits_in_row(plane, (const guint8 *)plane->data + y * plane->stride);
      if ((plane->swapped ? GUINT16_SWAP_LE_BE(bits) : bits) >> plane->depth)
        return fail(error, "frame %" G_GUINT64_FORMAT " has the sample %.0f, too large for %s",
                    number, max_in_row(*plane, y), frame->format);
    }
  return TRUE;
}

gboolean media_plane_is_float(const arklt_plane *plane) {
  return plane->type == ARKLT_SAMPLE_F32 || plane->type == ARKLT_SAMPLE_F64;
}

arklt_plane media_plane_like(const arklt_plane *model) {
  arklt_plane plane = *model;
  plane.step = arklt_sample_size(model->type);
  plane.stride = (ptrdiff_t)(plane.step * plane.width);
  plane.data = g_malloc_n(plane.height, (gsize)plane.stride);
  return plane;
}

void media_plane_convert(const arklt_plane *from, const arklt_plane *prediction, double offset,
                         const arklt_plane *to) {
  double values[MEDIA_RUN];
  double predicted[MEDIA_RUN] = {0};
  for (uint32_t y = 0; y < from->height; y++)
    for (uint32_t x = 0; x < from->width; x += MEDIA_RUN) {
      const uint32_t count = MIN(MEDIA_RUN, from->width - x);
      arklt_plane_read(from, x, y, count, values);
      if (prediction)
        arklt_plane_read(prediction, x, y, count, predicted);
      for (uint32_t i = 0; i < count; i++)
        values[i] -= predicted[i] + offset;
      arklt_plane_write(to, x, y, count, values);
    }
}

char *media_plane_name(const media_frame *frame, guint plane) {
  if (frame->is_audio)
    return g_strdup_printf("channel %u", plane + 1);
  return g_strndup(frame->components + plane, 1);
}

char *media_frame_describe(const media_frame *frame) {
  if (frame->is_audio)
    return g_strdup_printf("%u Hz %s, %u channel%s", frame->rate, frame->format, frame->n_planes,
                           frame->n_planes == 1 ? "" : "s");
  return g_strdup_printf("%ux%u %s", frame->planes[0].width, frame->planes[0].height,
                         frame->format);
}
