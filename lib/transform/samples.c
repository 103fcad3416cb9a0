/* Moves blocks between a caller's plane and arrays of float or double. */
#include "transform/samples.h"

#include <stdalign.h>
#include <string.h>

#define STAGING_BYTES 16384

typedef struct {
  const arklt_convert_kernels *kernels;
  arklt_sample_format format;
  double offset;
  size_t value_size;
  bool writing;
} transfer;

/* A row of samples, or a whole audio buffer. Reading past `length` repeats the last sample. */
typedef struct {
  uint8_t *first;
  size_t length;
} sample_line;

arklt_sample_format arklt_plane_format(const arklt_plane *plane) {
  const uint32_t size = (uint32_t)arklt_sample_size(plane->type);
  const bool floating = plane->type == ARKLT_SAMPLE_F32 || plane->type == ARKLT_SAMPLE_F64;
  double min = 0;
  double max = 0;
  if (!floating)
    arklt_plane_range(plane, &min, &max);
  return (arklt_sample_format){plane->step,
                               size,
                               plane->shift,
                               (uint32_t)(max - min),
                               (int32_t)min,
                               floating,
                               plane->swapped && size > 1};
}

static sample_line row_of(const arklt_plane *plane, size_t y) {
  const size_t last = plane->height - 1;
  uint8_t *first = (uint8_t *)plane->data + (ptrdiff_t)arklt_min(y, last) * plane->stride;
  const size_t length = y < last ? plane->width : arklt_plane_area(plane) - last * plane->width;
  if (y > last && plane->length)
    return (sample_line){first + (length - 1) * plane->step, 1};
  return (sample_line){first, length};
}

static void convert(const transfer *t, arklt_runs runs) {
  runs.format = &t->format;
  runs.offset = t->offset;
  (t->writing ? t->kernels->write : t->kernels->read)(&runs);
}

static void move_run(const transfer *t, sample_line line, size_t x, size_t count, uint8_t *values) {
  const size_t inside = x < line.length ? arklt_min(count, line.length - x) : 0;
  const size_t known = inside || t->writing ? inside : arklt_min(count, 1);
  uint8_t *samples = line.first + arklt_min(x, line.length - 1) * t->format.step;
  convert(t, (arklt_runs){.samples = samples, .values = values, .count = known, .rows = 1});
  if (t->writing)
    return;
  for (size_t i = known; i < count; i++)
    if (t->value_size == sizeof(float))
      ((float *)(void *)values)[i] = ((float *)(void *)values)[known - 1];
    else
      ((double *)(void *)values)[i] = ((double *)(void *)values)[known - 1];
}

/* Copies `count` short pieces. The moves have a fixed size, so that they are not calls. */
static void copy_pieces(uint8_t *to, size_t to_pitch, const uint8_t *from, size_t from_pitch,
                        size_t size, size_t count) {
  enum {
    MOVE = 16
  };
  for (size_t i = 0; i < count; i++, to += to_pitch, from += from_pitch) {
    if (size < MOVE) {
      memcpy(to, from, size);
      continue;
    }
    for (size_t at = 0; at < size; at += MOVE)
      memcpy(to + arklt_min(at, size - MOVE), from + arklt_min(at, size - MOVE), MOVE);
  }
}

/* How a run of samples is cut up in memory: `count` groups of `pieces` pieces of `width` values.
 * The pitches are in bytes. */
typedef struct {
  size_t width;
  size_t pieces;
  size_t piece_pitch;
  size_t count;
  size_t group_pitch;
} run_layout;

/* Converts long runs in a staging buffer, since conversion is slow on short ones. */
static void move_staged(const transfer *t, sample_line line, size_t x, run_layout c,
                        uint8_t *values) {
  alignas(ARKLT_CACHE_LINE) double staging[STAGING_BYTES / sizeof(double)];
  const size_t piece = c.width * t->value_size;
  const size_t group = c.pieces * piece;
  const size_t max_count = STAGING_BYTES / group;
  for (size_t done = 0; done < c.count; done += max_count) {
    const size_t count = arklt_min(max_count, c.count - done);
    const size_t start = x + done * c.pieces * c.width;
    if (!t->writing)
      move_run(t, line, start, count * c.pieces * c.width, (uint8_t *)staging);
    for (size_t i = 0; i < c.pieces; i++) {
      uint8_t *near = (uint8_t *)staging + i * piece;
      uint8_t *far = values + done * c.group_pitch + i * c.piece_pitch;
      if (t->writing)
        copy_pieces(near, group, far, c.group_pitch, piece, count);
      else
        copy_pieces(far, c.group_pitch, near, group, piece, count);
    }
    if (t->writing)
      move_run(t, line, start, count * c.pieces * c.width, (uint8_t *)staging);
  }
}

static void move_pieces(const transfer *t, sample_line line, size_t x, run_layout c,
                        uint8_t *values) {
  const size_t piece = c.width * t->value_size;
  const size_t group = c.pieces * piece;
  if ((c.pieces == 1 || c.piece_pitch == piece) && (c.count == 1 || c.group_pitch == group)) {
    move_run(t, line, x, c.count * c.pieces * c.width, values);
  } else if (c.width < 64 && group <= STAGING_BYTES) {
    move_staged(t, line, x, c, values);
  } else {
    for (size_t g = 0; g < c.count; g++)
      for (size_t i = 0; i < c.pieces; i++)
        move_run(t, line, x + (g * c.pieces + i) * c.width, c.width,
                 values + g * c.group_pitch + i * c.piece_pitch);
  }
}

void arklt_move_batch(const arklt_kernels *kernels, const arklt_region *region,
                      const arklt_batch *batch, arklt_access access) {
  const arklt_plane *plane = &region->plane;
  const arklt_grid *grid = &region->grid;
  const bool writing = access == ARKLT_WRITE_PLANE;
  const transfer t = {kernels->convert[grid->precision], arklt_plane_format(plane), region->offset,
                      arklt_precision_size(grid->precision), writing};
  const size_t width = grid->block_width;
  const size_t height = grid->block_height;
  const size_t row_pitch = batch->row_pitch * t.value_size;
  const size_t block_pitch = batch->block_pitch * t.value_size;
  if (arklt_region_is_audio(region)) {
    move_pieces(&t, (sample_line){plane->data, arklt_plane_area(plane)},
                batch->first * width * height,
                (run_layout){width, height, row_pitch, batch->count, block_pitch}, batch->values);
    return;
  }
  for (size_t done = 0; done < batch->count;) {
    const size_t top = (batch->first + done) / grid->columns * height;
    const size_t column = (batch->first + done) % grid->columns;
    const size_t count = arklt_min(batch->count - done, grid->columns - column);
    const size_t rows = writing ? arklt_min(height, plane->height - top) : height;
    uint8_t *values = (uint8_t *)batch->values + done * block_pitch;
    /* Rows that need neither cutting nor padding go in one call. */
    const bool plain =
        (count == 1 || batch->block_pitch == width) && (column + count) * width <= plane->width;
    size_t y = plain ? arklt_min(rows, plane->height - top - (plane->length != 0)) : 0;
    convert(&t, (arklt_runs){.samples = row_of(plane, top).first + column * width * plane->step,
                             .values = values,
                             .count = count * width,
                             .rows = y,
                             .stride = plane->stride,
                             .pitch = row_pitch});
    for (; y < rows; y++)
      move_pieces(&t, row_of(plane, top + y), column * width,
                  (run_layout){width, 1, 0, count, block_pitch}, values + y * row_pitch);
    done += count;
  }
}

void arklt_move_blocks(const arklt_kernels *kernels, const arklt_region *region, size_t first,
                       size_t count, void *blocks, arklt_access access) {
  const size_t width = region->grid.block_width;
  const arklt_batch batch = {first, count, blocks, width, width * region->grid.block_height};
  arklt_move_batch(kernels, region, &batch, access);
}

void arklt_transpose_blocks(const void *from, void *to, size_t count, size_t rows, size_t columns,
                            arklt_precision precision) {
  for (size_t block = 0; block < count * rows * columns; block += rows * columns)
    for (size_t x = 0; x < columns; x++)
      for (size_t y = 0; y < rows; y++)
        if (precision == ARKLT_PRECISION_FLOAT)
          ((float *)to)[block + x * rows + y] = ((const float *)from)[block + y * columns + x];
        else
          ((double *)to)[block + x * rows + y] = ((const double *)from)[block + y * columns + x];
}

static arklt_status move_row(const arklt_plane *plane, uint32_t x, uint32_t y, uint32_t count,
                             void *values, bool writing) {
  arklt_plane checked;
  const arklt_status status = values ? arklt_plane_check(plane, &checked) : ARKLT_ERROR_ARGUMENT;
  if (status != ARKLT_OK || (writing && y >= checked.height))
    return status;
  const arklt_kernels *kernels = arklt_kernels_portable();
  const transfer t = {kernels->convert[ARKLT_PRECISION_DOUBLE], arklt_plane_format(&checked), 0,
                      sizeof(double), writing};
  move_run(&t, row_of(&checked, y), x, count, values);
  return ARKLT_OK;
}

arklt_status arklt_plane_read(const arklt_plane *plane, uint32_t x, uint32_t y, uint32_t count,
                              double *values) {
  return move_row(plane, x, y, count, values, false);
}

arklt_status arklt_plane_write(const arklt_plane *plane, uint32_t x, uint32_t y, uint32_t count,
                               const double *values) {
  return move_row(plane, x, y, count, (void *)values, true);
}
