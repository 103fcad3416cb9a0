/* Shades coefficients as grey pixels. */
#include "kernels/analysis/lanes.h"
#include "kernels/cells.h"

#define PIXEL_BYTES 4
#define LINE_PIXELS (ARKLT_CACHE_LINE / PIXEL_BYTES)
#define PREFETCH_BYTES 1024
#define ROOT_HALF_BITS 0x3f3504f3

/* For finite x from 1 up. The series is a least-squares fit of log2(1 + m) / m at Chebyshev points,
 * for 1 + m from sqrt(1/2) to sqrt(2), and is within 1e-7 of the logarithm. */
ARKLT_INLINE vfloat vlog2(vfloat x) {
  const vint exponent = (vint)((vunsigned)x - ROOT_HALF_BITS) >> 23;
  const vfloat m = (vfloat)((vunsigned)x - ((vunsigned)exponent << 23)) - 1;
  const vfloat square = m * m;
  const vfloat high =
      (0.234209851F - 0.146203534F * m) * square + (0.287075611F - 0.248821806F * m);
  const vfloat series = (high * square + (0.480924039F - 0.360241986F * m)) * square +
                        (1.44269496F - 0.721352759F * m);
  return series * m + __builtin_convertvector(exponent, vfloat);
}

ARKLT_INLINE vfloat shade_vector(const arklt_shading *s, size_t first) {
  typedef union {
    uint8_t bytes[PIXEL_BYTES];
    int32_t word;
  } pixel;
  const vfloat values = load_cells((const uint8_t *)s->values, s->cells + first / 4);
  const vfloat x = 1 + vabs(values) * s->per_unit;
  const vfloat rounding = 0 * x + 0.5F; /* NaN, and so white, unless x is finite */
  const vint grey = __builtin_convertvector(vmin(s->gain * vlog2(x) + rounding, UINT8_MAX), vint);
  const vint pair = grey | (vint)((vunsigned)grey << 8);
  return (vfloat)(pair | (vint)((vunsigned)pair << 16) | (pixel){{0, 0, 0, UINT8_MAX}}.word);
}

static void shade(const arklt_shading *shading) {
  const arklt_shading s = *shading;
  size_t x = 0;
  for (; x + LINE_PIXELS <= s.count; x += LINE_PIXELS) {
    prefetch_at(s.ahead, (ptrdiff_t)(x * sizeof(float)));
    prefetch_at(s.pixels + x * PIXEL_BYTES, PREFETCH_BYTES);
    ARKLT_UNROLL
    for (size_t i = 0; i < LINE_PIXELS; i += FLOAT_LANES)
      store_float(s.pixels + (x + i) * PIXEL_BYTES, shade_vector(&s, x + i));
  }
  for (; x < s.count; x += FLOAT_LANES) {
    const vfloat pixels = shade_vector(&s, x);
    memcpy(s.pixels + x * PIXEL_BYTES, &pixels,
           (s.count - x < FLOAT_LANES ? s.count - x : FLOAT_LANES) * PIXEL_BYTES);
  }
}

const arklt_picture_kernels ARKLT_FOR_SET(arklt_picture) = {shade};
