/* The facts in containers' headers that FFmpeg passes over in silence, or refuses without need. */
#include "container.h"

#include "command.h"

#include <libavutil/intreadwrite.h>
#include <string.h>

#define Y4M_FIELD                                                                                  \
  "^(?:[WH][1-9]\\d{0,8}|[FA]\\d{1,9}:\\d{1,9}|I[ptbm?]|[^WHFAIC].*|"                              \
  "C(?:420(?:jpeg|mpeg2|paldv)|4(?:20|22|44)(?:p(?:8|9|1[0246]))?|411|444alpha|mono(?:8|9|1[026])" \
  "?))$"

#define MAX_TRAILER_SIZE 4096
#define WAVE_EXTENSIBLE 0xfffe
#define OGG_HEADER 27
#define GIF_FLAGS 10 /* their offset */
#define GIF_PLACE_SIZE 8

/* A program that writes to a pipe cannot know the length, and declares 2 GiB or so. */
#define UNKNOWN_LENGTH 0x7fff0000

gboolean container_shorten_y4m(media_input *input, GError **error) {
  const guint8 *end = memchr(input->head, '\n', input->head_size);
  if (!end)
    return fail(error, "it is truncated or damaged: the YUV4MPEG2 line has no end");
  const gsize length = (gsize)(end - input->head);
  g_autofree char *line = g_strndup((const char *)input->head, length);
  g_auto(GStrv) fields = g_strsplit_set(line, " \t\r", -1);
  g_autoptr(GString) kept = g_string_new(fields[0]);
  for (char **field = fields + 1; *field; field++) {
    if (!**field)
      continue;
    if (!g_regex_match_simple(Y4M_FIELD, *field, G_REGEX_RAW, 0))
      return fail(error, "the field '%s' of its header is invalid or unknown", *field);
    if ((strchr("WHFIC", **field) && !g_str_equal(*field, "Im")) ||
        g_str_has_prefix(*field, "XYSCSS="))
      g_string_append_printf(kept, " %s", *field);
  }
  if (!strstr(kept->str, " W") || !strstr(kept->str, " H"))
    return fail(error, "its header gives no %s",
                strstr(kept->str, " W") ? "height (H)" : "width (W)");
  input->position = length - kept->len;
  memcpy(input->head + input->position, kept->str, kept->len);
  return TRUE;
}

gboolean container_y4m_has_trailer(media_input *input, guint64 rest) {
  char text[MAX_TRAILER_SIZE + 1] = {0};
  if (!input->seekable || rest > MAX_TRAILER_SIZE)
    return FALSE;
  input->position = input->size - rest;
  const gsize size = media_input_read(input, (guint8 *)text, (gsize)rest);
  gboolean is_text = strncmp(text, "FRAME", MIN(size, strlen("FRAME"))) != 0;
  for (gsize i = 0; i < size; i++)
    is_text &= g_ascii_isprint(text[i]) || g_ascii_isspace(text[i]);
  return is_text || g_str_has_prefix(text, "TAG") || g_str_has_prefix(text, "APETAGEX");
}

/* FFmpeg picks the codec by the bits in use, not by the words that hold them, and takes 24 bits in
 * four bytes for floating point. */
void container_correct_wav(const media_input *input, AVCodecParameters *codec) {
  static const enum AVCodecID by_size[] = {AV_CODEC_ID_PCM_U8, AV_CODEC_ID_PCM_S16LE,
                                           AV_CODEC_ID_PCM_S24LE, AV_CODEC_ID_PCM_S32LE};
  const guint8 *chunk = media_find(input->head, input->head_size, "fmt ");
  const gboolean extensible = chunk && AV_RL16(chunk + 8) == WAVE_EXTENSIBLE;
  const size_t size = (size_t)(codec->block_align / MAX(1, codec->ch_layout.nb_channels));
  gboolean narrow = codec->codec_id == AV_CODEC_ID_PCM_F24LE;
  for (size_t i = 0; extensible && i + 1 < MIN(size, G_N_ELEMENTS(by_size)); i++)
    narrow |= codec->codec_id == by_size[i];
  if (narrow && size >= 1 && size <= G_N_ELEMENTS(by_size))
    codec->codec_id = by_size[size - 1];
}

/* Returns the length of the data chunk, or 0 if its header is not in view. */
static guint64 wav_length(const media_input *input, guint64 data_start) {
  const gboolean in_view = media_input_has(input, 0, "RIFF") && data_start >= 8 &&
                           data_start <= input->head_size &&
                           media_input_has(input, (gsize)data_start - 8, "data");
  if (!in_view)
    return 0;
  const guint32 length = AV_RL32(input->head + data_start - 4);
  return length ? length : UNKNOWN_LENGTH;
}

gboolean container_wav_is_streamed(const media_input *input, guint64 data_start) {
  return wav_length(input, data_start) >= UNKNOWN_LENGTH;
}

/* Returns where the last page ends. The head's size is above that of the longest page. */
static guint64 ogg_end(media_input *input) {
  guint8 tail[MEDIA_HEAD_SIZE + OGG_HEADER + G_MAXUINT8] = {0};
  const guint64 position = input->position;
  const guint64 start = input->position = input->size - MIN(input->size, MEDIA_HEAD_SIZE);
  const gsize size = media_input_read(input, tail, MEDIA_HEAD_SIZE);
  input->position = position;
  gsize end = 0;
  for (const guint8 *page; end < size && (page = media_find(tail + end, size - end, "OggS"));) {
    end = (gsize)(page - tail) + OGG_HEADER;
    for (guint i = 0; i < page[OGG_HEADER - 1]; i++)
      end += 1U + page[OGG_HEADER + i];
  }
  return start + end;
}

static guint read_byte(media_input *input) {
  guint8 byte = 0;
  if (!media_input_read(input, &byte, 1))
    input->position++;
  return byte;
}

static void skip_gif_table(media_input *input, guint after) {
  const guint flags = read_byte(input);
  input->position += after + (flags & 0x80 ? 3U << ((flags & 7) + 1) : 0);
}

/* Returns where the blocks end. A file that closes as it should needs no walk through them. */
static guint64 gif_end(media_input *input) {
  const guint64 position = input->position;
  input->position = input->size - 2;
  const guint terminator = read_byte(input);
  if (terminator != 0 || read_byte(input) != ';') {
    input->position = GIF_FLAGS;
    skip_gif_table(input, 2);
    for (guint kind;
         input->position < input->size && ((kind = read_byte(input)) == '!' || kind == ',');) {
      input->position += kind == ',' ? GIF_PLACE_SIZE : 1;
      if (kind == ',')
        skip_gif_table(input, 1);
      for (guint length; (length = read_byte(input));)
        input->position += length;
    }
  }
  const guint64 end = input->position;
  input->position = position;
  return end;
}

static guint64 index_end(AVFormatContext *format) {
  guint64 end = 0;
  for (guint s = 0; s < format->nb_streams; s++) {
    AVStream *stream = format->streams[s];
    const AVIndexEntry *last =
        avformat_index_get_entry(stream, avformat_index_get_entries_count(stream) - 1);
    if (last && last->pos >= 0)
      end = MAX(end, (guint64)last->pos + (guint64)last->size);
  }
  return end;
}

gboolean container_check_length(media_input *input, AVFormatContext *format, guint64 data_start,
                                guint64 size, GError **error) {
  const char *name = format->iformat->name;
  guint64 end = 0;
  if (g_str_equal(name, "wav") && !container_wav_is_streamed(input, data_start))
    end = data_start + wav_length(input, data_start);
  else if (g_str_equal(name, "avi") && AV_RL32(input->head + 4) < UNKNOWN_LENGTH)
    end = 8 + (guint64)AV_RL32(input->head + 4);
  else if (g_str_equal(name, "ogg") && input->seekable)
    end = ogg_end(input);
  else if (g_str_equal(name, "gif") && input->seekable)
    end = gif_end(input);
  else if (g_str_has_prefix(name, "mov,"))
    end = index_end(format);
  return end <= size || fail(error,
                             "it is truncated: it has %" G_GUINT64_FORMAT
                             " of at least %" G_GUINT64_FORMAT " bytes",
                             size, end);
}
