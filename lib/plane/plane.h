/* Checks planes and block grids, and derives their geometry. */
#pragma once

#include <arklt/plane.h>

/* The checked arguments of one call: a plane, its grid, and the block rows to transform. */
typedef struct {
  arklt_plane plane;
  arklt_grid grid;
  arklt_rows rows;
  double offset;
} arklt_region;

static inline size_t arklt_min(size_t a, size_t b) {
  return a < b ? a : b;
}

/* Checks a plane and copies it to `checked` with `step` and `depth` filled in. */
arklt_status arklt_plane_check(const arklt_plane *plane, arklt_plane *checked);

/* Checks the plane, the offset, the buffer and the rows, and completes `region`. On entry its grid
 * holds the block size and the precision. */
arklt_status arklt_region_check(const arklt_plane *plane, double offset, const void *coefficients,
                                size_t size, const arklt_rows *rows, arklt_region *region);

/* The number of samples, without those that a short last row lacks. */
static inline size_t arklt_plane_area(const arklt_plane *plane) {
  return plane->length ? (size_t)plane->length : (size_t)plane->width * plane->height;
}

/* The middle of the range of a checked plane's samples. */
double arklt_plane_mid(const arklt_plane *plane);

/* Whether the plane is one block wide with contiguous rows, and so is padded as one long row. */
bool arklt_region_is_audio(const arklt_region *region);
