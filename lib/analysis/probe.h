/* Samples a plane sparsely, in short runs of samples or of blocks. */
#pragma once

#include "transform/samples.h"

#define ARKLT_LONGEST_RUN 128

/* A checked plane as lines of runs. Audio is one long line. */
typedef struct {
  const arklt_convert_kernels *kernels;
  arklt_sample_format format;
  const uint8_t *data;
  ptrdiff_t stride;
  size_t lines;
  size_t line_length;
  size_t area;
  double mid; /* of the samples' range; reading takes it off */
  size_t run_length;
  size_t columns; /* runs in a line */
  size_t count;   /* runs picked */
  uint64_t seed;
} arklt_probe;

typedef struct {
  size_t line;
  size_t x;
} arklt_place;

/* A 64-bit hash of `seed`. */
uint64_t arklt_hash(uint64_t seed);

/* Stratified sampling: a random item from part `index` of `count` equal parts of `total` items. */
size_t arklt_stratified(size_t index, size_t count, size_t total, uint64_t seed);

/* Picks about `samples` samples in runs of `run_length`, or all if that is not many more. */
arklt_probe arklt_probe_plane(const arklt_kernels *kernels, const arklt_plane *plane, bool audio,
                              size_t run_length, size_t samples, uint64_t seed);

/* Where run `index`, below `count`, starts. */
arklt_place arklt_probe_place(const arklt_probe *probe, size_t index);

/* Starts to fetch a run that will be read soon. */
void arklt_probe_prefetch(const arklt_probe *probe, arklt_place place);

/* Reads up to `count` samples, stopping at the end of the line. Returns how many it read. */
size_t arklt_probe_read(const arklt_probe *probe, arklt_place place, size_t count, double *values);

/* Reads up to `max_count` blocks from all over the region's plane, and returns their number. */
size_t arklt_sample_blocks(const arklt_kernels *kernels, const arklt_region *region,
                           size_t max_count, uint64_t seed, void *blocks);
