/* Seeded levels of any size, in slices of any shape, come back from both schemes as they went in.
 */
#include "entropy/adaptive.h"
#include "entropy/lanes.h"
#include "support/random.h"
#include "support/suite.h"

#include <stdlib.h>
#include <string.h>

enum {
  SLICES = 40,
  MAX_ROWS = 4,
  MAX_GROUPS = 3,
  ROW_LEVELS = 1024,
  ROOM = 1 << 20
};

static uint8_t bytes[ROOM];

/* From -2^bits to `max`. Each style has its own share of zeros, and the last is all extremes. */
static int64_t random_level(uint64_t *seed, uint32_t style, uint32_t bits, int64_t max) {
  const int64_t min = -((int64_t)1 << bits);
  if (random_below(seed, 64) >= 1U << 2 * style)
    return 0;
  if (style == 4)
    return random_below(seed, 2) ? min : max;
  const int64_t level = min + (int64_t)(random_bits(seed) >> (63 - bits));
  return level / ((int64_t)1 << random_below(seed, bits + 1));
}

static uint8_t random_choice(uint64_t *seed, uint32_t count) {
  const uint32_t horizontal = random_below(seed, count);
  return (uint8_t)(horizontal | random_below(seed, count) << 4);
}

/* Writes the slice that `seed` stands for, or reads it and compares. */
static void pass_adaptive(uint64_t seed, arklt_range_coder *coder, bool writing) {
  static int64_t levels[3][ROW_LEVELS]; /* two rows in turn, and what is read */
  uint8_t choices[2][ROW_LEVELS];
  arklt_adaptive_models models;
  arklt_adaptive_models_init(&models);
  arklt_adaptive_plane plane = {.models = &models};
  arklt_level_row row = {.width = 1 + random_below(&seed, 32), .choices = choices[!writing]};
  row.height = 1 + random_below(&seed, 16);
  const uint32_t area = row.width * row.height;
  row.columns = 1 + random_below(&seed, ROW_LEVELS / area);
  row.video = random_below(&seed, 2);
  row.choice_count = 1 + random_below(&seed, 16);
  const uint32_t bits = random_below(&seed, 2) ? 50 : random_below(&seed, 50);
  for (size_t y = 0, rows = 1 + random_below(&seed, MAX_ROWS); y < rows; y++) {
    const uint32_t style = random_below(&seed, 5);
    for (size_t i = 0; i < row.columns * area; i++)
      levels[y % 2][i] = random_level(&seed, style, bits, (int64_t)1 << bits);
    for (size_t x = 0; x < row.columns; x++)
      choices[0][x] = random_choice(&seed, row.choice_count);
    row.levels = levels[writing ? y % 2 : 2];
    if (writing)
      arklt_adaptive_write(coder, &plane, &row);
    else
      ck_assert(arklt_adaptive_read(coder, &plane, &row) &&
                memcmp(row.levels, levels[y % 2], row.columns * area * sizeof **levels) == 0 &&
                (row.choice_count < 2 || memcmp(choices[0], choices[1], row.columns) == 0));
    row.above = levels[y % 2];
  }
}

START_TEST(levels_survive_the_adaptive_scheme) {
  for (uint64_t seed = 0; seed < 4 * (uint64_t)SLICES; seed++) {
    arklt_range_coder coder = arklt_range_start(bytes, ROOM, true);
    pass_adaptive(seed, &coder, true);
    coder = arklt_range_start(bytes, arklt_range_finish(&coder), false);
    pass_adaptive(seed, &coder, false);
  }
}
END_TEST

typedef struct {
  arklt_group groups[MAX_GROUPS];
  uint8_t extents[MAX_GROUPS];
  uint8_t choices[MAX_GROUPS * ARKLT_GROUP];
} lane_levels;

static void fill_lanes(uint64_t *seed, const arklt_lane_plane *plane, lane_levels *made) {
  memset(made, 0, sizeof *made);
  const uint32_t style = random_below(seed, 5);
  const uint32_t bits = random_below(seed, 2) ? 14 : random_below(seed, 14);
  for (size_t x = 0; x < plane->columns; x++) {
    const size_t group = x / ARKLT_GROUP;
    if (x % ARKLT_GROUP == 0)
      made->extents[group] = (uint8_t)arklt_round_extent(random_below(seed, 15));
    bool flat = true;
    for (size_t mode = 0; mode < ARKLT_MODES; mode++) {
      const int64_t level = mode / 8 + mode % 8 <= made->extents[group]
                                ? random_level(seed, style, bits, (1 << bits) - 1)
                                : 0;
      made->groups[group].at[mode][x % ARKLT_GROUP] = (float)level;
      flat &= !mode || !level;
    }
    made->choices[x] = flat ? 0 : random_choice(seed, plane->choice_count);
  }
}

static void write_lanes(arklt_lane_slice *slice, size_t plane, const lane_levels *made) {
  const arklt_lane_row row = arklt_lane_next_row(slice, plane);
  memcpy(slice->planes[plane].buffers[0].extents, made->extents, row.groups);
  memcpy(slice->planes[plane].buffers[0].choices, made->choices, row.columns);
  for (size_t x = 0; x < row.groups * ARKLT_GROUP; x++)
    row.levels[x] = (int16_t)made->groups[x / ARKLT_GROUP].at[0][x % ARKLT_GROUP];
  arklt_lane_gather_luma(slice, plane, &row);
  arklt_lane_write_row(slice, plane, &row, made->groups, false);
}

static void compare_lanes(arklt_lane_slice *slice, size_t plane, const lane_levels *made) {
  const arklt_lane_row row = arklt_lane_next_row(slice, plane);
  ck_assert(arklt_lane_read_row(slice, plane, &row));
  size_t wrong = 0;
  for (size_t x = 0; x < row.columns; x++)
    for (size_t mode = 0; mode < ARKLT_MODES; mode++)
      wrong += (float)row.levels[mode * row.pitch + x] !=
               made->groups[x / ARKLT_GROUP].at[mode][x % ARKLT_GROUP];
  ck_assert_uint_eq(wrong, 0);
  ck_assert_mem_eq(slice->planes[plane].buffers[0].choices, made->choices, row.columns);
}

/* As pass_adaptive(). It writes if `size` is 0, and returns the size. */
static size_t pass_lanes(uint64_t seed, const arklt_lane_tables *tables, size_t size) {
  arklt_lane_slice slice = {arklt_kernels_select(), tables,
                            .plane_count = 1 + random_below(&seed, ARKLT_LANE_PLANES)};
  const size_t columns = 1 + random_below(&seed, MAX_GROUPS * ARKLT_GROUP);
  const size_t rows = 1 + random_below(&seed, MAX_ROWS);
  for (size_t i = 0; i < slice.plane_count; i++) {
    slice.planes[i].columns = (columns - 1) / (i ? 1 + random_below(&seed, 3) : 1) + 1;
    slice.planes[i].rows = (rows - 1) / (i ? 1 + random_below(&seed, 2) : 1) + 1;
    slice.planes[i].choice_count = 1 + random_below(&seed, ARKLT_LANE_PALETTE);
  }
  const size_t groups = size ? 0 : slice.plane_count * rows * MAX_GROUPS;
  void *memory = aligned_alloc(ARKLT_CACHE_LINE, arklt_lane_slice_memory(&slice, groups));
  arklt_lane_slice_start(&slice, groups, memory);
  ck_assert(!size || arklt_lane_start_reading(&slice, bytes, size));
  for (size_t y = 0; y < rows; y++)
    for (size_t i = 0; i < slice.plane_count; i++)
      if (slice.planes[i].rows * (y + 1) / rows > slice.planes[i].rows * y / rows) {
        lane_levels made;
        fill_lanes(&seed, &slice.planes[i], &made);
        (size ? compare_lanes : write_lanes)(&slice, i, &made);
      }
  ck_assert(size ? arklt_lane_finish_reading(&slice)
                 : (size = arklt_lane_finish_writing(&slice, bytes, ROOM)) > 0);
  free(memory);
  return size;
}

START_TEST(levels_survive_the_lane_scheme) {
  arklt_lane_tables *tables = arklt_lane_tables_create(true);
  for (uint64_t seed = 0; seed < SLICES; seed++)
    pass_lanes(seed, tables, pass_lanes(seed, tables, 0));
  free(tables);
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_test(tests, levels_survive_the_adaptive_scheme);
  tcase_add_test(tests, levels_survive_the_lane_scheme);
  return NULL;
}
