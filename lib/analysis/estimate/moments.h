/* What samples say about the correlation of neighbours, in a form that can be pooled. */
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
  double read;            /* samples */
  double active;          /* those in runs that were not flat */
} arklt_evidence;

/* Reads the runs, each with its neighbours to the right and below. */
arklt_evidence arklt_evidence_gather(const arklt_kernels *kernels, const arklt_plane *plane,
                                     const arklt_probe *probe);

/* Adds `more`, with its moments weighted. */
void arklt_evidence_add(arklt_evidence *evidence, const arklt_evidence *more, double weight);

/* Forgets all but a share. */
void arklt_evidence_fade(arklt_evidence *evidence, double share);

/* Sets rho for each direction that has evidence. `plane` is the latest of the stream. */
void arklt_evidence_rho(const arklt_evidence *evidence, const arklt_plane *plane, bool audio,
                        double rho[2]);
