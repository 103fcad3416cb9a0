/* A 1-D plan of the `fast` form with its workspace, for tests. */
#pragma once

#include <arklt/plan.h>

typedef struct {
  size_t size;
  arklt_precision precision;
  arklt_plan *plan;
  arklt_workspace *workspace;
} line;

line line_new(size_t size, double rho, arklt_precision precision, double tolerance);
void line_free(line l);

/* Runs vectors of the line's precision. */
void line_run(line l, bool inverse, const void *in, void *out, size_t count);

/* The same for doubles, which are rounded to the line's precision on the way in. */
void line_apply(line l, bool inverse, const double *in, double *out, size_t count);

/* Zeroed, for free(). */
double *doubles(size_t count);

double distance(const double *a, const double *b, size_t count);
