/* Where the media in a file ends, for demuxers that would read too far or not far enough. */
#include "extent.h"

#include <libavcodec/ac3_parser.h>
#include <libavutil/avstring.h>
#include <libavutil/intreadwrite.h>
#include <string.h>

#define ID3V1_SIZE 128
#define ID3V2_HEADER 10 /* and footer */
#define APE_HEADER 32   /* and footer */
#define IVF_HEADER 32
#define FRAME_HEADER 12 /* of IVF; that of AC-3 is shorter */
#define NUT_FOOTER 12   /* the length of the index, and a checksum */
#define TEXT_SAMPLE 8   /* bytes; coded data seldom ends in so much text */
#define NUT_INDEX "NX\xdd\x67\x2f\x23\xe6\x4e"

/* An APE footer gives the tag's size without the header, which its top flag announces. */
static void hide_tags(media_input *input) {
  guint8 tail[ID3V1_SIZE];
  if (media_input_read_tail(input, tail, ID3V1_SIZE) && memcmp(tail, "TAG", 3) == 0)
    input->size -= ID3V1_SIZE;
  if (media_input_read_tail(input, tail, APE_HEADER) && memcmp(tail, "APETAGEX", 8) == 0) {
    const guint64 size = (guint64)AV_RL32(tail + 12) + (tail[23] & 0x80 ? APE_HEADER : 0);
    input->size -= size < input->size ? size : 0;
  }
}

/* Returns where the last bytes with no control character start. Some may belong to the media. */
static guint64 text_start(media_input *input) {
  guint8 tail[MEDIA_HEAD_SIZE];
  const gsize size = (gsize)MIN(input->size, sizeof tail);
  gsize left = size;
  if (media_input_read_at(input, input->size - size, tail, size))
    while (left && (tail[left - 1] >= ' ' || g_ascii_isspace(tail[left - 1])))
      left--;
  return input->size - size + left;
}

guint64 extent_of_text(media_input *input) {
  guint8 tail[TEXT_SAMPLE];
  if (!media_input_read_tail(input, tail, sizeof tail))
    return 0;
  gsize first = 0;
  while (first < 3 && tail[first] >> 6 == 2) /* the rest of a character */
    first++;
  const guint64 length = input->size - text_start(input);
  const gboolean valid = g_utf8_validate_len((const char *)tail + first, sizeof tail - first, NULL);
  return valid && length >= sizeof tail ? length : 0;
}

/* Walks the frames of IVF or AC-3, whose headers are never text. Returns 0 if one is not valid. */
static guint64 frames_end(media_input *input, gboolean is_ivf, guint64 text) {
  guint64 at = is_ivf ? IVF_HEADER : 0;
  for (guint8 header[FRAME_HEADER + 64] = {0}; at < text;) { /* with FFmpeg's padding */
    guint8 version = 0;
    guint16 size = 0;
    if (!media_input_read_at(input, at, header, FRAME_HEADER) ||
        (!is_ivf && (av_ac3_parse_header(header, FRAME_HEADER, &version, &size) < 0 || !size)))
      return 0;
    at += is_ivf ? FRAME_HEADER + (guint64)AV_RL32(header) : size;
  }
  return at;
}

static guint64 nut_end(media_input *input, guint64 text) {
  guint8 bytes[8];
  for (guint64 end = text; end < text + NUT_FOOTER; end++)
    if (media_input_read_at(input, end - NUT_FOOTER, bytes, sizeof bytes) &&
        media_input_read_at(input, end - AV_RB64(bytes), bytes, sizeof bytes) &&
        memcmp(bytes, NUT_INDEX, sizeof bytes) == 0)
      return end;
  return 0;
}

void extent_hide_trailer(media_input *input, const char *demuxer) {
  if (!input->seekable)
    return;
  guint64 end = g_str_equal(demuxer, "sox") ? extent_of_sox(input) : 0;
  if (!end)
    hide_tags(input);
  if (av_match_name(demuxer, "ac3,eac3,ivf"))
    end = frames_end(input, g_str_equal(demuxer, "ivf"), text_start(input));
  else if (g_str_equal(demuxer, "nut"))
    end = nut_end(input, text_start(input));
  if (end)
    input->size = MIN(input->size, end);
}

/* Returns the name of the samples' chunk if the header leaves its length open. The length of the
 * whole file tells, except in CAF, which has none. */
static const char *open_chunk(const media_input *input) {
  const guint8 *head = input->head;
  if (media_input_has(input, 0, "riff") && AV_RL64(head + 16) == G_MAXUINT64)
    return "data\xf3\xac\xd3\x11";
  if (media_input_has(input, 0, "FORM") && AV_RB32(head + 4) == 0)
    return "SSND";
  if (media_input_has(input, 0, "caff") ||
      (media_input_has(input, 12, "ds64") && AV_RL64(head + 20) == 0))
    return "data\xff\xff\xff\xff";
  return NULL;
}

gboolean extent_fill_lengths(media_input *input, GError **error) {
  guint8 *head = input->head;
  const char *name = open_chunk(input);
  const guint8 *chunk = name ? media_find(head, input->head_size, name) : NULL;
  if (!chunk)
    return TRUE;
  if (!media_input_spool(input, error))
    return FALSE;
  const gsize at = (gsize)(chunk - head);
  const guint64 rest = input->size - at;
  if (*head == 'r') { /* Wave64 */
    AV_WL64(head + at + 16, rest);
  } else if (*head == 'c') { /* CAF */
    AV_WB64(head + at + 4, rest - 12);
  } else if (*head != 'F') { /* RF64 */
    AV_WL64(head + 28, rest - 8);
  } else if (input->size <= G_MAXUINT32) { /* AIFF */
    AV_WB32(head + 4, (guint32)input->size - 8);
    AV_WB32(head + at + 4, (guint32)rest - 8);
  }
  return TRUE;
}

/* The header gives its own length after the signature, and a count of 32-bit words. */
guint64 extent_of_sox(const media_input *input) {
  const guint8 *head = input->head;
  const gboolean little = *head == '.';
  const guint64 count = little ? AV_RL64(head + 8) : AV_RB64(head + 8);
  const guint64 header = little ? AV_RL32(head + 4) : AV_RB32(head + 4);
  return count && count < G_MAXUINT64 / 8 ? 4 + header + 4 * count : 0;
}

guint64 extent_of_tag(media_input *input, guint64 offset) {
  guint8 tag[APE_HEADER];
  if (!media_input_read_at(input, offset, tag, sizeof tag))
    return 0;
  if (memcmp(tag, "APETAGEX", 8) == 0)
    return APE_HEADER + (guint64)AV_RL32(tag + 12);
  if (memcmp(tag, "ID3", 3) != 0)
    return memcmp(tag, "TAG", 3) == 0 ? ID3V1_SIZE : 0;
  guint64 size = 0;
  for (int i = 6; i < ID3V2_HEADER; i++)
    size = size << 7 | (tag[i] & 0x7f);
  return size + (tag[5] & 0x10 ? 2 * ID3V2_HEADER : ID3V2_HEADER);
}
