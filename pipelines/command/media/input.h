/* A file or a pipe, whose first bytes can be inspected before it is read. Readers get their bytes
 * from here and never see the name, so a name cannot be taken for a URL or a pattern. */
#pragma once

#include <glib.h>

#define MEDIA_HEAD_SIZE 65536

typedef struct {
  int descriptor;
  gboolean seekable;
  guint64 size; /* if seekable */
  guint64 position;
  int failure;     /* errno of a failed read */
  char *extension; /* letters and digits in lower case; may be empty */
  guint8 *head;    /* followed by zeros, up to MEDIA_HEAD_SIZE and FFmpeg's padding */
  gsize head_size;
} media_input;

/* Refuses a folder and an empty file; "-" is standard input. Clear the input after an error too. */
gboolean media_input_open(media_input *input, const char *path, GError **error);
void media_input_clear(media_input *input);

/* Makes a pipe that has not been read yet seekable, by copying it to a temporary file. */
gboolean media_input_spool(media_input *input, GError **error);

gboolean media_input_has(const media_input *input, gsize offset, const char *magic);

/* Returns the count of bytes read, which is short only at the end or after a failure. */
gsize media_input_read(media_input *input, guint8 *bytes, gsize count);

/* These keep the position. They return FALSE if the bytes are missing, or lie past the head of a
 * pipe. */
gboolean media_input_read_at(media_input *input, guint64 offset, guint8 *bytes, gsize count);
gboolean media_input_read_tail(media_input *input, guint8 *tail, gsize count);

/* Returns the first place of `text` in the bytes, or NULL. */
const guint8 *media_find(const guint8 *bytes, gsize size, const char *text);
