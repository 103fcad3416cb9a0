/* The analysis kernels' part of the function table: sums for the estimator, the quantiser,
 * pictures, and the costs by which blocks choose their transform. */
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
#define ARKLT_BINNED_LIMIT (ARKLT_ZERO_BIN - 0.5) /* on the magnitude of a level with a bin */
#define ARKLT_BIN_COUNT (2 * ARKLT_ZERO_BIN + 16)
#define ARKLT_HISTOGRAM_POSITIONS 256
typedef uint32_t arklt_bins[ARKLT_BIN_COUNT];

/* Rows of `positions` values to quantise. `in` may be `out`. */
typedef struct {
  const void *in;
  void *out;
  size_t positions;
  size_t pitch; /* values from one row to the next */
  size_t rows;
  double step; /* above 0 */
  double rounding;
} arklt_level_rows;

typedef struct arklt_level_kernels {
  void (*quantize)(const arklt_level_rows *rows);
  /* Quantises at most ARKLT_HISTOGRAM_POSITIONS positions, and returns the squared error. Adds the
   * levels to `counts`, unless that is NULL, but leaves nothing of use in ARKLT_ZERO_BIN. */
  double (*measure)(const arklt_level_rows *rows, arklt_bins *counts);
  /* Leaves the first kept[v] values of row v, and returns the squared error. */
  double (*keep)(void *block, size_t width, size_t height, const uint32_t *kept);
  void (*add_energies)(const void *values, size_t count, double *energies);
} arklt_level_kernels;

/* A row of grey pixels, each at gain * log2(1 + |value| * per_unit), up to white. */
typedef struct {
  const float *values;
  const uint32_t *cells; /* the byte offset of each four values, for a multiple of 16 pixels */
  size_t count;
  float per_unit;
  float gain;
  uint8_t *pixels;
  const void *ahead; /* where to prefetch `count` floats */
} arklt_shading;

typedef struct arklt_picture_kernels {
  void (*shade)(const arklt_shading *shading);
} arklt_picture_kernels;

#define ARKLT_MAX_MIXED_SIZE 32

/* Each block X becomes left[high four bits of its choice] X right[low four bits]. The sides are
 * multiples of 4, up to ARKLT_MAX_MIXED_SIZE. `in` may be `out`. */
typedef struct {
  size_t width;
  size_t height;
  const float *left; /* square matrices, one after another */
  const float *right;
  const uint8_t *choices;
  const uint32_t *listed; /* the `count` blocks to transform; NULL for the first ones */
  size_t count;
  const float *in;
  float *out;
} arklt_mixed;

typedef void arklt_mixed_kernel(const arklt_mixed *mixed);

/* A rate-distortion cost is in squared steps: the error, plus lambda times the bits of the level.
 * The tables hold that second term. Levels past their end add ARKLT_OCTAVE_RATE for each
 * doubling. */
#define ARKLT_LAMBDA 0.095F
#define ARKLT_OCTAVE_RATE (1.5F * ARKLT_LAMBDA)
#define ARKLT_SEARCH_ROUNDING (1.0F / 3)
#define ARKLT_RATE_LEVELS 8

/* The fixed-point search takes blocks whose sides are multiples of 4 and whose energy in squared
 * steps is below the limit. Its costs are whole numbers of a unit. */
#define ARKLT_FIXED_MAX_ENERGY (250.0F * 250)
#define ARKLT_FIXED_COST_UNIT 96
#define ARKLT_FIXED_LEVELS 16
#define ARKLT_FIXED_MAX_RATE 127 /* so that two fit a byte */

typedef struct {
  float rate[ARKLT_RATE_LEVELS];     /* 0 for level 0 */
  uint8_t fixed[ARKLT_FIXED_LEVELS]; /* the same less its minimum, in fixed point */
} arklt_rate_table;

#define ARKLT_MAX_SEARCH_SIZE 64

/* Cost rows have room for this many values past their end. */
#define ARKLT_SEARCH_SLACK 64

#define ARKLT_SEARCH_WORK_BYTES(width, height) ((size_t)256 * ((width) + 1) * ((height) + 1))

/* A transform of the modes of the base transform. Mode m has (size + 1) / 2 weights, for the base's
 * modes of parity (m ^ parity) & 1. */
typedef struct {
  const float *weights;
  const int32_t *fixed; /* with 15 fractional bits, in both halves of the word */
  uint32_t parity;
} arklt_basis;

/* One group of blocks. A block's costs do not depend on the other blocks or candidates. */
typedef struct {
  uint32_t width;
  uint32_t height;
  const arklt_basis *horizontal; /* by the low four bits of a candidate */
  const arklt_basis *vertical;   /* by the high four */
  const arklt_rate_table *rates; /* by position */
  float scale;                   /* 1 / step */
  uint8_t base;                  /* the choice under which the blocks have been transformed */
  const uint8_t *candidates;     /* in rising order */
  size_t candidate_count;
  const float *blocks;
  const float *energies;  /* the sum of the squares of each block */
  const uint8_t *extents; /* the rows of each that hold more than small modes */
  const uint32_t *order;  /* of the blocks to try */
  size_t count;
  float *costs; /* [choice][place in `order`] */
  size_t pitch;
  void *work; /* ARKLT_SEARCH_WORK_BYTES, on a 64-byte boundary */
} arklt_search;

typedef void arklt_search_kernel(const arklt_search *search);

/* The cost of at most 1024 coefficients that share a rate table. */
typedef float arklt_run_cost_kernel(const float *values, size_t count, float scale,
                                    const arklt_rate_table *rates);

/* Some choices against the best that each block has so far. */
typedef struct {
  const uint8_t *choices;
  size_t choice_count;
  const float *rates; /* by choice */
  const float *costs; /* [choice][block] */
  size_t pitch;
  float *best;
  uint32_t *best_choices;
} arklt_contest;

typedef struct arklt_choice_kernels {
  size_t group; /* the most blocks in one search */
  arklt_mixed_kernel *mixed;
  arklt_search_kernel *search;
  arklt_search_kernel *search_fixed;
  arklt_run_cost_kernel *run_cost;
  /* The sum of a block's values, and of their squares. */
  void (*measure)(const float *block, size_t size, float *sum, float *squares);
  /* For each block, the sum of its squares, and how many values it takes, in whole vectors, to
   * include all whose square is above `limit`. */
  void (*survey)(const float *blocks, size_t size, size_t count, float limit, float *energies,
                 uint32_t *lengths);
  /* Adds one to counts[level] for each value, with large levels counted as the last. */
  void (*count_levels)(const float *values, size_t count, float scale,
                       uint32_t (*counts)[ARKLT_RATE_LEVELS]);
  /* For the blocks `first` to `end`: where a choice's cost and rate are below `best`, stores their
   * sum there and the choice in `best_choices`. */
  void (*improve)(const arklt_contest *contest, size_t first, size_t end);
  /* How much one choice would take off the sum of `best`. */
  float (*saving)(const float *costs, size_t count, float rate, const float *best);
  /* The sum of log2(1 + |value| * scale), roughly. */
  double (*log_sum)(const float *values, size_t count, float scale);
} arklt_choice_kernels;
