/* The figures of an experiment. One that does not exist is NAN, and is never printed as such. */
#pragma once

#include "settings.h"

#include <arklt/curve.h>

extern const char *const curve_names[CURVE_COUNT];

typedef struct {
  arklt_curve_point points[MAX_STEPS]; /* the rate is in bits for each sample */
  double map_rates[MAX_STEPS];         /* the part of it that the choices take */
  double rho_horizontal;               /* of the last frame */
  double rho_vertical;
  double gain;
  double bd_rate;
  arklt_status bd_status;
} curve_result;

typedef struct {
  char *name;
  char *stream; /* such as "640x360 I420, 30 frames" */
  guint n_steps;
  double steps[MAX_STEPS];
  curve_result curves[CURVE_COUNT];
} plane_result;

typedef struct {
  char *name;
  GArray *planes; /* of plane_result, video before sound; empty after a failure */
  char *failure;
} file_result;

file_result *file_result_new(const char *name);
void file_result_free(file_result *self);

/* NULL after a failure. */
const plane_result *file_result_first_plane(const file_result *self);

/* Why a curve has no BD-rate, or NULL if it has one. */
const char *curve_result_note(const curve_result *self);

/* Averages the first planes of the files that have every BD-rate, and counts those. A step is NAN
 * where the files differ in it. */
guint mean_of_files(const GPtrArray *files, plane_result *mean);
