/* PCHIP interpolation of log rate against PSNR, and its integral. */
#include <arklt/curve.h>

#include <math.h>
#include <stdbool.h>

typedef struct {
  double psnr;
  double log_rate;
  double slope;
} knot;

typedef struct {
  size_t count;
  knot knots[ARKLT_MAX_CURVE_POINTS];
} spline;

/* Keeps the knots in order of PSNR, and each only once. */
static void insert_knot(spline *curve, knot added) {
  for (size_t i = 0; i < curve->count; i++)
    if (curve->knots[i].psnr == added.psnr && curve->knots[i].log_rate == added.log_rate)
      return;
  size_t place = curve->count++;
  for (; place > 0 && curve->knots[place - 1].psnr > added.psnr; place--)
    curve->knots[place] = curve->knots[place - 1];
  curve->knots[place] = added;
}

static double secant(const knot *from, const knot *to) {
  return (to->log_rate - from->log_rate) / (to->psnr - from->psnr);
}

/* The slope at `end` of the parabola through three knots, unless that would turn the curve back. */
static double end_slope(const knot *end, const knot *next, const knot *third) {
  const double share = (next->psnr - end->psnr) / (third->psnr - end->psnr);
  return fmax(0, secant(end, next) + share * (secant(end, next) - secant(next, third)));
}

/* A weighted harmonic mean of the two secants. */
static double inner_slope(const knot *before, const knot *at, const knot *after) {
  const double weight = (1 + (after->psnr - at->psnr) / (after->psnr - before->psnr)) / 3;
  return 1 / (weight / secant(before, at) + (1 - weight) / secant(at, after));
}

static void set_slopes(spline *curve) {
  knot *first = curve->knots;
  knot *last = first + curve->count - 1;
  const bool straight = curve->count == 2;
  first->slope = straight ? secant(first, last) : end_slope(first, first + 1, first + 2);
  last->slope = straight ? secant(first, last) : end_slope(last, last - 1, last - 2);
  for (knot *at = first + 1; at < last; at++)
    at->slope = inner_slope(at - 1, at, at + 1);
}

static arklt_status fit(const arklt_curve_point *points, size_t count, spline *curve) {
  if ((!points && count) || count > ARKLT_MAX_CURVE_POINTS)
    return ARKLT_ERROR_ARGUMENT;
  curve->count = 0;
  for (size_t i = 0; i < count; i++)
    if (points[i].rate > 0 && isfinite(points[i].rate) && isfinite(points[i].psnr))
      insert_knot(curve, (knot){.psnr = points[i].psnr, .log_rate = log(points[i].rate)});
  if (curve->count < 2)
    return ARKLT_ERROR_CURVE_POINTS;
  for (const knot *at = curve->knots + 1; at < curve->knots + curve->count; at++)
    if (at->psnr <= at[-1].psnr || at->log_rate <= at[-1].log_rate)
      return ARKLT_ERROR_CURVE_ORDER;
  set_slopes(curve);
  return ARKLT_OK;
}

static double min_psnr(const spline *curve) {
  return curve->knots[0].psnr;
}

static double max_psnr(const spline *curve) {
  return curve->knots[curve->count - 1].psnr;
}

/* The Hermite cubic between a knot and the next. */
static double log_rate_at(const knot *from, double psnr) {
  const knot *to = from + 1;
  const double width = to->psnr - from->psnr;
  const double t = (psnr - from->psnr) / width;
  const double chord = secant(from, to);
  const double bend = (1 - t) * (from->slope - chord) - t * (to->slope - chord);
  return from->log_rate + width * t * (chord + (1 - t) * bend);
}

/* Simpson's rule is exact for each cubic piece. */
static double integral(const spline *curve, double low, double high) {
  double sum = 0;
  for (const knot *from = curve->knots; from + 1 < curve->knots + curve->count; from++) {
    const double a = fmax(low, from->psnr);
    const double b = fmin(high, from[1].psnr);
    if (a < b)
      sum += (b - a) / 6 *
             (log_rate_at(from, a) + 4 * log_rate_at(from, (a + b) / 2) + log_rate_at(from, b));
  }
  return sum;
}

static arklt_status store_finite(double value, double *result) {
  if (!isfinite(value))
    return ARKLT_ERROR_ARGUMENT;
  *result = value;
  return ARKLT_OK;
}

arklt_status arklt_curve_rate(const arklt_curve_point *points, size_t count, double psnr,
                              double *rate) {
  spline curve;
  const arklt_status status = rate ? fit(points, count, &curve) : ARKLT_ERROR_ARGUMENT;
  if (status != ARKLT_OK)
    return status;
  for (size_t i = 1; i < curve.count; i++)
    if (psnr >= curve.knots[i - 1].psnr && psnr <= curve.knots[i].psnr)
      return store_finite(exp(log_rate_at(&curve.knots[i - 1], psnr)), rate);
  return ARKLT_ERROR_CURVE_OVERLAP;
}

arklt_status arklt_bd_rate(const arklt_curve_point *reference, size_t reference_count,
                           const arklt_curve_point *test, size_t test_count, double *percent) {
  spline base;
  spline other;
  arklt_status status = percent ? fit(reference, reference_count, &base) : ARKLT_ERROR_ARGUMENT;
  if (status == ARKLT_OK)
    status = fit(test, test_count, &other);
  if (status != ARKLT_OK)
    return status;
  const double low = fmax(min_psnr(&base), min_psnr(&other));
  const double high = fmin(max_psnr(&base), max_psnr(&other));
  if (low >= high)
    return ARKLT_ERROR_CURVE_OVERLAP;
  const double excess = (integral(&other, low, high) - integral(&base, low, high)) / (high - low);
  return store_finite(100 * expm1(excess), percent);
}
