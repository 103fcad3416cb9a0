/* Raw formats by name: their caps, and where their planes lie in a buffer. */
#include <arklt/frame.h>

#include <inttypes.h>
#include <libavutil/mathematics.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SECOND 1000000000

typedef struct {
  const char *name;
  /* The components in memory, as digits in the packet's order; a space ends a stored plane. */
  const char *order;
  arklt_sample_type type;
  uint8_t depth;
  uint8_t chroma_shift[2]; /* horizontal and vertical */
} raw_format;

static const raw_format raw_formats[] = {
    {"I420", "0 1 2", ARKLT_SAMPLE_U8, 8, {1, 1}},
    {"YV12", "0 2 1", ARKLT_SAMPLE_U8, 8, {1, 1}},
    {"Y42B", "0 1 2", ARKLT_SAMPLE_U8, 8, {1, 0}},
    {"Y444", "0 1 2", ARKLT_SAMPLE_U8, 8, {0, 0}},
    {"NV12", "0 12", ARKLT_SAMPLE_U8, 8, {1, 1}},
    {"NV21", "0 21", ARKLT_SAMPLE_U8, 8, {1, 1}},
    {"GRAY8", "0", ARKLT_SAMPLE_U8, 8, {0, 0}},
    {"GRAY16_LE", "0", ARKLT_SAMPLE_U16, 16, {0, 0}},
    {"I420_10LE", "0 1 2", ARKLT_SAMPLE_U16, 10, {1, 1}},
    {"I422_10LE", "0 1 2", ARKLT_SAMPLE_U16, 10, {1, 0}},
    {"Y444_10LE", "0 1 2", ARKLT_SAMPLE_U16, 10, {0, 0}},
    {"RGB", "012", ARKLT_SAMPLE_U8, 8, {0, 0}},
    {"BGR", "210", ARKLT_SAMPLE_U8, 8, {0, 0}},
    {"RGBA", "0123", ARKLT_SAMPLE_U8, 8, {0, 0}},
    {"BGRA", "2103", ARKLT_SAMPLE_U8, 8, {0, 0}},
    {"U8", NULL, ARKLT_SAMPLE_U8, 8, {0, 0}},
    {"S8", NULL, ARKLT_SAMPLE_S8, 8, {0, 0}},
    {"S16LE", NULL, ARKLT_SAMPLE_S16, 16, {0, 0}},
    {"S24LE", NULL, ARKLT_SAMPLE_S24, 24, {0, 0}},
    {"S32LE", NULL, ARKLT_SAMPLE_S32, 32, {0, 0}},
    {"F32LE", NULL, ARKLT_SAMPLE_F32, 32, {0, 0}},
    {"F64LE", NULL, ARKLT_SAMPLE_F64, 64, {0, 0}},
};

struct arklt_format {
  arklt_frame model; /* without addresses and times */
  size_t offsets[ARKLT_PACKET_MAX_PLANES];
  size_t size;
  uint32_t count; /* pictures or samples in `seconds` */
  uint32_t seconds;
  char caps[160];
};

static arklt_status create(const char *name, bool video, bool valid, const raw_format **raw,
                           arklt_format **format) {
  if (!name || !format || !valid)
    return ARKLT_ERROR_ARGUMENT;
  for (size_t i = 0; i < sizeof raw_formats / sizeof *raw_formats; i++)
    if (strcmp(name, raw_formats[i].name) == 0 && video == (raw_formats[i].order != NULL)) {
      *raw = &raw_formats[i];
      *format = calloc(1, sizeof **format);
      return *format ? ARKLT_OK : ARKLT_ERROR_MEMORY;
    }
  return ARKLT_ERROR_FORMAT;
}

arklt_status arklt_format_create_video(const char *name, uint32_t width, uint32_t height,
                                       uint32_t frames, uint32_t seconds, arklt_format **format) {
  const raw_format *raw = NULL;
  const bool valid = width - 1 < ARKLT_PACKET_MAX_SIDE && height - 1 < ARKLT_PACKET_MAX_SIDE &&
                     frames <= INT32_MAX && seconds - 1 < INT32_MAX;
  const arklt_status status = create(name, true, valid, &raw, format);
  if (status != ARKLT_OK)
    return status;
  arklt_format *made = *format;
  const size_t word = arklt_sample_size(raw->type);
  for (const char *stored = raw->order; *stored; stored += *stored == ' ') {
    const size_t count = strcspn(stored, " ");
    const bool chroma = *stored != '0';
    const uint32_t columns = ((width - 1) >> (chroma ? raw->chroma_shift[0] : 0)) + 1;
    const uint32_t rows = ((height - 1) >> (chroma ? raw->chroma_shift[1] : 0)) + 1;
    for (size_t i = 0; i < count; i++, stored++, made->model.plane_count++) {
      made->offsets[*stored - '0'] = made->size + i * word;
      made->model.planes[*stored - '0'] = (arklt_plane){NULL,
                                                        (ptrdiff_t)(columns * count * word),
                                                        count * word,
                                                        columns,
                                                        rows,
                                                        .type = raw->type,
                                                        .depth = raw->depth};
    }
    made->size += count * word * columns * rows;
  }
  made->model.rgb = strchr(name, 'R') && strchr(name, 'B');
  const uint32_t divisor = (uint32_t)av_gcd(frames, seconds);
  made->count = frames / divisor;
  made->seconds = seconds / divisor;
  (void)snprintf(made->caps, sizeof made->caps,
                 "video/x-raw, format=(string)%s, width=(int)%" PRIu32 ", height=(int)%" PRIu32
                 ", framerate=(fraction)%" PRIu32 "/%" PRIu32,
                 name, width, height, made->count, made->seconds);
  return ARKLT_OK;
}

arklt_status arklt_format_create_audio(const char *name, uint32_t rate, uint32_t channels,
                                       arklt_format **format) {
  const raw_format *raw = NULL;
  const arklt_status status = create(
      name, false, rate - 1 < INT32_MAX && channels - 1 < ARKLT_PACKET_MAX_PLANES, &raw, format);
  if (status != ARKLT_OK)
    return status;
  arklt_format *made = *format;
  made->model.media = ARKLT_MEDIA_AUDIO;
  made->model.plane_count = channels;
  made->size = channels * arklt_sample_size(raw->type);
  made->count = rate;
  made->seconds = 1;
  for (uint32_t i = 0; i < channels; i++) {
    made->offsets[i] = i * arklt_sample_size(raw->type);
    made->model.planes[i] =
        (arklt_plane){.step = made->size, .height = 1, .type = raw->type, .depth = raw->depth};
  }
  /* GStreamer needs a mask for more than two channels; 0 leaves them without positions. */
  (void)snprintf(made->caps, sizeof made->caps,
                 "audio/x-raw, format=(string)%s, layout=(string)interleaved, rate=(int)%" PRIu32
                 ", channels=(int)%" PRIu32 "%s",
                 name, rate, channels,
                 channels > 2 ? ", channel-mask=(bitmask)0x0000000000000000" : "");
  return ARKLT_OK;
}

void arklt_format_destroy(arklt_format *format) {
  free(format);
}

size_t arklt_format_size(const arklt_format *format) {
  return format ? format->size : 0;
}

static uint64_t time_at(const arklt_format *format, uint64_t position) {
  return (uint64_t)av_rescale_rnd((int64_t)position, (int64_t)format->seconds * SECOND,
                                  format->count, AV_ROUND_DOWN);
}

arklt_status arklt_format_wrap(const arklt_format *format, void *data, size_t size,
                               uint64_t position, arklt_frame *frame) {
  if (!format || !data || !frame || position > INT64_MAX / 2)
    return ARKLT_ERROR_ARGUMENT;
  const bool audio = format->model.media == ARKLT_MEDIA_AUDIO;
  const size_t count = size / format->size;
  if (count < 1 || count > (audio ? UINT32_MAX : 1) || size % format->size)
    return ARKLT_ERROR_BUFFER_SIZE;
  *frame = format->model;
  frame->caps = format->caps;
  frame->flags = position ? 0 : ARKLT_PACKET_START | ARKLT_PACKET_DISCONT;
  frame->pts = format->count ? time_at(format, position) : 0;
  frame->duration =
      format->count ? time_at(format, position + count) - frame->pts : ARKLT_PACKET_NO_TIME;
  for (uint32_t i = 0; i < frame->plane_count; i++) {
    frame->planes[i].data = (uint8_t *)data + format->offsets[i];
    if (audio)
      frame->planes[i].width = (uint32_t)count;
  }
  return ARKLT_OK;
}

size_t arklt_frame_attach(arklt_frame *frame, void *data) {
  size_t size = 0;
  for (uint32_t i = 0; frame && i < frame->plane_count && i < ARKLT_PACKET_MAX_PLANES; i++) {
    arklt_plane *plane = &frame->planes[i];
    plane->data = data ? (uint8_t *)data + size : NULL;
    plane->step = arklt_sample_size(plane->type);
    plane->stride = (ptrdiff_t)(plane->step * plane->width);
    plane->swapped = false;
    size += (size_t)plane->stride * plane->height;
  }
  return size;
}
