/* Candidates for the entropy stage, on the same symbols and contexts: the luma of tiled photographs
 * under the DCT. Only the lane scheme's decoder has to work out its contexts and levels as well. */
#include "candidates.h"
#include "photos.h"
#include "work.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define WIDTH 1920
#define HEIGHT 1080
#define COLUMNS ((size_t)WIDTH / 8)
#define ROWS ((size_t)HEIGHT / 8)
#define GROUPS (COLUMNS / ARKLT_GROUP)
#define ROOM ((size_t)4 * WIDTH * HEIGHT)

#define CODERS ((size_t)3)
static const candidate *const candidates[CODERS] = {NULL, &adaptive_candidate, &huffman_candidate};

/* One coder's work on the symbols of `written`. The lane scheme has no `candidate`. */
typedef struct {
  const candidate *candidate;
  const arklt_lane_slice *written;
  arklt_lane_slice read;
  void *memory; /* of `read` */
  uint8_t *bytes;
  size_t size;
  uint8_t *slice; /* as the lane scheme wrote it */
  size_t slice_size;
} trial;

static arklt_lane_slice empty_slice(const arklt_lane_tables *tables) {
  return (arklt_lane_slice){arklt_kernels_select(), tables, .plane_count = 1,
                            .planes = {{.columns = COLUMNS, .rows = ROWS}}};
}

static void queue_row(arklt_lane_slice *slice, const float *coefficients, float step) {
  static arklt_group groups[GROUPS];
  const arklt_lane_row row = arklt_lane_next_row(slice, 0);
  for (size_t x = 0; x < COLUMNS; x++) {
    for (size_t mode = 0; mode < ARKLT_MODES; mode++)
      groups[x / ARKLT_GROUP].at[mode][x % ARKLT_GROUP] =
          coefficients[x * ARKLT_MODES + mode] / step;
    row.levels[x] = (int16_t)lrintf(coefficients[x * ARKLT_MODES] / step);
  }
  for (size_t i = 0; i < GROUPS; i++)
    slice->planes[0].buffers[0].extents[i] =
        (uint8_t)arklt_round_extent(slice->kernels->lane_block->extent(&groups[i]));
  arklt_lane_write_row(slice, 0, &row, groups, false);
}

/* Several tokens of a table may stand for its escape. */
static void merge_escapes(const arklt_lane_slice *slice) {
  for (size_t i = 0; i < slice->queue.count * ARKLT_GROUP; i++) {
    uint16_t *symbol = &slice->queue.steps[i / ARKLT_GROUP][i % ARKLT_GROUP];
    if (!slice->queue.raw[i / ARKLT_GROUP] &&
        slice->tables->encode[*symbol / ARKLT_TOKENS][*symbol % ARKLT_TOKENS] >> 16 == 0)
      *symbol -= *symbol % ARKLT_TOKENS - ESCAPE_TOKEN;
  }
}

static void encode(void *context) {
  trial *t = context;
  const arklt_lane_slice *s = t->written;
  uint8_t *end = t->bytes + ROOM;
  t->size =
      t->candidate
          ? t->candidate->encode(&s->queue, t->bytes, ROOM)
          : (size_t)(end - s->kernels->lane_entropy->flush(s->tables, &s->queue, t->bytes, end));
}

static void decode(void *context) {
  trial *t = context;
  if (t->candidate) {
    insist(t->candidate->decode(&t->written->queue, t->bytes, ROOM) == 0, "symbols were lost");
    return;
  }
  t->read = empty_slice(t->read.tables);
  arklt_lane_slice_start(&t->read, 0, t->memory);
  bool whole = arklt_lane_start_reading(&t->read, t->slice, t->slice_size);
  for (size_t y = 0; y < ROWS && whole; y++) {
    const arklt_lane_row row = arklt_lane_next_row(&t->read, 0);
    whole = arklt_lane_read_row(&t->read, 0, &row);
  }
  insist(whole && arklt_lane_finish_reading(&t->read), "the slice did not decode");
}

static void compare(const arklt_lane_tables *tables, const float *coefficients, float step) {
  arklt_lane_slice written = empty_slice(tables);
  const size_t size = arklt_lane_slice_memory(&written, ROWS * GROUPS);
  uint8_t *memory = bench_memory(2 * size + (CODERS + 1) * ROOM);
  uint8_t *slice = memory + 2 * size;
  arklt_lane_slice_start(&written, ROWS * GROUPS, memory);
  for (size_t y = 0; y < ROWS; y++)
    queue_row(&written, coefficients + y * COLUMNS * ARKLT_MODES, step);
  merge_escapes(&written);
  const size_t slice_size = arklt_lane_finish_writing(&written, slice, ROOM);
  trial trials[CODERS];
  contender times[2 * CODERS];
  for (size_t i = 0; i < CODERS; i++) {
    trials[i] = (trial){candidates[i],
                        &written,
                        .read.tables = tables,
                        .memory = memory + size,
                        .bytes = slice + (i + 1) * ROOM,
                        .slice = slice,
                        .slice_size = slice_size};
    times[2 * i] = (contender){encode, &trials[i], 0};
    times[2 * i + 1] = (contender){decode, &trials[i], 0};
  }
  race(times, 2 * CODERS, 3);
  for (size_t i = 0; i < CODERS; i++)
    printf("| %.0f | %s | %.1f | %+.1f %% | %.1f | %.1f |\n", step,
           i ? candidates[i]->name : "rANS in 16 lanes, static tables",
           (double)trials[i].size / 1000,
           100 * ((double)trials[i].size / (double)trials[0].size - 1), times[2 * i].seconds * 1e3,
           times[2 * i + 1].seconds * 1e3);
  free(memory);
}

int main(void) {
  const photo p = photo_tiled(WIDTH, HEIGHT);
  const size_t size = sizeof(float) * WIDTH * HEIGHT;
  float *coefficients = bench_memory(size);
  const arklt_plan_config dct = {8, 8, 1, 1, .precision = ARKLT_PRECISION_FLOAT};
  arklt_plan *plan = NULL;
  arklt_lane_tables *tables = arklt_lane_tables_create(true);
  insist(tables && arklt_plan_create(&dct, &plan) == ARKLT_OK &&
             arklt_forward(plan, NULL, p.planes, 128, coefficients, size, NULL) == ARKLT_OK,
         "the transform failed");
  for (size_t i = 1; i < CODERS; i++)
    candidates[i]->prepare(tables);
  puts("| Step | Entropy coder | kB | Against the first | Encoding, ms | Decoding, ms |\n"
       "|--:|---|--:|--:|--:|--:|");
  compare(tables, coefficients, 10);
  arklt_plan_destroy(plan);
  free(tables);
  free(coefficients);
  free(p.data);
  return 0;
}
