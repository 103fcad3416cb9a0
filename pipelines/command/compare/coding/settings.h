/* What an experiment is asked to do, and the curves that it measures. */
#pragma once

#include <arklt/estimate.h>
#include <arklt/palette.h>
#include <glib.h>

#define MAX_STEPS 32

/* The DST-VII is a plain matrix product, which is slow beyond this. */
#define MAX_BLOCK_WIDTH 1024

typedef enum {
  CURVE_DCT, /* the reference */
  CURVE_DST7,
  CURVE_CORRELATION,
  CURVE_RATE,
  CURVE_BLOCK,
  CURVE_COUNT,
} curve_kind;

typedef struct {
  guint n_steps; /* 0 for the default steps of each plane's depth */
  double steps[MAX_STEPS];
  arklt_palette_config palette; /* with the block size of every curve */
  arklt_memory memory;
  guint64 frames; /* 0 is all */
  gboolean difference;
} experiment_settings;
