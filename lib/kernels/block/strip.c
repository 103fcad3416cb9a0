/* Template over `real` and `vreal`: the merged form for any block size.
 *
 * One routine transforms a panel, in which each lane holds a line of its own. The columns of a
 * strip are such lanes already; its rows are transposed into them and back. */
#include "kernels/block/block.h"
#include "kernels/cells.h"

#define UNROLL_SHORT _Pragma("GCC unroll 4")
#define PANEL_LANES ((size_t)2 * LANES)

/* One place of PANEL_LANES lines. */
typedef struct {
  vreal half[2];
} slice;

ARKLT_INLINE slice load_slice(const real *from) {
  return (slice){{load_real(from), load_real(from + LANES)}};
}

ARKLT_INLINE void store_slice(real *to, slice s) {
  store_real(to, s.half[0]);
  store_real(to + LANES, s.half[1]);
}

ARKLT_INLINE void butterfly(const real *a, const real *b, real *sum, real *difference) {
  const slice x = load_slice(a);
  const slice y = load_slice(b);
  store_slice(sum, (slice){{x.half[0] + y.half[0], x.half[1] + y.half[1]}});
  store_slice(difference, (slice){{x.half[0] - y.half[0], x.half[1] - y.half[1]}});
}

/* out = matrix * in, where the pitches lead from one slice to the next. */
ARKLT_INLINE void multiply(const real *matrix, size_t order, const real *in, size_t in_pitch,
                           real *out, size_t out_pitch) {
  for (size_t first = 0; first < order; first += ARKLT_PRODUCT_ROWS) {
    slice sums[ARKLT_PRODUCT_ROWS];
    ARKLT_UNROLL
    for (size_t i = 0; i < ARKLT_PRODUCT_ROWS; i++)
      sums[i] = (slice){{{0}, {0}}};
    UNROLL_SHORT
    for (size_t k = 0; k < order; k++, matrix += ARKLT_PRODUCT_ROWS) {
      const slice x = load_slice(in + k * in_pitch);
      ARKLT_UNROLL
      for (size_t i = 0; i < ARKLT_PRODUCT_ROWS; i++) {
        sums[i].half[0] += matrix[i] * x.half[0];
        sums[i].half[1] += matrix[i] * x.half[1];
      }
    }
    ARKLT_UNROLL
    for (size_t i = 0; i < ARKLT_PRODUCT_ROWS; i++)
      if (first + i < order)
        store_slice(out + (first + i) * out_pitch, sums[i]);
  }
}

ARKLT_INLINE void forward_lines(const arklt_axis *axis, size_t size, real *panel, size_t pitch,
                                real *restrict sums) {
  const size_t pairs = size / 2;
  real *differences = sums + (size - pairs) * PANEL_LANES;
  UNROLL_SHORT
  for (size_t k = 0; k < pairs; k++)
    butterfly(panel + k * pitch, panel + (size - 1 - k) * pitch, sums + k * PANEL_LANES,
              differences + k * PANEL_LANES);
  if (size % 2)
    store_slice(sums + pairs * PANEL_LANES, load_slice(panel + pairs * pitch));
  multiply(axis->forward[0], size - pairs, sums, PANEL_LANES, panel + axis->sum_parity * pitch,
           2 * pitch);
  multiply(axis->forward[1], pairs, differences, PANEL_LANES, panel + !axis->sum_parity * pitch,
           2 * pitch);
}

ARKLT_INLINE void inverse_lines(const arklt_axis *axis, size_t size, real *panel, size_t pitch,
                                real *restrict sums) {
  const size_t pairs = size / 2;
  real *differences = sums + (size - pairs) * PANEL_LANES;
  multiply(axis->inverse[0], size - pairs, panel + axis->sum_parity * pitch, 2 * pitch, sums,
           PANEL_LANES);
  multiply(axis->inverse[1], pairs, panel + !axis->sum_parity * pitch, 2 * pitch, differences,
           PANEL_LANES);
  UNROLL_SHORT
  for (size_t k = 0; k < pairs; k++)
    butterfly(sums + k * PANEL_LANES, differences + k * PANEL_LANES, panel + k * pitch,
              panel + (size - 1 - k) * pitch);
  if (size % 2)
    store_slice(panel + pairs * pitch, load_slice(sums + pairs * PANEL_LANES));
}

/* Short lines get copies with a constant size, in which the loops vanish. */
#define DEFINE_PANEL(name, lines)                                                                  \
  static void name(const arklt_axis *axis, real *panel, size_t pitch, real *sums) {                \
    if (axis->size == 4)                                                                           \
      lines(axis, 4, panel, pitch, sums);                                                          \
    else if (axis->size == 8)                                                                      \
      lines(axis, 8, panel, pitch, sums);                                                          \
    else                                                                                           \
      lines(axis, axis->size, panel, pitch, sums);                                                 \
  }
DEFINE_PANEL(forward_panel, forward_lines)
DEFINE_PANEL(inverse_panel, inverse_lines)

/* Transposes LANES rows, which start `at` bytes from `base`, into half a panel or out of it. */
ARKLT_INLINE void move_rows(uint8_t *base, const uint32_t *at, size_t width, real *panel, bool in) {
  for (size_t next = 0; next < width; next += CELL_VALUES) {
    const size_t x = next + CELL_VALUES <= width ? next : width - CELL_VALUES;
    vfloat v[4];
    ARKLT_UNROLL
    for (size_t i = 0; i < CELL_VALUES; i++)
      v[i] = in ? load_cells(base + x * sizeof(real), at + i * CELLS)
                : load_float(panel + (x + i) * PANEL_LANES);
    transpose_cells(v, CELL_VALUES);
    ARKLT_UNROLL
    for (size_t i = 0; i < CELL_VALUES; i++)
      if (in)
        store_float(panel + (x + i) * PANEL_LANES, v[i]);
      else
        store_cells(base + x * sizeof(real), at + i * CELLS, v[i]);
  }
}

ARKLT_INLINE void move_panel(uint8_t *base, const uint32_t *at, size_t width, real *panel,
                             bool in) {
  if (width >= CELL_VALUES) {
    move_rows(base, at, width, panel, in);
    move_rows(base, at + LANES, width, panel + LANES, in);
    return;
  }
  for (size_t lane = 0; lane < PANEL_LANES; lane++)
    for (size_t x = 0; x < width; x++) {
      real *sample = (real *)(void *)(base + at[lane]) + x;
      real *place = panel + x * PANEL_LANES + lane;
      *(in ? place : sample) = *(in ? sample : place);
    }
}

/* Where the rows of one panel lie, in bytes from the block in which it starts. */
typedef struct {
  uint32_t in_strip[PANEL_LANES];
  uint32_t in_blocks[PANEL_LANES];
} row_places;

/* Spare lanes repeat the last row. Rows number under 128, so the product below divides exactly. */
ARKLT_INLINE void place_rows(row_places *places, uint32_t first, uint32_t last, uint32_t height,
                             uint32_t row_bytes, uint32_t pitch_bytes) {
  const uint32_t reciprocal = 65536 / height + 1;
  for (uint32_t lane = 0; lane < PANEL_LANES; lane++) {
    const uint32_t row = first + lane < last ? first + lane : last;
    const uint32_t block = row * reciprocal >> 16;
    places->in_strip[lane] = (row - block * height) * pitch_bytes + block * row_bytes;
    places->in_blocks[lane] = row * row_bytes;
  }
}

/* The horizontal pass, between the strip and the blocks. */
ARKLT_INLINE void transform_rows(const arklt_strip *strip, uint8_t *values, uint8_t *coefficients,
                                 bool forward) {
  const size_t width = strip->horizontal->size;
  const uint32_t height = strip->vertical ? strip->vertical->size : 1;
  const size_t row_bytes = width * sizeof(real);
  real *panel = strip->work;
  row_places places;
  uint32_t first = 0;
  for (size_t left = strip->count * height; left > 0;) {
    const uint32_t rows = left < PANEL_LANES ? (uint32_t)left : PANEL_LANES;
    place_rows(&places, first, first + rows - 1, height, (uint32_t)row_bytes,
               (uint32_t)(strip->pitch * sizeof(real)));
    if (forward) {
      move_panel(values, places.in_strip, width, panel, true);
      forward_panel(strip->horizontal, panel, PANEL_LANES, panel + width * PANEL_LANES);
      move_panel(coefficients, places.in_blocks, width, panel, false);
    } else {
      move_panel(coefficients, places.in_blocks, width, panel, true);
      inverse_panel(strip->horizontal, panel, PANEL_LANES, panel + width * PANEL_LANES);
      move_panel(values, places.in_strip, width, panel, false);
    }
    for (size_t at = 0; at < PANEL_LANES * row_bytes; at += ARKLT_CACHE_LINE)
      prefetch_at(coefficients, (ptrdiff_t)((first + 2 * PANEL_LANES) * row_bytes + at));
    const size_t finished = (first + rows) / height;
    values += finished * row_bytes;
    coefficients += finished * height * row_bytes;
    first = (first + rows) % height;
    left -= rows;
  }
}

ARKLT_INLINE void transform_columns(const arklt_strip *strip, real *values, bool forward) {
  if (!strip->vertical)
    return;
  const size_t columns = strip->count * strip->horizontal->size;
  const size_t spare = (PANEL_LANES - columns % PANEL_LANES) % PANEL_LANES;
  for (size_t y = 0; spare && y < strip->vertical->size; y++)
    memset(values + y * strip->pitch + columns, 0, spare * sizeof(real));
  for (size_t x = 0; x < columns; x += PANEL_LANES)
    (forward ? forward_panel : inverse_panel)(strip->vertical, values + x, strip->pitch,
                                              strip->work);
}

static void forward_strip(const arklt_strip *strip, void *values, void *coefficients) {
  transform_columns(strip, values, true);
  transform_rows(strip, values, coefficients, true);
}

static void inverse_strip(const arklt_strip *strip, const void *coefficients, void *values) {
  transform_rows(strip, values, (void *)coefficients, false);
  transform_columns(strip, values, false);
}

const arklt_strip_kernels ARKLT_FOR_REAL(arklt_strip) = {forward_strip, inverse_strip};
