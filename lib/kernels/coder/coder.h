/* The kernels of the lane scheme, which codes 8x8 video blocks in groups of sixteen.
 *
 * Each lane of a vector holds one block of a group, so transforms, contexts, prices and rANS
 * are all plain vector arithmetic. docs/packets.md defines every term that is used here. */
#pragma once

#include "kernels/table.h"

#define ARKLT_GROUP ((size_t)16)
#define ARKLT_MODES ((size_t)64)
#define ARKLT_LEVEL_ERROR                                                                          \
  ARKLT_MODES /* the slot after the modes, for the error of a block's level */
#define ARKLT_SLOTS (ARKLT_MODES + 1)
#define ARKLT_LAST_DIAGONAL 14U
#define ARKLT_LANE_PALETTE 8

#define ARKLT_ANS_BITS 11
#define ARKLT_RAW_BITS 15
#define ARKLT_ANS_LOW (1 << ARKLT_RAW_BITS) /* states are from this up to 2^31 */
#define ARKLT_CONTEXTS 32
#define ARKLT_FIRST_SHIFTED_CONTEXT 22
#define ARKLT_TOKENS 64 /* from -32; the first and the last are always escapes */
#define ARKLT_ESCAPE INT8_MIN
#define ARKLT_TAKES_RAW_BITS (1 << 23)
#define ARKLT_MAX_MAGNITUDE 63
#define ARKLT_PRICED_LEVELS 128
#define ARKLT_PRICE_UNIT 256 /* prices count in 1/256 of a bit */
#define ARKLT_FAMILIES 4     /* of distributions: three bands of modes, and the level's error */
#define ARKLT_TABLES ((size_t)ARKLT_FAMILIES * ARKLT_CONTEXTS)
#define ARKLT_ACTIVITY_CLASSES 4
#define ARKLT_PREDICTOR_TERMS 9
#define ARKLT_PREDICTOR_BITS 8

typedef enum {
  ARKLT_TERM_BIAS,
  ARKLT_TERM_NEAR,
  ARKLT_TERM_RING,
  ARKLT_TERM_RECENT,
  ARKLT_TERM_SIDES,
  ARKLT_TERM_ABOVE,
  ARKLT_TERM_CORNERS,
  ARKLT_TERM_ONWARD,
  ARKLT_TERM_LUMA,
  ARKLT_TERM_SIBLING,
  ARKLT_TERMS,
} arklt_term;

/* How one slot's context is formed. Its neighbours are slots; slot 0 always holds magnitude 0. */
typedef struct {
  uint32_t weights[ARKLT_TERMS]; /* each twice, which is cheaper to broadcast */
  uint8_t slot;
  uint8_t family;
  uint8_t near[2];
  uint8_t ring[4];
  uint8_t onward[2];
} arklt_context_rule;

typedef struct arklt_lane_tables {
  /* In coding order: the modes by diagonal, then the level's error. [plane kind][first row] */
  arklt_context_rule rules[3][2][ARKLT_MODES];
  uint32_t encode[ARKLT_TABLES][ARKLT_TOKENS];        /* frequency | start << 16 */
  uint32_t prices[ARKLT_TABLES][ARKLT_PRICED_LEVELS]; /* of a level | of the next one << 16 */
  uint32_t tariffs[ARKLT_TABLES]; /* prices as a line: 1 over 0 | each further unit << 16 */
  /* [family][context / 2]: smaller magnitudes surely take no raw bits. */
  uint8_t plain_bounds[ARKLT_FAMILIES][ARKLT_CONTEXTS / 2];
  int32_t predictors[ARKLT_PREDICTOR_TERMS][ARKLT_LANE_PALETTE]; /* [term][class] */
  uint8_t spread[256][16]; /* for a mask of lanes: the bytes that each takes, or 128 for none */
  uint8_t pack[256][8];    /* the lanes of a mask, in order and at the end */
  /* For decoders only: frequency | start << 12 | token << 24, and perhaps ARKLT_TAKES_RAW_BITS. */
  uint32_t decode[ARKLT_TABLES][ARKLT_TOKENS];
  /* [table][slot]: the index there. Whole entries for each slot would not stay in the cache. */
  uint8_t owners[];
} arklt_lane_tables;

/* Where each diagonal starts among the rules. */
static inline size_t arklt_first_rule(size_t diagonal) {
  return diagonal <= 8 ? diagonal * (diagonal + 1) / 2 - 1
                       : ARKLT_MODES - 1 - (15 - diagonal) * (16 - diagonal) / 2;
}

/* A row of blocks. Its arrays are [slot][pitch], and hold 0 for a group before and after the row.
 * Slot 0 of the levels holds each block's own level. */
typedef struct {
  const arklt_lane_tables *tables;
  const arklt_context_rule *rules;
  bool first; /* no row is above it, and the arrays for that hold 0 */
  size_t columns;
  size_t groups;
  size_t pitch;
  const uint8_t *extents; /* of each group: the last diagonal that is coded */
  int16_t *levels;
  uint16_t *magnitudes;
  const int16_t *levels_above;
  const uint16_t *above; /* magnitudes, as are the next two */
  const uint16_t *luma;  /* this and `sibling` are NULL for a plane that leans on no other */
  const uint16_t *sibling;
} arklt_lane_row;

/* Symbols in decoding order, a group's worth in each step, which rANS then codes in reverse. A
 * token is its index in `encode`. Raw bits stand at the top of their word, with a 1 after them. */
typedef struct {
  uint16_t (*steps)[ARKLT_GROUP];
  bool *raw;
  size_t count;
} arklt_ans_queue;

typedef struct {
  uint16_t states[2][ARKLT_GROUP]; /* their lower and upper 16 bits */
  const uint8_t *at;
  const uint8_t *end;
  const uint8_t *safe; /* a whole group of words can be loaded up to here */
  bool overrun;
  uint8_t tail[4 * ARKLT_GROUP + 2 * ARKLT_GROUP];
} arklt_ans_reader;

/* Values of a group: [mode][lane]. The last slot keeps groups off each other's cache sets. */
typedef struct {
  _Alignas(ARKLT_CACHE_LINE) float at[ARKLT_SLOTS][ARKLT_GROUP];
} arklt_group;

/* For each direction and palette entry: the first four columns of W, row by row, and then the
 * even modes of a flat block. */
#define ARKLT_FLAT_WEIGHTS 32
typedef struct {
  _Alignas(ARKLT_CACHE_LINE) float weights[2][ARKLT_FLAT_WEIGHTS + 4][ARKLT_LANE_PALETTE];
  uint32_t count;
} arklt_lane_bases;

/* Eight rows of the 128 samples of a group, as bytes or else as floats. */
typedef struct {
  void *samples;
  ptrdiff_t stride; /* in bytes */
  bool bytes;       /* which are 128 above their values */
  float scale;      /* from samples to steps, or back */
} arklt_group_samples;

/* The class of a sum of magnitudes, by which a choice is coded. It serves vectors too, negated. */
#define ARKLT_ACTIVITY_CLASS(sum) (((sum) > 2) + ((sum) > 10) + ((sum) > 30))

/* The search for each block's pair of rho. */
typedef struct {
  const arklt_lane_row *row; /* its luma term must be filled for every mode */
  const arklt_lane_bases *bases;
  uint32_t prices[2][ARKLT_LANE_PALETTE][ARKLT_ACTIVITY_CLASSES]; /* [direction][entry] */
  /* So many pairs that seem best under the first pair's contexts are then priced exactly. With 1,
   * the estimate stands. */
  size_t finalists;
} arklt_lane_search;
#define ARKLT_MAX_FINALISTS 8

struct arklt_lane_block_kernels {
  /* Applies the butterflies of both directions. */
  void (*fold)(const arklt_group_samples *samples, arklt_group *folded);
  /* Slot 0 receives the block's level, and the last slot what is left of the first mode. */
  void (*forward)(const arklt_lane_bases *bases, const uint8_t *choices, const arklt_group *folded,
                  arklt_group *coefficients);
  /* The last diagonal with a coefficient that is worth a level, or 0. */
  uint32_t (*extent)(const arklt_group *coefficients);
  void (*inverse)(const arklt_lane_bases *bases, const uint8_t *choices, const arklt_lane_row *row,
                  size_t group, const arklt_group_samples *samples);
  /* Applies a 3x3 matrix across three arrays, whose `count` is a multiple of ARKLT_GROUP. */
  void (*rotate)(const float *matrix, float *const *planes, size_t count);
};

struct arklt_lane_entropy_kernels {
  /* Quantises and queues the modes of a row, and fills its levels and magnitudes. `exact` weighs
   * each level's own price against its error. */
  void (*queue_modes)(const arklt_lane_row *row, const arklt_group *coefficients, bool exact,
                      arklt_ans_queue *queue);
  void (*queue_errors)(const arklt_lane_row *row, arklt_ans_queue *queue);
  /* Codes the queue into the bytes before `end`. Returns their start, or NULL if it is before
   * `limit`. */
  uint8_t *(*flush)(const arklt_lane_tables *tables, const arklt_ans_queue *queue,
                    const uint8_t *limit, uint8_t *end);
  /* Reads the modes and the errors of a row whose levels and magnitudes are 0. */
  void (*read_row)(const arklt_lane_row *row, arklt_ans_reader *reader);
  /* Gives each block its horizontal class of activity, and the vertical one in the next byte. A
   * flat block gets UINT16_MAX. */
  void (*classify)(const arklt_lane_row *row, uint16_t *classes);
  /* Fills a row's luma term from two rows of plane 0: column by column, or from pairs. */
  void (*gather_luma)(const arklt_lane_row *row, const uint16_t *first, const uint16_t *second,
                      bool pairs, uint16_t *luma);
};

struct arklt_lane_choice_kernels {
  void (*choose)(const arklt_lane_search *search, size_t group, const arklt_group *folded,
                 uint8_t *choices);
};

/* Turn a row's block levels into their errors of prediction, and back. */
struct arklt_predictor_kernels {
  void (*to_errors)(const arklt_lane_row *row);
  void (*to_levels)(const arklt_lane_row *row);
};
