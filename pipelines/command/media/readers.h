/* The readers behind media_read(). */
#pragma once

#include "input.h"
#include "media.h"

#define MEDIA_UNKNOWN_TYPE                                                                         \
  "it is not a picture, clip or audio file of a known type (raw YUV needs --size and --format)"

typedef enum {
  READ_DONE,
  READ_FAILED,
  READ_DECLINED, /* no frame was given, and the error says why; another reader may try */
} read_outcome;

/* Whether the file is headerless, going by its name, its first bytes and the options. */
gboolean raw_recognise(const media_input *input, const media_options *options);
gboolean raw_read(media_input *input, const char *path, const media_options *options,
                  const media_receiver *receiver, GError **error);

/* Reads through libavformat and libavcodec. */
read_outcome demuxer_read(media_input *input, const media_receiver *receiver, GError **error);

/* Reads a seekable input through decodebin. Without an input, it generates a clip. */
read_outcome gstreamer_read(const media_input *input, const media_receiver *receiver,
                            GError **error);
