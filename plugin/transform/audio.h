/* Raw audio as planes: one for each channel, one block wide.
 *
 * Non-interleaved channels lie where the buffer's GstAudioMeta says, or else end to end. */
#pragma once

#include "format.h"

extern const GstArkltMedium gst_arklt_audio;

/* The samples in each channel of a buffer. */
gsize gst_arklt_audio_length(const GstAudioInfo *info, GstBuffer *buffer);

/* Checks that a buffer from upstream holds whole samples of all channels. */
gboolean gst_arklt_audio_check(const GstAudioInfo *info, GstBuffer *buffer, GError **error);

/* Copies `count` samples of each channel. FALSE if a buffer cannot be mapped. */
gboolean gst_arklt_audio_copy(const GstAudioInfo *info, GstBuffer *to, gsize to_start,
                              GstBuffer *from, gsize from_start, gsize count);
