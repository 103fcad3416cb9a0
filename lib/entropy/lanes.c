/* The lane scheme: the memory of a slice, its side stream, and the order of its parts. */
#include "entropy/lanes.h"

#include "entropy/price.h"

#include <string.h>

#define SIDE_SIZE_BYTES 3
#define SIDE_BYTES_PER_GROUP 64 /* at most 238 modelled bits, which average under 1.6 bits each */
#define STATE_BYTES (4 * ARKLT_GROUP)
#define WORD_BYTES (2 * ARKLT_GROUP)

static const uint8_t extents[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 12, ARKLT_LAST_DIAGONAL};
#define LAST_EXTENT (sizeof extents - 1)

uint32_t arklt_round_extent(uint32_t diagonal) {
  size_t i = 0;
  while (extents[i] < diagonal)
    i++;
  return extents[i];
}

static size_t count_groups(size_t columns) {
  return (columns + ARKLT_GROUP - 1) / ARKLT_GROUP;
}

typedef struct {
  uint8_t *bytes; /* NULL while measuring */
  size_t used;
} memory_plan;

/* Each array has a cache line of zeros before it. */
static void *take(memory_plan *plan, size_t size) {
  uint8_t *bytes = plan->bytes ? plan->bytes + plan->used + ARKLT_CACHE_LINE : NULL;
  plan->used += (size / ARKLT_CACHE_LINE + 2) * ARKLT_CACHE_LINE;
  return bytes;
}

/* An odd number of groups in the pitch spreads the slots over the sets of the cache. */
static size_t lay_out(arklt_lane_slice *slice, size_t groups, uint8_t *memory) {
  memory_plan plan = {memory, 0};
  slice->pitch = 0;
  for (size_t i = 0; i < slice->plane_count; i++) {
    const size_t pitch = ((count_groups(slice->planes[i].columns) + 1) | 1) * ARKLT_GROUP;
    slice->pitch = pitch > slice->pitch ? pitch : slice->pitch;
  }
  const size_t size = ARKLT_SLOTS * slice->pitch * sizeof(uint16_t);
  for (size_t i = 0; i < 2 * slice->plane_count; i++) {
    arklt_lane_buffers *buffers = &slice->planes[i / 2].buffers[i % 2];
    buffers->levels = take(&plan, size);
    buffers->magnitudes = take(&plan, size);
    buffers->extents = take(&plan, slice->pitch / ARKLT_GROUP);
    buffers->choices = take(&plan, slice->pitch);
  }
  slice->zeros = take(&plan, size);
  slice->luma = take(&plan, size);
  slice->classes = take(&plan, slice->pitch * sizeof *slice->classes);
  if (memory)
    memset(memory, 0, plan.used);
  const size_t steps = groups * 2 * ARKLT_MODES;
  slice->queue.steps = take(&plan, steps * sizeof *slice->queue.steps);
  slice->queue.raw = take(&plan, steps);
  slice->queue.count = 0;
  const size_t side = (groups + 1) * SIDE_BYTES_PER_GROUP;
  slice->side = arklt_range_start(take(&plan, side), side, true);
  return plan.used;
}

size_t arklt_lane_slice_memory(const arklt_lane_slice *slice, size_t groups) {
  arklt_lane_slice copy = *slice;
  return lay_out(&copy, groups, NULL);
}

void arklt_lane_slice_start(arklt_lane_slice *slice, size_t groups, void *memory) {
  static const uint16_t stops[ARKLT_ACTIVITY_CLASSES] = {63000, 52000, 42000, 30000};
  static const uint16_t ends[] = {38000, 25000, 17000, 4000};
  lay_out(slice, groups, memory);
  for (size_t i = 0; i < 8; i++)
    arklt_bit_models_fill(&slice->extent_models[i / 4][i % 4], 1, ends[i % 4]);
  for (size_t i = 0; i < (size_t)2 * ARKLT_ACTIVITY_CLASSES; i++) {
    arklt_bit_models_fill(slice->choice_models[i % 2][i / 2], 3, 26000);
    slice->choice_models[i % 2][i / 2][0].zero = stops[i / 2];
  }
}

/* Clears what the buffers' last row wrote: the slots up to its widest extent. */
static void clear_row(const arklt_lane_slice *slice, const arklt_lane_buffers *buffers,
                      size_t groups) {
  const arklt_context_rule *rules = slice->tables->rules[0][0];
  for (size_t group = 0; group < groups; group++) {
    const size_t count = arklt_first_rule(buffers->extents[group] + 1U);
    int16_t *levels = buffers->levels + group * ARKLT_GROUP;
    uint16_t *magnitudes = buffers->magnitudes + group * ARKLT_GROUP;
    const size_t pitch = slice->pitch;
    for (size_t i = 0; i < count; i++) {
      const size_t at = rules[i].slot * pitch;
      memset(levels + at, 0, WORD_BYTES);
      memset(magnitudes + at, 0, WORD_BYTES);
    }
  }
  memset(buffers->extents, 0, groups);
  memset(buffers->choices, 0, groups * ARKLT_GROUP);
}

static bool leans_on_luma(const arklt_lane_slice *slice, size_t plane) {
  const size_t columns = slice->planes[plane].columns;
  const size_t luma = slice->planes[0].columns;
  return (plane == 1 || plane == 2) && (columns == luma || columns == (luma + 1) / 2);
}

arklt_lane_row arklt_lane_next_row(arklt_lane_slice *slice, size_t plane) {
  arklt_lane_plane *own = &slice->planes[plane];
  const arklt_lane_buffers buffers = own->buffers[1];
  const size_t groups = count_groups(own->columns);
  own->buffers[1] = own->buffers[0];
  own->buffers[0] = buffers;
  clear_row(slice, &buffers, groups);
  const bool first = own->begun++ == 0;
  const size_t kind = leans_on_luma(slice, plane) ? plane : 0;
  return (arklt_lane_row){.tables = slice->tables,
                          .rules = slice->tables->rules[kind][first],
                          .first = first,
                          .columns = own->columns,
                          .groups = groups,
                          .pitch = slice->pitch,
                          .extents = buffers.extents,
                          .levels = buffers.levels,
                          .magnitudes = buffers.magnitudes,
                          .levels_above = own->buffers[1].levels,
                          .above = own->buffers[1].magnitudes,
                          .luma = kind ? slice->luma : NULL,
                          .sibling =
                              kind == 2 ? slice->planes[1].buffers[0].magnitudes : slice->zeros};
}

void arklt_lane_gather_luma(const arklt_lane_slice *slice, size_t plane,
                            const arklt_lane_row *row) {
  const arklt_lane_plane *luma = slice->planes;
  const arklt_lane_plane *own = &slice->planes[plane];
  if (row->luma)
    slice->kernels->lane_entropy->gather_luma(row, luma->buffers[0].magnitudes,
                                              luma->buffers[own->rows < luma->rows].magnitudes,
                                              own->columns < luma->columns, slice->luma);
}

/* Each bit tells whether the extent goes on, under whether its neighbours' do. */
ARKLT_RANGE_INLINE void code_extents(arklt_lane_slice *slice, size_t plane, size_t groups,
                                     bool writing) {
  const arklt_lane_plane *own = &slice->planes[plane];
  uint8_t *row = own->buffers[0].extents;
  arklt_bit_model *models = slice->extent_models[plane > 0];
  arklt_range_coder coder = slice->side;
  for (size_t group = 0; group < groups; group++) {
    const uint8_t *above = &own->buffers[1].extents[group];
    const uint32_t left = group ? row[group - 1] : *above;
    const uint32_t up = own->begun > 1 ? *above : left;
    size_t i = 0;
    while (i < LAST_EXTENT &&
           arklt_range_bit(&coder, &models[2 * (up > extents[i]) + (left > extents[i])],
                           row[group] > extents[i], writing))
      i++;
    row[group] = extents[i];
  }
  slice->side = coder;
}

/* A unary value whose first bit, which most often ends it, needs no loop. */
ARKLT_RANGE_INLINE uint32_t code_entry(arklt_range_coder *coder, arklt_bit_model models[3],
                                       uint32_t last, uint32_t entry, bool writing) {
  if (!arklt_range_bit(coder, models, entry > 0, writing))
    return 0;
  return 1 + arklt_range_unary(coder, models + 1, 2, last - 1, entry - 1, writing);
}

ARKLT_RANGE_INLINE void code_choices(arklt_lane_slice *slice, size_t plane,
                                     const arklt_lane_row *row, bool writing) {
  const arklt_lane_plane *own = &slice->planes[plane];
  if (own->choice_count < 2)
    return;
  uint8_t *choices = own->buffers[0].choices;
  const uint16_t *classes = slice->classes;
  const uint32_t last = own->choice_count - 1;
  slice->kernels->lane_entropy->classify(row, slice->classes);
  arklt_range_coder coder = slice->side;
  for (size_t x = 0; x < row->columns; x++) {
    const uint32_t both = classes[x];
    uint32_t choice = 0;
    if (both != UINT16_MAX) {
      choice = code_entry(&coder, slice->choice_models[0][both & UINT8_MAX], last, choices[x] & 15,
                          writing);
      choice |=
          code_entry(&coder, slice->choice_models[1][both >> 8], last, choices[x] >> 4, writing)
          << 4;
    }
    choices[x] = (uint8_t)choice;
  }
  slice->side = coder;
}

void arklt_lane_price_choices(const arklt_lane_slice *slice, arklt_lane_search *search) {
  const uint32_t count = search->bases->count;
  for (size_t i = 0; i < (size_t)2 * ARKLT_ACTIVITY_CLASSES; i++)
    for (uint32_t entry = 0; entry < count; entry++)
      search->prices[i % 2][entry][i / 2] =
          arklt_unary_price(slice->choice_models[i % 2][i / 2], 3, count - 1, entry);
}

void arklt_lane_write_row(arklt_lane_slice *slice, size_t plane, const arklt_lane_row *row,
                          const arklt_group *coefficients, bool exact) {
  code_extents(slice, plane, row->groups, true);
  slice->kernels->lane_entropy->queue_modes(row, coefficients, exact, &slice->queue);
  slice->kernels->predictor->to_errors(row);
  slice->kernels->lane_entropy->queue_errors(row, &slice->queue);
  code_choices(slice, plane, row, true);
}

bool arklt_lane_read_row(arklt_lane_slice *slice, size_t plane, const arklt_lane_row *row) {
  code_extents(slice, plane, row->groups, false);
  arklt_lane_gather_luma(slice, plane, row);
  slice->kernels->lane_entropy->read_row(row, &slice->reader);
  slice->kernels->predictor->to_levels(row);
  code_choices(slice, plane, row, false);
  return !slice->reader.overrun;
}

size_t arklt_lane_finish_writing(arklt_lane_slice *slice, uint8_t *bytes, size_t room) {
  const size_t side = arklt_range_finish(&slice->side);
  const size_t head = SIDE_SIZE_BYTES + side;
  if (side > slice->side.size || side >> 8 * SIDE_SIZE_BYTES || head > room)
    return 0;
  const uint8_t *words =
      slice->kernels->lane_entropy->flush(slice->tables, &slice->queue, bytes + head, bytes + room);
  if (!words)
    return 0;
  const size_t size = (size_t)(bytes + room - words);
  for (size_t i = 0; i < SIDE_SIZE_BYTES; i++)
    bytes[i] = (uint8_t)(side >> 8 * i);
  memcpy(bytes + SIDE_SIZE_BYTES, slice->side.bytes, side);
  memmove(bytes + head, words, size);
  return head + size;
}

bool arklt_lane_start_reading(arklt_lane_slice *slice, const uint8_t *bytes, size_t size) {
  if (size < SIDE_SIZE_BYTES + STATE_BYTES)
    return false;
  const size_t side = bytes[0] | (size_t)bytes[1] << 8 | (size_t)bytes[2] << 16;
  if (side > size - SIDE_SIZE_BYTES - STATE_BYTES)
    return false;
  slice->side = arklt_range_start(bytes + SIDE_SIZE_BYTES, side, false);
  const uint8_t *states = bytes + SIDE_SIZE_BYTES + side;
  arklt_ans_reader *reader = &slice->reader;
  *reader = (arklt_ans_reader){
      .at = states + STATE_BYTES, .end = bytes + size, .safe = bytes + size - WORD_BYTES};
  for (size_t i = 0; i < ARKLT_GROUP; i++) {
    int32_t state;
    memcpy(&state, states + i * sizeof state, sizeof state);
    if (state < ARKLT_ANS_LOW)
      return false;
    reader->states[0][i] = (uint16_t)state;
    reader->states[1][i] = (uint16_t)(state >> 16);
  }
  return true;
}

bool arklt_lane_finish_reading(const arklt_lane_slice *slice) {
  for (size_t i = 0; i < ARKLT_GROUP; i++)
    if (slice->reader.states[0][i] != ARKLT_ANS_LOW || slice->reader.states[1][i])
      return false;
  return slice->reader.at == slice->reader.end;
}
