/* The running correlation of a stream: how much of each plane to read, and what to forget. */
#pragma once

#include "analysis/estimate/moments.h"

#include <arklt/estimate.h>

/* Starts as zeros, apart from the first three fields. */
typedef struct {
  const arklt_kernels *kernels;
  arklt_memory memory;
  bool sound;
  uint64_t planes;
  double area; /* of the planes since the first evidence, less those found flat */
  arklt_evidence held;
  arklt_evidence recent; /* not yet tested for a scene cut */
} arklt_correlation;

typedef enum {
  ARKLT_NEWS_NONE, /* the plane was flat, or was not read */
  ARKLT_NEWS_MORE,
  ARKLT_NEWS_CUT, /* all that came before it is forgotten */
} arklt_news;

/* Takes in a checked plane, and moves `rho` if that brought evidence. */
arklt_news arklt_correlation_update(arklt_correlation *correlation, const arklt_plane *plane,
                                    double rho[2]);
