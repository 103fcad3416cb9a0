/* Turns paletted and one-bit pictures into the planes that they stand for. */
#pragma once

#include "input.h"

#include <libavcodec/codec_id.h>
#include <libavutil/frame.h>

/* Start from zeros. A stream that has once shown colour or transparency keeps those planes. */
typedef struct {
  gboolean colour;
  gboolean alpha;
  AVFrame *expanded;
} palette_state;

/* Takes in a GIF's global colour table, so that a clip that opens in gray still gets RGB. */
void palette_read_gif_table(palette_state *state, const media_input *input);

/* Returns the picture itself if it needs no change; otherwise 8-bit gray or RGB, with alpha if a
 * pixel is not opaque, which lasts until the next call. NULL means that there is no memory. */
const AVFrame *palette_expand(palette_state *state, enum AVCodecID codec, const AVFrame *picture);

void palette_clear(palette_state *state);
