/* PGM and PPM pictures, binary or plain, one or several. GStreamer 1.22's pnmdec reads no PPM above
 * 8 bits, and does not keep the depth of a 10-bit or 12-bit PGM. */
#include "clip.h"
#include "command.h"
#include "readers.h"

typedef enum {
  PLAIN_GRAY = '2',
  PLAIN_RGB = '3',
  BINARY_GRAY = '5',
  BINARY_RGB = '6',
} netpbm_kind;

static gboolean is_kind(int digit) {
  return digit == PLAIN_GRAY || digit == PLAIN_RGB || digit == BINARY_GRAY || digit == BINARY_RGB;
}

gboolean netpbm_recognise(const media_input *input) {
  return input->start[0] == 'P' && is_kind(input->start[1]) &&
         (g_ascii_isspace(input->start[2]) || input->start[2] == '#');
}

/* A comment reads as the line end that closes it. */
static int text_byte(media_input *input) {
  int byte = media_input_byte(input);
  if (byte == '#')
    while (byte != EOF && byte != '\n' && byte != '\r')
      byte = media_input_byte(input);
  return byte;
}

/* Takes the white space before the number, and one byte of it after. */
static gboolean read_number(media_input *input, const char *what, guint64 *number, GError **error) {
  int byte = text_byte(input);
  while (byte != EOF && g_ascii_isspace(byte))
    byte = text_byte(input);
  if (byte == EOF)
    return fail(error, "it is truncated: it ends where a %s should be", what);
  for (*number = 0; byte >= '0' && byte <= '9' && *number <= G_MAXUINT32; byte = text_byte(input))
    *number = *number * 10 + (guint64)(byte - '0');
  return byte == EOF || g_ascii_isspace(byte) ||
         fail(error, "it has no valid %s at byte %" G_GUINT64_FORMAT, what, input->position - 1);
}

static gboolean read_header(media_input *input, media_layout *layout, gboolean *plain,
                            GError **error) {
  const guint64 start = input->position;
  const int kind = media_input_byte(input) == 'P' ? media_input_byte(input) : EOF;
  if (!is_kind(kind))
    return fail(error,
                "it is damaged: what follows the picture at byte %" G_GUINT64_FORMAT
                " is not another picture",
                start);
  guint64 width = 0;
  guint64 height = 0;
  guint64 max = 0;
  if (!read_number(input, "width", &width, error) ||
      !read_number(input, "height", &height, error) ||
      !read_number(input, "greatest value", &max, error))
    return FALSE;
  if (max < 1 || max > G_MAXUINT16)
    return fail(error, "its greatest value, %" G_GUINT64_FORMAT ", is outside 1 to 65535", max);
  *plain = kind == PLAIN_GRAY || kind == PLAIN_RGB;
  return media_layout_interleaved(layout, kind == PLAIN_GRAY || kind == BINARY_GRAY ? 1 : 3,
                                  MAX(8, g_bit_storage(max)), width, height, error);
}

static gboolean read_samples(media_input *input, const media_layout *layout, guint8 *bytes,
                             GError **error) {
  const gsize word = arklt_sample_size(layout->planes[0].type);
  for (gsize at = 0; at < layout->size; at += word) {
    guint64 value = 0;
    if (!read_number(input, "sample", &value, error))
      return FALSE;
    if (value >> layout->planes[0].depth)
      return fail(error, "the sample %" G_GUINT64_FORMAT " is too large for %s", value,
                  layout->name);
    bytes[at] = (guint8)(value >> 8);
    bytes[at + word - 1] = (guint8)value;
  }
  return TRUE;
}

static media_flow read_plain(media_clip *clip, media_input *input, GError **error) {
  guint8 *bytes = media_clip_allocate(clip, error);
  if (bytes && read_samples(input, &clip->layout, bytes, error))
    return media_clip_deliver(clip, bytes, error);
  g_free(bytes);
  return MEDIA_FAILED;
}

static gboolean has_more(media_input *input) {
  while (media_input_peek(input) != EOF && g_ascii_isspace(media_input_peek(input)))
    media_input_byte(input);
  return media_input_peek(input) != EOF;
}

gboolean netpbm_read(media_input *input, const media_receiver *receiver, GError **error) {
  media_flow flow = MEDIA_MORE;
  for (guint64 count = 0; flow == MEDIA_MORE && has_more(input); count++) {
    media_layout layout;
    media_clip clip;
    gboolean plain = FALSE;
    if (!read_header(input, &layout, &plain, error))
      return FALSE;
    media_clip_init(&clip, &layout, receiver);
    clip.count = count;
    flow = plain ? read_plain(&clip, input, error) : media_clip_read(&clip, input, error);
  }
  return flow != MEDIA_FAILED;
}
