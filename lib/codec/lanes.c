/* What the encoder and the decoder of the lane scheme share.
 *
 * The kernels read and write planes of plain bytes in place. Other samples pass through a strip of
 * floats, where colours are also rotated. */
#include "codec/lanes.h"

/* The kernels round to 32 bits before they clamp to bytes. No levels get past that at this step. */
#define MAX_BYTE_STEP 8192

_Static_assert(ARKLT_LANE_PALETTE == ARKLT_MAX_LANE_PALETTE &&
                   ARKLT_LANE_PLANES == ARKLT_MAX_CODED_VIDEO_PLANES,
               "the kernels take whatever the format allows");

static void fill_bases(arklt_lane_bases *bases,
                       const arklt_basis_entry entries[2][ARKLT_MAX_PALETTE_SIZE]) {
  memset(bases->weights, 0, sizeof bases->weights);
  for (size_t direction = 0; direction < 2; direction++)
    for (size_t entry = 0; entry < bases->count; entry++) {
      const arklt_basis_entry *from = &entries[direction][entry];
      for (size_t i = 0; i < ARKLT_FLAT_WEIGHTS; i++)
        bases->weights[direction][i][entry] = from->matrix[i / 4][i % 4];
      for (size_t i = 0; i < 4; i++)
        bases->weights[direction][ARKLT_FLAT_WEIGHTS + i][entry] = (float)from->flat[2 * i];
    }
}

void arklt_lane_codec_init(arklt_lane_codec *lanes, const arklt_slices *slices,
                           const arklt_packet *header) {
  lanes->slices = slices;
  lanes->header = header;
  lanes->groups = 0;
  lanes->entropy = (arklt_lane_slice){slices->kernels, slices->tables,

                                      .plane_count = header->plane_count};
  for (uint32_t i = 0; i < header->plane_count; i++) {
    const arklt_packet_plane *plane = &header->planes[i];
    lanes->entropy.planes[i] = (arklt_lane_plane){
        plane->grid.columns, plane->grid.rows,
        .choice_count = arklt_follows_choices(slices, i) ? 0 : plane->palette_size};
    lanes->bases[i].count =
        (uint32_t)arklt_min(plane->palette_size ? plane->palette_size : 1, ARKLT_LANE_PALETTE);
    fill_bases(&lanes->bases[i], slices->bases[i]);
  }
}

void arklt_lane_codec_carve(arklt_lane_codec *lanes, arklt_arena *arena) {
  void *memory =
      arklt_arena_take(arena, arklt_lane_slice_memory(&lanes->entropy, lanes->groups), 1);
  if (memory)
    arklt_lane_slice_start(&lanes->entropy, lanes->groups, memory);
  /* The extra group keeps the eight rows off each other's cache sets. */
  lanes->strip_pitch =
      (arklt_max_columns(lanes->header) / ARKLT_GROUP + 1) * ARKLT_GROUP_WIDTH + ARKLT_GROUP;
  for (size_t i = 0; i < (lanes->slices->coded.rotated ? ARKLT_ROTATED_PLANES : 1); i++)
    lanes->strips[i] = arklt_arena_take(arena, 8 * lanes->strip_pitch, sizeof(float));
}

static bool is_rotated(const arklt_lane_codec *lanes, uint32_t plane) {
  return lanes->slices->coded.rotated && plane < ARKLT_ROTATED_PLANES;
}

static bool has_plain_bytes(const arklt_lane_codec *lanes, uint32_t plane) {
  const arklt_region *region = &lanes->slices->regions[plane];
  return region->plane.type == ARKLT_SAMPLE_U8 && region->plane.depth == 8 &&
         region->plane.step == 1 && region->offset == 128 && !is_rotated(lanes, plane) &&
         lanes->slices->coded.step <= MAX_BYTE_STEP;
}

static void move_strip(const arklt_lane_codec *lanes, uint32_t plane, uint32_t row,
                       arklt_access access) {
  arklt_region region = lanes->slices->regions[plane];
  region.grid.precision = ARKLT_PRECISION_FLOAT;
  const size_t columns = region.grid.columns;
  const arklt_batch batch = {row * columns, columns,
                             lanes->strips[is_rotated(lanes, plane) ? plane : 0],
                             lanes->strip_pitch, 8};
  arklt_move_batch(lanes->slices->kernels, &region, &batch, access);
}

static void rotate_strips(const arklt_lane_codec *lanes, bool forward) {
  float matrix[ARKLT_ROTATED_PLANES][ARKLT_ROTATED_PLANES];
  for (size_t to = 0; to < ARKLT_ROTATED_PLANES; to++)
    for (size_t from = 0; from < ARKLT_ROTATED_PLANES; from++)
      matrix[to][from] = (float)(forward ? arklt_rotation[to][from] : arklt_rotation[from][to]);
  lanes->slices->kernels->lane_block->rotate(matrix[0], lanes->strips, 8 * lanes->strip_pitch);
}

void arklt_lane_load_row(arklt_lane_codec *lanes, uint32_t plane, uint32_t row) {
  if (has_plain_bytes(lanes, plane) || arklt_follows_choices(lanes->slices, plane))
    return;
  const bool rotated = is_rotated(lanes, plane);
  const size_t width = (size_t)8 * lanes->header->planes[plane].grid.columns;
  for (uint32_t i = 0; i < (rotated ? ARKLT_ROTATED_PLANES : 1); i++) {
    move_strip(lanes, plane + i, row, ARKLT_READ_PLANE);
    for (size_t y = 0; y < 8; y++)
      memset(lanes->strips[i] + y * lanes->strip_pitch + width, 0,
             (lanes->strip_pitch - width) * sizeof(float));
  }
  if (rotated)
    rotate_strips(lanes, true);
}

void arklt_lane_store_row(arklt_lane_codec *lanes, uint32_t plane, uint32_t row) {
  if (!is_rotated(lanes, plane) && !has_plain_bytes(lanes, plane))
    move_strip(lanes, plane, row, ARKLT_WRITE_PLANE);
  if (!is_rotated(lanes, plane) || plane + 1 < ARKLT_ROTATED_PLANES)
    return;
  rotate_strips(lanes, false);
  for (uint32_t i = 0; i < ARKLT_ROTATED_PLANES; i++)
    move_strip(lanes, i, row, ARKLT_WRITE_PLANE);
}

arklt_group_samples arklt_lane_samples(arklt_lane_codec *lanes, uint32_t plane, uint32_t row,
                                       size_t group, float scale) {
  const arklt_plane *samples = &lanes->slices->regions[plane].plane;
  const size_t x = group * ARKLT_GROUP_WIDTH;
  if (!has_plain_bytes(lanes, plane))
    return (arklt_group_samples){lanes->strips[is_rotated(lanes, plane) ? plane : 0] + x,
                                 (ptrdiff_t)(lanes->strip_pitch * sizeof(float)), false, scale};
  if (x + ARKLT_GROUP_WIDTH > samples->width || 8 * row + 8 > samples->height)
    return (arklt_group_samples){lanes->edge, ARKLT_GROUP_WIDTH, true, scale};
  return (arklt_group_samples){(uint8_t *)samples->data + 8 * (ptrdiff_t)row * samples->stride + x,
                               samples->stride, true, scale};
}

/* Reading repeats the last sample to the end of its block, and leaves the blocks after it at 0. */
void arklt_lane_move_edge(arklt_lane_codec *lanes, uint32_t plane, uint32_t row, size_t group,
                          const arklt_group_samples *samples, arklt_access access) {
  if (samples->samples != lanes->edge)
    return;
  const arklt_plane *whole = &lanes->slices->regions[plane].plane;
  const size_t x = group * ARKLT_GROUP_WIDTH;
  const size_t width = arklt_min(whole->width - x, ARKLT_GROUP_WIDTH);
  const size_t last = arklt_min(whole->height - 8 * row, 8) - 1;
  for (size_t y = 0; y < 8; y++) {
    uint8_t *line = (uint8_t *)whole->data +
                    (ptrdiff_t)((size_t)8 * row + arklt_min(y, last)) * whole->stride + x;
    if (access == ARKLT_READ_PLANE) {
      memset(lanes->edge[y], 128, ARKLT_GROUP_WIDTH);
      memcpy(lanes->edge[y], line, width);
      memset(lanes->edge[y] + width, line[width - 1], -width % 8);
    } else if (y <= last) {
      memcpy(line, lanes->edge[y], width);
    }
  }
}
