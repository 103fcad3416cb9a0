/* Regroups audio buffers into whole blocks, with their times, flags and metas. */
#pragma once

#include "../stream/pool.h"

#include <gst/audio/audio.h>

/* Fewer than `block` samples wait between one input and the next. */
typedef struct {
  const GstAudioInfo *info;
  gsize block;
  GstArkltPool pool;

  GstBuffer *waiting; /* has room for one block */
  gsize waiting_length;
  GstBuffer *input;
  gsize input_length;
  gsize taken; /* of the input's samples */

  GstClockTime next_time; /* of the first sample that has not left */
  guint64 next_offset;
  GstClockTime input_end;
  GstClockTime origin; /* times are counted from here, so that no rounding builds up */
  guint64 elapsed;     /* samples from the origin to the start of the input */
} GstArkltAdapter;

/* Forgets all samples and times. A zeroed adapter needs this before its first use. */
void gst_arklt_adapter_clear(GstArkltAdapter *adapter);

/* Whether `buffer` carries on from the samples before it, so that they may share a block. */
gboolean gst_arklt_adapter_continues(const GstArkltAdapter *adapter, const GstBuffer *buffer);

/* Takes ownership of a buffer that gst_arklt_audio_check() accepts. `info` and `block` must not
 * change while samples wait. */
void gst_arklt_adapter_push(GstArkltAdapter *adapter, const GstAudioInfo *info, gsize block,
                            GstBuffer *buffer);

/* Gives the next whole blocks, and with `drain` the remainder too. Call it until it gives NULL. */
gboolean gst_arklt_adapter_take(GstArkltAdapter *adapter, gboolean drain, GstBuffer **blocks,
                                GError **error);
