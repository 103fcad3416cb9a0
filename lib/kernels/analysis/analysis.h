/* The analysis kernels' part of the function table: sums for the estimator, the quantiser, and the
 * costs by which blocks choose their transform. */
#pragma once

#include "kernels/table.h"

/* Sums over pairs of samples (a, b). */
typedef struct {
  double pairs;
  double values;      /* a + b */
  double squares;     /* a^2 + b^2 */
  double differences; /* (a - b)^2 */
} arklt_pair_sums;

/* Both skip NaN, infinity and values that might overflow. */
typedef struct arklt_sum_kernels {
  /* Subtracts the number of skipped values from `count`. */
  double (*sum)(const double *values, size_t *count);
  /* Returns whether any pair differed. */
  bool (*add_pairs)(const double *a, const double *b, size_t count, arklt_pair_sums *sums);
} arklt_sum_kernels;

/* Level l is counted in bin ARKLT_ZERO_BIN + l, and any level too large for that in bin 0. The
 * spare bins keep the zeros of different positions out of the same cache sets. */
#define ARKLT_ZERO_BIN 256
#define ARKLT_BIN_COUNT (2 * ARKLT_ZERO_BIN + 16)
#define ARKLT_HISTOGRAM_POSITIONS 64
typedef uint32_t arklt_bins[ARKLT_BIN_COUNT];

typedef struct arklt_level_kernels {
  /* Both return the squared error. `keep` leaves the first kept[v] values of row v. */
  double (*quantize)(const void *in, void *out, size_t count, double step, double rounding);
  double (*keep)(void *block, size_t width, size_t height, const uint32_t *kept);
  /* Counts the first `positions` multiples of `step` in blocks that are `pitch` values apart. */
  void (*histogram)(const void *values, size_t pitch, size_t positions, size_t blocks, double step,
                    arklt_bins *counts);
  void (*add_energies)(const void *values, size_t count, double *energies);
} arklt_level_kernels;

typedef float arklt_matrix_8x8[64];

/* Each block X becomes left[high four bits of its choice] X right[low four bits]. `in` and `out`
 * do not overlap. */
typedef void arklt_mixed_kernel(const arklt_matrix_8x8 *left, const arklt_matrix_8x8 *right,
                                const uint8_t *choices, size_t count, const float *in, float *out);

/* A rate-distortion cost is in squared steps: the error, plus lambda times the bits of the level.
 * The tables hold that second term. Levels past their end add ARKLT_OCTAVE_RATE for each
 * doubling. */
#define ARKLT_LAMBDA 0.095F
#define ARKLT_OCTAVE_RATE (1.5F * ARKLT_LAMBDA)
#define ARKLT_SEARCH_ROUNDING (1.0F / 3)
#define ARKLT_RATE_LEVELS 8

typedef struct {
  float rate[ARKLT_RATE_LEVELS];        /* 0 for level 0 */
  float with_square[ARKLT_RATE_LEVELS]; /* rate + level^2 */
} arklt_rate_table;

#define ARKLT_MAX_SEARCH_SIZE 64

/* Cost rows and lists of blocks have room for this many values past their end. */
#define ARKLT_SEARCH_SLACK 16

#define ARKLT_SEARCH_WORK_BYTES(width, height) ((size_t)128 * ((width) + 1) * ((height) + 1))

/* A transform that follows a butterfly: for each mode, (size + 1) / 2 weights of the sums or of the
 * differences. The middle sample of an odd size is the last sum, times sqrt(2). */
typedef struct {
  const float *weights;
  uint32_t sum_parity; /* of the modes that the sums give */
} arklt_basis;

typedef struct {
  uint32_t width;
  uint32_t height;
  const arklt_basis *horizontal; /* by the low four bits of a candidate */
  const arklt_basis *vertical;   /* by the high four */
  const arklt_rate_table *rates; /* by position */
  float scale;                   /* 1 / step */
  const uint8_t *candidates;     /* in rising order */
  size_t candidate_count;
  const float *blocks;
  const uint32_t *order; /* of the blocks to try */
  size_t count;
  float *costs; /* [candidate][place in `order`] */
  size_t pitch;
  void *work; /* ARKLT_SEARCH_WORK_BYTES, on a 64-byte boundary */
} arklt_search;

typedef void arklt_search_kernel(const arklt_search *search);

/* The cost of at most 1024 coefficients that share a rate table. */
typedef float arklt_run_cost_kernel(const float *values, size_t count, float scale,
                                    const arklt_rate_table *rates);

typedef struct arklt_choice_kernels {
  arklt_mixed_kernel *mixed_8x8;
  arklt_search_kernel *search;
  arklt_run_cost_kernel *run_cost;
  /* The sum of each block's values and of their squares. */
  void (*measure)(const float *blocks, size_t size, size_t count, float *sums, float *squares);
  /* Adds one to counts[level] for each value, with large levels counted as the last. */
  void (*count_levels)(const float *values, size_t count, float scale,
                       uint32_t (*counts)[ARKLT_RATE_LEVELS]);
  /* Where cost + rate is below `best`, stores it there and `choice` in `choices`. */
  void (*improve)(const float *costs, size_t count, float rate, uint32_t choice, float *best,
                  uint32_t *choices);
  /* How much that would take off the sum of `best`. */
  float (*saving)(const float *costs, size_t count, float rate, const float *best);
  /* The sum of log2(1 + |value| * scale), roughly. */
  double (*log_sum)(const float *values, size_t count, float scale);
} arklt_choice_kernels;
