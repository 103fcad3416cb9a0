/* Pictures and audio for the tests, written and read by GStreamer's own pack functions. */
#pragma once

#include "rig.h"

#include <gst/audio/audio.h>
#include <gst/video/video.h>

#define VIDEO_CAPS(format, width, height)                                                          \
  "video/x-raw,format=" format ",width=" #width ",height=" #height ",framerate=25/1"
#define AUDIO_CAPS(format, channels)                                                               \
  "audio/x-raw,format=" format ",rate=48000,channels=" #channels ",layout=interleaved"
#define GRAY VIDEO_CAPS("GRAY8", 32, 16)
#define MONO AUDIO_CAPS(GST_AUDIO_NE(S16), 1)
#define STEREO AUDIO_CAPS(GST_AUDIO_NE(S16), 2)

/* The names in the `format` list of a structure of arklt-forward's sink template. */
GStrv supported_formats(const char *media_type);

GstVideoInfo video_info(const char *caps);
char *video_caps(const char *format, guint width, guint height);

/* Random valid pixels, with `padding` more bytes in each row and a GstVideoMeta if that is not 0.
 */
GstBuffer *random_picture(uint64_t *seed, const char *caps, guint padding);

/* GRAY8 with these correlations. */
GstBuffer *correlated_picture(uint64_t *seed, const char *caps, double horizontal, double vertical);

/* The samples of a component, row by row, for the caller to g_free(). */
double *picture_samples(const char *caps, GstBuffer *picture, guint component);
void assert_same_picture(const char *caps, GstBuffer *a, GstBuffer *b);

GstAudioInfo audio_info(const char *caps);
char *audio_caps(const char *format, guint channels, gboolean interleaved);

/* `length` samples for each channel, over the whole range of the format, always interleaved. */
GstBuffer *random_audio(uint64_t *seed, const char *caps, gsize length);

/* MONO with this correlation. */
GstBuffer *correlated_audio(uint64_t *seed, gsize length, double rho);

/* Copies interleaved samples from `first` on, with their times, in the layout of `caps`. */
GstBuffer *audio_piece(const char *caps, GstBuffer *audio, gsize first, gsize length);

/* All the buffers that wait in the harness, joined and interleaved. */
GstBuffer *pull_audio(GstHarness *harness, const char *caps);

/* Integers must be equal, and floating-point samples within 1e-6 of full scale. */
void assert_same_audio(const char *caps, GstBuffer *a, GstBuffer *b);

GstClockTime sample_time(guint64 samples); /* at 48 kHz */
