/* FFmpeg's frames as media frames, and as GStreamer's samples. */
#pragma once

#include "media.h"

#include <libavutil/frame.h>
#include <libavutil/pixfmt.h>

/* What a stream says of its frames, beyond their FFmpeg format. */
typedef struct {
  guint index;
  guint depth;    /* the bits in use in each word; 0 is what the format says */
  guint shift;    /* the unused bits below them */
  gboolean check; /* the words come straight from the file, and may be out of range */
  AVRational frame_rate;
  GstVideoFieldOrder field_order;
  guint64 count; /* frames or audio samples delivered so far */
} media_stream;

/* Both give the frame to the receiver, and count it. Video with no `pts` is timed by its count. */
media_flow avframe_deliver_video(media_stream *stream, const AVFrame *picture, GstClockTime pts,
                                 const media_receiver *receiver, GError **error);
media_flow avframe_deliver_audio(media_stream *stream, const AVFrame *audio,
                                 const media_receiver *receiver, GError **error);

/* Returns the format of GStreamer's name, in any case, or AV_PIX_FMT_NONE. */
enum AVPixelFormat avframe_format_named(const char *name);

/* Returns GStreamer's name for the format, or NULL. */
const char *avframe_format_name(enum AVPixelFormat format);

/* Refuses, by name, a format whose samples do not lie in planes of whole words. */
gboolean avframe_check_format(enum AVPixelFormat format, GError **error);
