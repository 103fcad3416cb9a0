/* Writes a file so that nothing is lost: never over an input, and in place of an earlier file only
 * once the new one is whole. */
#pragma once

#include <glib.h>
#include <stdio.h>

typedef struct {
  FILE *file;
  const char *path;
  char *target;    /* the path, with links followed */
  char *temporary; /* NULL for a device or a pipe, which is written directly */
} output_file;

/* Fails if the path holds anything but an SVG picture, or is the same file as one of the
 * NULL-terminated inputs; "-" is standard input. Another extension gets a note. */
gboolean output_check_plot(const char *path, char *const *inputs, GError **error);

/* Fails if the path is an input, or an .arklt file, as a shell pattern after -o would give. */
gboolean output_check_array(const char *path, char *const *inputs, GError **error);

/* Tells before a long run whether its result can be saved. */
gboolean output_check_writable(const char *path, GError **error);

gboolean output_open(output_file *self, const char *path, GError **error);

/* Puts the file in place, and closes it in any case. After a run that `failed` in part, an earlier
 * file is kept instead, and that is an error. */
gboolean output_commit(output_file *self, gboolean failed, GError **error);
void output_discard(output_file *self);

/* Opens, writes and commits. */
gboolean output_save(const char *path, const char *text, gboolean failed, GError **error);
