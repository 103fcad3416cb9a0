/* The running correlation of a stream: how much of each plane to read, and what to forget. */
#pragma once

#include "analysis/estimate/moments.h"

#include <arklt/estimate.h>

/* Starts as zeros, apart from the first three fields. */
typedef struct {
  const arklt_kernels *kernels;
  arklt_memory memory;
  bool audio;
  uint64_t planes;
  double area; /* of the planes since the first evidence, less those found flat */
  arklt_evidence held;
  arklt_evidence recent; /* not yet tested for a scene cut */
} arklt_correlation;

typedef enum {
  ARKLT_UPDATE_NONE, /* the plane was flat, or was not read */
  ARKLT_UPDATE_ADDED,
  ARKLT_UPDATE_SCENE_CUT, /* all that came before it is forgotten */
} arklt_update_result;

/* Takes in a checked plane, and moves `rho` if that brought evidence. */
arklt_update_result arklt_correlation_update(arklt_correlation *correlation,
                                             const arklt_plane *plane, double rho[2]);
