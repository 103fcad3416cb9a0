/* The facts in pictures' headers that FFmpeg's decoders pass over in silence. */
#include "pictures.h"

#include "command.h"
#include "frame.h"
#include "input.h"

#include <libavutil/intreadwrite.h>
#include <string.h>

#define HEADER_SIZE 1024
#define PSD_MODE 24 /* the offset of the colour mode */
#define PSD_CMYK 4
#define TIFF_LONG 4
#define TIFF_COMPRESSION 259
#define TIFF_OLD_JPEG 6
#define TIFF_JPEG 7
#define TIFF_PHOTOMETRIC 262
#define TIFF_SEPARATED 5
#define TIFF_CIELAB 8
#define TIFF_TILE_WIDTH 322
#define TIFF_SAMPLE_FORMAT 339
#define SUN_HEADER_SIZE 32
#define QOI_HEADER_SIZE 14
#define QOI_END_SIZE 8
#define TGA_GRAY 3    /* the low bits of its image type */
#define WEBP_FLAGS 20 /* their offset */
#define WEBP_ANIMATED 2

static guint32 tiff_number(const AVPacket *packet, guint64 offset, guint size) {
  if (offset + size > (guint64)packet->size)
    return 0;
  const guint8 *at = packet->data + offset;
  if (packet->data[0] == 'I')
    return size == 2 ? AV_RL16(at) : AV_RL32(at);
  return size == 2 ? AV_RB16(at) : AV_RB32(at);
}

/* Returns the first value of a tag of 16-bit or 32-bit numbers in the first directory, or 0. */
static guint32 tiff_tag(const AVPacket *packet, guint32 tag) {
  const guint64 directory = tiff_number(packet, 4, 4);
  for (guint64 i = 0; i < tiff_number(packet, directory, 2); i++) {
    const guint64 entry = directory + 2 + 12 * i;
    if (tiff_number(packet, entry, 2) != tag)
      continue;
    const guint size = tiff_number(packet, entry + 2, 2) == TIFF_LONG ? 4 : 2;
    const gboolean in_place = tiff_number(packet, entry + 4, 4) <= 4 / size;
    return tiff_number(packet, in_place ? entry + 8 : tiff_number(packet, entry + 8, 4), size);
  }
  return 0;
}

/* Walks the segments up to the frame header, which gives the size and counts the components. */
static const guint8 *jpeg_header(enum AVCodecID codec, const AVPacket *packet) {
  const guint8 *bytes = packet->data;
  for (int at = 2; codec == AV_CODEC_ID_MJPEG && at < packet->size - 9 && bytes[at] == 0xff;) {
    const guint8 marker = bytes[at + 1];
    if (marker >= 0xc0 && marker <= 0xc3)
      return bytes + at;
    at += marker == 0xff ? 1 : MIN(2 + AV_RB16(bytes + at + 2), packet->size - at);
  }
  return NULL;
}

static gboolean is_cmyk(enum AVCodecID codec, const AVPacket *packet) {
  const gsize start = MIN((gsize)packet->size, HEADER_SIZE);
  switch (codec) {
  case AV_CODEC_ID_MJPEG: {
    const guint8 *header = jpeg_header(codec, packet);
    return header && header[9] == 4;
  }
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

/* Counts the pixels of the codes. Two codes are whole colours, and the two top bits of the others
 * tell a difference of two bytes (2) and a run (3). */
static gboolean is_cut_qoi(const guint8 *bytes, guint64 size) {
  const guint64 pixels = (guint64)AV_RB32(bytes + 4) * AV_RB32(bytes + 8);
  guint64 at = QOI_HEADER_SIZE;
  for (guint64 count = 0; count < pixels && at < size;) {
    const guint code = bytes[at];
    count += code >> 6 == 3 && code < 0xfe ? (code & 63) + 1 : 1;
    at += code >= 0xfe ? 4 + (code & 1) : 1U + (code >> 6 == 2);
  }
  return at + QOI_END_SIZE > size;
}

/* These decoders fill in what is missing. A packet is followed by 64 bytes of zeros. */
static gboolean is_cut(enum AVCodecID codec, const AVPacket *packet) {
  const guint8 *bytes = packet->data;
  const guint64 size = (guint64)packet->size;
  if (codec == AV_CODEC_ID_SUNRAST)
    return SUN_HEADER_SIZE + (guint64)AV_RB32(bytes + 16) + AV_RB32(bytes + 28) > size;
  if (codec == AV_CODEC_ID_EXR)
    return is_cut_exr(bytes, size);
  return codec == AV_CODEC_ID_QOI && is_cut_qoi(bytes, size);
}

/* A picture of these types that is too large would otherwise be named as damaged. */
static gboolean check_size(enum AVCodecID codec, const AVPacket *packet, GError **error) {
  const guint8 *at = jpeg_header(codec, packet);
  if (at)
    return media_check_size(AV_RB16(at + 7), AV_RB16(at + 5), error);
  if (codec == AV_CODEC_ID_QOI && packet->size >= QOI_HEADER_SIZE)
    return media_check_size(AV_RB32(packet->data + 4), AV_RB32(packet->data + 8), error);
  /* The SIZ segment gives the far corner, then the near one. */
  if (codec == AV_CODEC_ID_JPEG2000)
    at = media_find(packet->data, (gsize)packet->size, "\xff\x4f\xff\x51");
  return !at || at + 24 > packet->data + packet->size ||
         media_check_size(AV_RB32(at + 8) - AV_RB32(at + 16), AV_RB32(at + 12) - AV_RB32(at + 20),
                          error);
}

/* For tiles and for JPEG, FFmpeg would give a black picture and no error. */
static gboolean check_tiff(const AVPacket *packet, GError **error) {
  const guint32 kind = tiff_tag(packet, TIFF_SAMPLE_FORMAT);
  const guint32 colours = tiff_tag(packet, TIFF_PHOTOMETRIC);
  const guint32 compression = tiff_tag(packet, TIFF_COMPRESSION);
  if (kind == 2 || kind == 3 || colours == TIFF_CIELAB)
    return fail(error, "it is a TIFF picture of %s samples, which FFmpeg does not read",
                kind == 2 ? "signed" : (kind == 3 ? "floating-point" : "CIELAB"));
  const gboolean is_jpeg = compression == TIFF_JPEG || compression == TIFF_OLD_JPEG;
  return (!is_jpeg && !tiff_tag(packet, TIFF_TILE_WIDTH)) ||
         fail(error, "it is a %s TIFF picture, which FFmpeg does not read",
              is_jpeg ? "JPEG-compressed" : "tiled");
}

gboolean pictures_check(enum AVCodecID codec, const AVPacket *packet, GError **error) {
  if (!check_size(codec, packet, error))
    return FALSE;
  if (is_cut(codec, packet))
    return fail(error, "it is truncated: the picture has no end after %d bytes", packet->size);
  if (is_cmyk(codec, packet))
    return fail(error, MEDIA_CMYK);
  if (codec == AV_CODEC_ID_WEBP && memcmp(packet->data + 8, "WEBPVP8X", 8) == 0 &&
      packet->data[WEBP_FLAGS] & WEBP_ANIMATED)
    return fail(error, "it is an animated WebP picture, which FFmpeg does not read");
  return codec != AV_CODEC_ID_TIFF || check_tiff(packet, error);
}

gboolean pictures_has_more_pages(enum AVCodecID codec, const AVPacket *packet) {
  if (codec != AV_CODEC_ID_TIFF)
    return FALSE;
  const guint64 directory = tiff_number(packet, 4, 4);
  const guint64 entries = tiff_number(packet, directory, 2);
  return tiff_number(packet, directory + 2 + 12 * entries, 4) != 0;
}

/* The first SPS follows 8 bytes of avcC, or a start code. In the High profiles, its fifth byte
 * starts with the codes of its identifier and of chroma_format_idc, each a single 1 if the value is
 * 0. */
static gboolean is_gray_h264(const AVCodecParameters *codec) {
  const guint8 *bytes = codec->extradata;
  if (codec->codec_id != AV_CODEC_ID_H264 || codec->extradata_size < 13)
    return FALSE;
  const guint8 *sps = bytes + (bytes[0] == 1 ? 8 : (bytes[2] == 1 ? 3 : 4));
  return (sps[0] & 0x1f) == 7 && sps[1] >= 100 && sps[4] >> 6 == 3;
}

/* A later SPS may bring colour. The decoder fills absent chroma with one value. */
static gboolean has_flat_chroma(const AVFrame *frame, size_t word) {
  const size_t size = word * (size_t)((frame->width + 1) / 2);
  const guint8 *first = frame->data[1];
  gboolean flat = memcmp(first, first + word, size - word) == 0;
  for (int p = 1; p <= 2; p++)
    for (ptrdiff_t y = 0; flat && y < (frame->height + 1) / 2; y++)
      flat = memcmp(frame->data[p] + y * frame->linesize[p], first, size) == 0;
  return flat;
}

/* The rows of these run upwards. Later versions than FFmpeg 5.1 turn them, by a negative stride. */
void pictures_turn_upright(enum AVCodecID codec, AVFrame *frame) {
  if (codec != AV_CODEC_ID_PFM && codec != AV_CODEC_ID_PHM)
    return;
  for (int p = 0; frame->linesize[p] > 0; p++) {
    frame->data[p] += (ptrdiff_t)(frame->height - 1) * frame->linesize[p];
    frame->linesize[p] = -frame->linesize[p];
  }
}

void pictures_narrow(const AVCodecParameters *codec, const AVPacket *packet, AVFrame *frame) {
  if (codec->codec_id == AV_CODEC_ID_TARGA && packet && (packet->data[2] & 7) == TGA_GRAY &&
      frame->format == AV_PIX_FMT_RGB555LE)
    frame->format = AV_PIX_FMT_YA8;
  if (!is_gray_h264(codec))
    return;
  const gboolean deep = frame->format == AV_PIX_FMT_YUV420P10;
  if ((deep || frame->format == AV_PIX_FMT_YUV420P || frame->format == AV_PIX_FMT_YUVJ420P) &&
      has_flat_chroma(frame, deep ? 2 : 1))
    frame->format = deep ? AV_PIX_FMT_GRAY10 : AV_PIX_FMT_GRAY8;
}
