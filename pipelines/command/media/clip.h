/* Uncompressed frames of one layout, on their way to the receiver. */
#pragma once

#include "input.h"
#include "media.h"

typedef struct {
  media_layout layout;
  GstVideoInfo info; /* the frame rate, and what else the caps should say */
  GstBufferFlags flags;
  guint64 count; /* of frames so far */
  const media_receiver *receiver;
} media_clip;

/* Progressive, at 25 frames a second. */
void media_clip_init(media_clip *clip, const media_layout *layout, const media_receiver *receiver);

/* Memory for one frame, or NULL. */
guint8 *media_clip_allocate(const media_clip *clip, GError **error);

/* Takes over `bytes`, from media_clip_allocate(). */
media_flow media_clip_deliver(media_clip *clip, guint8 *bytes, GError **error);

/* Reads a frame and delivers it. The end of the input is an error. */
media_flow media_clip_read(media_clip *clip, media_input *input, GError **error);
