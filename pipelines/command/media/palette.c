/* Turns paletted and one-bit pictures into the planes that they stand for. The decoders of GIF and
 * lossless WebP give RGBA whatever the file holds, so their pictures are narrowed here too. */
#include "palette.h"

#include <libavutil/intreadwrite.h>
#include <libavutil/pixfmt.h>

#define GIF_FLAGS 10 /* offsets in the file */
#define GIF_TABLE 13
#define OPAQUE 0xff000000U

static gboolean is_coloured(guint32 argb) {
  return ((argb ^ argb >> 8) & 0xffff) != 0;
}

void palette_read_gif_table(palette_state *state, const media_input *input) {
  const guint8 flags = input->head[GIF_FLAGS];
  const gsize entries = flags & 0x80 ? (gsize)2 << (flags & 7) : 0;
  for (gsize i = 0; i < entries; i++)
    state->colour |= is_coloured(AV_RB24(input->head + GIF_TABLE + 3 * i));
}

static void read_row(const AVFrame *picture, int y, guint32 *argb) {
  const guint8 *row = picture->data[0] + (ptrdiff_t)y * picture->linesize[0];
  const size_t width = (size_t)picture->width;
  if (picture->format == AV_PIX_FMT_PAL8)
    for (size_t x = 0; x < width; x++)
      argb[x] = AV_RN32(picture->data[1] + 4 * (size_t)row[x]);
  else if (picture->format == AV_PIX_FMT_ARGB)
    for (size_t x = 0; x < width; x++)
      argb[x] = AV_RB32(row + 4 * x);
  else if (picture->format == AV_PIX_FMT_BGRA)
    for (size_t x = 0; x < width; x++)
      argb[x] = AV_RL32(row + 4 * x);
  else
    for (size_t x = 0; x < width; x++)
      argb[x] = (row[x / 8] >> (7 - x % 8) & 1) == (picture->format == AV_PIX_FMT_MONOBLACK)
                    ? G_MAXUINT32
                    : OPAQUE;
}

/* Gray is written as the low byte. Returns FALSE if a pixel needs a plane that `state` lacked. */
static gboolean write_row(palette_state *state, const guint32 *argb, size_t width, guint8 *row) {
  guint32 tint = 0;
  guint32 opacity = OPAQUE;
  for (size_t x = 0; x < width; x++) {
    tint |= argb[x] ^ argb[x] >> 8;
    opacity &= argb[x];
  }
  const gboolean colour = state->colour || (tint & 0xffff);
  const gboolean alpha = state->alpha || opacity != OPAQUE;
  const gboolean fits = colour == state->colour && alpha == state->alpha;
  state->colour = colour;
  state->alpha = alpha;
  if (fits && colour)
    for (size_t x = 0; x < width; x++)
      AV_WL32(row + 4 * x, argb[x]);
  else if (fits && alpha)
    for (size_t x = 0; x < width; x++)
      AV_WL16(row + 2 * x, (argb[x] & 0xff) | argb[x] >> 24 << 8);
  else if (fits)
    for (size_t x = 0; x < width; x++)
      row[x] = (guint8)argb[x];
  return fits;
}

static gboolean allocate(palette_state *state, const AVFrame *picture) {
  static const enum AVPixelFormat formats[2][2] = {{AV_PIX_FMT_GRAY8, AV_PIX_FMT_YA8},
                                                   {AV_PIX_FMT_BGR0, AV_PIX_FMT_BGRA}};
  const enum AVPixelFormat format = formats[state->colour][state->alpha];
  AVFrame *frame = state->expanded;
  if (frame && frame->format == format && frame->width == picture->width &&
      frame->height == picture->height)
    return TRUE;
  av_frame_free(&state->expanded);
  frame = state->expanded = av_frame_alloc();
  if (!frame)
    return FALSE;
  frame->format = format;
  frame->width = picture->width;
  frame->height = picture->height;
  return av_frame_get_buffer(frame, 0) >= 0;
}

const AVFrame *palette_expand(palette_state *state, enum AVCodecID codec, const AVFrame *picture) {
  const int format = picture->format;
  const gboolean widened = (codec == AV_CODEC_ID_GIF || codec == AV_CODEC_ID_WEBP) &&
                           (format == AV_PIX_FMT_ARGB || format == AV_PIX_FMT_BGRA);
  if (!widened && format != AV_PIX_FMT_PAL8 && format != AV_PIX_FMT_MONOBLACK &&
      format != AV_PIX_FMT_MONOWHITE)
    return picture;
  state->colour |= codec == AV_CODEC_ID_WEBP;
  for (size_t i = 0; format == AV_PIX_FMT_PAL8 && i < AVPALETTE_COUNT; i++) {
    const guint32 entry = AV_RN32(picture->data[1] + 4 * i);
    state->colour |= (entry & OPAQUE) && is_coloured(entry);
  }
  guint32 *argb = g_new(guint32, (gsize)picture->width);
  gboolean allocated = allocate(state, picture);
  /* A row that needs more planes starts the picture again, which can happen twice. */
  for (int y = 0; allocated && y < picture->height; y++) {
    read_row(picture, y, argb);
    guint8 *row = state->expanded->data[0] + (ptrdiff_t)y * state->expanded->linesize[0];
    if (!write_row(state, argb, (size_t)picture->width, row)) {
      allocated = allocate(state, picture);
      y = -1;
    }
  }
  g_free(argb);
  return allocated ? state->expanded : NULL;
}

void palette_clear(palette_state *state) {
  av_frame_free(&state->expanded);
}
