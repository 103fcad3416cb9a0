/* Statistics of neighbouring samples, which can be pooled over planes and give rho.
 *
 * Over pairs (a, b) with mean m, rho = 1 - sum (a - b)^2 / sum ((a - m)^2 + (b - m)^2). Both sums
 * run over the same pairs, so rho lies in [-1, 1] and short pieces of signal do not bias it. */
#include "analysis/estimate/moments.h"

#include "kernels/analysis/analysis.h"

#include <arklt/plan.h>
#include <math.h>
#include <stdalign.h>

#define RUNS_AHEAD 4
#define MEAN_ROUNDS 8
#define MEAN_ALLOWANCE 2

static arklt_place below(const arklt_probe *probe, const arklt_plane *plane, arklt_place place) {
  return probe->lines == 1 ? (arklt_place){0, place.x + plane->width}
                           : (arklt_place){place.line + 1, place.x};
}

static void read_run(const arklt_sum_kernels *kernels, const arklt_probe *probe,
                     const arklt_place places[2], arklt_pair_sums sums[2], arklt_stats *stats) {
  alignas(ARKLT_CACHE_LINE) double upper[ARKLT_LONGEST_RUN + 1];
  alignas(ARKLT_CACHE_LINE) double lower[ARKLT_LONGEST_RUN];
  const size_t count = arklt_probe_read(probe, places[0], probe->run_length + 1, upper);
  const size_t count_below = arklt_probe_read(probe, places[1], probe->run_length, lower);
  if (!count)
    return;
  const bool across = kernels->add_pairs(upper, upper + 1, count - 1, &sums[ARKLT_HORIZONTAL]);
  const bool down = kernels->add_pairs(upper, lower, count_below, &sums[ARKLT_VERTICAL]);
  const double samples = (double)arklt_min(count, probe->run_length);
  stats->read += samples;
  stats->active += across || down ? samples : 0;
}

static arklt_moments moments_of(const arklt_pair_sums *sums) {
  const double weight = 2 * sums->pairs;
  const double mean = weight > 0 ? sums->values / weight : 0;
  return (arklt_moments){weight, mean, fmax(sums->squares - mean * sums->values, 0), 0,
                         sums->differences};
}

arklt_stats arklt_stats_gather(const arklt_kernels *kernels, const arklt_plane *plane,
                               const arklt_probe *probe) {
  arklt_stats stats = {0};
  arklt_pair_sums sums[2] = {0};
  arklt_place ahead[RUNS_AHEAD][2];
  for (size_t i = 0; i < probe->count + RUNS_AHEAD; i++) {
    arklt_place *places = ahead[i % RUNS_AHEAD];
    if (i >= RUNS_AHEAD)
      read_run(kernels->sum, probe, places, sums, &stats);
    if (i < probe->count) {
      arklt_probe_prefetch(probe, places[0] = arklt_probe_place(probe, i));
      arklt_probe_prefetch(probe, places[1] = below(probe, plane, places[0]));
    }
  }
  for (size_t d = 0; d < 2; d++)
    stats.along[d] = moments_of(&sums[d]);
  return stats;
}

static void pool(arklt_moments *moments, const arklt_moments *more, double weight) {
  if (more->weight == 0)
    return;
  const double distance = more->mean - moments->mean;
  const double share = weight * more->weight / (moments->weight + weight * more->weight);
  moments->between += weight * more->between + distance * distance * share * moments->weight;
  moments->mean += distance * share;
  moments->weight += weight * more->weight;
  moments->within += weight * more->within;
  moments->differences += weight * more->differences;
}

void arklt_stats_add(arklt_stats *stats, const arklt_stats *more, double weight) {
  for (size_t d = 0; d < 2; d++)
    pool(&stats->along[d], &more->along[d], weight);
  stats->read += more->read;
  stats->active += more->active;
}

void arklt_stats_decay(arklt_stats *stats, double share) {
  for (size_t d = 0; d < 2; d++) {
    stats->along[d].weight *= share;
    stats->along[d].within *= share;
    stats->along[d].between *= share;
    stats->along[d].differences *= share;
  }
  stats->read *= share;
  stats->active *= share;
}

/* The variance of the mean of `size` samples of a unit AR(1) signal. */
static double variance_of_mean(double rho, double size) {
  const double gap = fmax(1 - rho, 1e-5);
  return fmin(
      ((2 - gap) / gap - 2 * (1 - gap) * (1 - pow(1 - gap, size)) / (size * gap * gap)) / size, 1);
}

/* The means of small frames scatter because of the correlation itself, and leaving that out would
 * bias rho downwards. A change of brightness must not count, though. So the scatter counts only up
 * to a multiple of what the model predicts, found by iterating upwards. Audio has a single mean. */
void arklt_stats_rho(const arklt_stats *stats, const arklt_plane *plane, bool audio,
                     double rho[2]) {
  double variances[2] = {0, 0};
  double share = 0;
  for (int round = 0; round < (audio ? 1 : MEAN_ROUNDS); round++) {
    for (size_t d = 0; d < 2; d++) {
      const arklt_moments *m = &stats->along[d];
      variances[d] = m->within + (audio ? m->between : fmin(m->between, share * variances[d]));
      if (variances[d] > 0)
        rho[d] = fmax(1 - m->differences / variances[d], -1);
    }
    share = MEAN_ALLOWANCE * variance_of_mean(rho[ARKLT_HORIZONTAL], plane->width) *
            variance_of_mean(rho[ARKLT_VERTICAL], plane->height);
  }
}
