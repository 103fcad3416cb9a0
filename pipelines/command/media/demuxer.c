/* Reads a file with libavformat, and sends each packet to its track. FFmpeg gets the bytes and the
 * extension, and is allowed no protocol: it can open neither another file nor the network. */
#include "command.h"
#include "container.h"
#include "extent.h"
#include "log.h"
#include "netpbm.h"
#include "readers.h"
#include "track.h"

#include <libavcodec/avcodec.h>
#include <libavutil/avstring.h>
#include <libavutil/intreadwrite.h>
#include <string.h>

#define BUFFER_SIZE 65536

#define PLAYLISTS "concat,dash,hls,imf,rtp,rtsp,sdp,vobsub,webm_dash_manifest"

/* These would take any text or headerless bytes for media, going by the extension. */
#define GUESSERS "adf,alaw,bin,idf,mulaw,rawvideo,s16be,s16le,s8,tty,u16be,u16le,u8,xbin"

/* These are read from a pipe as it flows. The others may seek, so a pipe is copied first. */
#define STREAMING                                                                                  \
  "yuv4mpegpipe,nut,matroska,mpegts,flv,ivf,h264,hevc,wav,jpeg_pipe,pam_pipe,pgm_pipe,ppm_pipe"

/* These need no look at their packets, which would decode a picture twice. */
#define SELF_DESCRIBING "yuv4mpegpipe,image2,mjpeg,gif,apng,wav"

/* Unless they are given a packet size, these read a whole clip at once, and fail on a pipe. */
#define PICTURE_STREAMS "bmp_pipe,dpx_pipe,jpeg_pipe,png_pipe"

/* These would take a tag after the end for samples or for damage. */
#define TAGLESS "ac3,eac3,gsm,h264,hevc,ircam,ivf,loas,m4v,mpegts,mpegvideo,nut,obu,sox,w64"

/* The headers of these count the audio samples. That of MP3 includes the encoder's delay, and that
 * of compressed CAF may count a short last packet as whole. */
#define COUNTING "aiff,ape,au,caf,flac,mp3,tak,tta,wv"
#define MP3_DELAY 4608
#define CAF_PACKET 4096
#define ADX_BLOCK 32 /* samples; FFmpeg's count may include the block that marks the end */

/* The packets of these hold the whole file, and a cut frame is dropped in silence. */
#define GAPLESS "mlp,obu,truehd"

#define MPEG_SEQUENCE 0x1b3
#define MPEG_SURPLUS "end mismatch left="

#define NETPBM "pam_pipe" /* its decoder reads every kind */
#define AVIF_ALPHA "auxiliary:alpha"

typedef struct {
  track *decoder;
  gboolean finished; /* left out, or the receiver has enough */
} track_slot;

typedef struct {
  media_input *input;
  const media_receiver *receiver;
  AVIOContext *io;
  AVFormatContext *format;
  guint64 skipped; /* bytes of the input before FFmpeg's first */
  guint64 data_start;
  int64_t declared_samples;
  gboolean hides_size;
  gboolean is_joined; /* a tag between packets has been passed over */
  struct {
    int64_t count;
    guint64 bytes;
    int64_t first_pts, last_pts;
  } packets;
  GArray *tracks; /* of track_slot, by stream index */
} demuxer;

static int read_bytes(void *user, uint8_t *bytes, int count) {
  const gsize got = media_input_read(((demuxer *)user)->input, bytes, (gsize)count);
  return got ? (int)got : AVERROR_EOF;
}

static int64_t seek(void *user, int64_t offset, int whence) {
  const demuxer *self = user;
  media_input *input = self->input;
  if (whence & AVSEEK_SIZE)
    return self->hides_size ? 0 : (int64_t)input->size;
  if ((whence & ~AVSEEK_FORCE) != SEEK_SET || offset < 0)
    return AVERROR(EINVAL);
  input->position = (guint64)offset;
  return offset;
}

static int refuse_to_open(G_GNUC_UNUSED AVFormatContext *format, G_GNUC_UNUSED AVIOContext **io,
                          G_GNUC_UNUSED const char *url, G_GNUC_UNUSED int flags,
                          G_GNUC_UNUSED AVDictionary **options) {
  return AVERROR(EPERM);
}

static gboolean is_among(const AVInputFormat *type, const char *names) {
  char first[32]; /* of its names */
  g_strlcpy(first, type->name, MIN(sizeof first, strcspn(type->name, ",") + 1));
  return av_match_name(first, names);
}

/* The extension helps with formats that have no signature. That of headerless pictures is hidden,
 * because FFmpeg would guess their size. */
static char *probe_name(const media_input *input) {
  return g_strconcat("input.", av_match_name(input->extension, "y,raw") ? "" : input->extension,
                     NULL);
}

/* FFmpeg's probes miss some files of these types. */
static const AVInputFormat *known_type(const media_input *input) {
  if (netpbm_recognise(input))
    return av_find_input_format(NETPBM);
  return media_input_has(input, 0, "\xff\xd8\xff") ? av_find_input_format("jpeg_pipe") : NULL;
}

static gboolean open_io(demuxer *self, const char *name, GError **error) {
  media_input *input = self->input;
  const AVProbeData head = {
      .filename = name, .buf = input->head, .buf_size = (int)input->head_size};
  int score = 0;
  const AVInputFormat *type = av_probe_input_format3(&head, TRUE, &score);
  const gboolean is_y4m = media_input_has(input, 0, "YUV4MPEG2");
  if (is_y4m && !container_shorten_y4m(input, error))
    return FALSE;
  if (type && score >= AVPROBE_SCORE_RETRY && !is_among(type, STREAMING) &&
      !media_input_spool(input, error))
    return FALSE;
  if (type && is_among(type, TAGLESS))
    extent_hide_trailer(input, type->name);
  if (!extent_fill_lengths(input, error))
    return FALSE;
  self->skipped = input->position;
  uint8_t *buffer = av_malloc(BUFFER_SIZE);
  self->io = avio_alloc_context(buffer, BUFFER_SIZE, FALSE, self, read_bytes, NULL,
                                input->seekable && !is_y4m ? seek : NULL);
  self->format = avformat_alloc_context();
  if (!buffer || !self->io || !self->format)
    g_error("out of memory");
  self->format->pb = self->io;
  self->format->flags |= AVFMT_FLAG_CUSTOM_IO;
  self->format->io_open = refuse_to_open;
  self->format->protocol_whitelist = av_strdup("none");
  return TRUE;
}

static read_outcome open_format(demuxer *self, GError **error) {
  g_autofree char *name = probe_name(self->input);
  media_log_reset();
  if (!open_io(self, name, error))
    return READ_FAILED;
  const AVInputFormat *type = known_type(self->input);
  const int score =
      type ? AVPROBE_SCORE_MAX : av_probe_input_buffer2(self->io, &type, name, NULL, 0, 0);
  if (type && is_among(type, PLAYLISTS)) {
    fail(error, "it is a playlist (%s), which is not followed; name the media itself", type->name);
    return READ_FAILED;
  }
  const gboolean likely = type && !is_among(type, GUESSERS) &&
                          (score >= AVPROBE_SCORE_RETRY || g_str_has_suffix(type->name, "_pipe") ||
                           av_match_name(self->input->extension, type->extensions));
  media_log_reset();
  /* This demuxer drops the encoder's padding only if the file is about as long as it declares. */
  self->hides_size = likely && is_among(type, "mp3");
  AVDictionary *options = NULL;
  if (likely && is_among(type, PICTURE_STREAMS))
    av_dict_set_int(&options, "frame_size", BUFFER_SIZE, 0);
  const int code = likely ? avformat_open_input(&self->format, name, type, &options) : -1;
  av_dict_free(&options);
  if (code < 0 && (!likely || score <= 1)) {
    fail(error, MEDIA_UNKNOWN_TYPE);
    return READ_DECLINED;
  }
  return media_log_check(code, error) ? READ_DONE : READ_FAILED;
}

/* Finds the streams and the delays that only the packets show. Faults are left for the reading. */
static gboolean look_at_packets(const demuxer *self, GError **error) {
  AVFormatContext *format = self->format;
  if (is_among(format->iformat, SELF_DESCRIBING) ||
      g_str_has_suffix(format->iformat->name, "_pipe"))
    return TRUE;
  const guint count = format->nb_streams;
  AVDictionary **options = g_new0(AVDictionary *, count);
  for (guint s = 0; s < count; s++)
    av_dict_set_int(&options[s], "max_pixels", (int64_t)MEDIA_MAX_SIDE * MEDIA_MAX_SIDE, 0);
  avformat_find_stream_info(format, options);
  for (guint s = 0; s < count; s++)
    av_dict_free(&options[s]);
  g_free(options);
  media_log_forget_decoders();
  return media_log_check(0, error);
}

static gboolean inspect(demuxer *self, GError **error) {
  AVFormatContext *format = self->format;
  int64_t declared = 0;
  self->data_start = (guint64)avio_tell(self->io);
  for (guint s = 0; s < format->nb_streams; s++) {
    AVStream *stream = format->streams[s];
    const AVCodecParameters *codec = stream->codecpar;
    if (!(stream->disposition & AV_DISPOSITION_ATTACHED_PIC) && !track_check_limits(stream, error))
      return FALSE;
    if (is_among(format->iformat, "wav"))
      container_correct_wav(self->input, stream->codecpar);
    if (s == 0 && is_among(format->iformat, COUNTING) && codec->codec_type == AVMEDIA_TYPE_AUDIO)
      declared = stream->duration;
  }
  if (is_among(format->iformat, "dirac") && container_is_open_dirac(self->input))
    media_note(self->receiver, "it may be truncated: its sequence has no end");
  if (format->nb_streams == 1 && media_input_has(self->input, 4, "ftypavi") &&
      media_find(self->input->head, self->input->head_size, AVIF_ALPHA))
    media_note(self->receiver, "its alpha plane is left out: FFmpeg does not give it");
  if (container_is_open_ogg(self->input))
    media_note(self->receiver, "it may be truncated: its last page is not marked as the end");
  const AVRational unit = declared > 0 ? format->streams[0]->time_base : av_make_q(1, 1);
  if ((self->input->seekable &&
       !container_check_length(self->input, format, self->data_start, self->input->size, error)) ||
      !look_at_packets(self, error))
    return FALSE;
  if (declared > 0)
    self->declared_samples = av_rescale(
        declared, (int64_t)unit.num * format->streams[0]->codecpar->sample_rate, unit.den);
  if (is_among(format->iformat, "adx"))
    self->declared_samples = (int64_t)AV_RB32(self->input->head + 12) - ADX_BLOCK;
  return TRUE;
}

static track_slot *slot_of(const demuxer *self, guint index) {
  return &g_array_index(self->tracks, track_slot, index);
}

/* Some containers reveal their streams as they go. */
static void add_new_tracks(demuxer *self) {
  for (guint s = self->tracks->len; s < self->format->nb_streams; s++) {
    g_autofree char *obstacle = track_obstacle(self->format->streams[s]);
    g_array_append_vals(self->tracks, &(track_slot){.finished = obstacle != NULL}, 1);
    if (obstacle)
      media_note(self->receiver, "track %u is left out: %s", s, obstacle);
  }
}

static gboolean wants_more(const demuxer *self) {
  for (guint s = 0; s < self->tracks->len; s++)
    if (!slot_of(self, s)->finished)
      return TRUE;
  return self->tracks->len == 0;
}

/* Audio is the first track of every container that counts its samples. */
static int64_t samples_read(const demuxer *self) {
  const track *audio = self->tracks->len ? slot_of(self, 0)->decoder : NULL;
  return audio ? (int64_t)track_count(audio) : 0;
}

static gboolean decode(const demuxer *self, AVPacket *packet, GError **error) {
  AVStream *stream = self->format->streams[packet->stream_index];
  track_slot *slot = slot_of(self, (guint)packet->stream_index);
  if (slot->finished)
    return TRUE;
  /* The last packet of ADX is short by nature. */
  if (packet->flags & AV_PKT_FLAG_CORRUPT && !is_among(self->format->iformat, "adx") &&
      !container_wav_is_streamed(self->input, self->data_start))
    return fail(error, "it is truncated or damaged: a packet of track %d is incomplete",
                stream->index);
  if (is_among(self->format->iformat, "au") && self->declared_samples > 0) {
    /* This demuxer reads on past the declared end. */
    const int64_t left = MAX(0, self->declared_samples - samples_read(self));
    av_shrink_packet(packet, (int)MIN(packet->size, left * stream->codecpar->block_align));
  }
  if (!slot->decoder)
    slot->decoder = track_new(self->input, self->format, stream, self->receiver, error);
  const media_flow flow = slot->decoder ? track_decode(slot->decoder, packet, error) : MEDIA_FAILED;
  slot->finished = flow != MEDIA_MORE;
  return flow != MEDIA_FAILED;
}

static int64_t count_slack(const AVFormatContext *format) {
  if (is_among(format->iformat, "caf"))
    return av_get_exact_bits_per_sample(format->streams[0]->codecpar->codec_id) ? 0
                                                                                : CAF_PACKET - 1;
  return is_among(format->iformat, "mp3") ? MP3_DELAY : 0;
}

static gboolean check_sample_count(const demuxer *self, GError **error) {
  return samples_read(self) + count_slack(self->format) >= self->declared_samples ||
         fail(error, "it is truncated: it has %" PRId64 " of its %" PRId64 " samples",
              samples_read(self), self->declared_samples);
}

/* FFmpeg takes a cut Y4M frame for the end, and text after the last frame for damage. `whole` is
 * where the last whole frame ended, and `code` what reading on from there gave. */
static gboolean check_y4m_end(const demuxer *self, int64_t whole, int code, GError **error) {
  const int64_t rest = avio_tell(self->io) - whole;
  if (rest == 0 ||
      container_y4m_has_trailer(self->input, self->input->size - self->skipped - (guint64)whole))
    return TRUE;
  if (code == AVERROR_EOF)
    return fail(error, "it is truncated: its last frame ends after %" PRId64 " bytes", rest);
  return fail(error,
              "it is damaged, or its header is wrong: there is no FRAME line at byte %" PRIu64,
              self->skipped + (guint64)whole);
}

/* IVF declares its frames or, from older versions of FFmpeg, its duration. That ends about one
 * frame after the last time. */
static gboolean is_short_ivf(const demuxer *self) {
  const guint32 length = AV_RL32(self->input->head + 24);
  const double span = (double)self->packets.last_pts - (double)self->packets.first_pts;
  const double step = span / (double)MAX(1, self->packets.count - 1);
  return length != G_MAXUINT32 && self->packets.count < length &&
         !(length > span && length < span + 1.5 * step);
}

static void note_missing_frames(const demuxer *self) {
  const AVInputFormat *type = self->format->iformat;
  if (is_among(type, GAPLESS) && self->packets.bytes < (guint64)avio_tell(self->io))
    media_note(self->receiver, "it may be truncated: bytes that are no whole frame are left out");
  if (is_among(type, "ivf") && is_short_ivf(self))
    media_note(self->receiver, "it may be truncated: it is shorter than its header declares");
}

static gboolean finish(const demuxer *self, GError **error) {
  note_missing_frames(self);
  if (!self->input->seekable && !container_check_length(self->input, self->format, self->data_start,
                                                        self->input->position, error))
    return FALSE;
  for (guint s = 0; s < self->tracks->len; s++) {
    const track_slot *slot = slot_of(self, s);
    if (slot->finished || !slot->decoder)
      continue;
    const media_flow flow = track_decode(slot->decoder, NULL, error);
    if (flow == MEDIA_FAILED || (flow == MEDIA_MORE && !check_sample_count(self, error)))
      return FALSE;
  }
  return TRUE;
}

static gboolean read_netpbm(demuxer *self, AVPacket *packet, GError **error) {
  gboolean done = TRUE;
  for (add_new_tracks(self); done && wants_more(self); av_packet_unref(packet)) {
    done = netpbm_read_packet(self->format, packet, error);
    if (done && packet->size == 0)
      break;
    done = done && decode(self, packet, error);
  }
  return done;
}

/* Where MP3 files are joined, the tags between them come at the start of a packet. They are passed
 * over in the input, because the parser would find false frames in a cover picture. */
static gboolean skip_tag(const demuxer *self, const AVPacket *packet) {
  if (!is_among(self->format->iformat, "mp3") || packet->size == 0 || packet->data[0] == 0xff ||
      packet->pos < 0)
    return FALSE;
  const int64_t length = (int64_t)extent_of_tag(self->input, (guint64)packet->pos);
  return length && avio_seek(self->io, packet->pos + length, SEEK_SET) >= 0 &&
         avformat_flush(self->format) >= 0;
}

static gboolean take_packet(demuxer *self, AVPacket *packet, GError **error) {
  if (self->packets.count++ == 0)
    self->packets.first_pts = packet->pts;
  self->packets.last_pts = packet->pts;
  self->packets.bytes += (guint64)packet->size;
  if (skip_tag(self, packet)) {
    self->is_joined = TRUE;
    return TRUE;
  }
  /* The times start again after a tag, and the first file's trims would be made a second time. */
  if (self->is_joined)
    av_packet_free_side_data(packet);
  return decode(self, packet, error);
}

static gboolean read_packets(demuxer *self, AVPacket *packet, GError **error) {
  if (is_among(self->format->iformat, NETPBM))
    return read_netpbm(self, packet, error);
  for (add_new_tracks(self); wants_more(self);) {
    const int64_t whole = avio_tell(self->io);
    media_log_reset();
    const int code = av_read_frame(self->format, packet);
    if ((code == AVERROR_EOF || code == AVERROR_INVALIDDATA) &&
        is_among(self->format->iformat, "yuv4mpegpipe"))
      return check_y4m_end(self, whole, code, error) && finish(self, error);
    /* What follows the last declared sample is a tag, if it is no packet. */
    if (code == AVERROR_EOF ||
        (code < 0 && self->declared_samples > 0 && samples_read(self) >= self->declared_samples))
      return media_log_check(0, error) && finish(self, error);
    add_new_tracks(self);
    /* On a blocking input, EAGAIN means that the demuxer has made progress without a packet. */
    const gboolean done = code == AVERROR(EAGAIN)
                              ? !avio_feof(self->io) || fail(error, "it is truncated or damaged")
                              : media_log_check(code, error) && take_packet(self, packet, error);
    av_packet_unref(packet);
    if (!done)
      return FALSE;
  }
  return TRUE;
}

/* A track that gave nothing is named. If all are such, GStreamer may yet have a decoder. */
static read_outcome conclude(const demuxer *self, GError **error) {
  gboolean has_frames = FALSE;
  g_autofree char *undecoded = NULL;
  for (guint s = 0; s < self->tracks->len; s++) {
    const track_slot *slot = slot_of(self, s);
    const AVStream *stream = self->format->streams[s];
    const enum AVMediaType kind = stream->codecpar->codec_type;
    if (slot->decoder && track_count(slot->decoder))
      has_frames = TRUE;
    else if (slot->decoder || !slot->finished)
      media_note(self->receiver, "track %u is left out: it has no frames", s);
    else if (!undecoded && !(stream->disposition & AV_DISPOSITION_ATTACHED_PIC) &&
             (kind == AVMEDIA_TYPE_VIDEO || kind == AVMEDIA_TYPE_AUDIO))
      undecoded = track_obstacle(stream);
  }
  if (has_frames)
    return READ_DONE;
  g_ptr_array_set_size(self->receiver->notes, 0);
  fail(error, "%s",
       undecoded ? undecoded
                 : "it has no frames, or is truncated: it holds no picture and no sound");
  return undecoded ? READ_DECLINED : READ_FAILED;
}

static read_outcome read_once(media_input *input, const media_receiver *receiver, GError **error) {
  g_autoptr(GArray) tracks = g_array_new(FALSE, FALSE, sizeof(track_slot));
  demuxer self = {.input = input, .receiver = receiver, .tracks = tracks};
  AVPacket *packet = av_packet_alloc();
  if (!packet)
    g_error("out of memory");
  read_outcome outcome = open_format(&self, error);
  if (outcome == READ_DONE)
    outcome = inspect(&self, error) && read_packets(&self, packet, error) ? conclude(&self, error)
                                                                          : READ_FAILED;
  for (guint s = 0; s < tracks->len; s++)
    g_clear_pointer(&slot_of(&self, s)->decoder, track_free);
  av_packet_free(&packet);
  avformat_close_input(&self.format);
  if (self.io)
    av_freep(&self.io->buffer);
  avio_context_free(&self.io);
  return outcome;
}

static media_flow discard(G_GNUC_UNUSED const media_frame *frame, G_GNUC_UNUSED gpointer user,
                          G_GNUC_UNUSED GError **error) {
  return MEDIA_MORE;
}

/* Only decoding shows where the last slice of bare MPEG video ends. The decoder then refuses the
 * picture, and says how many bits were left. */
static void hide_text_after_mpeg_video(media_input *input) {
  if (AV_RB32(input->head) != MPEG_SEQUENCE || !extent_of_text(input))
    return;
  g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(GError) fault = NULL;
  read_once(input, &(media_receiver){.receive = discard, .notes = notes}, &fault);
  input->position = 0;
  const char *surplus = fault ? strstr(fault->message, MPEG_SURPLUS) : NULL;
  const guint64 bytes =
      surplus ? g_ascii_strtoull(surplus + strlen(MPEG_SURPLUS), NULL, 10) / 8 : 0;
  input->size -= bytes <= extent_of_text(input) ? bytes : 0;
}

read_outcome demuxer_read(media_input *input, const media_receiver *receiver, GError **error) {
  hide_text_after_mpeg_video(input);
  return read_once(input, receiver, error);
}
