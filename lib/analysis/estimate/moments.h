/* Statistics of neighbouring samples, which can be pooled over planes and give rho. */
#pragma once

#include "analysis/probe.h"

/* Weighted sums over the pairs of neighbours in one direction. */
typedef struct {
  double weight; /* of the samples: two for each pair */
  double mean;
  double within;      /* squared distances from each plane's own mean */
  double between;     /* squared distances of the planes' means from `mean` */
  double differences; /* squared, within each pair */
} arklt_moments;

typedef struct {
  arklt_moments along[2]; /* by arklt_direction */
  double read;            /* samples read */
  double active;          /* samples in runs that were not flat */
} arklt_stats;

/* Reads the runs, each with its neighbours to the right and below. */
arklt_stats arklt_stats_gather(const arklt_kernels *kernels, const arklt_plane *plane,
                               const arklt_probe *probe);

/* Adds `more`, with its moments weighted. */
void arklt_stats_add(arklt_stats *stats, const arklt_stats *more, double weight);

/* Scales the weight of everything so far by `share`. */
void arklt_stats_decay(arklt_stats *stats, double share);

/* Sets rho for each direction that has any variance. `plane` is the latest of the stream. */
void arklt_stats_rho(const arklt_stats *stats, const arklt_plane *plane, bool audio, double rho[2]);
