/* The kernels of the merged form, a butterfly and two half-size products a pass, and the
 * conversions between samples and numbers. */
#pragma once

#include "kernels/table.h"

/* How a sample lies in memory. An integer sample is `min + (((word >> shift) - min) & mask)`,
 * for signed and unsigned types alike. */
typedef struct {
  size_t step;
  uint32_t size; /* bytes in a word */
  uint32_t shift;
  uint32_t mask;
  int32_t min;
  bool floating;
  bool swapped;
} arklt_sample_format;

/* Rows of a half-size product that are computed together. */
#define ARKLT_PRODUCT_ROWS 4

/* The constants of one direction, for any size, in the kernel's precision.
 *
 * Branch 0 takes the butterfly's sums (and the middle sample of an odd size), branch 1 its
 * differences. Each matrix is stored in groups of ARKLT_PRODUCT_ROWS rows, column by column, and
 * the last group is filled with zeros. */
typedef struct {
  uint32_t size;
  uint32_t sum_parity; /* of the modes that the sums give: 1 for an even size and negative rho */
  const void *forward[2];
  const void *inverse[2];
  /* For the dyadic kernels, forward and then inverse; else NULL. Row k holds what the pair of
   * inputs 2k and 2k + 1 adds to each output: the first to the even ones, the second to the odd. */
  const float *paired[2];
} arklt_axis;

/* Columns of a strip come in whole panels: two of the widest vectors. */
#define ARKLT_PANEL_BYTES 128
#define ARKLT_STRIP_WORK_BYTES(size) ((size_t)2 * (size)*ARKLT_PANEL_BYTES)

/* `count` blocks side by side, `pitch` values from row to row. Where blocks are more than one row
 * high, the kernels overwrite the strip, and each row must be readable up to a whole panel. */
typedef struct {
  const arklt_axis *horizontal;
  const arklt_axis *vertical; /* NULL for blocks of one row */
  size_t count;
  size_t pitch;
  void *work; /* ARKLT_STRIP_WORK_BYTES of the longer side */
} arklt_strip;

/* `rows` runs of `count` samples, and the numbers that stand for them less `offset`. */
typedef struct {
  const arklt_sample_format *format;
  double offset;
  uint8_t *samples;
  void *values;
  size_t count;
  size_t rows;
  ptrdiff_t stride; /* bytes from row to row of the samples */
  size_t pitch;     /* and of the values */
} arklt_runs;

typedef struct arklt_convert_kernels {
  void (*read)(const arklt_runs *runs);
  void (*write)(const arklt_runs *runs);
} arklt_convert_kernels;

typedef struct arklt_strip_kernels {
  void (*forward)(const arklt_strip *strip, void *values, void *coefficients);
  void (*inverse)(const arklt_strip *strip, const void *coefficients, void *values);
} arklt_strip_kernels;

/* The constants of the float 8x8 kernels, either forward or inverse; see klt8x8_passes.h. */
typedef struct {
  float horizontal[4][8];
  float vertical[2][4][4]; /* [branch][output][input] */
  uint32_t horizontal_sum_parity;
  uint32_t vertical_sum_parity;
  float paired[4][8]; /* the horizontal weights once more, as in arklt_axis */
} arklt_klt8x8;

/* A rectangle of whole blocks in a plane, and their coefficients. */
typedef struct {
  const arklt_sample_format *format;
  uint8_t *samples;
  ptrdiff_t stride;
  double offset;
  size_t columns;
  size_t rows;
  float *coefficients;
  size_t pitch; /* blocks from one row of coefficients to the next */
} arklt_block_region;

/* Both return false, having done nothing, for a format that this set cannot take directly. Every
 * set takes packed floats in this machine's byte order. */
typedef struct arklt_klt8x8_kernels {
  bool (*forward)(const arklt_klt8x8 *constants, const arklt_block_region *region);
  bool (*inverse)(const arklt_klt8x8 *constants, const arklt_block_region *region);
} arklt_klt8x8_kernels;

/* The dyadic kernels take float blocks whose sides are powers of two in this range, in regions
 * whose width is a multiple of the maximum. */
#define ARKLT_MIN_DYADIC_SIDE 4
#define ARKLT_MAX_DYADIC_SIDE 32

typedef struct arklt_dyadic_kernels {
  /* NULL in the portable set. It refuses formats as the 8x8 kernels do. */
  bool (*run)(const arklt_axis *horizontal, const arklt_axis *vertical,
              const arklt_block_region *region, bool forward);
} arklt_dyadic_kernels;
