/* Rate control. Sizes are taken to fall as a power of the step. A packet that lands far from its
 * target, as after a scene cut, is coded again; smaller errors are repaid by the next packets. */
#include "codec/bitrate.h"

#include <math.h>

#define USUAL_SLOPE 0.9 /* of log size against log step, on photographs */
#define MIN_SLOPE 0.15
#define MAX_SLOPE 3.0
#define TOLERANCE 0.15
#define LONG_TOLERANCE 0.03 /* for a packet so long that few may follow it */
#define MAX_TRIALS 8
#define REPAYMENT_SECONDS 0.2
#define MAX_DEBT_SECONDS 2.0
#define MAX_SHORTFALL_SECONDS 0.1
#define MAX_EXEMPT_SECONDS 0.05 /* of the rate, that a short packet may take above its share */

static double clamp(double value, double min, double max) {
  return fmin(fmax(value, min), max);
}

static double step_for_target(const arklt_rate_control *control, double slope) {
  return clamp(control->step * pow(control->density / control->target, 1 / slope),
               control->limits[0], control->limits[1]);
}

double arklt_rate_start(arklt_rate_control *control, uint32_t bitrate, double seconds, double guess,
                        const double limits[2]) {
  const double rate = bitrate * 125.0;
  if (rate != control->rate)
    control->debt = control->shortfall = 0;
  control->rate = rate;
  control->exempt = seconds < control->usual_seconds / 2;
  control->usual_seconds = fmax(seconds, control->usual_seconds * 0.75);
  control->seconds = seconds;
  control->target =
      clamp(rate - control->debt / fmax(seconds, REPAYMENT_SECONDS), rate / 4, rate * 4);
  control->limits[0] = limits[0];
  control->limits[1] = limits[1];
  control->too_fine = control->too_coarse = 0;
  control->trials = 0;
  return control->step > 0 ? step_for_target(control, USUAL_SLOPE)
                           : clamp(guess, limits[0], limits[1]);
}

bool arklt_rate_retry(arklt_rate_control *control, double size, double *step) {
  /* A short packet is mostly header, and no step would bring it down to its share. */
  const double excess = size - control->rate * control->seconds;
  control->exempt &= excess <= control->rate * MAX_EXEMPT_SECONDS;
  if (control->exempt) {
    control->debt += excess;
    return false;
  }
  const double density = size / control->seconds;
  const double slope = control->trials++
                           ? log(density / control->density) / log(control->step / *step)
                           : USUAL_SLOPE;
  control->step = *step;
  control->density = density;
  const bool large = density > control->target;
  const double tolerance = control->seconds < REPAYMENT_SECONDS ? TOLERANCE : LONG_TOLERANCE;
  if (fabs(density / control->target - 1) <= tolerance || control->trials == MAX_TRIALS ||
      *step == control->limits[large])
    return false;
  *(large ? &control->too_fine : &control->too_coarse) = *step;
  double next = step_for_target(control, clamp(slope, MIN_SLOPE, MAX_SLOPE));
  if (next <= control->too_fine || (control->too_coarse > 0 && next >= control->too_coarse))
    next = sqrt(control->too_fine) * sqrt(control->too_coarse);
  if (next == *step || !(next > 0))
    return false;
  *step = next;
  return true;
}

bool arklt_rate_finish(arklt_rate_control *control) {
  if (control->exempt)
    return control->reached;
  const double excess = (control->density - control->rate) * control->seconds;
  const double max = control->rate * fmax(control->seconds, MAX_DEBT_SECONDS);
  control->debt = clamp(control->debt + excess, -max, max);
  const bool starved =
      control->step == control->limits[0] && control->density < 0.95 * control->rate;
  control->shortfall = starved ? control->shortfall - excess / control->rate : 0;
  control->reached =
      control->shortfall < MAX_SHORTFALL_SECONDS &&
      (control->step < control->limits[1] || control->density <= 1.05 * control->rate);
  return control->reached;
}
