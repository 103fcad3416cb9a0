/* Transposes between rows in memory and vectors that have one row in each lane. */
#pragma once

#include "kernels/cells.h"

#define LINE_CELLS ((size_t)ARKLT_CACHE_LINE / CELL_BYTES)
#define ROWS_AHEAD ((size_t)4 * ARKLT_CACHE_LINE)

typedef struct {
  uint8_t *base;
  size_t length;
  uint32_t at[CELL_VALUES][CELLS]; /* the row of lane `cell * CELL_VALUES + value`, in bytes */
} row_set;

/* Lanes beyond `count` repeat the last row: they read the same values and write the same
 * results. */
ARKLT_INLINE row_set rows_at(const void *base, size_t pitch, size_t count, size_t length) {
  row_set rows = {(uint8_t *)base, length, {{0}}};
  for (size_t lane = 0; lane < LANES; lane++)
    rows.at[lane % CELL_VALUES][lane / CELL_VALUES] =
        (uint32_t)((lane < count ? lane : count - 1) * pitch);
  return rows;
}

ARKLT_INLINE real *value_at(const row_set *rows, size_t lane, size_t index) {
  return (real *)(void *)(rows->base + rows->at[lane % CELL_VALUES][lane / CELL_VALUES]) + index;
}

/* The hardware prefetcher cannot follow this many rows at once. */
ARKLT_INLINE void prefetch_rows(const uint8_t *base, const uint32_t *at) {
  ARKLT_UNROLL
  for (size_t cell = 0; cell < CELLS; cell++)
    prefetch_at(base, (ptrdiff_t)(at[cell] + ROWS_AHEAD));
}

/* Rows a power of two apart compete for one set of the cache, so each row's cells move together. */
ARKLT_INLINE void gather_cells(const row_set *rows, size_t first, size_t cells, vreal *values) {
  const uint8_t *base = rows->base + first * sizeof(real);
  vfloat v[LINE_CELLS][4];
  ARKLT_UNROLL
  for (size_t i = 0; i < CELL_VALUES; i++) {
    prefetch_rows(base, rows->at[i]);
    ARKLT_UNROLL
    for (size_t cell = 0; cell < cells; cell++)
      v[cell][i] = load_cells(base + cell * CELL_BYTES, rows->at[i]);
  }
  ARKLT_UNROLL
  for (size_t cell = 0; cell < cells; cell++) {
    transpose_cells(v[cell], CELL_VALUES);
    ARKLT_UNROLL
    for (size_t i = 0; i < CELL_VALUES; i++)
      values[cell * CELL_VALUES + i] = (vreal)v[cell][i];
  }
}

ARKLT_INLINE void scatter_cells(const row_set *rows, size_t first, size_t cells,
                                const vreal *values) {
  uint8_t *base = rows->base + first * sizeof(real);
  vfloat v[LINE_CELLS][4];
  ARKLT_UNROLL
  for (size_t cell = 0; cell < cells; cell++) {
    ARKLT_UNROLL
    for (size_t i = 0; i < CELL_VALUES; i++)
      v[cell][i] = (vfloat)values[cell * CELL_VALUES + i];
    transpose_cells(v[cell], CELL_VALUES);
  }
  ARKLT_UNROLL
  for (size_t i = 0; i < CELL_VALUES; i++) {
    uint32_t at[CELLS];
    memcpy(at, rows->at[i], sizeof at);
    prefetch_rows(base, at);
    ARKLT_UNROLL
    for (size_t cell = 0; cell < cells; cell++)
      store_cells(base + cell * CELL_BYTES, at, v[cell][i]);
  }
}

/* Both directions round `end` up to a whole cell where the rows are long enough. */
static void gather(const row_set *rows, size_t first, size_t end, vreal *values) {
  size_t index = first;
  for (; index + LINE_CELLS * CELL_VALUES <= end; index += LINE_CELLS * CELL_VALUES)
    gather_cells(rows, index, LINE_CELLS, values + (index - first));
  for (; index < end && index + CELL_VALUES <= rows->length; index += CELL_VALUES)
    gather_cells(rows, index, 1, values + (index - first));
  for (; index < end; index++)
    for (size_t lane = 0; lane < LANES; lane++)
      values[index - first][lane] = *value_at(rows, lane, index);
}

static void scatter(const row_set *rows, size_t first, size_t end, const vreal *values) {
  size_t index = first;
  for (; index + LINE_CELLS * CELL_VALUES <= end; index += LINE_CELLS * CELL_VALUES)
    scatter_cells(rows, index, LINE_CELLS, values + (index - first));
  for (; index < end && index + CELL_VALUES <= rows->length; index += CELL_VALUES)
    scatter_cells(rows, index, 1, values + (index - first));
  for (; index < end; index++)
    for (size_t lane = 0; lane < LANES; lane++)
      *value_at(rows, lane, index) = values[index - first][lane];
}
