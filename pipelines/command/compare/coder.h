/* Codes one plane of a stream with every transform at every step, and adds up the figures. */
#pragma once

#include "experiment.h"

typedef struct coder coder;

/* `model` has the type and depth of the stream's samples. */
coder *coder_new(const experiment_settings *settings, const arklt_plane *model, gboolean is_audio,
                 GError **error);
void coder_free(coder *self);

/* `prediction`, if there is one, is what was taken off the original samples to leave `samples`. */
gboolean coder_add(coder *self, const arklt_plane *samples, const arklt_plane *prediction,
                   GError **error);

/* Fills all but the names, after at least one coder_add(). */
void coder_finish(const coder *self, plane_result *result);

/* A plane of the same size, type and depth in new memory with no gaps; g_free() its `data`. */
arklt_plane plane_like(const arklt_plane *model);
