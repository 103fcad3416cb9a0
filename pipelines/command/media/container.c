/* Holds a file to what its container declares. GStreamer's demuxers would pass in silence over a
 * missing end, and gst-libav's over a stream whose codec it has no caps for. */
#include "command.h"
#include "readers.h"

#include <string.h>
#include <unistd.h>

#define FLAC_COUNT_OFFSET 18
#define FLAC_COUNT_MASK G_GUINT64_CONSTANT(0xfffffffff)
#define NUT_MAGIC "nut/multimedia container"
#define NUT_STREAM_CODE G_GUINT64_CONSTANT(0x4e5311405bf2f9db)
#define NUT_AUDIO_CLASS 1 /* video is 0 */
#define NUT_LONGEST_UNCHECKED 4096
#define OGG_HEADER 27
#define LONGEST_HEADER (OGG_HEADER + 255)

/* Each function gives the length of the part that starts at `header`, or 0 to stop looking. */
typedef guint64 (*part_length)(const guint8 *header);

static guint64 big_endian(const guint8 *bytes, guint count) {
  guint64 value = 0;
  for (guint i = 0; i < count; i++)
    value = value << 8 | bytes[i];
  return value;
}

static gboolean is_name(const guint8 *bytes) {
  return g_ascii_isalnum(bytes[0]) && g_ascii_isalnum(bytes[1]) && g_ascii_isalnum(bytes[2]) &&
         g_ascii_isprint(bytes[3]);
}

/* A program that writes to a pipe cannot know the length, and gives one of 2 GiB or so. */
static guint64 chunk_length(const guint8 *header, guint64 size) {
  return is_name(header) && size < 0x7fff0000 ? 8 + size + size % 2 : 0;
}

static guint64 riff_chunk(const guint8 *header) {
  return chunk_length(header, GUINT32_SWAP_LE_BE(big_endian(header + 4, 4)));
}

static guint64 aiff_chunk(const guint8 *header) {
  return chunk_length(header, big_endian(header + 4, 4));
}

static guint64 png_chunk(const guint8 *header) {
  return is_name(header + 4) ? 12 + big_endian(header, 4) : 0;
}

static guint64 mp4_box(const guint8 *header) {
  const guint64 size = big_endian(header, 4);
  if (!is_name(header + 4))
    return 0;
  return size == 1 ? big_endian(header + 8, 8) : size;
}

/* Matroska's header and segment. A size of all ones is unknown. */
static guint64 ebml_element(const guint8 *header) {
  const guint64 name = big_endian(header, 4);
  if ((name != 0x1a45dfa3 && name != 0x18538067) || header[4] == 0)
    return 0;
  const guint bytes = 9 - g_bit_storage(header[4]);
  const guint64 unknown = (G_GUINT64_CONSTANT(1) << (7 * bytes)) - 1;
  const guint64 size = big_endian(header + 4, bytes) & unknown;
  return size == unknown ? 0 : 4 + bytes + size;
}

static guint64 ogg_page(const guint8 *header) {
  if (memcmp(header, "OggS", 4) != 0)
    return 0;
  guint64 length = OGG_HEADER;
  for (guint i = 0; i < header[OGG_HEADER - 1]; i++)
    length += 1 + header[OGG_HEADER + i];
  return length;
}

static const struct {
  gsize magic_offset;
  const char *magic;
  guint64 first_part;
  part_length length;
  guint64 padding; /* which the last part may lack */
} containers[] = {
    {0, "RIFF", 12, riff_chunk, 1},  {0, "FORM", 12, aiff_chunk, 1},
    {0, "\x89PNG", 8, png_chunk, 0}, {4, "ftyp", 0, mp4_box, 0},
    {0, "OggS", 0, ogg_page, 0},     {0, "\x1a\x45\xdf\xa3", 0, ebml_element, 0},
};

/* What lies past the end of the file stays as it was. */
static gboolean read_header(const media_input *input, guint64 position,
                            guint8 header[LONGEST_HEADER]) {
  return pread(fileno(input->file), header, LONGEST_HEADER, (off_t)position) > 0;
}

/* The end of the last part that starts inside the file. */
static guint64 declared_size(const media_input *input, guint64 position, part_length length_of) {
  for (guint64 length = 1; length && position < input->size;) {
    guint8 header[LONGEST_HEADER] = {0};
    length = read_header(input, position, header) ? length_of(header) : 0;
    position += MIN(length, G_MAXUINT64 - position);
  }
  return position;
}

gboolean container_check(const media_input *input, GError **error) {
  for (size_t i = 0; i < G_N_ELEMENTS(containers); i++) {
    if (!media_input_has(input, containers[i].magic_offset, containers[i].magic))
      continue;
    const guint64 size = declared_size(input, containers[i].first_part, containers[i].length);
    if (size > input->size + containers[i].padding)
      return fail(error,
                  "it is truncated: it has %" G_GUINT64_FORMAT " of at least %" G_GUINT64_FORMAT
                  " bytes",
                  input->size, size);
  }
  return TRUE;
}

/* Seven bits a byte, while the top bit is set. Takes at most eight bytes. */
static guint64 nut_number(const guint8 **at) {
  guint64 value = 0;
  for (guint i = 0; i < 8; i++) {
    value = value << 7 | (**at & 0x7f);
    if (*(*at)++ < 0x80)
      break;
  }
  return value;
}

/* The main header comes first, and then a packet for each stream. */
static guint count_nut_streams(const media_input *input) {
  guint count = 0;
  guint64 position = sizeof NUT_MAGIC;
  for (gboolean first = TRUE;; first = FALSE) {
    guint8 header[LONGEST_HEADER] = {0};
    if (!read_header(input, position, header) ||
        (!first && big_endian(header, 8) != NUT_STREAM_CODE))
      return count;
    const guint8 *at = header + 8;
    const guint64 size = nut_number(&at);
    at += size > NUT_LONGEST_UNCHECKED ? 4 : 0;
    position += (guint64)(at - header) + size;
    nut_number(&at); /* the stream's number, before its class */
    count += !first && nut_number(&at) <= NUT_AUDIO_CLASS ? 1 : 0;
  }
}

gboolean container_check_streams(const media_input *input, guint decoded, GError **error) {
  const guint declared = media_input_has(input, 0, NUT_MAGIC) ? count_nut_streams(input) : 0;
  return decoded >= declared ||
         fail(error, "GStreamer decodes only %u of its %u streams; copy them into Matroska",
              decoded, declared);
}

gboolean container_check_audio(const media_input *input, guint64 decoded, GError **error) {
  if (!media_input_has(input, 0, "fLaC"))
    return TRUE;
  const guint64 declared = big_endian(input->start + FLAC_COUNT_OFFSET, 8) & FLAC_COUNT_MASK;
  return decoded >= declared ||
         fail(error,
              "it is truncated: it has %" G_GUINT64_FORMAT " of its %" G_GUINT64_FORMAT " samples",
              decoded, declared);
}
