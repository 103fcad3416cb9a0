/* The lane scheme: rows of 8x8 video blocks to the bytes of a slice, and back.
 *
 * A slice has two streams. Levels go through the kernels' rANS; the groups' extents and the
 * blocks' choices go through the adaptive range coder. */
#pragma once

#include "entropy/model.h"
#include "entropy/range.h"

#define ARKLT_LANE_PLANES 4

/* One row of one plane. */
typedef struct {
  int16_t *levels; /* as in arklt_lane_row */
  uint16_t *magnitudes;
  uint8_t *extents;
  uint8_t *choices;
} arklt_lane_buffers;

typedef struct {
  size_t columns; /* this and the next two are the caller's to fill */
  size_t rows;    /* in the whole plane */
  uint32_t choice_count;
  size_t begun;                  /* rows so far in the slice */
  arklt_lane_buffers buffers[2]; /* the latest row, and the one above it */
} arklt_lane_plane;

/* The caller fills the members up to `planes`, and arklt_lane_slice_start() the rest. */
typedef struct {
  const arklt_kernels *kernels;
  const arklt_lane_tables *tables;
  size_t plane_count;
  arklt_lane_plane planes[ARKLT_LANE_PLANES];

  size_t pitch;
  const uint16_t *zeros;
  uint16_t *luma;
  uint16_t *classes; /* of activity, for the latest row */
  arklt_range_coder side;
  arklt_bit_model extent_models[2][4];                         /* [plane > 0][neighbours] */
  arklt_bit_model choice_models[2][ARKLT_ACTIVITY_CLASSES][3]; /* [direction][activity][bit] */
  arklt_ans_queue queue;
  arklt_ans_reader reader;
} arklt_lane_slice;

/* The memory that a slice needs: for writing, with `groups` groups in all its rows, or else 0. */
size_t arklt_lane_slice_memory(const arklt_lane_slice *slice, size_t groups);

/* `memory` starts on a cache line. */
void arklt_lane_slice_start(arklt_lane_slice *slice, size_t groups, void *memory);

/* Begins a plane's next row, with all its levels, extents and choices at 0. */
arklt_lane_row arklt_lane_next_row(arklt_lane_slice *slice, size_t plane);

/* The extent that the format can state for a group that reaches `diagonal`. */
uint32_t arklt_round_extent(uint32_t diagonal);

/* Once the row's extents are known, or their upper bounds, fills its term from plane 0. */
void arklt_lane_gather_luma(const arklt_lane_slice *slice, size_t plane, const arklt_lane_row *row);

/* Gives a search what each choice would cost now. */
void arklt_lane_price_choices(const arklt_lane_slice *slice, arklt_lane_search *search);

/* Writes a row whose extents, choices and blocks' own levels are filled in. The other levels are
 * quantised from `coefficients`, by their `exact` prices if asked. Blocks that come out flat get
 * choice 0. */
void arklt_lane_write_row(arklt_lane_slice *slice, size_t plane, const arklt_lane_row *row,
                          const arklt_group *coefficients, bool exact);

/* Puts both streams in `bytes`. Returns their size, or 0 if that is above `room`. */
size_t arklt_lane_finish_writing(arklt_lane_slice *slice, uint8_t *bytes, size_t room);

/* Each returns false if the bytes are no valid slice. */
bool arklt_lane_start_reading(arklt_lane_slice *slice, const uint8_t *bytes, size_t size);
bool arklt_lane_read_row(arklt_lane_slice *slice, size_t plane, const arklt_lane_row *row);
bool arklt_lane_finish_reading(const arklt_lane_slice *slice);
