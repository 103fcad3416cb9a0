/* The facts in pictures' headers that FFmpeg's decoders pass over in silence. */
#pragma once

#include <glib.h>
#include <libavcodec/avcodec.h>

/* Refuses a picture that its decoder would convert or misread: CMYK, signed samples, or one cut
 * short. */
gboolean pictures_check(enum AVCodecID codec, const AVPacket *packet, GError **error);
