/* The offset that the transform takes off a plane. */
#include <arklt/estimate.h>

#include "analysis/probe.h"
#include "kernels/analysis/analysis.h"

#include <stdalign.h>

#define RUN_LENGTH 64

/* Planes up to EXACT_AREA are read whole. Of larger ones, one sample in SHARE is read, within
 * bounds. */
#define EXACT_AREA 131072
#define SHARE 128
#define MIN_SAMPLES 8192
#define MAX_SAMPLES 16384

#define RUNS_AHEAD 8

static size_t samples_to_read(size_t area) {
  if (area <= EXACT_AREA)
    return area;
  const size_t share = area / SHARE;
  return share < MIN_SAMPLES ? MIN_SAMPLES : share > MAX_SAMPLES ? MAX_SAMPLES : share;
}

static double sampled_mean(const arklt_kernels *kernels, const arklt_plane *plane) {
  const arklt_probe probe = arklt_probe_plane(kernels, plane, plane->width < RUN_LENGTH, RUN_LENGTH,
                                              samples_to_read(arklt_plane_area(plane)), 0);
  arklt_place places[RUNS_AHEAD];
  double sum = 0;
  size_t count = 0;
  for (size_t i = 0; i < probe.count + RUNS_AHEAD; i++) {
    arklt_place *place = &places[i % RUNS_AHEAD];
    if (i >= RUNS_AHEAD) {
      alignas(ARKLT_CACHE_LINE) double values[RUN_LENGTH];
      size_t length = arklt_probe_read(&probe, *place, RUN_LENGTH, values);
      sum += kernels->sum->sum(values, &length);
      count += length;
    }
    if (i < probe.count)
      arklt_probe_prefetch(&probe, *place = arklt_probe_place(&probe, i));
  }
  return probe.mid + (count ? sum / (double)count : 0);
}

arklt_status arklt_plane_offset(const arklt_plane *plane, arklt_centering centering,
                                double *offset) {
  if (!offset || (size_t)centering > ARKLT_CENTERING_NONE)
    return ARKLT_ERROR_ARGUMENT;
  arklt_plane checked;
  const arklt_status status = arklt_plane_check(plane, &checked);
  if (status != ARKLT_OK)
    return status;
  if (centering != ARKLT_CENTERING_MEAN) {
    *offset = centering == ARKLT_CENTERING_MID ? arklt_plane_mid(&checked) : 0;
    return ARKLT_OK;
  }
  const arklt_kernels *kernels = arklt_kernels_select();
  if (!kernels)
    return ARKLT_ERROR_CPU;
  *offset = sampled_mean(kernels, &checked);
  return ARKLT_OK;
}
