/* The facts in pictures' headers that FFmpeg's decoders pass over in silence. */
#include "pictures.h"

#include "command.h"
#include "frame.h"
#include "input.h"

#include <libavutil/intreadwrite.h>

#define HEADER_SIZE 1024
#define PSD_MODE 24 /* the offset of the colour mode */
#define PSD_CMYK 4
#define TIFF_PHOTOMETRIC 262
#define TIFF_SEPARATED 5
#define TIFF_SAMPLE_FORMAT 339
#define SUN_HEADER_SIZE 32
#define QOI_END_SIZE 8

static guint32 tiff_number(const AVPacket *packet, guint64 offset, guint size) {
  if (offset + size > (guint64)packet->size)
    return 0;
  const guint8 *at = packet->data + offset;
  if (packet->data[0] == 'I')
    return size == 2 ? AV_RL16(at) : AV_RL32(at);
  return size == 2 ? AV_RB16(at) : AV_RB32(at);
}

/* Returns the first value of a tag of 16-bit numbers in the first directory, or 0. */
static guint32 tiff_tag(const AVPacket *packet, guint32 tag) {
  const guint64 directory = tiff_number(packet, 4, 4);
  for (guint64 i = 0; i < tiff_number(packet, directory, 2); i++) {
    const guint64 entry = directory + 2 + 12 * i;
    if (tiff_number(packet, entry, 2) != tag)
      continue;
    const gboolean in_place = tiff_number(packet, entry + 4, 4) <= 2;
    return tiff_number(packet, in_place ? entry + 8 : tiff_number(packet, entry + 8, 4), 2);
  }
  return 0;
}

/* Walks the segments up to the frame header, which counts the components. */
static guint jpeg_components(const AVPacket *packet) {
  const guint8 *bytes = packet->data;
  for (int at = 2; at < packet->size - 9 && bytes[at] == 0xff;) {
    const guint8 marker = bytes[at + 1];
    if (marker >= 0xc0 && marker <= 0xc3)
      return bytes[at + 9];
    at += marker == 0xff ? 1 : MIN(2 + AV_RB16(bytes + at + 2), packet->size - at);
  }
  return 0;
}

static gboolean is_cmyk(enum AVCodecID codec, const AVPacket *packet) {
  const gsize start = MIN((gsize)packet->size, HEADER_SIZE);
  switch (codec) {
  case AV_CODEC_ID_MJPEG:
    return jpeg_components(packet) == 4;
  case AV_CODEC_ID_TIFF:
    return tiff_tag(packet, TIFF_PHOTOMETRIC) == TIFF_SEPARATED;
  case AV_CODEC_ID_PSD:
    return start > PSD_MODE + 1 && AV_RB16(packet->data + PSD_MODE) == PSD_CMYK;
  case AV_CODEC_ID_JPEG2000: {
    /* The box gives a method, two more bytes, and the number of the colour space. */
    const guint8 *box = media_find(packet->data, start, "colr\1");
    return box && AV_RB32(box + 7) == 12;
  }
  default:
    return FALSE;
  }
}

/* The attributes are followed by a table of offsets, which ends where the first chunk starts. */
static gboolean is_cut_exr(const guint8 *bytes, guint64 size) {
  const gboolean tiled = bytes[5] & 0x02;
  guint64 at = 8;
  if (bytes[5] & 0x18) /* deep or multi-part */
    return FALSE;
  while (at < size && bytes[at]) {
    for (int strings = 0; strings < 2 && at < size;)
      strings += bytes[at++] == 0;
    at += 4 + (guint64)AV_RL32(bytes + at);
  }
  const guint64 length_offset = tiled ? 16 : 4;
  for (guint64 first = size, entry = at + 1; entry + 8 <= first; entry += 8) {
    const guint64 chunk = AV_RL64(bytes + entry);
    if (chunk > size || chunk + length_offset + 4 + AV_RL32(bytes + chunk + length_offset) > size)
      return TRUE;
    first = MIN(first, chunk);
  }
  return FALSE;
}

/* These decoders fill in what is missing. A packet is followed by 64 bytes of zeros. */
static gboolean is_cut(enum AVCodecID codec, const AVPacket *packet) {
  const guint8 *bytes = packet->data;
  const guint64 size = (guint64)packet->size;
  if (codec == AV_CODEC_ID_SUNRAST)
    return SUN_HEADER_SIZE + (guint64)AV_RB32(bytes + 16) + AV_RB32(bytes + 28) > size;
  if (codec == AV_CODEC_ID_EXR)
    return is_cut_exr(bytes, size);
  for (guint64 end = size; codec == AV_CODEC_ID_QOI && end >= QOI_END_SIZE; end--)
    if (AV_RB64(bytes + end - QOI_END_SIZE) == 1)
      return FALSE;
  return codec == AV_CODEC_ID_QOI;
}

gboolean pictures_check(enum AVCodecID codec, const AVPacket *packet, GError **error) {
  if (is_cut(codec, packet))
    return fail(error, "it is truncated: the picture has no end after %d bytes", packet->size);
  if (is_cmyk(codec, packet))
    return fail(error, MEDIA_CMYK);
  const guint32 kind = codec == AV_CODEC_ID_TIFF ? tiff_tag(packet, TIFF_SAMPLE_FORMAT) : 0;
  return (kind != 2 && kind != 3) ||
         fail(error, "it is a TIFF picture of %s samples, which FFmpeg does not read",
              kind == 2 ? "signed" : "floating-point");
}
