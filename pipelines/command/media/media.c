/* Picks the reader for a file: raw samples, FFmpeg, or else GStreamer. */
#include "command.h"
#include "readers.h"

#define ARKLT_MAGIC                                                                                \
  "\x89"                                                                                           \
  "ARKLT"

static gboolean read_input(media_input *input, const char *path, const media_options *options,
                           const media_receiver *receiver, GError **error) {
  if (media_input_has(input, 0, ARKLT_MAGIC))
    return media_load_plugin(error) && media_input_spool(input, error) &&
           gstreamer_read(input, receiver, error) == READ_DONE;
  if (raw_recognise(input, options))
    return raw_read(input, path, options, receiver, error);
  const read_outcome outcome = demuxer_read(input, receiver, error);
  if (outcome != READ_DECLINED || !input->seekable)
    return outcome == READ_DONE;
  /* If GStreamer declines too, FFmpeg's reason stands. */
  g_autoptr(GError) cause = NULL;
  const read_outcome second = gstreamer_read(input, receiver, &cause);
  if (second != READ_DECLINED)
    g_clear_error(error);
  if (second == READ_FAILED)
    g_propagate_error(error, g_steal_pointer(&cause));
  return second == READ_DONE;
}

gboolean media_read(const char *path, const media_options *options, const media_receiver *receiver,
                    GError **error) {
  if (!path)
    return gstreamer_read(NULL, receiver, error) == READ_DONE;
  media_input input;
  gboolean done =
      media_input_open(&input, path, error) && read_input(&input, path, options, receiver, error);
  if (input.failure) {
    g_clear_error(error);
    done = fail(error, "cannot read it: %s", g_strerror(input.failure));
  }
  media_input_clear(&input);
  return done;
}

void media_note(const media_receiver *receiver, const char *format, ...) {
  va_list values;
  va_start(values, format);
  char *note = g_strdup_vprintf(format, values);
  va_end(values);
  if (g_ptr_array_find_with_equal_func(receiver->notes, note, g_str_equal, NULL))
    g_free(note);
  else
    g_ptr_array_add(receiver->notes, note);
}

char *media_name(const char *path) {
  return g_utf8_make_valid(path ? path : "a generated clip", -1);
}

gboolean media_parse_size(const char *text, guint64 *width, guint64 *height) {
  g_auto(GStrv) sides = g_strsplit_set(text, "xX", -1);
  return g_strv_length(sides) == 2 &&
         g_ascii_string_to_unsigned(sides[0], 10, 0, G_MAXUINT64, width, NULL) &&
         g_ascii_string_to_unsigned(sides[1], 10, 0, G_MAXUINT64, height, NULL);
}
