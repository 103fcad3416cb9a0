/* GStreamer's raw video and audio buffers as media frames. */
#include "frame.h"

#include "command.h"

/* Only for these do the offsets and shifts of GstVideoFormatInfo always hold: they are wrong for
 * P010, v216 and VYUY, among others. */
static gboolean is_planar(const GstVideoFormatInfo *format) {
  return format->n_planes == format->n_components && format->pixel_stride[0] > 0;
}

arklt_plane media_format_plane(const GstVideoFormatInfo *format, guint component, guint width,
                               guint height) {
  const gboolean wide = format->bits > 8;
  const gboolean little = GST_VIDEO_FORMAT_INFO_IS_LE(format);
  return (arklt_plane){
      .step = (size_t)format->pixel_stride[component],
      .width = (uint32_t)GST_VIDEO_FORMAT_INFO_SCALE_WIDTH(format, component, width),
      .height = (uint32_t)GST_VIDEO_FORMAT_INFO_SCALE_HEIGHT(format, component, height),
      .type = wide ? ARKLT_SAMPLE_U16 : ARKLT_SAMPLE_U8,
      .depth = (uint8_t)format->depth[component],
      .shift = (uint8_t)format->shift[component],
      .swapped = wide && little != (G_BYTE_ORDER == G_LITTLE_ENDIAN),
  };
}

/* Spreads the samples of any other format over four words a pixel. Chroma is repeated there,
 * not interpolated, so the planes step over the repeats and hold the very samples of the source. */
static gboolean unpack_video(media_mapping *mapping, GError **error) {
  const GstVideoFrame *picture = &mapping->picture;
  const GstVideoFormatInfo *format = picture->info.finfo;
  if (!format->unpack_func)
    return fail(error, "the video format %s cannot be unpacked", format->name);
  const GstVideoFormatInfo *words = gst_video_format_get_info(format->unpack_format);
  const gint width = GST_VIDEO_FRAME_WIDTH(picture);
  const gint height = GST_VIDEO_FRAME_HEIGHT(picture);
  const gsize stride = (gsize)GST_ROUND_UP_8(width) * (gsize)words->pixel_stride[0];
  guint8 *rows = mapping->unpacked = g_malloc_n((gsize)height, stride);
  for (gint y = 0; y < height; y++)
    format->unpack_func(format, GST_VIDEO_PACK_FLAG_TRUNCATE_RANGE, rows + (gsize)y * stride,
                        picture->data, picture->info.stride, 0, y, width);
  for (guint c = 0; c < format->n_components; c++) {
    arklt_plane *plane = &mapping->frame.planes[c];
    plane->data = rows + words->poffset[c];
    plane->stride = (ptrdiff_t)(stride << format->h_sub[c]);
    plane->step = (size_t)words->pixel_stride[c] << format->w_sub[c];
    plane->type = words->bits > 8 ? ARKLT_SAMPLE_U16 : ARKLT_SAMPLE_U8;
    plane->shift = (uint8_t)(words->bits - format->depth[c]);
    plane->swapped = false;
  }
  return TRUE;
}

static gboolean map_video(media_mapping *mapping, const GstCaps *caps, GstBuffer *buffer,
                          GError **error) {
  GstVideoInfo info;
  GstVideoFrame *picture = &mapping->picture;
  if (!gst_video_info_from_caps(&info, caps) ||
      !gst_video_frame_map(picture, &info, buffer, GST_MAP_READ))
    return fail(error, "a video buffer does not match its format");
  media_frame *frame = &mapping->frame;
  frame->format = info.finfo->name;
  frame->components = GST_VIDEO_INFO_IS_RGB(&info) ? "RGBA" : "YUVA";
  frame->frame_rate[0] = info.fps_n;
  frame->frame_rate[1] = info.fps_d;
  frame->chroma_shifts[0] = info.finfo->w_sub[1];
  frame->chroma_shifts[1] = info.finfo->h_sub[1];
  frame->n_planes = info.finfo->n_components;
  for (guint c = 0; c < frame->n_planes; c++) {
    frame->planes[c] = media_format_plane(info.finfo, c, (guint)info.width,
                                          (guint)GST_VIDEO_INFO_FIELD_HEIGHT(&info));
    frame->planes[c].data = GST_VIDEO_FRAME_COMP_DATA(picture, c);
    frame->planes[c].stride = GST_VIDEO_FRAME_COMP_STRIDE(picture, c);
  }
  return is_planar(info.finfo) || unpack_video(mapping, error);
}

static arklt_sample_type audio_sample_type(const GstAudioFormatInfo *format) {
  static const arklt_sample_type integers[][2] = {
      {ARKLT_SAMPLE_U8, ARKLT_SAMPLE_S8},
      {ARKLT_SAMPLE_U16, ARKLT_SAMPLE_S16},
      {ARKLT_SAMPLE_U24, ARKLT_SAMPLE_S24},
      {ARKLT_SAMPLE_U32, ARKLT_SAMPLE_S32},
  };
  if (GST_AUDIO_FORMAT_INFO_IS_FLOAT(format))
    return format->width == 32 ? ARKLT_SAMPLE_F32 : ARKLT_SAMPLE_F64;
  return integers[format->width / 8 - 1][GST_AUDIO_FORMAT_INFO_IS_SIGNED(format)];
}

arklt_plane media_audio_plane(const GstAudioInfo *info, void *first, gsize count) {
  const size_t size = (size_t)GST_AUDIO_INFO_BPS(info);
  const size_t step = info->layout == GST_AUDIO_LAYOUT_INTERLEAVED ? (size_t)info->bpf : size;
  return (arklt_plane){
      .data = first,
      .stride = (ptrdiff_t)(count * step),
      .step = step,
      .width = (uint32_t)count,
      .height = 1,
      .type = audio_sample_type(info->finfo),
      .depth = (uint8_t)(GST_AUDIO_INFO_IS_FLOAT(info) ? 0 : info->finfo->depth),
      .swapped = size > 1 && info->finfo->endianness != G_BYTE_ORDER,
  };
}

static gboolean map_audio(media_mapping *mapping, const GstCaps *caps, GstBuffer *buffer,
                          GError **error) {
  gint channels = 0;
  gst_structure_get_int(gst_caps_get_structure(caps, 0), "channels", &channels);
  if (!media_check_channels((guint)channels, error))
    return FALSE;
  GstAudioInfo info;
  GstAudioBuffer *audio = &mapping->audio;
  if (!gst_audio_info_from_caps(&info, caps) ||
      !gst_audio_buffer_map(audio, &info, buffer, GST_MAP_READ))
    return fail(error, "an audio buffer does not match its format");
  media_frame *frame = &mapping->frame;
  frame->is_audio = TRUE;
  frame->format = info.finfo->name;
  frame->rate = (guint)info.rate;
  frame->n_planes = (guint)info.channels;
  const gboolean interleaved = info.layout == GST_AUDIO_LAYOUT_INTERLEAVED;
  const size_t size = (size_t)GST_AUDIO_INFO_BPS(&info);
  for (guint c = 0; c < frame->n_planes; c++)
    frame->planes[c] = media_audio_plane(
        &info, interleaved ? (guint8 *)audio->planes[0] + c * size : audio->planes[c],
        audio->n_samples);
  return TRUE;
}

gboolean media_mapping_init(media_mapping *mapping, GstSample *sample, GError **error) {
  const GstCaps *caps = gst_sample_get_caps(sample);
  GstBuffer *buffer = gst_sample_get_buffer(sample);
  mapping->frame.sample = sample;
  mapping->frame.pts = GST_BUFFER_PTS(buffer);
  mapping->frame.duration = GST_BUFFER_DURATION(buffer);
  if (gst_structure_has_name(gst_caps_get_structure(caps, 0), "audio/x-raw"))
    return map_audio(mapping, caps, buffer, error);
  return map_video(mapping, caps, buffer, error);
}

void media_mapping_clear(media_mapping *mapping) {
  if (mapping->picture.buffer)
    gst_video_frame_unmap(&mapping->picture);
  if (mapping->audio.buffer)
    gst_audio_buffer_unmap(&mapping->audio);
  g_free(mapping->unpacked);
  *mapping = (media_mapping){0};
}

GstSample *media_sample_wrap(const media_frame *times, guint8 *bytes, gsize size, GstCaps *caps) {
  g_autoptr(GstBuffer) buffer = gst_buffer_new_wrapped(bytes, size);
  GST_BUFFER_PTS(buffer) = times->pts;
  GST_BUFFER_DURATION(buffer) = times->duration;
  GstSample *sample = gst_sample_new(buffer, caps, NULL, NULL);
  gst_caps_unref(caps);
  return sample;
}
