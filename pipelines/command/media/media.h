/* Reading pictures, clips and audio, one frame at a time, at their own depth and colours. */
#pragma once

#include "frame.h"
#include "layout.h"

typedef enum {
  MEDIA_MORE,
  MEDIA_ENOUGH, /* of this stream */
  MEDIA_FAILED, /* and the error is set */
} media_flow;

/* Calls never overlap, but may come from any thread. The frame lasts for the call. */
typedef media_flow (*media_receive)(const media_frame *frame, gpointer user, GError **error);

typedef struct {
  media_receive receive;
  gpointer user;
} media_receiver;

/* The values of --size and --format, which describe files without a header. */
typedef struct {
  const char *size;
  const char *format;
} media_options;

#define MEDIA_HELP                                                                                 \
  "MEDIA is anything that GStreamer decodes, Y4M of any depth, or raw YUV with --size\n"           \
  "and --format. It is read at its own depth, with no colour conversion. Y4M and raw\n"            \
  "YUV may come from a pipe; '-' is standard input."

#define MEDIA_OPTION_ENTRIES(options)                                                              \
  {"size", 0, 0, G_OPTION_ARG_STRING, &(options).size, "The size of raw YUV files", "WxH"}, {      \
    "format", 0, 0, G_OPTION_ARG_STRING, &(options).format,                                        \
        "Their format, such as I420 (the default), NV12 or yuv422p10le", "NAME"                    \
  }

/* Starts GStreamer, and turns the options into a layout, whose `size` is 0 if there are none. */
gboolean media_start(const media_options *options, media_layout *raw, GError **error);

/* Gives every frame of every stream to the receiver: at least one, or the result is FALSE. The path
 * "-" is standard input, and NULL a generated clip. Errors do not name the file. */
gboolean media_read(const char *path, const media_layout *raw, const media_receiver *receiver,
                    GError **error);

/* The path as UTF-8 text, for the caller to free. */
char *media_name(const char *path);
