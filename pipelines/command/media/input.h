/* A file or a pipe that is read once, from a start that can be looked at first. */
#pragma once

#include <glib.h>
#include <stdio.h>

typedef struct {
  FILE *file;
  gboolean is_regular;
  guint64 size; /* of a regular file */
  guint8 start[32];
  gsize start_size;
  guint64 position;
  int failure; /* errno of a failed read */
} media_input;

/* Refuses a folder and an empty file. Start from zeros; "-" is standard input. */
gboolean media_input_open(media_input *input, const char *path, GError **error);
void media_input_clear(media_input *input);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(media_input, media_input_clear)

gboolean media_input_has(const media_input *input, gsize offset, const char *magic);

/* The count of bytes read, which is short only at the end or after a failure. */
gsize media_input_read(media_input *input, void *bytes, gsize count);

/* The next byte, or EOF. */
int media_input_byte(media_input *input);

/* The same, without taking it. */
int media_input_peek(media_input *input);

/* FALSE if a read has failed. */
gboolean media_input_check(const media_input *input, GError **error);
