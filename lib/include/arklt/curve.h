/* Rate-distortion curves, and the Bjontegaard difference in rate between two of them.
 *
 * A curve is the logarithm of the rate as a function of PSNR, interpolated by PCHIP (the monotone
 * cubic of Fritsch and Butland), as in AWCY and JVET. Its points come in any order. A point with no
 * rate, or with a value that is not finite, as a lossless one has, is skipped.
 *
 * The errors are ARKLT_ERROR_CURVE_POINTS if fewer than two distinct points remain,
 * ARKLT_ERROR_CURVE_ORDER if rate and PSNR do not rise together, and ARKLT_ERROR_CURVE_OVERLAP
 * outside a curve's range of PSNR. A result is always finite, and is not written after an error. */
#pragma once

#include <arklt/status.h>

#include <stddef.h>

ARKLT_BEGIN_DECLS

#define ARKLT_MAX_CURVE_POINTS 64

typedef struct {
  double rate; /* in any unit */
  double psnr;
} arklt_curve_point;

/* The rate that a curve needs for `psnr`.
 * Errors: ARGUMENT, CURVE_POINTS, CURVE_ORDER, CURVE_OVERLAP. */
ARKLT_API arklt_status arklt_curve_rate(const arklt_curve_point *points, size_t count, double psnr,
                                        double *rate);

/* How much more rate `test` needs than `reference`, in percent, on average over the range of PSNR
 * that they share. Negative is a saving.
 * Errors: ARGUMENT, CURVE_POINTS, CURVE_ORDER, CURVE_OVERLAP. */
ARKLT_API arklt_status arklt_bd_rate(const arklt_curve_point *reference, size_t reference_count,
                                     const arklt_curve_point *test, size_t test_count,
                                     double *percent);

ARKLT_END_DECLS
