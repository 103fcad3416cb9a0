/* Decodes a slice of the lane scheme. Samples come from the lane kernels; any other output takes
 * the general way, one row of levels at a time. */
#include "codec/coded_decoder.h"
#include "codec/lanes.h"

#include <math.h>

#define MAX_STEP 1e20 /* already far past any samples, and safe in float */

typedef struct {
  arklt_slice_reader *reader;
  arklt_lane_codec lanes;
  bool direct;
  int64_t *levels; /* for the general way */
} lane_decoder;

static void carve(void *context, arklt_arena *arena) {
  lane_decoder *d = context;
  arklt_lane_codec_carve(&d->lanes, arena);
  for (size_t i = 0; arena->bytes && d->lanes.slices->coded.rotated && i < ARKLT_ROTATED_PLANES;
       i++)
    memset(d->lanes.strips[i], 0, 8 * d->lanes.strip_pitch * sizeof(float));
  if (d->direct)
    return;
  arklt_slice_reader_carve(d->reader, arena);
  d->levels =
      arklt_arena_take(arena, arklt_max_columns(d->lanes.header) * ARKLT_MODES, sizeof *d->levels);
}

static void invert_row(lane_decoder *d, uint32_t plane, uint32_t index, const arklt_lane_row *row) {
  arklt_lane_codec *lanes = &d->lanes;
  const arklt_lane_bases *bases = &lanes->bases[plane];
  const float step = (float)fmin(lanes->slices->coded.step, MAX_STEP);
  const uint8_t *choices = arklt_lane_choices(lanes, plane);
  for (size_t group = 0; group < row->groups; group++) {
    const arklt_group_samples samples = arklt_lane_samples(lanes, plane, index, group, step);
    lanes->slices->kernels->lane_block->inverse(bases, choices + group * ARKLT_GROUP, row, group,
                                                &samples);
    arklt_lane_move_edge(lanes, plane, index, group, &samples, ARKLT_WRITE_PLANE);
  }
  arklt_lane_store_row(lanes, plane, index);
}

static arklt_status decode_row(void *context, uint32_t plane, uint32_t index) {
  lane_decoder *d = context;
  const arklt_lane_row row = arklt_lane_next_row(&d->lanes.entropy, plane);
  if (!arklt_lane_read_row(&d->lanes.entropy, plane, &row))
    return ARKLT_ERROR_PACKET_SLICE;
  if (d->direct) {
    invert_row(d, plane, index, &row);
    return ARKLT_OK;
  }
  for (size_t x = 0; x < d->lanes.entropy.planes[plane].columns; x++)
    for (size_t mode = 0; mode < ARKLT_MODES; mode++)
      d->levels[x * ARKLT_MODES + mode] = row.levels[mode * row.pitch + x];
  return arklt_deliver_row(d->reader, plane, index, d->levels,
                           arklt_lane_choices(&d->lanes, plane));
}

arklt_status arklt_decode_lanes(arklt_slice_reader *reader) {
  const arklt_packet *header = &reader->codec->report.header;
  lane_decoder d;
  d.reader = reader;
  d.direct = reader->output->target == ARKLT_TO_SAMPLES && !reader->output->overridden;
  arklt_lane_codec_init(&d.lanes, reader->slices, header);
  for (uint32_t i = 0; i < header->plane_count; i++)
    d.lanes.entropy.planes[i].choice_count = arklt_stored_choices(reader, i);
  arklt_status status = arklt_slices_carve(reader->slices, reader->thread, carve, &d);
  if (status != ARKLT_OK)
    return status;
  if (!arklt_lane_start_reading(&d.lanes.entropy, reader->bytes, reader->size))
    return ARKLT_ERROR_PACKET_SLICE;
  status = arklt_slice_walk(reader->slices, header, reader->index, decode_row, &d);
  return status || arklt_lane_finish_reading(&d.lanes.entropy) ? status : ARKLT_ERROR_PACKET_SLICE;
}
