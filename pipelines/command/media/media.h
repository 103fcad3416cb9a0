/* Reads pictures, clips and audio, one frame at a time, at their own depth and in their own
 * colours. Several threads may each read a file at once. */
#pragma once

#include "frame.h"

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
  GPtrArray *notes;       /* gains a string for each thing that was left out or assumed */
  gboolean needs_samples; /* frames must have a `sample`, where GStreamer has their format */
} media_receiver;

/* The values of --size and --format, which describe files without a header. */
typedef struct {
  const char *size;
  const char *format;
} media_options;

#define MEDIA_HELP                                                                                 \
  "MEDIA is anything that FFmpeg or GStreamer decodes, a .arklt file, or raw YUV. It is\n"         \
  "read at its own depth; '-' is standard input. Raw YUV needs --size, unless its name\n"          \
  "describes it, as Name_1920x1080_60fps_10bit_420.yuv does."

#define MEDIA_OPTION_ENTRIES(options)                                                              \
  {"size", 0, 0, G_OPTION_ARG_STRING, &(options).size, "The size of raw YUV files", "WxH"}, {      \
    "format", 0, 0, G_OPTION_ARG_STRING, &(options).format,                                        \
        "Their format, such as I420 (the default), NV12 or yuv422p10le", "NAME"                    \
  }

/* Checks the options against the NULL-terminated list of files that they are for. */
gboolean media_check_options(const media_options *options, char *const *paths, GError **error);

/* Gives every frame of every stream to the receiver: at least one, or the result is FALSE. The path
 * "-" is standard input, and NULL a generated clip. Errors do not name the file. */
gboolean media_read(const char *path, const media_options *options, const media_receiver *receiver,
                    GError **error);

/* Adds a note for the receiver, unless it has that note already. */
void media_note(const media_receiver *receiver, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Returns the path as UTF-8 text, for the caller to free. */
char *media_name(const char *path);

/* Parses "WxH". */
gboolean media_parse_size(const char *text, guint64 *width, guint64 *height);

/* Starts GStreamer, and loads the plugin from the build folder or the install prefix, found from
 * the executable's own path. If it is in neither, a plugin that GStreamer has registered is used.
 */
gboolean media_load_plugin(GError **error);
