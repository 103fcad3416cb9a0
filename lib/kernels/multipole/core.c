/* Template over `real`: a DCT-II around a complex FFT of half its length (Makhoul's method),
 * vectorised along one vector. */
#include "kernels/multipole/multipole.h"
#include "kernels/vector.h"

#include <math.h>

#if LANES == 2
#define EACH_LANE(f) f(0), f(1)
#elif LANES == 4
#define EACH_LANE(f) f(0), f(1), f(2), f(3)
#elif LANES == 8
#define EACH_LANE(f) f(0), f(1), f(2), f(3), f(4), f(5), f(6), f(7)
#else
#define EACH_LANE(f)                                                                               \
  f(0), f(1), f(2), f(3), f(4), f(5), f(6), f(7), f(8), f(9), f(10), f(11), f(12), f(13), f(14),   \
      f(15)
#endif

#define SHUFFLE(a, b, f) __builtin_shufflevector(a, b, EACH_LANE(f))
#define EVEN(i) (2 * (i))
#define ODD(i) (2 * (i) + 1)
#define BACKWARDS(i) (LANES - 1 - (i))
#define LOWER_ZIPPED(i) ((i) / 2 + (i) % 2 * LANES)
#define UPPER_ZIPPED(i) (LOWER_ZIPPED(i) + LANES / 2)

typedef struct {
  vreal re;
  vreal im;
} vcomplex;

ARKLT_INLINE vreal reversed(vreal v) {
  return SHUFFLE(v, v, BACKWARDS);
}

ARKLT_INLINE vcomplex load_points(const real *from) {
  const vreal a = load_real(from);
  const vreal b = load_real(from + LANES);
  return (vcomplex){SHUFFLE(a, b, EVEN), SHUFFLE(a, b, ODD)};
}

ARKLT_INLINE void store_points(real *to, vreal re, vreal im) {
  store_real(to, SHUFFLE(re, im, LOWER_ZIPPED));
  store_real(to + LANES, SHUFFLE(re, im, UPPER_ZIPPED));
}

ARKLT_INLINE vcomplex times(vcomplex a, vreal re, vreal im) {
  return (vcomplex){a.re * re - a.im * im, a.re * im + a.im * re};
}

/* The even samples in order, and then the odd samples backwards. */
static void fold(const arklt_core *core, const void *restrict from, void *restrict to) {
  const size_t size = core->size;
  const real even = (real)core->signs[0];
  const real odd = (real)core->signs[1];
  for (size_t k = 0; k < size / 2; k += LANES) {
    const vcomplex pairs = load_points((const real *)from + 2 * k);
    store_real((real *)to + k, pairs.re * even);
    store_real((real *)to + size - LANES - k, reversed(pairs.im) * odd);
  }
}

static void unfold(const arklt_core *core, const void *restrict from, void *restrict to) {
  const size_t size = core->size;
  const real even = (real)core->signs[0];
  const real odd = (real)core->signs[1];
  for (size_t k = 0; k < size / 2; k += LANES)
    store_points((real *)to + 2 * k, load_real((const real *)from + k) * even,
                 reversed(load_real((const real *)from + size - LANES - k)) * odd);
}

/* With h = size / 2, the points j and h - j give the coefficients j, h - j, h + j and size - j. The
 * last iteration is there for j = h / 2, and repeats the rest. */
static void rotate(const arklt_core *core, const void *restrict from, void *restrict to) {
  const size_t half = core->size / 2;
  const size_t pitch = half / 2 + ARKLT_CORE_SPARE;
  const real *points = from;
  real *coefficients = to;
  const real *twiddles = core->twiddles;
  for (size_t j = 0; j <= half / 2; j += LANES, twiddles += LANES) {
    const size_t mirror = half - j - (LANES - 1);
    const vcomplex low = load_points(points + 2 * j);
    const vcomplex back = load_points(points + 2 * mirror);
    const vcomplex high = {reversed(back.re), reversed(back.im)};
    const vcomplex a = times((vcomplex){low.re + high.re, low.im - high.im}, load_real(twiddles),
                             load_real(twiddles + pitch));
    const vcomplex b = times((vcomplex){low.re - high.re, low.im + high.im},
                             load_real(twiddles + 2 * pitch), load_real(twiddles + 3 * pitch));
    const vcomplex difference = {a.re - b.re, a.im - b.im};
    store_real(coefficients + j, a.re + b.re);
    store_real(coefficients + mirror, reversed((difference.re - difference.im) * (real)M_SQRT1_2));
    store_real(coefficients + half + j, (difference.re + difference.im) * (real)M_SQRT1_2);
    store_real(coefficients + half + mirror, reversed(-a.im - b.im));
  }
  coefficients[0] /= 2;
}

static void unrotate(const arklt_core *core, const void *restrict from, void *restrict to) {
  const size_t half = core->size / 2;
  const size_t pitch = half / 2 + ARKLT_CORE_SPARE;
  const real *coefficients = from;
  real *points = to;
  const real *twiddles = core->twiddles;
  for (size_t j = 0; j <= half / 2; j += LANES, twiddles += LANES) {
    const size_t mirror = half - j - (LANES - 1);
    const vcomplex sum = {load_real(coefficients + j),
                          -reversed(load_real(coefficients + half + mirror))};
    const vreal below = reversed(load_real(coefficients + mirror));
    const vreal above = load_real(coefficients + half + j);
    const vcomplex difference = {(above + below) * (real)M_SQRT1_2,
                                 (above - below) * (real)M_SQRT1_2};
    const vcomplex a = times((vcomplex){sum.re + difference.re, sum.im + difference.im},
                             load_real(twiddles), -load_real(twiddles + pitch));
    const vcomplex b = times((vcomplex){sum.re - difference.re, sum.im - difference.im},
                             load_real(twiddles + 2 * pitch), -load_real(twiddles + 3 * pitch));
    store_points(points + 2 * j, a.re + b.re, a.im + b.im);
    store_points(points + 2 * mirror, reversed(a.re - b.re), reversed(b.im - a.im));
  }
}

const arklt_core_kernels ARKLT_FOR_REAL(arklt_core) = {fold, unfold, rotate, unrotate};
