/* The running correlation of a stream: how much of each plane to read, and what to forget. */
#include "analysis/estimate/correlation.h"

#include <math.h>

/* In samples. */
#define WHOLE_LOOK 0x1p23
#define LEAST_LOOK 0x1p13
#define FLAT_LOOK 0x1p12

#define POWERS_OF_FOUR UINT64_C(0x5555555555555555)

/* `stream` reads the share STREAM_SAMPLES / (samples so far), which holds its sampling error level
 * while its cost falls. It reads more where most of the plane is flat. */
#define STREAM_SAMPLES 0x1p19
#define STREAM_LEAST_SHARE 0x1p-10
#define STREAM_MOST_BOOST 16

/* `track` reads a share of each plane, within bounds, and remembers some such looks: more of a
 * picture whose estimate would otherwise be noisy. */
#define TRACK_SHARE 0x1p-6
#define TRACK_LEAST_LOOK 0x1p14
#define TRACK_MOST_LOOK 0x1p15
#define TRACK_LOOKS 8
#define TRACK_MOST_LOOKS 32
#define TRACK_ERROR 0.004
#define TRACK_LEAST_MEMORY 0x1p16

/* A scene cut is a jump of rho past its sampling error, or a collapse of the variance, after
 * which the old scene would outweigh the new for long. */
#define CUT_SAMPLES 0x1p11
#define CUT_JUMP 0.02
#define CUT_DEVIATIONS 4.5
#define CUT_COLLAPSE 16
#define CUT_LOOK 0x1p18

static double area_of(const arklt_plane *plane) {
  return (double)arklt_plane_area(plane);
}

static arklt_evidence look(const arklt_correlation *c, const arklt_plane *plane, double samples) {
  const arklt_probe probe =
      arklt_probe_plane(c->kernels, plane, c->audio, ARKLT_LONGEST_RUN, (size_t)samples, c->planes);
  return arklt_evidence_gather(c->kernels, plane, &probe);
}

/* The first evidence comes from a whole plane. Flat planes are only probed, but ever more rarely
 * one is read whole, for an active area so small that the probes miss it. */
static arklt_update_result start(arklt_correlation *c, const arklt_plane *plane) {
  const bool due = (c->planes & (c->planes - 1)) == 0 && c->planes & POWERS_OF_FOUR;
  if (!due && look(c, plane, FLAT_LOOK).active == 0)
    return ARKLT_UPDATE_NONE;
  const arklt_evidence seen = look(c, plane, WHOLE_LOOK);
  if (seen.active == 0)
    return ARKLT_UPDATE_NONE;
  c->area = area_of(plane);
  arklt_evidence_add(&c->held, &seen, c->memory == ARKLT_MEMORY_STREAM ? c->area / seen.read : 1);
  return ARKLT_UPDATE_ADDED;
}

/* A look that would be too small is made larger and rarer. Each is weighted by what it stands for,
 * so that all parts of the stream count alike. */
static arklt_update_result accumulate(arklt_correlation *c, const arklt_plane *plane) {
  const double area = area_of(plane);
  const double boost = fmin(c->held.read / c->held.active, STREAM_MOST_BOOST);
  const double share = boost * fmax(STREAM_SAMPLES / (c->area + area), STREAM_LEAST_SHARE);
  const double chance = fmin(share * area / fmin(LEAST_LOOK, area), 1);
  if ((double)arklt_scramble(c->planes) * 0x1p-64 > chance)
    return ARKLT_UPDATE_NONE;
  const arklt_evidence seen = look(c, plane, fmax(share * area, LEAST_LOOK));
  if (seen.active == 0)
    return ARKLT_UPDATE_NONE;
  c->area += area / chance;
  arklt_evidence_add(&c->held, &seen, area / chance / seen.read);
  return ARKLT_UPDATE_ADDED;
}

static double variance_of(const arklt_evidence *evidence) {
  const arklt_moments *m = evidence->along;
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
  arklt_evidence_rho(&c->recent, plane, c->audio, now);
  const double pairs = fmin(c->recent.active, c->held.active);
  for (size_t d = 0; d < 2; d++) {
    const double noise =
        noise_of(fmin(fabs(rho[d]), fabs(now[d])), c->audio && d == 0 ? 0 : rho[!d]);
    if (fabs(now[d] - rho[d]) > CUT_JUMP + CUT_DEVIATIONS * sqrt(noise / pairs))
      return true;
  }
  return variance_of(&c->held) > CUT_COLLAPSE * variance_of(&c->recent);
}

/* In samples. Fading by one part in n averages as well as a window of 2 n. */
static double memory_for(const arklt_correlation *c, const double rho[2], double look_size) {
  const double noise = c->audio ? 0 : fmax(noise_of(rho[0], rho[1]), noise_of(rho[1], rho[0]));
  const double steady = fmin(noise / (2 * TRACK_ERROR * TRACK_ERROR), TRACK_MOST_LOOKS * look_size);
  return fmax(fmax(steady, TRACK_LOOKS * look_size), TRACK_LEAST_MEMORY);
}

static arklt_update_result follow(arklt_correlation *c, const arklt_plane *plane,
                                  const double rho[2]) {
  const double samples =
      fmin(fmax(area_of(plane) * TRACK_SHARE, TRACK_LEAST_LOOK), TRACK_MOST_LOOK);
  const arklt_evidence seen = look(c, plane, samples);
  if (seen.active == 0)
    return ARKLT_UPDATE_NONE;
  arklt_evidence_add(&c->recent, &seen, 1);
  if (c->recent.active >= CUT_SAMPLES) {
    const arklt_evidence recent = c->recent;
    const bool cut = is_cut(c, plane, rho);
    c->recent = (arklt_evidence){0};
    if (cut) {
      c->held = seen.read < area_of(plane) ? look(c, plane, CUT_LOOK) : recent;
      c->held = c->held.active > 0 ? c->held : recent;
      return ARKLT_UPDATE_SCENE_CUT;
    }
  }
  const double memory = memory_for(c, rho, seen.read);
  arklt_evidence_fade(&c->held, fmin((memory - seen.active) / c->held.active, 1));
  arklt_evidence_add(&c->held, &seen, 1);
  return ARKLT_UPDATE_ADDED;
}

arklt_update_result arklt_correlation_update(arklt_correlation *correlation,
                                             const arklt_plane *plane, double rho[2]) {
  correlation->planes++;
  arklt_update_result result;
  if (correlation->held.active == 0)
    result = start(correlation, plane);
  else if (correlation->memory == ARKLT_MEMORY_STREAM)
    result = accumulate(correlation, plane);
  else
    result = follow(correlation, plane, rho);
  if (result != ARKLT_UPDATE_NONE)
    arklt_evidence_rho(&correlation->held, plane, correlation->audio, rho);
  return result;
}
