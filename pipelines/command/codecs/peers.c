/* Encodes and decodes one picture with libavcodec. The samples go in and come out as they are: no
 * range or chroma is ever converted. */
#include "coders.h"
#include "command.h"
#include "media/log.h"

#include <libavcodec/avcodec.h>
#include <libavutil/imgutils.h>
#include <libavutil/intreadwrite.h>
#include <libavutil/pixdesc.h>
#include <string.h>

#define H264_SEI 6

typedef struct {
  AVCodecContext *encoder;
  AVCodecContext *decoder;
  AVFrame *frame;
  AVPacket *packet;
} peer;

/* JPEG's encoder asks for full-range samples, and codes whatever it is given under that name. */
static enum AVPixelFormat format_for(const AVCodec *codec, enum AVPixelFormat format) {
  const char *name = av_get_pix_fmt_name(format);
  if (codec->id != AV_CODEC_ID_MJPEG || !g_str_has_prefix(name, "yuv"))
    return format;
  g_autofree char *full = g_strconcat("yuvj", name + strlen("yuv"), NULL);
  return av_get_pix_fmt(full) == AV_PIX_FMT_NONE ? format : av_get_pix_fmt(full);
}

/* x265 would give this cause only in a log of its own, which is turned off. */
static int check_size(AVCodecContext *encoder, const picture *in) {
  if (encoder->codec_id != AV_CODEC_ID_HEVC || in->n_planes == 1 ||
      (in->planes[1].width << in->chroma_shifts[0] == in->planes[0].width &&
       in->planes[1].height << in->chroma_shifts[1] == in->planes[0].height))
    return 0;
  av_log(encoder, AV_LOG_ERROR, "the size is not divisible by the chroma subsampling\n");
  return AVERROR(EINVAL);
}

static int open_encoder(AVCodecContext *encoder, const coder_type *type, double setting,
                        const picture *in) {
  AVDictionary *options = NULL;
  encoder->width = (int)in->planes[0].width;
  encoder->height = (int)in->planes[0].height;
  encoder->pix_fmt = format_for(encoder->codec, in->format);
  encoder->time_base = av_make_q(1, 25);
  encoder->thread_count = 1;
  encoder->flags |= AV_CODEC_FLAG_BITEXACT; /* no comment with libavcodec's version */
  av_dict_parse_string(&options, type->options, "=", " ", 0);
  if (encoder->codec_id == AV_CODEC_ID_MJPEG) {
    encoder->flags |= AV_CODEC_FLAG_QSCALE;
    encoder->global_quality = (int)setting * FF_QP2LAMBDA;
  } else {
    av_dict_set_int(&options, type->setting, (int64_t)setting, 0);
  }
  int code = check_size(encoder, in);
  if (code >= 0)
    code = avcodec_open2(encoder, encoder->codec, &options);
  const AVDictionaryEntry *unused = av_dict_get(options, "", NULL, AV_DICT_IGNORE_SUFFIX);
  if (code >= 0 && unused) {
    av_log(encoder, AV_LOG_ERROR, "this version has no option %s\n", unused->key);
    code = AVERROR_OPTION_NOT_FOUND;
  }
  av_dict_free(&options);
  return code;
}

static int open_decoder(peer *self) {
  const AVCodec *codec = avcodec_find_decoder(self->encoder->codec_id);
  if (!codec)
    return AVERROR_DECODER_NOT_FOUND;
  self->decoder = avcodec_alloc_context3(codec);
  if (!self->decoder)
    return AVERROR(ENOMEM);
  self->decoder->thread_count = 1;
  return avcodec_open2(self->decoder, codec, NULL);
}

static int fill_frame(const peer *self, const picture *in) {
  AVFrame *frame = self->frame;
  frame->format = self->encoder->pix_fmt;
  frame->width = self->encoder->width;
  frame->height = self->encoder->height;
  frame->quality = self->encoder->global_quality;
  frame->pts = 0;
  const int code = av_frame_get_buffer(frame, 0);
  for (guint p = 0; code >= 0 && p < in->n_planes; p++) {
    const arklt_plane *plane = &in->planes[p];
    av_image_copy_plane(frame->data[p], frame->linesize[p], plane->data, (int)plane->stride,
                        (int)plane->stride, (int)plane->height);
  }
  return code;
}

/* x264 writes its version and options into an SEI message, which is no part of the picture. A unit
 * runs from one start code to the next, and each of these takes one zero before it. */
static void remove_banner(AVPacket *packet) {
  guint8 *bytes = packet->data;
  gboolean skipping = FALSE;
  int size = 0;
  for (int at = 0; at < packet->size; at++) {
    const int zeros = AV_RB32(bytes + at) == 1 ? 3 : 2;
    if (at + zeros + 1 < packet->size && (zeros == 3 || AV_RB24(bytes + at) == 1))
      skipping = (bytes[at + zeros + 1] & 0x1f) == H264_SEI;
    if (!skipping)
      bytes[size++] = bytes[at];
  }
  av_shrink_packet(packet, size);
}

/* An encoder may hold the picture back until it is drained. */
static int encode(const peer *self) {
  int code = avcodec_send_frame(self->encoder, self->frame);
  if (code >= 0)
    code = avcodec_receive_packet(self->encoder, self->packet);
  if (code == AVERROR(EAGAIN) && (code = avcodec_send_frame(self->encoder, NULL)) >= 0)
    code = avcodec_receive_packet(self->encoder, self->packet);
  return code;
}

static int decode(const peer *self) {
  int code = avcodec_send_packet(self->decoder, self->packet);
  if (code >= 0)
    code = avcodec_receive_frame(self->decoder, self->frame);
  if (code == AVERROR(EAGAIN) && (code = avcodec_send_packet(self->decoder, NULL)) >= 0)
    code = avcodec_receive_frame(self->decoder, self->frame);
  return code;
}

/* A decoder may add neutral chroma to a gray picture, but must change nothing else. */
static int take_frame(const peer *self, const picture *out) {
  const AVFrame *frame = self->frame;
  const AVPixFmtDescriptor *got = av_pix_fmt_desc_get(frame->format);
  const gboolean same_chroma = got->nb_components == 3 &&
                               got->log2_chroma_w == out->chroma_shifts[0] &&
                               got->log2_chroma_h == out->chroma_shifts[1];
  if (frame->width != self->encoder->width || frame->height != self->encoder->height ||
      got->comp[0].depth != out->planes[0].depth || got->flags & AV_PIX_FMT_FLAG_RGB ||
      (out->n_planes > 1 && !same_chroma)) {
    av_log(self->decoder, AV_LOG_ERROR, "it comes back as %dx%d %s\n", frame->width, frame->height,
           got->name);
    return AVERROR(EINVAL);
  }
  for (guint p = 0; p < out->n_planes; p++) {
    const arklt_plane *plane = &out->planes[p];
    av_image_copy_plane(plane->data, (int)plane->stride, frame->data[p], frame->linesize[p],
                        (int)plane->stride, (int)plane->height);
  }
  return 0;
}

static int encode_and_decode(peer *self, const picture *out, coding_cost *cost) {
  double start = coder_clock();
  int code = encode(self);
  cost->encode_ms = coder_clock() - start;
  if (code < 0 || (code = av_packet_make_writable(self->packet)) < 0 ||
      (code = open_decoder(self)) < 0)
    return code;
  if (self->encoder->codec_id == AV_CODEC_ID_H264)
    remove_banner(self->packet);
  cost->bytes = self->packet->size;
  av_frame_unref(self->frame);
  start = coder_clock();
  code = decode(self);
  cost->decode_ms = coder_clock() - start;
  return code < 0 ? code : take_frame(self, out);
}

gboolean peer_code(const coder_type *type, double setting, const picture *in, const picture *out,
                   coding_cost *cost, GError **error) {
  const AVCodec *codec = avcodec_find_encoder_by_name(type->name);
  if (!codec)
    return fail(error, "this FFmpeg was built without it");
  if (in->format == AV_PIX_FMT_NONE)
    return fail(error, "it cannot take %s, for which FFmpeg has no format", in->format_name);
  media_log_reset();
  peer self = {avcodec_alloc_context3(codec), .frame = av_frame_alloc(), av_packet_alloc()};
  int code = self.encoder && self.frame && self.packet ? 0 : AVERROR(ENOMEM);
  if (code < 0 || (code = open_encoder(self.encoder, type, setting, in)) < 0 ||
      (code = fill_frame(&self, in)) < 0 || (code = encode_and_decode(&self, out, cost)) < 0)
    fail(error, "it cannot take %ux%u %s (%s)", in->planes[0].width, in->planes[0].height,
         in->format_name, media_log_cause(code));
  avcodec_free_context(&self.encoder);
  avcodec_free_context(&self.decoder);
  av_frame_free(&self.frame);
  av_packet_free(&self.packet);
  return code >= 0;
}
