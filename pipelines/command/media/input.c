/* A file or a pipe that is read once, from a start that can be looked at first. */
#include "input.h"

#include "command.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

static gsize read_file(media_input *input, void *bytes, gsize count) {
  const gsize got = fread(bytes, 1, count, input->file);
  if (ferror(input->file) && !input->failure)
    input->failure = errno;
  return got;
}

gboolean media_input_open(media_input *input, const char *path, GError **error) {
  struct stat status;
  input->file = strcmp(path, "-") == 0 ? stdin : fopen(path, "rb");
  if (!input->file || fstat(fileno(input->file), &status) != 0)
    return fail(error, "cannot open it: %s", g_strerror(errno));
  if (S_ISDIR(status.st_mode))
    return fail(error, "it is a folder, not a file");
  input->is_regular = S_ISREG(status.st_mode) && input->file != stdin;
  input->size = (guint64)status.st_size;
  input->start_size = read_file(input, input->start, sizeof input->start);
  return media_input_check(input, error) && (input->start_size || fail(error, "it is empty"));
}

void media_input_clear(media_input *input) {
  if (input->file && input->file != stdin)
    fclose(input->file);
  input->file = NULL;
}

gboolean media_input_has(const media_input *input, gsize offset, const char *magic) {
  const gsize length = strlen(magic);
  return offset + length <= input->start_size && memcmp(input->start + offset, magic, length) == 0;
}

gsize media_input_read(media_input *input, void *bytes, gsize count) {
  gsize got = 0;
  if (input->position < input->start_size) {
    got = MIN(count, input->start_size - (gsize)input->position);
    memcpy(bytes, input->start + input->position, got);
  }
  got += read_file(input, (guint8 *)bytes + got, count - got);
  input->position += got;
  return got;
}

int media_input_byte(media_input *input) {
  guint8 byte = 0;
  return media_input_read(input, &byte, 1) ? byte : EOF;
}

int media_input_peek(media_input *input) {
  guint8 byte = 0;
  if (input->position < input->start_size)
    return input->start[input->position];
  return read_file(input, &byte, 1) ? ungetc(byte, input->file) : EOF;
}

gboolean media_input_check(const media_input *input, GError **error) {
  return !input->failure || fail(error, "cannot read it: %s", g_strerror(input->failure));
}
