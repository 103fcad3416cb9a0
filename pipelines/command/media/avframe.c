/* FFmpeg's frames as media frames, and as GStreamer's samples. */
#include "avframe.h"

#include "command.h"

#include <libavutil/imgutils.h>
#include <libavutil/pixdesc.h>
#include <string.h>

#define NATIVE_ORDER (G_BYTE_ORDER == G_BIG_ENDIAN ? "BE" : "LE")

/* The formats that lie in memory alike in both libraries: FFmpeg's name, then GStreamer's. */
static const char *const same_formats[][2] = {
    {"yuv420p", "I420"},
    {"yuvj420p", "I420"},
    {"yuv422p", "Y42B"},
    {"yuvj422p", "Y42B"},
    {"yuv444p", "Y444"},
    {"yuvj444p", "Y444"},
    {"yuv411p", "Y41B"},
    {"yuvj411p", "Y41B"},
    {"yuv410p", "YUV9"},
    {"yuva420p", "A420"},
    {"nv12", "NV12"},
    {"nv21", "NV21"},
    {"nv16", "NV16"},
    {"nv24", "NV24"},
    {"yuyv422", "YUY2"},
    {"uyvy422", "UYVY"},
    {"yvyu422", "YVYU"},
    {"p010le", "P010_10LE"},
    {"p016le", "P016_LE"},
    {"yuv420p10le", "I420_10LE"},
    {"yuv422p10le", "I422_10LE"},
    {"yuv444p10le", "Y444_10LE"},
    {"yuv420p12le", "I420_12LE"},
    {"yuv422p12le", "I422_12LE"},
    {"yuv444p12le", "Y444_12LE"},
    {"yuv444p16le", "Y444_16LE"},
    {"yuva420p10le", "A420_10LE"},
    {"yuva422p10le", "A422_10LE"},
    {"yuva444p10le", "A444_10LE"},
    {"gray", "GRAY8"},
    {"gray16le", "GRAY16_LE"},
    {"gray16be", "GRAY16_BE"},
    {"rgb24", "RGB"},
    {"bgr24", "BGR"},
    {"rgba", "RGBA"},
    {"bgra", "BGRA"},
    {"argb", "ARGB"},
    {"abgr", "ABGR"},
    {"rgb0", "RGBx"},
    {"bgr0", "BGRx"},
    {"0rgb", "xRGB"},
    {"0bgr", "xBGR"},
    {"rgba64le", "RGBA64_LE"},
    {"rgba64be", "RGBA64_BE"},
    {"gbrp", "GBR"},
    {"gbrap", "GBRA"},
    {"gbrp10le", "GBR_10LE"},
    {"gbrp12le", "GBR_12LE"},
};

enum AVPixelFormat avframe_format_named(const char *name) {
  for (size_t i = 0; i < G_N_ELEMENTS(same_formats); i++)
    if (g_ascii_strcasecmp(name, same_formats[i][1]) == 0)
      return av_get_pix_fmt(same_formats[i][0]);
  return AV_PIX_FMT_NONE;
}

const char *avframe_format_name(enum AVPixelFormat format) {
  for (size_t i = 0; i < G_N_ELEMENTS(same_formats); i++)
    if (g_strcmp0(av_get_pix_fmt_name(format), same_formats[i][0]) == 0)
      return same_formats[i][1];
  return NULL;
}

gboolean avframe_check_format(enum AVPixelFormat format, GError **error) {
  const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get(format);
  if (layout->flags & AV_PIX_FMT_FLAG_BAYER)
    return fail(error, "%s is a Bayer mosaic, which has no planes", layout->name);
  const guint64 others = AV_PIX_FMT_FLAG_BITSTREAM | AV_PIX_FMT_FLAG_PAL | AV_PIX_FMT_FLAG_HWACCEL;
  const gboolean is_float = (layout->flags & AV_PIX_FMT_FLAG_FLOAT) != 0;
  gboolean plain = !(layout->flags & others) && format != AV_PIX_FMT_UYYVYY411;
  for (int c = 0; c < layout->nb_components; c++)
    plain &= is_float ? layout->comp[c].depth == 32
                      : layout->comp[c].depth + layout->comp[c].shift <= 16;
  return plain || fail(error, "the format %s does not keep its samples in whole integers or floats",
                       layout->name);
}

/* A component that fits in a byte is addressed as one, even inside a big-endian word. */
static arklt_plane view_component(const media_stream *stream, const AVFrame *picture, int c) {
  const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get(picture->format);
  const AVComponentDescriptor *part = &layout->comp[c];
  const gboolean chroma = c == 1 || c == 2;
  const gboolean big_endian = (layout->flags & AV_PIX_FMT_FLAG_BE) != 0;
  const gboolean wide = part->depth + part->shift > 8;
  arklt_plane plane = {
      .data = picture->data[part->plane] + part->offset + (!wide && big_endian),
      .stride = picture->linesize[part->plane],
      .step = (size_t)part->step,
      .width = (uint32_t)AV_CEIL_RSHIFT(picture->width, chroma ? layout->log2_chroma_w : 0),
      .height = (uint32_t)AV_CEIL_RSHIFT(picture->height, chroma ? layout->log2_chroma_h : 0),
      .type = wide ? ARKLT_SAMPLE_U16 : ARKLT_SAMPLE_U8,
      .depth = (uint8_t)(stream->depth ? stream->depth : (guint)part->depth),
      .shift = (uint8_t)(stream->depth ? stream->shift : (guint)part->shift),
      .swapped = wide && big_endian != (G_BYTE_ORDER == G_BIG_ENDIAN),
  };
  if (layout->flags & AV_PIX_FMT_FLAG_FLOAT) {
    plane.type = ARKLT_SAMPLE_F32;
    plane.depth = 0;
  }
  return plane;
}

static GstSample *copy_video(const media_stream *stream, const AVFrame *picture,
                             const media_frame *frame) {
  GstVideoInfo info;
  gst_video_info_set_interlaced_format(&info, gst_video_format_from_string(frame->format),
                                       stream->field_order == GST_VIDEO_FIELD_ORDER_UNKNOWN
                                           ? GST_VIDEO_INTERLACE_MODE_PROGRESSIVE
                                           : GST_VIDEO_INTERLACE_MODE_INTERLEAVED,
                                       (guint)picture->width, (guint)picture->height);
  info.fps_n = stream->frame_rate.num;
  info.fps_d = stream->frame_rate.den;
  GST_VIDEO_INFO_FIELD_ORDER(&info) = stream->field_order;
  guint8 *bytes = g_malloc0(info.size);
  guint8 *planes[GST_VIDEO_MAX_PLANES];
  for (guint p = 0; p < GST_VIDEO_MAX_PLANES; p++)
    planes[p] = bytes + info.offset[p];
  av_image_copy(planes, info.stride, (const uint8_t **)picture->data, picture->linesize,
                picture->format, picture->width, picture->height);
  return media_sample_wrap(frame, bytes, info.size, gst_video_info_to_caps(&info));
}

static const char *components_of(const AVPixFmtDescriptor *layout) {
  if (layout->flags & AV_PIX_FMT_FLAG_RGB)
    return "RGBA";
  if (g_str_has_prefix(layout->name, "xyz"))
    return "XYZ";
  return layout->nb_components == 2 ? "YA" : "YUVA";
}

media_flow avframe_deliver_video(media_stream *stream, const AVFrame *picture, GstClockTime pts,
                                 const media_receiver *receiver, GError **error) {
  if (!avframe_check_format(picture->format, error) ||
      !media_check_size((guint64)picture->width, (guint64)picture->height, error))
    return MEDIA_FAILED;
  const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get(picture->format);
  const guint64 period = GST_SECOND * (guint64)stream->frame_rate.den;
  const guint64 rate = (guint64)stream->frame_rate.num;
  media_frame frame = {
      .stream = stream->index,
      .format = stream->depth ? NULL : avframe_format_name(picture->format),
      .components = components_of(layout),
      .n_planes = layout->nb_components,
      .chroma_shifts = {layout->log2_chroma_w, layout->log2_chroma_h},
      .frame_rate = {stream->frame_rate.num, stream->frame_rate.den},
      .pts =
          GST_CLOCK_TIME_IS_VALID(pts) ? pts : gst_util_uint64_scale(stream->count, period, rate),
      .duration = period / rate,
  };
  for (int c = 0; c < layout->nb_components; c++)
    frame.planes[c] = view_component(stream, picture, c);
  g_autoptr(GstSample) sample =
      frame.format && receiver->needs_samples ? copy_video(stream, picture, &frame) : NULL;
  frame.sample = sample;
  char name[48];
  if (stream->depth)
    g_snprintf(name, sizeof name, "%u-bit %s", stream->depth, layout->name);
  if (!frame.format)
    frame.format = stream->depth ? name : layout->name;
  stream->count++;
  if (stream->check && !media_check_range(&frame, stream->count, error))
    return MEDIA_FAILED;
  return receiver->receive(&frame, receiver->user, error);
}

/* A depth that GStreamer has no format for goes into the next whole number of bytes. */
static GstSample *copy_audio(const media_frame *frame) {
  const gint width = GST_ROUND_UP_8(frame->planes[0].depth);
  GstAudioFormat format = gst_audio_format_from_string(frame->format);
  if (format == GST_AUDIO_FORMAT_UNKNOWN)
    format = gst_audio_format_build_integer(TRUE, G_BYTE_ORDER, width, width);
  GstAudioInfo info;
  gst_audio_info_set_format(&info, format, (gint)frame->rate, (gint)frame->n_planes, NULL);
  const gsize size = (gsize)info.bpf * frame->planes[0].width;
  guint8 *bytes = g_malloc(size);
  for (guint c = 0; c < frame->n_planes; c++) {
    const arklt_plane channel = media_audio_plane(
        &info, bytes + (gsize)c * (gsize)GST_AUDIO_INFO_BPS(&info), frame->planes[0].width);
    media_plane_convert(&frame->planes[c], NULL, 0, &channel);
  }
  return media_sample_wrap(frame, bytes, size, gst_audio_info_to_caps(&info));
}

static gboolean find_audio_type(enum AVSampleFormat format, arklt_sample_type *type) {
  static const arklt_sample_type types[] = {
      [AV_SAMPLE_FMT_U8] = ARKLT_SAMPLE_U8,   [AV_SAMPLE_FMT_S16] = ARKLT_SAMPLE_S16,
      [AV_SAMPLE_FMT_S32] = ARKLT_SAMPLE_S32, [AV_SAMPLE_FMT_FLT] = ARKLT_SAMPLE_F32,
      [AV_SAMPLE_FMT_DBL] = ARKLT_SAMPLE_F64,
  };
  const size_t packed = (size_t)av_get_packed_sample_fmt(format);
  if (packed < G_N_ELEMENTS(types))
    *type = types[packed];
  return packed < G_N_ELEMENTS(types);
}

media_flow avframe_deliver_audio(media_stream *stream, const AVFrame *audio,
                                 const media_receiver *receiver, GError **error) {
  arklt_plane model = {.width = (uint32_t)audio->nb_samples, .height = 1};
  const guint channels = (guint)audio->ch_layout.nb_channels;
  if (!media_check_channels(channels, error) ||
      !(audio->sample_rate > 0 || fail(error, "it gives no sample rate")) ||
      !(find_audio_type(audio->format, &model.type) ||
        fail(error, "its samples are 64-bit integers, and the limit is 32 bits")))
    return MEDIA_FAILED;
  const gboolean planar = av_sample_fmt_is_planar(audio->format);
  const size_t size = arklt_sample_size(model.type);
  const guint depth = stream->depth ? stream->depth : 8 * (guint)size;
  const gboolean is_float = media_plane_is_float(&model);
  model.step = planar ? size : size * channels;
  model.stride = (ptrdiff_t)(model.step * model.width);
  model.depth = (uint8_t)(is_float ? 0 : depth);
  model.shift = (uint8_t)stream->shift;
  char name[16];
  g_snprintf(name, sizeof name, "%s%u%s", is_float ? "F" : (size == 1 ? "U" : "S"), depth,
             depth > 8 ? NATIVE_ORDER : "");
  media_frame frame = {.stream = stream->index,
                       .is_audio = TRUE,
                       .format = name,
                       .rate = (guint)audio->sample_rate,
                       .n_planes = channels};
  frame.pts = gst_util_uint64_scale(stream->count, GST_SECOND, frame.rate);
  stream->count += model.width;
  frame.duration = gst_util_uint64_scale(stream->count, GST_SECOND, frame.rate) - frame.pts;
  for (guint c = 0; c < channels; c++) {
    frame.planes[c] = model;
    frame.planes[c].data = planar ? audio->extended_data[c] : audio->extended_data[0] + c * size;
  }
  g_autoptr(GstSample) sample = receiver->needs_samples ? copy_audio(&frame) : NULL;
  frame.sample = sample;
  return receiver->receive(&frame, receiver->user, error);
}
