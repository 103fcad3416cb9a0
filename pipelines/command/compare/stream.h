/* Turns the frames of one stream into the planes to code: as they are, as residuals, or, for a
 * audio, regrouped so that the figures do not depend on how a decoder cuts its buffers. */
#pragma once

#include "experiment.h"
#include "media/media.h"

/* The samples of each channel in a frame of audio, less what whole blocks do not fill. */
#define AUDIO_FRAME 262144

typedef struct coded_stream coded_stream;

coded_stream *coded_stream_new(const experiment_settings *settings, const media_frame *first,
                               GError **error);
void coded_stream_free(coded_stream *self);

gboolean coded_stream_is_audio(const coded_stream *self);

/* Frames so far, of pictures or of audio. */
guint64 coded_stream_frames(const coded_stream *self);

media_flow coded_stream_add(coded_stream *self, const media_frame *frame, GError **error);

/* Codes the buffered audio, and appends a plane_result for each plane. */
gboolean coded_stream_finish(coded_stream *self, GArray *planes, GError **error);
