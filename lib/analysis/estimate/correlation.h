/* The running correlation of a stream: how much of each plane to read, and what to forget. */
#pragma once

#include "analysis/estimate/moments.h"

#include <arklt/estimate.h>

/* Zero-initialise all but the first three fields. */
typedef struct {
  const arklt_kernels *kernels;
  arklt_memory memory;
  bool audio;
  uint64_t planes;
  double area; /* of the non-flat planes so far */
  arklt_stats pooled;
  arklt_stats recent; /* not yet tested for a scene cut */
} arklt_correlation;

typedef enum {
  ARKLT_UPDATE_NONE, /* the plane was flat, or was not read */
  ARKLT_UPDATE_ADDED,
  ARKLT_UPDATE_SCENE_CUT, /* the earlier statistics were discarded */
} arklt_update_result;

/* Probes a checked plane, and updates `rho` if the probe was not flat. */
arklt_update_result arklt_correlation_update(arklt_correlation *correlation,
                                             const arklt_plane *plane, double rho[2]);
