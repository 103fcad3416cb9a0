/* Cuts a Netpbm stream into packets for FFmpeg's decoder. FFmpeg's own parser loses a picture that
 * follows white space, and its decoder would scale a 10-bit picture up to 16 bits. */
#pragma once

#include "input.h"

#include <libavformat/avformat.h>

gboolean netpbm_recognise(const media_input *input);

/* Gives the next picture, with the whole word as its max value so that it is not scaled, or an
 * empty packet at the end. The stream's bits_per_raw_sample becomes the true depth, or 0. */
gboolean netpbm_read_packet(AVFormatContext *format, AVPacket *packet, GError **error);
