/* Decodes one track of a file with libavcodec, and gives its frames to the receiver. */
#pragma once

#include "input.h"
#include "media.h"

#include <libavformat/avformat.h>

typedef struct track track;

/* Returns why a stream is not decoded, for the caller to free, or NULL if it can be. */
char *track_obstacle(const AVStream *stream);

/* Checks the size or the channels that a stream declares, before memory is taken for them. */
gboolean track_check_limits(const AVStream *stream, GError **error);

track *track_new(const media_input *input, AVFormatContext *format, AVStream *stream,
                 const media_receiver *receiver, GError **error);
void track_free(track *self);

/* Decodes a packet, or drains the decoder for NULL. MEDIA_ENOUGH also marks a picture's end. */
media_flow track_decode(track *self, const AVPacket *packet, GError **error);

/* Returns the frames, or the samples of each channel, that the receiver has had. */
guint64 track_count(const track *self);
