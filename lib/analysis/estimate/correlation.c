/* The running correlation of a stream: how much of each plane to read, and what to forget. */
#include "analysis/estimate/correlation.h"

#include <math.h>

/* Probe sizes, in samples: for the first estimate, at the smallest, and to test for flatness. */
#define WHOLE_PROBE 0x1p23
#define MIN_PROBE 0x1p13
#define FLAT_PROBE 0x1p12

#define POWERS_OF_FOUR UINT64_C(0x5555555555555555)

/* `stream` reads the fraction STREAM_SAMPLES / (samples so far) of each plane, which keeps its
 * sampling error constant while its cost falls. It reads more where most of the plane is flat. */
#define STREAM_SAMPLES 0x1p19
#define STREAM_MIN_SHARE 0x1p-10
#define STREAM_MAX_BOOST 16

/* `track` reads a fraction of each plane, within bounds, and averages over several such probes. It
 * averages over more of them where the estimate would otherwise be noisy. */
#define TRACK_SHARE 0x1p-6
#define TRACK_MIN_PROBE 0x1p14
#define TRACK_MAX_PROBE 0x1p15
#define TRACK_PROBES 8
#define TRACK_MAX_PROBES 32
#define TRACK_ERROR 0.004
#define TRACK_MIN_MEMORY 0x1p16

/* A scene cut is a jump of rho past its sampling error, or a collapse of the variance, after
 * which the old scene would outweigh the new for long. */
#define CUT_SAMPLES 0x1p11
#define CUT_JUMP 0.02
#define CUT_DEVIATIONS 4.5
#define CUT_COLLAPSE 16
#define CUT_PROBE 0x1p18

static double area_of(const arklt_plane *plane) {
  return (double)arklt_plane_area(plane);
}

static arklt_stats probe_stats(const arklt_correlation *c, const arklt_plane *plane,
                               double samples) {
  const arklt_probe probe =
      arklt_probe_plane(c->kernels, plane, c->audio, ARKLT_LONGEST_RUN, (size_t)samples, c->planes);
  return arklt_stats_gather(c->kernels, plane, &probe);
}

/* Takes the first statistics from a whole plane. While probes find the planes flat, every 4^n-th
 * plane is still read whole, in case the active area is so small that the probes miss it. */
static arklt_update_result start(arklt_correlation *c, const arklt_plane *plane) {
  const bool due = (c->planes & (c->planes - 1)) == 0 && c->planes & POWERS_OF_FOUR;
  if (!due && probe_stats(c, plane, FLAT_PROBE).active == 0)
    return ARKLT_UPDATE_NONE;
  const arklt_stats probed = probe_stats(c, plane, WHOLE_PROBE);
  if (probed.active == 0)
    return ARKLT_UPDATE_NONE;
  c->area = area_of(plane);
  arklt_stats_add(&c->pooled, &probed,
                  c->memory == ARKLT_MEMORY_STREAM ? c->area / probed.read : 1);
  return ARKLT_UPDATE_ADDED;
}

/* Below the minimum sample count, skip planes and reweight. Each probe is weighted by the area that
 * it stands for, so that all parts of the stream count equally. */
static arklt_update_result accumulate(arklt_correlation *c, const arklt_plane *plane) {
  const double area = area_of(plane);
  const double boost = fmin(c->pooled.read / c->pooled.active, STREAM_MAX_BOOST);
  const double share = boost * fmax(STREAM_SAMPLES / (c->area + area), STREAM_MIN_SHARE);
  const double probability = fmin(share * area / fmin(MIN_PROBE, area), 1);
  if ((double)arklt_hash(c->planes) * 0x1p-64 > probability)
    return ARKLT_UPDATE_NONE;
  const arklt_stats probed = probe_stats(c, plane, fmax(share * area, MIN_PROBE));
  if (probed.active == 0)
    return ARKLT_UPDATE_NONE;
  c->area += area / probability;
  arklt_stats_add(&c->pooled, &probed, area / probability / probed.read);
  return ARKLT_UPDATE_ADDED;
}

static double variance_of(const arklt_stats *stats) {
  const arklt_moments *m = stats->along;
  return (m[0].within + m[1].within) / (m[0].weight + m[1].weight);
}

/* The variance of an estimate from one pair. By Bartlett's formula it is 1 - rho^2 for AR(1) lines,
 * and lines that are themselves correlated by r count only (1 - r^2) / (1 + r^2) each. */
static double noise_of(double rho, double across) {
  const double r = fmin(across * across, 0.95);
  return (1 - rho * rho) * (1 + r) / (1 - r);
}

static bool is_cut(const arklt_correlation *c, const arklt_plane *plane, const double rho[2]) {
  double now[2] = {rho[0], rho[1]};
  arklt_stats_rho(&c->recent, plane, c->audio, now);
  const double pairs = fmin(c->recent.active, c->pooled.active);
  for (size_t d = 0; d < 2; d++) {
    const double noise =
        noise_of(fmin(fabs(rho[d]), fabs(now[d])), c->audio && d == 0 ? 0 : rho[!d]);
    if (fabs(now[d] - rho[d]) > CUT_JUMP + CUT_DEVIATIONS * sqrt(noise / pairs))
      return true;
  }
  return variance_of(&c->pooled) > CUT_COLLAPSE * variance_of(&c->recent);
}

/* The length of the averaging window, in samples. Decay by one part in n averages as well as a
 * rectangular window of 2 n. */
static double window_for(const arklt_correlation *c, const double rho[2], double probe_size) {
  const double noise = c->audio ? 0 : fmax(noise_of(rho[0], rho[1]), noise_of(rho[1], rho[0]));
  const double steady =
      fmin(noise / (2 * TRACK_ERROR * TRACK_ERROR), TRACK_MAX_PROBES * probe_size);
  return fmax(fmax(steady, TRACK_PROBES * probe_size), TRACK_MIN_MEMORY);
}

static arklt_update_result track(arklt_correlation *c, const arklt_plane *plane,
                                 const double rho[2]) {
  const double samples = fmin(fmax(area_of(plane) * TRACK_SHARE, TRACK_MIN_PROBE), TRACK_MAX_PROBE);
  const arklt_stats probed = probe_stats(c, plane, samples);
  if (probed.active == 0)
    return ARKLT_UPDATE_NONE;
  arklt_stats_add(&c->recent, &probed, 1);
  if (c->recent.active >= CUT_SAMPLES) {
    const arklt_stats recent = c->recent;
    const bool cut = is_cut(c, plane, rho);
    c->recent = (arklt_stats){0};
    if (cut) {
      c->pooled = probed.read < area_of(plane) ? probe_stats(c, plane, CUT_PROBE) : recent;
      c->pooled = c->pooled.active > 0 ? c->pooled : recent;
      return ARKLT_UPDATE_SCENE_CUT;
    }
  }
  const double memory = window_for(c, rho, probed.read);
  arklt_stats_decay(&c->pooled, fmin((memory - probed.active) / c->pooled.active, 1));
  arklt_stats_add(&c->pooled, &probed, 1);
  return ARKLT_UPDATE_ADDED;
}

arklt_update_result arklt_correlation_update(arklt_correlation *correlation,
                                             const arklt_plane *plane, double rho[2]) {
  correlation->planes++;
  arklt_update_result result;
  if (correlation->pooled.active == 0)
    result = start(correlation, plane);
  else if (correlation->memory == ARKLT_MEMORY_STREAM)
    result = accumulate(correlation, plane);
  else
    result = track(correlation, plane, rho);
  if (result != ARKLT_UPDATE_NONE)
    arklt_stats_rho(&correlation->pooled, plane, correlation->audio, rho);
  return result;
}
