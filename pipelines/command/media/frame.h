/* A video frame or an audio buffer, as planes. The planes are valid, so reading them cannot fail.
 */
#pragma once

#include <arklt/plane.h>
#include <gst/audio/audio.h>
#include <gst/video/video.h>

#define MEDIA_MAX_PLANES 64
#define MEDIA_MAX_SIDE 16384

#define MEDIA_CMYK "it is a CMYK picture, whose planes FFmpeg does not give; convert it to RGB"

/* How many samples to hold on the stack as doubles. */
#define MEDIA_RUN 512

typedef struct {
  guint stream; /* from 0, in the order of the file */
  gboolean is_audio;
  const char *format;
  const char *components; /* a letter for each plane of a picture */
  guint rate;             /* of audio */
  guint chroma_shifts[2]; /* horizontal and vertical */
  gint frame_rate[2];     /* of video, as a fraction */
  guint n_planes;
  arklt_plane planes[MEDIA_MAX_PLANES]; /* components, or channels as single rows */
  GstClockTime pts;
  GstClockTime duration;
  GstSample *sample; /* the same samples; may be NULL: see media_receiver */
} media_frame;

/* A frame over the memory of a sample. Start from zeros. */
typedef struct {
  media_frame frame;
  GstVideoFrame picture;
  GstAudioBuffer audio;
  gpointer unpacked;
} media_mapping;

/* The sample must outlast the mapping. */
gboolean media_mapping_init(media_mapping *mapping, GstSample *sample, GError **error);
void media_mapping_clear(media_mapping *mapping);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(media_mapping, media_mapping_clear)

/* One component of a planar format, without its `data` and `stride`. */
arklt_plane media_format_plane(const GstVideoFormatInfo *format, guint component, guint width,
                               guint height);

/* One channel of `count` samples, from the `first`. */
arklt_plane media_audio_plane(const GstAudioInfo *info, void *first, gsize count);

/* Makes a sample with the times of a frame. It takes over the bytes and the caps. */
GstSample *media_sample_wrap(const media_frame *times, guint8 *bytes, gsize size, GstCaps *caps);

gboolean media_check_size(guint64 width, guint64 height, GError **error);
gboolean media_check_channels(guint channels, GError **error);

/* Fails if a word has a bit above the depth. The library ignores such bits, so they would hide a
 * wrong format or byte order. `number` names the frame in the error. */
gboolean media_check_range(const media_frame *frame, guint64 number, GError **error);

gboolean media_plane_is_float(const arklt_plane *plane);

/* Returns a plane of the same size, type and depth in new memory with no gaps; g_free() its `data`.
 */
arklt_plane media_plane_like(const arklt_plane *model);

/* Stores the samples of `from` in `to`, less `offset` and those of `prediction`, which may be NULL.
 */
void media_plane_convert(const arklt_plane *from, const arklt_plane *prediction, double offset,
                         const arklt_plane *to);

/* "Y", or "channel 2", for the caller to free. */
char *media_plane_name(const media_frame *frame, guint plane);

/* Such as "640x360 I420", for the caller to free. */
char *media_frame_describe(const media_frame *frame);
