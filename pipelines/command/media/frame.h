/* A video frame or an audio buffer, as planes. The planes are valid, so reading them cannot fail.
 */
#pragma once

#include <arklt/plane.h>
#include <gst/audio/audio.h>
#include <gst/video/video.h>

#define MEDIA_MAX_PLANES 64
#define MEDIA_MAX_SIDE 16384

/* How many samples to hold on the stack as doubles. */
#define MEDIA_RUN 512

typedef struct {
  guint stream; /* from 0, in the order of the file */
  gboolean is_audio;
  const char *format;
  const char *components; /* a letter for each plane of a picture */
  guint rate;             /* of audio */
  guint n_planes;
  arklt_plane planes[MEDIA_MAX_PLANES]; /* components, or channels as single rows */
  GstClockTime pts;
  GstClockTime duration;
  GstSample *sample; /* the same samples; NULL if GStreamer has no format for them */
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

const char *media_format_components(const GstVideoFormatInfo *format);

gboolean media_plane_is_float(const arklt_plane *plane);

/* Stores the samples of `from`, less those of `prediction` unless it is NULL, in `to`. */
void media_plane_convert(const arklt_plane *from, const arklt_plane *prediction,
                         const arklt_plane *to);

/* "Y", or "channel 2", for the caller to free. */
char *media_plane_name(const media_frame *frame, guint plane);

/* Such as "640x360 I420", for the caller to free. */
char *media_frame_describe(const media_frame *frame);
