/* The adaptive scheme: rows of blocks of any size, with levels of up to 50 bits. */
#pragma once

#include "entropy/range.h"

#define ARKLT_MAX_LEVEL ((int64_t)1 << 50)
#define ARKLT_SCALE_CONTEXTS 14

typedef struct {
  arklt_bit_model magnitudes[4][ARKLT_SCALE_CONTEXTS][4]; /* [kind][scale][bit] */
  arklt_bit_model choices[2][2][4];                       /* [direction][previous][bit] */
} arklt_adaptive_models;

typedef struct {
  uint32_t width; /* of a block */
  uint32_t height;
  size_t columns;
  bool video;            /* the first mode is the block's level, predicted from its neighbours */
  uint32_t choice_count; /* entries of the palette; choices are coded if there are 2 or more */
  int64_t *levels;       /* [column][v][h] */
  const int64_t *above;  /* the plane's row before this one in the slice, or NULL */
  uint8_t *choices;
} arklt_level_row;

/* The state of one plane in one slice. */
typedef struct {
  arklt_adaptive_models *models;
  uint64_t level_scale; /* of the errors in predicting the blocks' levels */
  uint32_t extent;      /* of the previous block */
  uint8_t choice;
} arklt_adaptive_plane;

void arklt_adaptive_models_init(arklt_adaptive_models *models);

/* No level may be above ARKLT_MAX_LEVEL in magnitude. */
void arklt_adaptive_write(arklt_range_coder *coder, arklt_adaptive_plane *plane,
                          const arklt_level_row *row);

/* False if the bytes give a value that the format does not allow. */
bool arklt_adaptive_read(arklt_range_coder *coder, arklt_adaptive_plane *plane,
                         const arklt_level_row *row);

/* The expected magnitude of mode [v][h] of a block in 1/16, from the levels that precede it. */
uint64_t arklt_adaptive_scale(const arklt_level_row *row, size_t column, uint32_t v, uint32_t h);
