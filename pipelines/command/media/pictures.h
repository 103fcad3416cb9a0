/* The facts in pictures' headers that FFmpeg's decoders pass over in silence. */
#pragma once

#include <glib.h>
#include <libavcodec/avcodec.h>

/* Refuses a picture that its decoder would convert or misread: CMYK, signed samples, tiles, or
 * one cut short. */
gboolean pictures_check(enum AVCodecID codec, const AVPacket *packet, GError **error);

gboolean pictures_has_more_pages(enum AVCodecID codec, const AVPacket *packet);

/* Corrects the format of a gray frame that its decoder gives as colour. `packet` may be NULL. */
void pictures_narrow(const AVCodecParameters *codec, const AVPacket *packet, AVFrame *frame);

/* Puts the top row of a PFM or PHM picture first. */
void pictures_turn_upright(enum AVCodecID codec, AVFrame *frame);
