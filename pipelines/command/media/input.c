/* A file or a pipe, whose first bytes can be inspected before it is read. */
#include "input.h"

#include "command.h"

#include <errno.h>
#include <fcntl.h>
#include <libavformat/avformat.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static char *extension_of(const char *path) {
  const char *dot = strrchr(path, '.');
  const gboolean plain = dot && !dot[1 + strspn(dot + 1, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS)];
  return g_ascii_strdown(plain ? dot + 1 : "", -1);
}

gboolean media_input_open(media_input *input, const char *path, GError **error) {
  *input = (media_input){
      .extension = extension_of(path),
      .head = g_malloc0(MEDIA_HEAD_SIZE + AVPROBE_PADDING_SIZE),
  };
  struct stat status;
  input->descriptor = strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY);
  if (input->descriptor < 0 || fstat(input->descriptor, &status) != 0)
    return fail(error, "cannot open it: %s", g_strerror(errno));
  if (S_ISDIR(status.st_mode))
    return fail(error, "it is a folder, not a file");
  input->seekable =
      S_ISREG(status.st_mode) && status.st_size > 0 && lseek(input->descriptor, 0, SEEK_CUR) == 0;
  input->size = (guint64)status.st_size;
  input->head_size = media_input_read(input, input->head, MEDIA_HEAD_SIZE);
  input->position = 0;
  return input->head_size || fail(error, "it is empty");
}

void media_input_clear(media_input *input) {
  if (input->descriptor >= 0)
    close(input->descriptor);
  g_free(input->extension);
  g_free(input->head);
}

gboolean media_input_spool(media_input *input, GError **error) {
  if (input->seekable)
    return TRUE;
  FILE *copy = tmpfile();
  gboolean written = copy != NULL;
  guint8 bytes[MEDIA_HEAD_SIZE];
  for (gsize count = 1; written && count;) {
    count = media_input_read(input, bytes, sizeof bytes);
    written = fwrite(bytes, 1, count, copy) == count;
  }
  input->seekable = written && fflush(copy) == 0 && dup2(fileno(copy), input->descriptor) >= 0;
  if (!input->seekable)
    fail(error, "cannot copy it to a temporary file: %s", g_strerror(errno));
  if (copy)
    fclose(copy);
  input->size = input->position;
  input->position = 0;
  return input->seekable;
}

gboolean media_input_has(const media_input *input, gsize offset, const char *magic) {
  const gsize length = strlen(magic);
  return offset + length <= input->head_size && memcmp(input->head + offset, magic, length) == 0;
}

gsize media_input_read(media_input *input, guint8 *bytes, gsize count) {
  gsize got = 0;
  if (input->seekable)
    count = (gsize)MIN(count, input->size - MIN(input->size, input->position));
  if (input->position < input->head_size) {
    got = MIN(count, input->head_size - (gsize)input->position);
    memcpy(bytes, input->head + input->position, got);
  }
  while (got < count && !input->failure) {
    const off_t position = (off_t)(input->position + got);
    const ssize_t more = input->seekable
                             ? pread(input->descriptor, bytes + got, count - got, position)
                             : read(input->descriptor, bytes + got, count - got);
    if (more == 0)
      break;
    if (more > 0)
      got += (gsize)more;
    else if (errno != EINTR)
      input->failure = errno;
  }
  input->position += got;
  return got;
}

gboolean media_input_read_at(media_input *input, guint64 offset, guint8 *bytes, gsize count) {
  const guint64 size = input->seekable ? input->size : input->head_size;
  if (offset > size || count > size - offset)
    return FALSE;
  const guint64 position = input->position;
  input->position = offset;
  const gsize got = media_input_read(input, bytes, count);
  input->position = position;
  return got == count;
}

gboolean media_input_read_tail(media_input *input, guint8 *tail, gsize count) {
  return input->seekable && input->size > count &&
         media_input_read_at(input, input->size - count, tail, count);
}

const guint8 *media_find(const guint8 *bytes, gsize size, const char *text) {
  const gsize length = strlen(text);
  for (gsize at = 0; at + length <= size; at++)
    if (bytes[at] == (guint8)*text && memcmp(bytes + at, text, length) == 0)
      return bytes + at;
  return NULL;
}
