/* Raw audio as planes: one row for each channel.
 *
 * Non-interleaved channels lie where the buffer's GstAudioMeta says, or else end to end. */
#include "element.h"
#include "format.h"

static gboolean is_interleaved(const GstAudioInfo *info) {
  return info->layout == GST_AUDIO_LAYOUT_INTERLEAVED;
}

static gsize sample_size(const GstAudioInfo *info) {
  return (gsize)GST_AUDIO_INFO_WIDTH(info) / 8;
}

static arklt_sample_type sample_type(const GstAudioInfo *info) {
  static const arklt_sample_type integers[][2] = {{ARKLT_SAMPLE_U8, ARKLT_SAMPLE_S8},
                                                  {ARKLT_SAMPLE_U16, ARKLT_SAMPLE_S16},
                                                  {ARKLT_SAMPLE_U24, ARKLT_SAMPLE_S24},
                                                  {ARKLT_SAMPLE_U32, ARKLT_SAMPLE_S32}};
  if (GST_AUDIO_INFO_IS_FLOAT(info))
    return sample_size(info) == sizeof(gfloat) ? ARKLT_SAMPLE_F32 : ARKLT_SAMPLE_F64;
  return integers[sample_size(info) - 1][GST_AUDIO_INFO_IS_SIGNED(info) ? 1 : 0];
}

gboolean gst_arklt_audio_parse(GstArkltFormat *format, GError **error) {
  GstAudioInfo *info = &format->info.audio;
  if (!gst_audio_info_from_caps(info, format->caps))
    return gst_arklt_bad_stream(error, "the audio caps %s are not valid", format->text);
  format->plane_count = (guint)info->channels;
  format->components[0].samples = (arklt_plane){
      .step = is_interleaved(info) ? (gsize)info->bpf : sample_size(info),
      .height = 1,
      .type = sample_type(info),
      .depth = (guint8)GST_AUDIO_INFO_DEPTH(info),
      .swapped = sample_size(info) > 1 && GST_AUDIO_INFO_ENDIANNESS(info) != G_BYTE_ORDER,
  };
  return TRUE;
}

static const GstAudioMeta *planar_meta(const GstAudioInfo *info, GstBuffer *buffer) {
  return is_interleaved(info) ? NULL : gst_buffer_get_audio_meta(buffer);
}

gsize gst_arklt_audio_length(const GstAudioInfo *info, GstBuffer *buffer) {
  const GstAudioMeta *meta = planar_meta(info, buffer);
  return meta ? meta->samples : gst_buffer_get_size(buffer) / (gsize)info->bpf;
}

static gsize channel_offset(const GstAudioInfo *info, GstBuffer *buffer, guint channel) {
  const GstAudioMeta *meta = planar_meta(info, buffer);
  if (meta)
    return meta->offsets[channel];
  const gsize samples = is_interleaved(info) ? 1 : gst_arklt_audio_length(info, buffer);
  return channel * samples * sample_size(info);
}

gboolean gst_arklt_audio_check(const GstAudioInfo *info, GstBuffer *buffer, GError **error) {
  const GstAudioMeta *meta = planar_meta(info, buffer);
  const gsize size = gst_buffer_get_size(buffer);
  gboolean whole =
      meta ? meta->offsets && meta->info.channels == info->channels : size % (gsize)info->bpf == 0;
  for (gint i = 0; meta && whole && i < info->channels; i++)
    whole =
        meta->offsets[i] <= size && meta->samples <= (size - meta->offsets[i]) / sample_size(info);
  return whole || gst_arklt_bad_stream(error,
                                       "a buffer of %" G_GSIZE_FORMAT
                                       " bytes does not hold whole samples of %d %s channels",
                                       size, info->channels, GST_AUDIO_INFO_NAME(info));
}

gboolean gst_arklt_audio_copy(const GstAudioInfo *info, GstBuffer *to, gsize to_start,
                              GstBuffer *from, gsize from_start, gsize count) {
  const guint runs = is_interleaved(info) ? 1 : (guint)info->channels;
  const gsize step = (gsize)info->bpf / runs;
  GstMapInfo target;
  if (!gst_buffer_map(to, &target, GST_MAP_WRITE))
    return FALSE;
  gsize copied = 0;
  for (guint i = 0; i < runs; i++)
    copied += gst_buffer_extract(from, channel_offset(info, from, i) + from_start * step,
                                 target.data + channel_offset(info, to, i) + to_start * step,
                                 count * step);
  gst_buffer_unmap(to, &target);
  return copied == count * (gsize)info->bpf;
}

gboolean gst_arklt_audio_map(GstArkltFrame *frame, GstMapFlags access, GError **error) {
  const GstAudioInfo *info = &frame->format->info.audio;
  if (!gst_buffer_map(frame->buffer, &frame->mapping.audio, access))
    return gst_arklt_bad_stream(error, "an audio buffer cannot be mapped");
  for (guint i = 0; i < frame->format->plane_count; i++) {
    arklt_plane *plane = &frame->samples.planes[i];
    plane->data = frame->mapping.audio.data + channel_offset(info, frame->buffer, i);
    plane->stride = (ptrdiff_t)(plane->width * plane->step);
  }
  return TRUE;
}
