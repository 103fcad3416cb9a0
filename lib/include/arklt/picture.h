/* Pictures of coefficients and of rho, for people to look at.
 *
 * A coefficient c is grey, at log(1 + |c| / unit) / log(1 + top / unit) of white, where `top` is
 * span * sqrt(block_width * block_height) / 2: the most that centred samples can give. NaN is
 * white. A rho is 1 - acos(rho) / pi of full brightness: the horizontal one in red, the vertical
 * one in blue, and their mean in green. */
#pragma once

#include <arklt/quantize.h>

ARKLT_BEGIN_DECLS

typedef enum {
  ARKLT_VIEW_IN_PLACE = 0, /* each block's coefficients where its samples were */
  ARKLT_VIEW_GATHERED = 1, /* for each mode, a small picture of all the blocks */
  ARKLT_VIEW_RHO = 2,      /* each block's pair of rho */
} arklt_view;

/* One plane, and how to show it. */
typedef struct {
  arklt_view view;
  arklt_coding coding;
  const void *coefficients;
  size_t size;    /* bytes of coefficients */
  uint32_t width; /* of the plane, in samples */
  uint32_t height;
  double span; /* of the samples' range: 255 for 8 bits */
  double unit; /* the magnitude that is just visible, above 0 */
} arklt_drawing;

/* The caller's pixels, of four bytes each: red, green, blue and 255. */
typedef struct {
  uint8_t *pixels;
  ptrdiff_t stride;
  uint32_t width;
  uint32_t height;
} arklt_picture;

#define ARKLT_PIXEL_SIZE 4

/* Stretches the plane over the whole picture. Any bits are safe as coefficients.
 * Errors: ARGUMENT, BLOCK_SIZE, PLANE, ALIGNMENT, BUFFER_SIZE, PALETTE, RHO. */
ARKLT_API arklt_status arklt_draw_plane(const arklt_drawing *drawing, const arklt_picture *picture);

/* Stretches the modes of one block, counted in raster order, up column `x` from the bottom. In
 * place they go row by row; gathered, column by column, which for audio is roughly by frequency.
 * A pixel that covers several modes shows their maximum.
 * Errors: ARGUMENT, BLOCK_SIZE, PLANE, ALIGNMENT, BUFFER_SIZE, PALETTE, RHO. */
ARKLT_API arklt_status arklt_draw_block(const arklt_drawing *drawing, size_t block,
                                        const arklt_picture *picture, uint32_t x);

ARKLT_END_DECLS
