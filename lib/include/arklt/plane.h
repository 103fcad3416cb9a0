/* Planes of samples, and the grid of blocks that covers them. */
#pragma once

#include <arklt/status.h>

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

ARKLT_BEGIN_DECLS

typedef enum {
  ARKLT_SAMPLE_U8 = 0,
  ARKLT_SAMPLE_S8 = 1,
  ARKLT_SAMPLE_U16 = 2,
  ARKLT_SAMPLE_S16 = 3,
  ARKLT_SAMPLE_U24 = 4, /* in three bytes */
  ARKLT_SAMPLE_S24 = 5,
  ARKLT_SAMPLE_U32 = 6,
  ARKLT_SAMPLE_S32 = 7,
  ARKLT_SAMPLE_F32 = 8,
  ARKLT_SAMPLE_F64 = 9,
} arklt_sample_type;

/* The type of coefficients and of the arithmetic. Float returns integer samples of up to 16 bits
 * exactly; wider samples need double. */
typedef enum {
  ARKLT_PRECISION_FLOAT = 0,
  ARKLT_PRECISION_DOUBLE = 1,
} arklt_precision;

/* A view of the caller's samples, at any alignment. Leave the fields that you do not need at 0.
 *
 * An integer sample is the `depth` bits above the lowest `shift` bits of its word. Other bits are
 * ignored on reading, and written as 0 (or, above a signed sample, as its sign).
 *
 * An audio channel is a plane one block wide: `stride` is `width * step`, and `length` is its
 * number of samples. The bytes between samples, such as other channels, never change. */
typedef struct {
  void *data;       /* the first sample; only the inverse writes through it */
  ptrdiff_t stride; /* bytes from one row to the next; may be negative */
  size_t step;      /* bytes from one sample to the next; 0 is the size of a sample */
  uint32_t width;
  uint32_t height;
  uint64_t length; /* samples in all, if the last row is short; 0 is width * height */
  arklt_sample_type type;
  uint8_t depth; /* 0 is the whole word above `shift` */
  uint8_t shift;
  bool swapped; /* in the opposite byte order to this machine's */
} arklt_plane;

/* A range of block rows. `count` is cut at the end of the plane. */
typedef struct {
  uint32_t first;
  uint32_t count;
} arklt_rows;

/* Wherever a function takes a pointer to a range, this stands for the whole plane. */
#define ARKLT_ALL_ROWS ((const arklt_rows *)NULL)

/* The blocks that cover a plane. Coefficients hold them in raster order, each one contiguous and
 * row-major: [rows][columns][block_height][block_width]. */
typedef struct {
  uint32_t block_width;
  uint32_t block_height;
  uint32_t columns;
  uint32_t rows;
  arklt_precision precision;
  size_t size; /* bytes of all the coefficients */
} arklt_grid;

#define ARKLT_MAX_BLOCK_WIDTH 65536
#define ARKLT_MAX_BLOCK_HEIGHT 64
#define ARKLT_MAX_BLOCK_SAMPLES 1048576

/* Bytes in one sample, or 0 for an unknown type. */
ARKLT_API size_t arklt_sample_size(arklt_sample_type type);

/* Bytes in one coefficient, or 0 for an unknown precision. */
ARKLT_API size_t arklt_precision_size(arklt_precision precision);

/* Fills `grid` for a plane of `width` by `height` samples, checking the block size and overflow.
 * Errors: ARGUMENT, BLOCK_SIZE, PLANE. */
ARKLT_API arklt_status arklt_grid_init(arklt_grid *grid, uint32_t width, uint32_t height,
                                       uint32_t block_width, uint32_t block_height,
                                       arklt_precision precision);

/* The minimum and the maximum value that the plane's samples can hold; -1 and 1, full scale, for
 * floating point. Reads only `type`, `depth` and `shift`.
 * Errors: ARGUMENT, PLANE. */
ARKLT_API arklt_status arklt_plane_range(const arklt_plane *plane, double *min, double *max);

/* Copies `count` samples of row `y`, from column `x` on, to `values`, as the numbers that the
 * transform sees. Places past the right or the bottom edge repeat the last sample of their row or
 * column; in a plane with a `length`, places past the end repeat the very last sample.
 * Errors: ARGUMENT, PLANE. */
ARKLT_API arklt_status arklt_plane_read(const arklt_plane *plane, uint32_t x, uint32_t y,
                                        uint32_t count, double *values);

/* Stores `count` values in row `y`, rounded and clamped for integer types (NaN becomes the
 * minimum), and drops those that fall outside the plane.
 * Errors: ARGUMENT, PLANE. */
ARKLT_API arklt_status arklt_plane_write(const arklt_plane *plane, uint32_t x, uint32_t y,
                                         uint32_t count, const double *values);

ARKLT_END_DECLS
