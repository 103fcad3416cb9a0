/* The transform behind each curve, for one plane of one stream. */
#pragma once

#include "experiment.h"

#include <arklt/quantize.h>

typedef struct transform transform;

/* A transformed plane. The caller provides the grid, the offset and the memory. */
typedef struct {
  arklt_coding coding;
  double offset;
  void *coefficients;
  uint8_t *map; /* a byte for each block */
} transformed;

/* `step` is the one that CURVE_RATE estimates rho for. */
transform *transform_new(curve_kind kind, const experiment_settings *settings,
                         arklt_precision precision, gboolean is_audio, double step, GError **error);
void transform_free(transform *self);

/* Takes the next plane of the stream; only CURVE_BLOCK, which chooses for `step`, may take one
 * again. Fills the coefficients and the rest of the coding. */
arklt_status transform_forward(transform *self, const arklt_plane *samples, guint step_index,
                               double step, transformed *result);

/* Inverts `coefficients`, a quantised copy of those of the latest transform_forward(). */
arklt_status transform_inverse(transform *self, const transformed *latest, const void *coefficients,
                               const arklt_plane *samples);
