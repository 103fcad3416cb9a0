/* An experiment: its settings, its results, and the ways to print them. A figure that does not
 * exist is NAN, which is never printed as a number. */
#pragma once

#include "media/media.h"

#include <arklt/curve.h>
#include <arklt/encoder.h>

#define MAX_STEPS 32

/* The DST-VII is a plain matrix product, which is slow beyond this. */
#define MAX_BLOCK_WIDTH 1024

typedef enum {
  CURVE_DCT, /* the reference */
  CURVE_DST7,
  CURVE_CORRELATION,
  CURVE_RATE,
  CURVE_BLOCK,
  CURVE_COUNT,
} curve_kind;

typedef struct {
  guint n_steps; /* 0 for the default steps of each plane's depth */
  double steps[MAX_STEPS];
  arklt_encoder_config encoder; /* each curve then sets its own way to choose rho */
  guint64 frames;               /* 0 is all */
  gboolean difference;
} experiment_settings;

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
  GArray *planes;   /* of plane_result, video before audio; empty after a failure */
  GPtrArray *notes; /* of strings */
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

/* Runs the experiment on every stream of one file. The result holds planes or a failure. */
file_result *experiment_run(const char *path, const media_options *media,
                            const experiment_settings *settings);

/* In all of these, `files` is an array of file_result. */
void table_print_file(const file_result *file);
void table_print_mean(const GPtrArray *files);
void json_print(const GPtrArray *files);

/* Returns an SVG document of each file's first plane, or NULL if no file has one. */
char *panels_draw(const GPtrArray *files);
