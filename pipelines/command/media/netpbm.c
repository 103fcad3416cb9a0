/* Cuts a Netpbm stream into packets for FFmpeg's decoder. */
#include "netpbm.h"

#include "command.h"
#include "frame.h"

#include <string.h>

#define WORD_SIZE 32

typedef struct {
  int kind; /* the digit after the P */
  guint64 width;
  guint64 height;
  guint64 channels;
  guint64 max;
} header;

gboolean netpbm_recognise(const media_input *input) {
  const guint8 *head = input->head;
  return head[0] == 'P' && head[1] >= '1' && head[1] <= '7' &&
         (g_ascii_isspace(head[2]) || head[2] == '#') && !g_str_equal(input->extension, "pgmyuv");
}

/* A comment reads as the line end that closes it, and the end of the input as 0. */
static int text_byte(AVIOContext *io) {
  int byte = avio_r8(io);
  if (byte == '#')
    while (byte && byte != '\n' && byte != '\r')
      byte = avio_r8(io);
  return byte;
}

/* Takes the white space before the word, and one byte of it after. */
static const char *read_word(AVIOContext *io, char word[WORD_SIZE]) {
  int byte = text_byte(io);
  while (g_ascii_isspace(byte))
    byte = text_byte(io);
  gsize length = 0;
  for (; byte && !g_ascii_isspace(byte) && length < WORD_SIZE - 1; byte = text_byte(io))
    word[length++] = (char)byte;
  word[length] = '\0';
  return word;
}

static gboolean read_number(AVIOContext *io, const char *what, guint64 *number, GError **error) {
  char word[WORD_SIZE];
  return g_ascii_string_to_unsigned(read_word(io, word), 10, 0, G_MAXUINT64, number, NULL) ||
         fail(error, "it is truncated or damaged: its header has no valid %s", what);
}

static gboolean read_pam_header(AVIOContext *io, header *fields, GError **error) {
  static const char *const keys[] = {"WIDTH", "HEIGHT", "DEPTH", "MAXVAL"};
  guint64 *const values[] = {&fields->width, &fields->height, &fields->channels, &fields->max};
  for (char word[WORD_SIZE]; !g_str_equal(read_word(io, word), "ENDHDR");) {
    if (!*word)
      return fail(error, "it is truncated or damaged: its header has no end");
    if (g_str_has_prefix(word, "CMYK"))
      return fail(error, MEDIA_CMYK);
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
      if (g_str_equal(word, keys[i]) && !read_number(io, keys[i], values[i], error))
        return FALSE;
  }
  return (fields->channels >= 1 && fields->channels <= 4) ||
         fail(error, "its DEPTH, %" G_GUINT64_FORMAT ", is outside 1 to 4", fields->channels);
}

static gboolean is_bitmap(const header *fields) {
  return fields->kind == '1' || fields->kind == '4';
}

static gboolean read_header(AVIOContext *io, header *fields, GError **error) {
  fields->channels = fields->kind == '3' || fields->kind == '6' ? 3 : 1;
  fields->max = 1;
  const gboolean parsed =
      fields->kind == '7'
          ? read_pam_header(io, fields, error)
          : read_number(io, "width", &fields->width, error) &&
                read_number(io, "height", &fields->height, error) &&
                (is_bitmap(fields) || read_number(io, "max value", &fields->max, error));
  return parsed && media_check_size(fields->width, fields->height, error) &&
         ((fields->max >= 1 && fields->max <= G_MAXUINT16) ||
          fail(error, "its max value, %" G_GUINT64_FORMAT ", is outside 1 to 65535", fields->max));
}

static GString *write_header(const header *fields) {
  GString *text = g_string_new(NULL);
  const guint max = fields->max > G_MAXUINT8 ? G_MAXUINT16 : G_MAXUINT8;
  if (fields->kind == '7')
    g_string_printf(text, "P7 WIDTH %u HEIGHT %u DEPTH %u MAXVAL %u TUPLTYPE ANY ENDHDR\n",
                    (guint)fields->width, (guint)fields->height, (guint)fields->channels,
                    fields->max == 1 && fields->channels == 1 ? 1 : max);
  else
    g_string_printf(text, "P%c %u %u\n", fields->kind, (guint)fields->width, (guint)fields->height);
  if (fields->kind != '7' && !is_bitmap(fields))
    g_string_append_printf(text, "%u\n", max);
  return text;
}

/* In a plain bitmap each digit is a sample; otherwise each word is. Comments are dropped. */
static void copy_plain_samples(AVIOContext *io, const header *fields, GString *text) {
  char word[WORD_SIZE];
  for (guint64 left = fields->width * fields->height * fields->channels; left > 0;) {
    const int byte = is_bitmap(fields) ? text_byte(io) : *read_word(io, word);
    if (!byte || text->len > G_MAXINT / 2)
      return;
    if (is_bitmap(fields))
      g_string_append_c(text, (char)byte);
    else
      g_string_append_c(g_string_append(text, word), ' ');
    left -= !g_ascii_isspace(byte);
  }
}

static gboolean fill_packet(AVIOContext *io, const header *fields, AVPacket *packet,
                            GError **error) {
  g_autoptr(GString) text = write_header(fields);
  guint64 size = fields->width * fields->channels * (fields->max > G_MAXUINT8 ? 2 : 1);
  size = fields->height * (fields->kind == '4' ? (size + 7) / 8 : size);
  if (fields->kind < '4') {
    copy_plain_samples(io, fields, text);
    size = 0;
  }
  if (size > G_MAXINT / 2 || av_new_packet(packet, (int)text->len) < 0)
    return fail(error, "there is no memory for a picture of %" G_GUINT64_FORMAT " bytes", size);
  memcpy(packet->data, text->str, text->len);
  const int got = size ? av_append_packet(io, packet, (int)size) : 0;
  return got == (int)size ||
         fail(error, "it is truncated: a picture has %d of its %d bytes", MAX(0, got), (int)size);
}

/* What follows a single picture is ignored, unless it starts as a picture does. */
gboolean netpbm_read_packet(AVFormatContext *format, AVPacket *packet, GError **error) {
  AVStream *stream = format->streams[0];
  char word[WORD_SIZE];
  read_word(format->pb, word);
  if (word[0] != 'P' || word[1] < '1' || word[1] > '7' || word[2])
    return stream->nb_frames == 1 || avio_feof(format->pb) ||
           fail(error, "it is damaged: what follows picture %" PRId64 " is not another picture",
                stream->nb_frames);
  header fields = {.kind = word[1]};
  if (!read_header(format->pb, &fields, error))
    return FALSE;
  stream->nb_frames++;
  stream->codecpar->bits_per_raw_sample =
      fields.max > G_MAXUINT8 && fields.max <= G_MAXINT16 ? (int)g_bit_storage(fields.max) : 0;
  return fill_packet(format->pb, &fields, packet, error);
}
