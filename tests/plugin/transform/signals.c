/* Pictures and audio for the tests, written and read by GStreamer's own pack functions. */
#include "signals.h"

#include <math.h>
#include <string.h>

GStrv supported_formats(const char *media_type) {
  g_autoptr(GstHarness) harness = rig_new(NULL, "arklt-forward");
  g_autoptr(GstCaps) caps = gst_pad_peer_query_caps(harness->srcpad, NULL);
  guint index = 0;
  while (!gst_structure_has_name(gst_caps_get_structure(caps, index), media_type))
    index++;
  const GValue *list = gst_structure_get_value(gst_caps_get_structure(caps, index), "format");
  g_autoptr(GStrvBuilder) names = g_strv_builder_new();
  for (guint i = 0; i < gst_value_list_get_size(list); i++)
    g_strv_builder_add(names, g_value_get_string(gst_value_list_get_value(list, i)));
  return g_strv_builder_end(names);
}

GstVideoInfo video_info(const char *caps) {
  g_autoptr(GstCaps) parsed = gst_caps_from_string(caps);
  GstVideoInfo info;
  ck_assert(gst_video_info_from_caps(&info, parsed));
  return info;
}

char *video_caps(const char *format, guint width, guint height) {
  return g_strdup_printf("video/x-raw,format=%s,width=%u,height=%u,framerate=25/1", format, width,
                         height);
}

/* Room for a line of unpacked pixels, and for pack functions that run on to an even width. */
static gsize line_size(const GstVideoInfo *info) {
  return (gsize)(info->width + 8) * 4 * sizeof(guint16);
}

GstBuffer *random_picture(uint64_t *seed, const char *caps, guint padding) {
  GstVideoInfo info = video_info(caps);
  const guint planes = GST_VIDEO_INFO_N_PLANES(&info);
  if (padding) {
    info.size = 0;
    for (guint i = planes; i-- > 0;) {
      info.stride[i] += (gint)padding;
      info.offset[i] = info.size + padding;
      info.size = info.offset[i] + (gsize)info.stride[i] * (gsize)info.height;
    }
  }
  GstBuffer *buffer = gst_buffer_new_allocate(NULL, info.size, NULL);
  gst_buffer_memset(buffer, 0, 0, info.size);
  if (padding)
    gst_buffer_add_video_meta_full(buffer, 0, GST_VIDEO_INFO_FORMAT(&info), (guint)info.width,
                                   (guint)info.height, planes, info.offset, info.stride);
  GstVideoFrame frame;
  ck_assert(gst_video_frame_map(&frame, &info, buffer, GST_MAP_WRITE));
  guint8 *line = g_malloc(line_size(&info));
  for (gint y = 0; y < info.height; y++) {
    random_bytes(seed, line, line_size(&info));
    info.finfo->pack_func(info.finfo, 0, line, 0, frame.data, frame.info.stride, 0, y, info.width);
  }
  gst_video_frame_unmap(&frame);
  g_free(line);
  return buffer;
}

GstBuffer *correlated_picture(uint64_t *seed, const char *caps, double horizontal,
                              double vertical) {
  const GstVideoInfo info = video_info(caps);
  g_autofree double *field = g_new(double, info.size);
  random_field(seed, (size_t)info.stride[0], (size_t)info.height, horizontal, vertical, field);
  guint8 *pixels = g_malloc(info.size);
  for (gsize i = 0; i < info.size; i++)
    pixels[i] = (guint8)CLAMP(lrint(120 + 30 * field[i]), 0, 255);
  return gst_buffer_new_wrapped(pixels, info.size);
}

double *picture_samples(const char *caps, GstBuffer *picture, guint component) {
  const GstVideoInfo info = video_info(caps);
  const GstVideoFormatInfo *format = info.finfo;
  const gint width = GST_VIDEO_INFO_COMP_WIDTH(&info, component);
  const gint height = GST_VIDEO_INFO_COMP_HEIGHT(&info, component);
  double *samples = g_new0(double, (gsize)width *(gsize)height);
  guint16 *line = g_malloc(line_size(&info));
  GstVideoFrame frame;
  ck_assert(gst_video_frame_map(&frame, &info, picture, GST_MAP_READ));
  for (gint y = 0; y < height; y++) {
    format->unpack_func(format, 0, line, frame.data, frame.info.stride, 0,
                        y << format->h_sub[component], info.width);
    for (gint x = 0; x < width; x++) {
      const gsize at = 4 * ((gsize)x << format->w_sub[component]) + (component + 1) % 4;
      samples[y * width + x] = format->depth[component] == 8
                                   ? ((const guint8 *)line)[at]
                                   : line[at] >> (16 - format->depth[component]);
    }
  }
  gst_video_frame_unmap(&frame);
  g_free(line);
  return samples;
}

void assert_same_picture(const char *caps, GstBuffer *a, GstBuffer *b) {
  const GstVideoInfo info = video_info(caps);
  for (guint i = 0; i < GST_VIDEO_INFO_N_COMPONENTS(&info); i++) {
    double *first = picture_samples(caps, a, i);
    double *second = picture_samples(caps, b, i);
    const gint count = GST_VIDEO_INFO_COMP_WIDTH(&info, i) * GST_VIDEO_INFO_COMP_HEIGHT(&info, i);
    for (gint at = 0; at < count; at++)
      if (first[at] != second[at])
        ck_abort_msg("%s: sample %d of component %u is %g, not %g", caps, at, i, second[at],
                     first[at]);
    g_free(first);
    g_free(second);
  }
}

GstAudioInfo audio_info(const char *caps) {
  g_autoptr(GstCaps) parsed = gst_caps_from_string(caps);
  GstAudioInfo info;
  ck_assert(gst_audio_info_from_caps(&info, parsed));
  return info;
}

char *audio_caps(const char *format, guint channels, gboolean interleaved) {
  return g_strdup_printf(
      "audio/x-raw,format=%s,rate=48000,channels=%u,layout=%s,channel-mask=(bitmask)0", format,
      channels, interleaved ? "interleaved" : "non-interleaved");
}

GstBuffer *random_audio(uint64_t *seed, const char *caps, gsize length) {
  const GstAudioInfo info = audio_info(caps);
  const gsize count = length * (gsize)info.channels;
  g_autofree double *unpacked = g_new(double, count);
  random_bytes(seed, unpacked, count * sizeof *unpacked);
  for (gsize i = 0; GST_AUDIO_INFO_IS_FLOAT(&info) && i < count; i++)
    unpacked[i] = 2 * random_uniform(seed) - 1;
  guint8 *bytes = g_malloc(length * (gsize)info.bpf);
  info.finfo->pack_func(info.finfo, 0, unpacked, bytes, (gint)count);
  return gst_buffer_new_wrapped(bytes, length * (gsize)info.bpf);
}

GstBuffer *correlated_audio(uint64_t *seed, gsize length, double rho) {
  g_autofree double *field = g_new(double, length);
  random_field(seed, length, 1, rho, 0, field);
  gint16 *samples = g_new(gint16, length);
  for (gsize i = 0; i < length; i++)
    samples[i] = (gint16)lrint(3000 * field[i]);
  return gst_buffer_new_wrapped(samples, length * sizeof *samples);
}

GstClockTime sample_time(guint64 samples) {
  return gst_util_uint64_scale_int(samples, GST_SECOND, 48000);
}

GstBuffer *audio_piece(const char *caps, GstBuffer *audio, gsize first, gsize length) {
  const GstAudioInfo info = audio_info(caps);
  const gsize channels = (gsize)info.channels;
  const gsize size = (gsize)info.bpf / channels;
  const gboolean planar = info.layout == GST_AUDIO_LAYOUT_NON_INTERLEAVED;
  GstMapInfo from;
  ck_assert(gst_buffer_map(audio, &from, GST_MAP_READ));
  /* Planar channels lie in reverse order with gaps between them, which only the meta tells. */
  gsize offsets[64] = {0};
  for (gsize c = 0; c < channels; c++)
    offsets[c] = planar ? (channels - 1 - c) * (length + 1) * size : c * size;
  const gsize total = (length + planar) * channels * size;
  guint8 *bytes = g_malloc0(total + 1);
  for (gsize i = 0; i < length * channels; i++)
    memcpy(bytes + offsets[i % channels] + i / channels * (planar ? size : channels * size),
           from.data + (first * channels + i) * size, size);
  gst_buffer_unmap(audio, &from);
  GstBuffer *piece = gst_buffer_new_wrapped_full(0, bytes, total + 1, 0, total, bytes, g_free);
  if (planar)
    gst_buffer_add_audio_meta(piece, &info, length, offsets);
  GST_BUFFER_PTS(piece) = sample_time(first);
  GST_BUFFER_DURATION(piece) = sample_time(first + length) - sample_time(first);
  GST_BUFFER_OFFSET(piece) = first;
  return piece;
}

GstBuffer *pull_audio(GstHarness *harness, const char *caps) {
  const GstAudioInfo info = audio_info(caps);
  const gsize channels = (gsize)info.channels;
  const gsize size = (gsize)info.bpf / channels;
  GByteArray *bytes = g_byte_array_new();
  while (gst_harness_buffers_in_queue(harness)) {
    g_autoptr(GstBuffer) buffer = rig_pull(harness);
    GstAudioBuffer audio;
    ck_assert(gst_audio_buffer_map(&audio, &info, buffer, GST_MAP_READ));
    const gsize planes = (gsize)audio.n_planes;
    for (gsize i = 0; i < audio.n_samples * channels; i++)
      g_byte_array_append(bytes, (const guint8 *)audio.planes[i % planes] + i / planes * size,
                          (guint)size);
    gst_audio_buffer_unmap(&audio);
  }
  const gsize total = bytes->len;
  ck_assert_uint_gt(total, 0);
  return gst_buffer_new_wrapped(g_byte_array_free(bytes, FALSE), total);
}

static double *float_samples(const GstAudioInfo *info, GstBuffer *audio, gsize count) {
  double *samples = g_new(double, count);
  GstMapInfo map;
  ck_assert(gst_buffer_map(audio, &map, GST_MAP_READ));
  info->finfo->unpack_func(info->finfo, 0, samples, map.data, (gint)count);
  gst_buffer_unmap(audio, &map);
  return samples;
}

void assert_same_audio(const char *caps, GstBuffer *a, GstBuffer *b) {
  const GstAudioInfo info = audio_info(caps);
  if (!GST_AUDIO_INFO_IS_FLOAT(&info)) {
    assert_same_bytes(a, b);
    return;
  }
  ck_assert_uint_eq(gst_buffer_get_size(a), gst_buffer_get_size(b));
  const gsize count = gst_buffer_get_size(a) / (gsize)info.bpf * (gsize)info.channels;
  g_autofree double *first = float_samples(&info, a, count);
  g_autofree double *second = float_samples(&info, b, count);
  for (gsize i = 0; i < count; i++)
    if (!(fabs(first[i] - second[i]) <= 1e-6))
      ck_abort_msg("%s: sample %zu is off by %g", caps, i, second[i] - first[i]);
}
