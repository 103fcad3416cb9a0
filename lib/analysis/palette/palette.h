/* The private structs of palettes, their workspaces and their costs. */
#pragma once

#include "kernels/analysis/analysis.h"
#include "transform/samples.h"

#include <arklt/palette.h>

#define ARKLT_CHOICES 256

/* Blocks fall into classes, each with its own candidates; see batch.c. */
#define ARKLT_RATIOS 2
#define ARKLT_CLASSES ((size_t)4 * ARKLT_RATIOS)

/* One step of the transform, with a plan for each value of some bits of a choice. */
typedef struct {
  arklt_plan *plans[ARKLT_CHOICES];
  uint8_t mask;
  bool transposed; /* its plans take the block's columns */
} arklt_stage;

/* The matrices of the mixed kernel for all the entries. */
typedef struct {
  float *left;
  float *right;
} arklt_products;

/* Small blocks take one stage, with a plan for each pair. Large ones, whose plans are costly to
 * design and to keep, take a stage for each direction. Float blocks that the mixed kernel takes
 * need no stages, unless a form was asked for. */
struct arklt_palette {
  arklt_palette_config config;
  const arklt_kernels *kernels;
  size_t block_size; /* in samples */
  size_t block_bytes;
  size_t capacity; /* blocks in a workspace */
  size_t stage_count;
  arklt_stage stages[2];
  arklt_plan *base_plan; /* only where there are no stages, as are the matrices */
  float *matrices;
  arklt_products forward;
  arklt_products inverse;
  arklt_products from_base;
  uint8_t candidates[ARKLT_CHOICES]; /* the distinct choices, in rising order */
  size_t candidate_count;
  uint8_t base;   /* the choice nearest to the DCT */
  size_t band;    /* columns that share a rate table; 1 where the search kernel runs */
  size_t bands;   /* in a row */
  float *weights; /* of the bases; NULL for blocks too wide for the search kernel */
  int32_t *fixed_weights;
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
  float *costs;    /* [choice][place in `order`] */
  size_t pitch;
  float *best;
  uint32_t *order; /* of the blocks, by class */
  uint32_t *by_plan;
  uint32_t *best_choices;
  uint8_t *choices;
  uint8_t *extents; /* see arklt_search */
  void *scratch;    /* for the search kernel or for counting levels */
};

/* A set of choices. */
typedef struct {
  uint64_t members[ARKLT_CHOICES / 64];
} arklt_shortlist;

static inline void arklt_shortlist_add(arklt_shortlist *list, uint8_t choice) {
  list->members[choice / 64] |= UINT64_C(1) << choice % 64;
}

/* Writes the choices in rising order, and returns their number. */
static inline size_t arklt_shortlist_read(const arklt_shortlist *list,
                                          uint8_t choices[ARKLT_CHOICES]) {
  size_t count = 0;
  for (size_t word = 0; word < ARKLT_CHOICES / 64; word++)
    for (uint64_t left = list->members[word]; left; left &= left - 1)
      choices[count++] = (uint8_t)(word * 64 + (size_t)__builtin_ctzll(left));
  return count;
}

/* A refresh tries one of this many shares of the choices. */
#define ARKLT_REFRESH_SHARES 6

/* What is known of a stream's latest plane. Its activity is the sum of log2(1 + |c| / step) over a
 * sample of its blocks. */
#define ARKLT_SCENE_PARTS 32
typedef struct {
  double activity;
  double shares[ARKLT_SCENE_PARTS]; /* of the activity, in each part of the sample */
  double motion;                    /* the recent peak of the distance between successive shares */
  bool cut;
} arklt_scene;

struct arklt_costs {
  arklt_palette_config config;
  float scale;     /* 1 / step; 0 before anything is learnt */
  size_t blocks;   /* in the plane that they were learnt from */
  double activity; /* of that plane */
  arklt_scene scene;
  uint32_t age;         /* planes since learning */
  uint32_t lifetime;    /* the age at which they are refreshed */
  uint32_t refreshes;   /* shares tried since all the choices were */
  uint32_t shares_left; /* refreshes until all have been tried on this content */
  uint8_t preferred;    /* the choice under which the levels were counted */
  float choice_rates[ARKLT_CHOICES];
  arklt_shortlist shortlists[ARKLT_CLASSES];
  arklt_rate_table rates[]; /* [row][band] */
};

/* Fills the bases of the search kernels and, where there are no stages, the matrices. */
arklt_status arklt_palette_design(arklt_palette *palette);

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
