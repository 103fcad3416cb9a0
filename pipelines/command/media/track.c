/* Decodes one track of a file with libavcodec, on the calling thread. Any damage is an error. */
#include "track.h"

#include "avframe.h"
#include "command.h"
#include "container.h"
#include "log.h"
#include "palette.h"
#include "pictures.h"

#include <libavcodec/avcodec.h>
#include <libavutil/avstring.h>
#include <libavutil/pixdesc.h>
#include <string.h>

#define DEFAULT_FRAME_RATE 25

/* These demuxers hand a tag after the last frame to the decoder, as if it were audio. */
#define BARE_AUDIO "aac,ac3,dts,eac3,flac,mp3"

/* A recording in one of these may start anywhere. */
#define BROADCAST "mpeg,mpegts"

struct track {
  const media_input *input;
  const media_receiver *receiver;
  const AVStream *source;
  const char *container;
  AVCodecContext *decoder;
  AVFrame *frame;
  media_stream stream;
  palette_state palette;
  gboolean is_pictures; /* the file is one picture, or several end to end */
  gboolean has_key_frame;
  guint8 signature[2]; /* the start of the first packet */
  int size[2];         /* of the first frame */
  int format[3];       /* of the first frame: its samples, rate and channels */
  int channels;        /* that the container declared when the decoder was opened */
  GError *trailer;     /* a fault that is forgiven if no frame follows it */
};

/* Only libvpx decodes the alpha plane that Matroska keeps beside VP8 and VP9. */
static const AVCodec *find_decoder(const AVStream *stream) {
  const enum AVCodecID id = stream->codecpar->codec_id;
  const AVCodec *codec = NULL;
  if ((id == AV_CODEC_ID_VP8 || id == AV_CODEC_ID_VP9) &&
      av_dict_get(stream->metadata, "alpha_mode", NULL, 0))
    codec = avcodec_find_decoder_by_name(id == AV_CODEC_ID_VP8 ? "libvpx" : "libvpx-vp9");
  return codec ? codec : avcodec_find_decoder(id);
}

char *track_obstacle(const AVStream *stream) {
  const AVCodecParameters *codec = stream->codecpar;
  const char *kind = av_get_media_type_string(codec->codec_type);
  char tag[AV_FOURCC_MAX_STRING_SIZE];
  const char *name = codec->codec_id == AV_CODEC_ID_NONE && codec->codec_tag
                         ? av_fourcc_make_string(tag, codec->codec_tag)
                         : avcodec_get_name(codec->codec_id);
  if (stream->disposition & AV_DISPOSITION_ATTACHED_PIC)
    return g_strdup_printf("it is a cover picture (%s)", name);
  if (codec->codec_type != AVMEDIA_TYPE_VIDEO && codec->codec_type != AVMEDIA_TYPE_AUDIO)
    return g_strdup_printf("it is neither video nor audio (%s, %s)", kind ? kind : "data", name);
  return find_decoder(stream) ? NULL : g_strdup_printf("nothing decodes its %s (%s)", kind, name);
}

gboolean track_check_limits(const AVStream *stream, GError **error) {
  const AVCodecParameters *codec = stream->codecpar;
  if (codec->codec_type == AVMEDIA_TYPE_AUDIO)
    return media_check_channels((guint)codec->ch_layout.nb_channels, error);
  return MAX(codec->width, codec->height) <= MEDIA_MAX_SIDE ||
         media_check_size((guint64)codec->width, (guint64)codec->height, error);
}

/* The message is the one that FFmpeg logs for its own limit, which media_log_check() knows. */
static int get_buffer(AVCodecContext *decoder, AVFrame *frame, int flags) {
  if (MAX(decoder->width, decoder->height) <= MEDIA_MAX_SIDE)
    return avcodec_default_get_buffer2(decoder, frame, flags);
  av_log(decoder, AV_LOG_ERROR, "Picture size %dx%d is invalid\n", decoder->width, decoder->height);
  return AVERROR(EINVAL);
}

static int open_decoder(track *self) {
  const AVCodec *codec = find_decoder(self->source);
  AVCodecContext *decoder = self->decoder = avcodec_alloc_context3(codec);
  self->frame = av_frame_alloc();
  if (!decoder || !self->frame)
    return AVERROR(ENOMEM);
  const int code = avcodec_parameters_to_context(decoder, self->source->codecpar);
  decoder->pkt_timebase = self->source->time_base; /* the encoder's delay is cut with this */
  decoder->thread_count = 1;
  decoder->max_pixels = (int64_t)MEDIA_MAX_SIDE * MEDIA_MAX_SIDE;
  decoder->get_buffer2 = get_buffer;
  decoder->flags |= AV_CODEC_FLAG_UNALIGNED; /* or a crop on the left would be rounded */
  /* These two would also stop at harmless things: an unknown tag, or a malformed SEI message. */
  const gboolean touchy = codec->id == AV_CODEC_ID_TIFF || codec->id == AV_CODEC_ID_H264;
  decoder->err_recognition = AV_EF_CRCCHECK | (touchy ? 0 : AV_EF_EXPLODE);
  return code < 0 ? code : avcodec_open2(decoder, codec, NULL);
}

static GstVideoFieldOrder field_order_of(const AVCodecParameters *codec) {
  if (codec->field_order == AV_FIELD_TT || codec->field_order == AV_FIELD_TB)
    return GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST;
  if (codec->field_order == AV_FIELD_BB || codec->field_order == AV_FIELD_BT)
    return GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST;
  return GST_VIDEO_FIELD_ORDER_UNKNOWN;
}

track *track_new(const media_input *input, AVFormatContext *format, AVStream *stream,
                 const media_receiver *receiver, GError **error) {
  const char *container = format->iformat->name;
  const AVRational rate = stream->avg_frame_rate;
  track *self = g_new(track, 1);
  *self = (track){
      .input = input,
      .receiver = receiver,
      .source = stream,
      .container = container,
      .stream = {.index = (guint)stream->index,
                 .check = stream->codecpar->codec_id == AV_CODEC_ID_RAWVIDEO,
                 .frame_rate =
                     rate.num > 0 && rate.den > 0 ? rate : av_make_q(DEFAULT_FRAME_RATE, 1),
                 .field_order = field_order_of(stream->codecpar)},
      .channels = stream->codecpar->ch_layout.nb_channels,
      .is_pictures =
          g_str_has_suffix(container, "_pipe") || av_match_name(container, "image2,mjpeg"),
  };
  if (g_str_equal(container, "gif"))
    palette_read_gif_table(&self->palette, input);
  media_log_reset();
  if (!track_check_limits(stream, error) || !media_log_check(open_decoder(self), error))
    g_clear_pointer(&self, track_free);
  return self;
}

void track_free(track *self) {
  avcodec_free_context(&self->decoder);
  av_frame_free(&self->frame);
  palette_clear(&self->palette);
  g_clear_error(&self->trailer);
  g_free(self);
}

guint64 track_count(const track *self) {
  return self->stream.count;
}

/* These decoders put an uncommon depth at the top of the next word size. PNG's is not among them:
 * FFmpeg 7 reports its sBIT chunk as the depth, but the file's samples are the whole words. */
static void find_video_depth(track *self) {
  const enum AVCodecID id = self->decoder->codec_id;
  if (id != AV_CODEC_ID_MJPEG && id != AV_CODEC_ID_JPEGLS && id != AV_CODEC_ID_JPEG2000 &&
      id != AV_CODEC_ID_FFV1)
    return;
  const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get(self->frame->format);
  const int word = layout->comp[0].depth;
  const int depth = self->decoder->bits_per_raw_sample;
  const gboolean narrow = depth > 0 && depth < word && (word == 8 || word == 16) &&
                          !(layout->flags & AV_PIX_FMT_FLAG_PAL);
  self->stream.depth = narrow ? (guint)depth : 0;
  self->stream.shift = narrow ? (guint)(word - depth) : 0;
}

static media_flow deliver_video(track *self, GError **error) {
  const AVFrame *frame = self->frame;
  if (self->stream.count == 0) {
    self->size[0] = frame->width;
    self->size[1] = frame->height;
  } else if (frame->width != self->size[0] || frame->height != self->size[1]) {
    media_note(self->receiver, "the size of track %d changes from %dx%d; each frame keeps its own",
               self->source->index, self->size[0], self->size[1]);
  }
  find_video_depth(self);
  const AVFrame *picture = palette_expand(&self->palette, self->decoder->codec_id, frame);
  if (!picture) {
    fail(error, "there is no memory for a picture of %dx%d", frame->width, frame->height);
    return MEDIA_FAILED;
  }
  const int64_t pts = frame->best_effort_timestamp < 0
                          ? -1
                          : av_rescale_q(frame->best_effort_timestamp, self->source->time_base,
                                         av_make_q(1, GST_SECOND));
  return avframe_deliver_video(&self->stream, picture,
                               pts < 0 ? GST_CLOCK_TIME_NONE : (GstClockTime)pts, self->receiver,
                               error);
}

/* Whether all the words of an integer frame hold only `depth` bits, above `shift` zeros. Bits above
 * the depth may be zeros or the sign. */
static gboolean audio_fits(const AVFrame *frame, guint depth, guint shift) {
  const gboolean wide = av_get_bytes_per_sample(frame->format) == 4;
  const gboolean planar = av_sample_fmt_is_planar(frame->format);
  const int channels = frame->ch_layout.nb_channels;
  const size_t count = (size_t)frame->nb_samples * (size_t)(planar ? 1 : channels);
  guint32 low = 0;
  gint64 high = 0;
  for (int c = 0; c < (planar ? channels : 1); c++)
    for (size_t i = 0; i < count; i++) {
      const void *words = frame->extended_data[c];
      const gint64 word = wide ? ((const gint32 *)words)[i] : ((const gint16 *)words)[i];
      low |= (guint32)word;
      high |= word < 0 ? ~word : word;
    }
  return (low & ((1U << shift) - 1)) == 0 && high >> (depth + shift) == 0;
}

/* Decoders put samples of fewer bits at the top of their words. WAV files with wide words have them
 * at either end, whatever their header says, so the first frame decides. */
static gboolean find_audio_depth(track *self, GError **error) {
  media_stream *stream = &self->stream;
  const enum AVSampleFormat format = av_get_packed_sample_fmt(self->frame->format);
  const guint word = 8 * (guint)av_get_bytes_per_sample(format);
  const guint depth =
      (guint)(g_str_equal(self->container, "wav") && self->decoder->bits_per_raw_sample
                  ? self->source->codecpar->bits_per_coded_sample
                  : self->decoder->bits_per_raw_sample);
  if ((format != AV_SAMPLE_FMT_S16 && format != AV_SAMPLE_FMT_S32) || depth < 8 || depth >= word) {
    stream->depth = stream->shift = 0;
  } else if (stream->count == 0 || (stream->depth && stream->depth != depth)) {
    stream->shift = audio_fits(self->frame, depth, word - depth) ? word - depth : 0;
    stream->depth = audio_fits(self->frame, depth, stream->shift) ? depth : 0;
  } else if (stream->depth && !audio_fits(self->frame, depth, stream->shift)) {
    return fail(error, "after %" G_GUINT64_FORMAT " samples, it has one of more than its %u bits",
                stream->count, depth);
  }
  return TRUE;
}

static media_flow deliver(track *self, GError **error) {
  const AVFrame *frame = self->frame;
  if (self->trailer) {
    g_propagate_error(error, g_steal_pointer(&self->trailer));
    return MEDIA_FAILED;
  }
  if (self->decoder->codec_id == AV_CODEC_ID_TIFF && media_log_has_error()) {
    media_log_check(AVERROR_INVALIDDATA, error);
    return MEDIA_FAILED;
  }
  if (frame->decode_error_flags || frame->flags & AV_FRAME_FLAG_CORRUPT) {
    fail(error, "it is truncated or damaged: its decoder had to conceal part of a frame");
    return MEDIA_FAILED;
  }
  const int format[] = {frame->format, frame->sample_rate, frame->ch_layout.nb_channels};
  if (self->stream.count == 0)
    memcpy(self->format, format, sizeof format);
  else if (memcmp(self->format, format, sizeof format) != 0)
    media_note(self->receiver, "the format of track %d changes; only the first is named",
               self->source->index);
  if (self->decoder->codec_type == AVMEDIA_TYPE_VIDEO)
    return deliver_video(self, error);
  if (frame->nb_samples == 0)
    return MEDIA_MORE;
  if (!find_audio_depth(self, error))
    return MEDIA_FAILED;
  return avframe_deliver_audio(&self->stream, frame, self->receiver, error);
}

static media_flow skip_opening(const track *self) {
  media_note(self->receiver,
             "track %d starts before a point where it can be decoded; that part is "
             "left out",
             self->source->index);
  return MEDIA_MORE;
}

/* Every frame is taken after each packet, so the decoder never answers a packet with EAGAIN. */
static media_flow run_decoder(track *self, const AVPacket *packet, GError **error) {
  const guint64 count = self->stream.count;
  if (packet && !pictures_check(self->decoder->codec_id, packet, error))
    return MEDIA_FAILED;
  if (packet && pictures_has_more_pages(self->decoder->codec_id, packet))
    media_note(self->receiver,
               "its pages after the first are left out: FFmpeg gives only that one");
  media_log_reset();
  int code = avcodec_send_packet(self->decoder, packet);
  while (code >= 0 && (code = avcodec_receive_frame(self->decoder, self->frame)) >= 0) {
    pictures_turn_upright(self->decoder->codec_id, self->frame);
    pictures_narrow(self->source->codecpar, packet, self->frame);
    const media_flow flow = media_log_check(0, error) ? deliver(self, error) : MEDIA_FAILED;
    av_frame_unref(self->frame);
    if (flow != MEDIA_MORE)
      return flow;
    media_log_reset();
  }
  g_autoptr(GError) fault = NULL;
  if (media_log_check(code == AVERROR(EAGAIN) || code == AVERROR_EOF ? 0 : code, &fault))
    return MEDIA_MORE;
  if (self->stream.count == 0 && self->decoder->codec_type == AVMEDIA_TYPE_AUDIO &&
      av_match_name(self->container, BROADCAST))
    return skip_opening(self);
  /* A packet that starts as a frame does, and gives none, is a cut frame and not a tag. */
  const gboolean is_tag = packet && count && av_match_name(self->container, BARE_AUDIO) &&
                          (self->stream.count > count || packet->data[0] != self->signature[0]);
  if (!is_tag || !self->trailer)
    g_propagate_error(is_tag ? &self->trailer : error, g_steal_pointer(&fault));
  return is_tag ? MEDIA_MORE : MEDIA_FAILED;
}

/* A phone follows its JPEG with a gain map, a second view or a clip. Motion JPEG has the next frame
 * straight after the end marker, no multi-picture segment, and no photograph's name. */
static gboolean is_photograph(const track *self, const AVPacket *first) {
  const char *extension = self->input->extension;
  if (self->decoder->codec_id != AV_CODEC_ID_MJPEG || av_match_name(extension, "mjpeg,mjpg"))
    return FALSE;
  gsize size = (gsize)first->size;
  while (size > 2 && first->data[size - 1] == 0)
    size--;
  const guint8 *segment = media_find(first->data, size, "MPF");
  return av_match_name(extension, "jpg,jpeg,jpe,jfif,mpo") || (segment && segment[3] == 0) ||
         first->data[size - 1] != 0xd9;
}

/* What follows a single picture is ignored, unless it starts as that picture does. */
static media_flow decode_picture(track *self, const AVPacket *packet, GError **error) {
  if (self->decoder->codec_id == AV_CODEC_ID_PAM) {
    self->stream.check = TRUE;
    self->stream.depth = (guint)self->source->codecpar->bits_per_raw_sample;
  } else if (self->stream.count == 1 && memcmp(packet->data, self->signature, 2) != 0) {
    return MEDIA_ENOUGH;
  }
  const gboolean is_last = self->stream.count == 0 && is_photograph(self, packet);
  const media_flow flow = run_decoder(self, packet, error);
  return flow == MEDIA_MORE && is_last ? MEDIA_ENOUGH : flow;
}

media_flow track_decode(track *self, const AVPacket *packet, GError **error) {
  if (!packet)
    return run_decoder(self, NULL, error);
  if (packet->size == 0) /* the decoder would take it for the end */
    return MEDIA_MORE;
  if (self->stream.count == 0)
    memcpy(self->signature, packet->data, sizeof self->signature);
  if (g_str_equal(self->container, "mp3") && container_is_cut_mpeg_audio(packet)) {
    media_note(self->receiver, "it is truncated inside its last frame, which is left out");
    return MEDIA_MORE;
  }
  /* The decoder would mix the next link of an Ogg chain to the channels of the first. */
  const int channels = self->source->codecpar->ch_layout.nb_channels;
  if (self->decoder->codec_id == AV_CODEC_ID_OPUS && channels != self->channels) {
    fail(error, "its format changes from %d to %d channels", self->channels, channels);
    return MEDIA_FAILED;
  }
  self->has_key_frame |= (packet->flags & AV_PKT_FLAG_KEY) != 0;
  if (!self->has_key_frame && av_match_name(self->container, BROADCAST))
    return skip_opening(self);
  return self->is_pictures ? decode_picture(self, packet, error) : run_decoder(self, packet, error);
}
