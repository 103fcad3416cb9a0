/* Binary PGM and PPM pictures, one or several. GStreamer 1.22's pnmdec reads no PPM above 8 bits,
 * and does not keep the depth of a 10-bit or 12-bit PGM. */
#include "../failure.h"
#include "clip.h"
#include "readers.h"

gboolean netpbm_recognise(const media_input *input) {
  return (media_input_has(input, 0, "P5") || media_input_has(input, 0, "P6")) &&
         (g_ascii_isspace(input->start[2]) || input->start[2] == '#');
}

/* A comment reads as the line end that closes it. */
static int header_byte(media_input *input) {
  int byte = media_input_byte(input);
  if (byte == '#')
    while (byte != EOF && byte != '\n' && byte != '\r')
      byte = media_input_byte(input);
  return byte;
}

/* Takes the white space before the number, and one byte of it after. */
static gboolean read_number(media_input *input, const char *what, guint64 *number, GError **error) {
  int byte = header_byte(input);
  while (byte != EOF && g_ascii_isspace(byte))
    byte = header_byte(input);
  for (*number = 0; byte >= '0' && byte <= '9' && *number <= G_MAXUINT32; byte = header_byte(input))
    *number = *number * 10 + (guint64)(byte - '0');
  if (byte == EOF)
    return fail(error, "it is truncated: its header ends at the %s", what);
  return g_ascii_isspace(byte) || fail(error, "its header has no valid %s", what);
}

static gboolean read_header(media_input *input, media_layout *layout, GError **error) {
  const guint64 start = input->position;
  const int kind = media_input_byte(input) == 'P' ? media_input_byte(input) : EOF;
  if (kind != '5' && kind != '6')
    return fail(error,
                "it is damaged: what follows the picture at byte %" G_GUINT64_FORMAT
                " is not another picture",
                start);
  guint64 width = 0;
  guint64 height = 0;
  guint64 greatest = 0;
  if (!read_number(input, "width", &width, error) ||
      !read_number(input, "height", &height, error) ||
      !read_number(input, "greatest value", &greatest, error))
    return FALSE;
  if (greatest < 1 || greatest > G_MAXUINT16)
    return fail(error, "its greatest value, %" G_GUINT64_FORMAT ", is outside 1 to 65535",
                greatest);
  return media_layout_interleaved(layout, kind == '5' ? 1 : 3, MAX(8, g_bit_storage(greatest)),
                                  width, height, error);
}

static gboolean has_more(media_input *input) {
  while (media_input_peek(input) != EOF && g_ascii_isspace(media_input_peek(input)))
    media_input_byte(input);
  return media_input_peek(input) != EOF;
}

gboolean netpbm_read(media_input *input, const media_receiver *receiver, GError **error) {
  media_wish wish = MEDIA_MORE;
  for (guint64 count = 0; wish == MEDIA_MORE && has_more(input); count++) {
    media_layout layout;
    media_clip clip;
    if (!read_header(input, &layout, error))
      return FALSE;
    media_clip_init(&clip, &layout, receiver);
    clip.count = count;
    wish = media_clip_read(&clip, input, error);
  }
  return wish != MEDIA_FAILED;
}
