/* The readers behind media_read(). Each says whether a file is its kind, and reads it. */
#pragma once

#include "input.h"
#include "media.h"

gboolean y4m_recognise(const media_input *input);
gboolean y4m_read(media_input *input, const media_receiver *receiver, GError **error);

gboolean netpbm_recognise(const media_input *input);
gboolean netpbm_read(media_input *input, const media_receiver *receiver, GError **error);

gboolean png16_recognise(const media_input *input);
gboolean png16_read(media_input *input, const media_receiver *receiver, GError **error);

/* Any regular file, through GStreamer. Without an input, a generated clip. */
gboolean decoder_read(const char *path, const media_input *input, const media_receiver *receiver,
                      GError **error);

/* FALSE if a regular file ends inside a part whose length its container declares. */
gboolean container_check(const media_input *input, GError **error);

/* FALSE if the file declares more streams of pictures and audio than were decoded. */
gboolean container_check_streams(const media_input *input, guint decoded, GError **error);

/* FALSE if the file declares more samples of audio than were decoded. */
gboolean container_check_audio(const media_input *input, guint64 decoded, GError **error);

/* Adds both to the pipeline, which `input` must outlast, and returns the decodebin. Without an
 * input, the source is a generated clip. */
GstElement *decodebin_add(GstBin *pipeline, const char *path, const media_input *input,
                          GError **error);
