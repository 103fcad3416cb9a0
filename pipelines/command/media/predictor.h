/* Predicts each picture of one plane of a stream, so that its residual can be coded. Predictions
 * are made from the original samples, so they do not depend on any coder. */
#pragma once

#include <arklt/plane.h>
#include <glib.h>

typedef enum {
  RESIDUAL_NONE,
  RESIDUAL_DIFFERENCE, /* from the frame before */
  RESIDUAL_MOTION,     /* from its best matching blocks */
  RESIDUAL_INTRA,      /* from the samples above and left of each block */
} residual_kind;

#define RESIDUAL_NAMES "none|difference|motion|intra"

/* Parses one of RESIDUAL_NAMES; NULL is "none". */
gboolean residual_parse(const char *name, residual_kind *kind, GError **error);

const char *residual_name(residual_kind kind);

/* Returns "frame", "frame difference" and so on. */
const char *residual_unit(residual_kind kind);

typedef struct predictor predictor;

/* Returns NULL for RESIDUAL_NONE. The block size is that of intra prediction. */
predictor *predictor_new(residual_kind kind, guint block_width, guint block_height);

/* Accepts NULL. */
void predictor_free(predictor *self);

/* Returns the prediction of the next picture, in whole numbers if its samples are such. It lasts
 * until the next call. NULL means that no picture of this size came just before, and one is needed.
 */
const arklt_plane *predictor_next(predictor *self, const arklt_plane *picture);
