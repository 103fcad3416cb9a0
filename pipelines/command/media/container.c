/* The facts in containers' headers that FFmpeg passes over in silence, or refuses without need. */
#include "container.h"

#include "command.h"
#include "extent.h"

#include <libavutil/avstring.h>
#include <libavutil/intreadwrite.h>
#include <string.h>

#define Y4M_FIELD                                                                                  \
  "^(?:[WH][1-9]\\d{0,8}|[FA]\\d{1,9}:\\d{1,9}|I[ptbm?]|[^WHFAIC].*|"                              \
  "C(?:420(?:jpeg|mpeg2|paldv)|4(?:20|22|44)(?:p(?:8|9|1[0246]))?|411|444alpha|mono(?:8|9|1[026])" \
  "?))$"

#define MAX_TRAILER_SIZE 4096
#define WAVE_EXTENSIBLE 0xfffe
#define RF64_DATA_SIZE 28 /* its offset */
#define W64_HEADER 24
#define OGG_HEADER 27
#define OGG_FLAGS 5 /* their offset */
#define OGG_LAST_PAGE 4
#define GIF_FLAGS 10 /* their offset */
#define GIF_PLACE_SIZE 8
#define DIRAC_END_SIZE 13
#define TS_PACKET_SIZE 188
#define TS_SYNC 0x47
#define TS_SYNC_RUN 4 /* sync bytes at the right distances that show where the packets lie */

/* A program that writes to a pipe cannot know the length, and declares 2 GiB or so. */
#define UNKNOWN_LENGTH 0x7fff0000
#define UNKNOWN_LONG_LENGTH ((guint64)1 << 62)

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
static guint64 wav_length(media_input *input, guint64 data_start) {
  guint8 chunk[8];
  if (!media_input_has(input, 0, "RIFF") ||
      !media_input_read_at(input, data_start - sizeof chunk, chunk, sizeof chunk) ||
      memcmp(chunk, "data", 4) != 0)
    return 0;
  const guint32 length = AV_RL32(chunk + 4);
  return length ? length : UNKNOWN_LENGTH;
}

gboolean container_wav_is_streamed(media_input *input, guint64 data_start) {
  return wav_length(input, data_start) >= UNKNOWN_LENGTH;
}

/* Returns where the samples of RF64, Wave64 or CAF end, or 0. Their 64-bit lengths are 0 or huge if
 * unknown. Wave64's counts its chunk's header, and CAF's a number of edits before the samples. */
static guint64 long_chunk_end(media_input *input, const char *name, guint64 data_start) {
  guint8 chunk[W64_HEADER];
  guint64 length = 0;
  if (!media_input_read_at(input, data_start - sizeof chunk, chunk, sizeof chunk))
    return 0;
  if (g_str_equal(name, "wav") && media_input_has(input, 12, "ds64"))
    length = AV_RL64(input->head + RF64_DATA_SIZE);
  else if (g_str_equal(name, "w64") && memcmp(chunk, "data", 4) == 0)
    length = AV_RL64(chunk + 16) - W64_HEADER;
  else if (g_str_equal(name, "caf") && memcmp(chunk + 8, "data", 4) == 0)
    length = AV_RB64(chunk + 12) - 4;
  return length < UNKNOWN_LONG_LENGTH ? data_start + length : 0;
}

/* Returns where the last page ends. The head's size is above that of the longest page. */
static guint64 ogg_end(media_input *input, gboolean *is_closed) {
  guint8 tail[MEDIA_HEAD_SIZE + OGG_HEADER + G_MAXUINT8] = {0};
  const gsize size = (gsize)MIN(input->size, MEDIA_HEAD_SIZE);
  media_input_read_at(input, input->size - size, tail, size);
  gsize end = 0;
  *is_closed = TRUE;
  for (const guint8 *page; end < size && (page = media_find(tail + end, size - end, "OggS"));) {
    *is_closed = (page[OGG_FLAGS] & OGG_LAST_PAGE) != 0;
    end = (gsize)(page - tail) + OGG_HEADER;
    for (guint i = 0; i < page[OGG_HEADER - 1]; i++)
      end += 1U + page[OGG_HEADER + i];
  }
  return input->size - size + end;
}

gboolean container_is_open_ogg(media_input *input) {
  gboolean is_closed = TRUE;
  if (input->seekable && media_input_has(input, 0, "OggS"))
    ogg_end(input, &is_closed);
  return !is_closed;
}

gboolean container_is_open_dirac(media_input *input) {
  guint8 tail[DIRAC_END_SIZE];
  return media_input_read_tail(input, tail, sizeof tail) && memcmp(tail, "BBCD\x10", 5) != 0;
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

/* Returns where the last packet ends. Packets may lie 192 or 204 bytes apart, with a time before or
 * parity after each. */
static guint64 ts_end(media_input *input) {
  static const gsize strides[] = {TS_PACKET_SIZE, 192, 204};
  guint8 tail[TS_SYNC_RUN * 204];
  if (!media_input_read_tail(input, tail, sizeof tail))
    return 0;
  for (size_t s = 0; s < G_N_ELEMENTS(strides); s++)
    for (gsize rest = strides[s]; rest > 0; rest--) {
      gsize run = 0;
      while (run < TS_SYNC_RUN && tail[sizeof tail - rest - run * strides[s]] == TS_SYNC)
        run++;
      if (run == TS_SYNC_RUN)
        return input->size - rest + TS_PACKET_SIZE;
    }
  return 0;
}

/* Returns where the header of the last fragment ends. One that is cut adds nothing to the index. */
static guint64 fragments_end(media_input *input) {
  guint64 end = 0;
  guint8 box[8];
  for (guint64 at = 0;
       media_input_read_at(input, at, box, sizeof box) && AV_RB32(box) >= sizeof box;) {
    at += AV_RB32(box);
    end = memcmp(box + 4, "moof", 4) == 0 ? at : end;
  }
  return end;
}

static guint64 mov_end(media_input *input, AVFormatContext *format) {
  guint64 end = fragments_end(input);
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
  if (av_match_name(name, "caf,w64") ||
      (g_str_equal(name, "wav") && !media_input_has(input, 0, "RIFF")))
    end = long_chunk_end(input, name, data_start);
  else if (g_str_equal(name, "wav") && !container_wav_is_streamed(input, data_start))
    end = data_start + wav_length(input, data_start);
  else if (g_str_equal(name, "avi") && AV_RL32(input->head + 4) < UNKNOWN_LENGTH)
    end = 8 + (guint64)AV_RL32(input->head + 4);
  else if (g_str_equal(name, "ogg") && input->seekable)
    end = ogg_end(input, &(gboolean){FALSE});
  else if (g_str_equal(name, "gif") && input->seekable)
    end = gif_end(input);
  else if (g_str_equal(name, "sox"))
    end = extent_of_sox(input);
  else if (g_str_equal(name, "mpegts"))
    end = ts_end(input);
  else if (g_str_has_prefix(name, "mov,"))
    end = mov_end(input, format);
  return end <= size || fail(error,
                             "it is truncated: it has %" G_GUINT64_FORMAT
                             " of at least %" G_GUINT64_FORMAT " bytes",
                             size, end);
}

gboolean container_is_cut_mpeg_audio(const AVPacket *packet) {
  /* In units of 8 kbit/s: MPEG-2 and 2.5, then layers III and II of MPEG-1. */
  static const guint8 bit_rates[3][16] = {
      {0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 18, 20},
      {0, 4, 5, 6, 7, 8, 10, 12, 14, 16, 20, 24, 28, 32, 40},
      {0, 4, 6, 7, 8, 10, 12, 14, 16, 20, 24, 28, 32, 40, 48},
  };
  static const int sample_rates[] = {44100, 48000, 32000, 0};
  const guint32 header = AV_RB32(packet->data);
  const guint version = header >> 19 & 3; /* 3 is MPEG-1, 2 MPEG-2, 0 MPEG-2.5 */
  const guint layer = header >> 17 & 3;   /* 1 is layer III, 2 layer II */
  const int rate = sample_rates[header >> 10 & 3] >> MIN(3 - version, 2);
  if (header >> 21 != 0x7ff || (layer != 1 && layer != 2) || rate == 0)
    return FALSE;
  const int samples = version == 3 || layer == 2 ? 1152 : 576;
  return packet->size <
         samples * 1000 * bit_rates[version == 3 ? layer : 0][header >> 12 & 15] / rate;
}
