/* What the encoder and the decoder of the lane scheme share: a slice's state, and the way between
 * a row of samples and the kernels' groups. */
#pragma once

#include "codec/slices.h"
#include "entropy/lanes.h"
#include "transform/samples.h"

#define ARKLT_GROUP_WIDTH (8 * ARKLT_GROUP) /* in samples */

typedef struct {
  const arklt_slices *slices;
  const arklt_packet *header;
  arklt_lane_slice entropy;
  size_t groups; /* in the whole slice, if it is to be written */
  arklt_lane_bases bases[ARKLT_LANE_PLANES];
  float *strips[ARKLT_ROTATED_PLANES]; /* eight rows of samples that are not plain bytes */
  size_t strip_pitch;
  uint8_t edge[8][ARKLT_GROUP_WIDTH]; /* plain bytes of a group that overhangs the plane */
} arklt_lane_codec;

/* Fills all but the memory. */
void arklt_lane_codec_init(arklt_lane_codec *lanes, const arklt_slices *slices,
                           const arklt_packet *header);
void arklt_lane_codec_carve(arklt_lane_codec *lanes, arklt_arena *arena);

/* Come before a row's groups are read, and after they are written. */
void arklt_lane_load_row(arklt_lane_codec *lanes, uint32_t plane, uint32_t row);
void arklt_lane_store_row(arklt_lane_codec *lanes, uint32_t plane, uint32_t row);

/* Where a group's samples lie: in the plane, in `edge` or in a strip. */
arklt_group_samples arklt_lane_samples(arklt_lane_codec *lanes, uint32_t plane, uint32_t row,
                                       size_t group, float scale);

/* Copies between the plane and `edge`, if that is where the group lies. */
void arklt_lane_move_edge(arklt_lane_codec *lanes, uint32_t plane, uint32_t row, size_t group,
                          const arklt_group_samples *samples, arklt_access access);

/* The choices that transform a plane's latest row. */
static inline uint8_t *arklt_lane_choices(const arklt_lane_codec *lanes, uint32_t plane) {
  return lanes->entropy.planes[arklt_follows_choices(lanes->slices, plane) ? 0 : plane]
      .buffers[0]
      .choices;
}
