/* Compares what comes out of the elements with what went in, however audio is regrouped. */
#pragma once

#include "media/frame.h"

/* Floating-point audio may differ by this much of full scale. */
#define MATCH_FLOAT_TOLERANCE 1e-6

/* Start from zeros. Counts are of frames for video, and of one channel's samples for audio. */
typedef struct {
  GQueue waiting; /* of GstSample, in order of entry */
  guint32 used;   /* samples of the first one, for audio */
  guint64 count_in;
  guint64 count_out;
  guint64 wrong_samples;
  guint64 wrong_times;
  guint64 wrong_formats;
  double worst_error;
} match;

void match_clear(match *self);

gboolean match_expect(match *self, GstSample *sample, GError **error);
gboolean match_check(match *self, GstSample *sample, GError **error);

/* The differences in words, for the caller to free, or NULL if there are none. */
char *match_differences(const match *self);
