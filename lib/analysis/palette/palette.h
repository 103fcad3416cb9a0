/* The private structs of palettes, their workspaces and their costs. */
#pragma once

#include "kernels/analysis/analysis.h"
#include "transform/samples.h"

#include <arklt/palette.h>

#define ARKLT_CHOICES 256

/* Blocks fall into classes, each with its own candidates; see batch.c. */
#define ARKLT_CLASSES 8

/* One step of the transform, with a plan for each value of some bits of a choice. */
typedef struct {
  arklt_plan *plans[ARKLT_CHOICES];
  uint8_t mask;
  bool transposed; /* its plans take the block's columns */
} arklt_stage;

/* Small blocks take one stage, with a plan for each pair. Large ones, whose plans are costly to
 * design and to keep, take a stage for each direction. Float 8x8 blocks need no stages, unless
 * a form was asked for: a kernel takes their matrices directly. */
struct arklt_palette {
  arklt_palette_config config;
  const arklt_kernels *kernels;
  size_t block_size; /* in samples */
  size_t block_bytes;
  size_t capacity; /* blocks in a workspace */
  size_t stage_count;
  arklt_stage stages[2];
  arklt_matrix_8x8 matrices[2][ARKLT_MAX_PALETTE_SIZE]; /* W, and its transpose */
  uint8_t candidates[ARKLT_CHOICES];                    /* the distinct choices, in rising order */
  size_t candidate_count;
  uint8_t base;   /* the choice nearest to the DCT */
  size_t band;    /* columns that share a rate table; 1 where the search kernel runs */
  size_t bands;   /* in a row */
  float *weights; /* of the bases; NULL for blocks too wide for the search kernel */
  arklt_basis bases[2][ARKLT_MAX_PALETTE_SIZE];
};

/* Each array holds `capacity` blocks, or something for each of them. */
struct arklt_palette_workspace {
  arklt_palette_config config;
  const arklt_kernels *kernels;
  arklt_workspace *stages[2];
  void *blocks;
  void *collected; /* the blocks that take one plan */
  void *trial;     /* coefficients that are only measured */
  float *floats;   /* NULL where the blocks are float already */
  float *costs;    /* [candidate][place in `order`] */
  size_t pitch;
  float *best;
  float *squares;
  uint32_t *order; /* of the blocks, by class */
  uint32_t *by_plan;
  uint32_t *best_choices;
  uint8_t *choices;
  void *scratch; /* for the search kernel or for counting levels */
};

typedef struct {
  uint8_t candidates[ARKLT_CHOICES]; /* in rising order */
  size_t count;
} arklt_shortlist;

struct arklt_costs {
  arklt_palette_config config;
  float scale;   /* 1 / step; 0 before anything is learnt */
  size_t blocks; /* in the plane that they were learnt from */
  double activity;
  uint32_t age;      /* planes since learning */
  uint8_t preferred; /* the choice under which the levels were counted */
  float choice_rates[ARKLT_CHOICES];
  arklt_shortlist shortlists[ARKLT_CLASSES];
  arklt_rate_table rates[]; /* [row][band] */
};

/* Whether a workspace or costs made for `config` can be used with this palette. */
bool arklt_palette_matches(const arklt_palette *palette, const arklt_palette_config *config);

/* Checks the palette and the workspace, then all that arklt_region_check() does. */
arklt_status arklt_palette_check(const arklt_palette *palette,
                                 const arklt_palette_workspace *workspace,
                                 const arklt_plane *samples, double offset,
                                 const void *coefficients, size_t size, const arklt_rows *rows,
                                 arklt_region *region);

/* Transforms up to `capacity` blocks, each by its choice. */
void arklt_palette_transform(const arklt_palette *palette, arklt_palette_workspace *workspace,
                             const uint8_t *choices, size_t count, const void *in, void *out,
                             bool forward);

/* Writes the indices of `count` keys in the order of the keys, which is stable. The run of key k
 * is from starts[k] to starts[k + 1]. */
void arklt_sort_keys(const uint8_t *keys, size_t count, uint8_t mask, uint32_t *order,
                     uint32_t starts[ARKLT_CHOICES + 1]);
