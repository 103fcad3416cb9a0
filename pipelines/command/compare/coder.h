/* Codes one plane of a stream with every transform at every step, and adds up the figures. */
#pragma once

#include "experiment.h"

typedef struct coder coder;

/* `model` has the type and depth of the stream's samples. */
coder *coder_new(const experiment_settings *settings, const arklt_plane *model, gboolean is_audio,
                 GError **error);
void coder_free(coder *self);

/* `prediction`, if there is one, is taken off the samples first. */
gboolean coder_add(coder *self, const arklt_plane *samples, const arklt_plane *prediction,
                   GError **error);

/* Fills all but the names, after at least one coder_add(). */
void coder_finish(const coder *self, plane_result *result);
