/* The quantiser, and the measures of an experiment: rate, distortion and coding gain. */
#pragma once

#include <arklt/plane.h>

ARKLT_BEGIN_DECLS

#define ARKLT_DEFAULT_ROUNDING (1.0 / 3)

/* A coefficient c becomes sign(c) floor(|c| / step + rounding) step, worked out in double for
 * either precision. NaN, infinity and any value whose result would overflow are left alone. */
typedef struct {
  double step;     /* 0 leaves values alone */
  double rounding; /* 0 to 1 */
  /* 0 is all; else each block keeps this many modes of highest model variance, and the rest become
   * 0. Where |rho| is 0 or 1 the order is that of a rho just inside; ties go in raster order. */
  uint32_t keep;
} arklt_quantization;

/* How a plane's coefficients were made. With a map (see palette.h), the pair of rho is unused. */
typedef struct {
  arklt_grid grid;
  double rho_horizontal;
  double rho_vertical;
  const uint8_t *map; /* NULL, or one choice for each block of the grid */
  const double *palette;
  uint32_t palette_size;
} arklt_coding;

/* The rate is an estimate: the zeroth-order entropy of the levels, taken for each coefficient
 * position over the plane's blocks, plus that of the map's choices. At step 0 each distinct value
 * is a level. Where one position has over 65,536 distinct levels, the rest count as unique. */
typedef struct {
  double bits;               /* in all, with `map_bits` */
  double map_bits;           /* of the choices alone */
  double mean_squared_error; /* over all coefficients, padding too; NaN and infinity add none */
} arklt_rate;

/* The tables for one block size: at most 3 MiB, whatever the size of the planes. One thread at a
 * time may use it. It remembers the modes to keep, so give each plane of a stream its own. */
typedef struct arklt_quantizer arklt_quantizer;

/* Makes a quantiser, which the caller frees with arklt_quantizer_destroy().
 * Errors: ARGUMENT, BLOCK_SIZE, CPU, MEMORY. */
ARKLT_API arklt_status arklt_quantizer_create(uint32_t block_width, uint32_t block_height,
                                              arklt_quantizer **quantizer);

/* Accepts NULL. */
ARKLT_API void arklt_quantizer_destroy(arklt_quantizer *quantizer);

/* Quantises a plane, whose grid has the quantiser's block size, from `in` to `out`. They hold
 * `size` bytes each, and are the same array or do not overlap. Any bits are safe as coefficients,
 * and the map is checked. `rate` may be NULL, which is faster.
 * Errors: ARGUMENT, STEP, ROUNDING, PLANE, BUFFER_SIZE, ALIGNMENT, RHO, PALETTE, MAP. */
ARKLT_API arklt_status arklt_quantize(arklt_quantizer *quantizer,
                                      const arklt_quantization *quantization,
                                      const arklt_coding *coding, const void *in, void *out,
                                      size_t size, arklt_rate *rate);

/* The PSNR in dB, which is infinite for no error. `peak` is the span of arklt_plane_range(): 255
 * for 8 bits. */
ARKLT_API double arklt_psnr(double mean_squared_error, double peak);

/* Adds the square of each finite coefficient to the entry for its position in `energies`, which
 * holds block_width * block_height values. Start from zeros, and add as many planes as you like.
 * Errors: ARGUMENT, BLOCK_SIZE, PLANE, BUFFER_SIZE, ALIGNMENT, CPU. */
ARKLT_API arklt_status arklt_add_energies(const arklt_grid *grid, const void *coefficients,
                                          size_t size, double *energies);

/* The measured coding gain in dB: the arithmetic over the geometric mean of `count` energies.
 * A position with no energy is refused as FLAT, since the gain is then unbounded.
 * Errors: ARGUMENT, FLAT. */
ARKLT_API arklt_status arklt_measured_gain(const double *energies, size_t count, double *gain);

ARKLT_END_DECLS
