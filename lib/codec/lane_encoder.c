/* Encodes a slice in the lane scheme. The quantiser itself runs with the entropy coder, which knows
 * each level's context. */
#include "codec/coded_encoder.h"
#include "codec/lanes.h"

#define BEST_FINALISTS 6 /* more gain under 0.01 % */

typedef struct {
  const arklt_slice_order *order;
  arklt_lane_codec lanes;
  arklt_group *coefficients; /* of the row's groups */
} lane_encoder;

static void carve(void *context, arklt_arena *arena) {
  lane_encoder *e = context;
  arklt_lane_codec_carve(&e->lanes, arena);
  e->coefficients = arklt_arena_take(arena, arklt_max_columns(e->lanes.header) / ARKLT_GROUP + 1,
                                     sizeof(arklt_group));
}

/* Fills a group's choices, coefficients and own levels, and returns its extent. `search` is NULL if
 * the choices are given. */
static uint32_t transform_group(lane_encoder *e, uint32_t plane, uint32_t index,
                                const arklt_lane_row *row, size_t group,
                                const arklt_lane_search *search) {
  const arklt_kernels *kernels = e->order->slices->kernels;
  const arklt_group_samples samples =
      arklt_lane_samples(&e->lanes, plane, index, group, (float)(1 / e->order->slices->coded.step));
  uint8_t *choices = arklt_lane_choices(&e->lanes, plane) + group * ARKLT_GROUP;
  arklt_group *coefficients = &e->coefficients[group];
  arklt_group folded;
  arklt_lane_move_edge(&e->lanes, plane, index, group, &samples, ARKLT_READ_PLANE);
  kernels->lane_block->fold(&samples, &folded);
  if (search)
    kernels->lane_choice->choose(search, group, &folded, choices);
  kernels->lane_block->forward(&e->lanes.bases[plane], choices, &folded, coefficients);
  for (size_t lane = 0; lane < ARKLT_GROUP; lane++)
    row->levels[group * ARKLT_GROUP + lane] = (int16_t)coefficients->at[0][lane];
  return arklt_round_extent(kernels->lane_block->extent(coefficients));
}

static arklt_status encode_row(void *context, uint32_t plane, uint32_t index) {
  lane_encoder *e = context;
  arklt_lane_slice *entropy = &e->lanes.entropy;
  const arklt_lane_row row = arklt_lane_next_row(entropy, plane);
  uint8_t *extents = entropy->planes[plane].buffers[0].extents;
  const bool best = e->order->effort == ARKLT_EFFORT_BEST;
  const bool chooses = entropy->planes[plane].choice_count > 1;
  arklt_lane_search search = {&row, &e->lanes.bases[plane], .finalists = best ? BEST_FINALISTS : 1};
  if (chooses) {
    arklt_lane_price_choices(entropy, &search);
    memset(extents, ARKLT_LAST_DIAGONAL, row.groups);
    arklt_lane_gather_luma(entropy, plane, &row);
  }
  arklt_lane_load_row(&e->lanes, plane, index);
  for (size_t group = 0; group < row.groups; group++)
    extents[group] =
        (uint8_t)transform_group(e, plane, index, &row, group, chooses ? &search : NULL);
  if (!chooses)
    arklt_lane_gather_luma(entropy, plane, &row);
  arklt_lane_write_row(entropy, plane, &row, e->coefficients, best);
  return ARKLT_OK;
}

arklt_status arklt_encode_lanes(const arklt_slice_order *order, size_t *size) {
  const arklt_packet *header = &order->codec->report.header;
  lane_encoder e;
  e.order = order;
  arklt_lane_codec_init(&e.lanes, order->slices, header);
  for (uint32_t i = 0; i < header->plane_count; i++)
    e.lanes.groups += arklt_slice_rows(order->slices, header, order->index, i).count *
                      (header->planes[i].grid.columns / ARKLT_GROUP + 1);
  arklt_status status = arklt_slices_carve(order->slices, order->thread, carve, &e);
  if (status == ARKLT_OK)
    status = arklt_slice_walk(order->slices, header, order->index, encode_row, &e);
  if (status != ARKLT_OK)
    return status;
  *size = arklt_lane_finish_writing(&e.lanes.entropy, order->bytes, order->room);
  return *size ? ARKLT_OK : ARKLT_ERROR_BUFFER_SIZE;
}
