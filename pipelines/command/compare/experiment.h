/* The experiment of arklt compare: its settings, its results, and the ways to print them. The
 * figures of a file are a GArray of plane_result, with video before audio. */
#pragma once

#include "study.h"

#include <arklt/curve.h>
#include <arklt/encoder.h>

/* The DST-VII is a plain matrix product, which is slow beyond this. */
#define MAX_BLOCK_WIDTH 1024

typedef enum {
  CURVE_DCT, /* the reference */
  CURVE_DST7,
  CURVE_CORRELATION,
  CURVE_RATE,
  CURVE_BLOCK,
  CURVE_FIXED, /* only with --rho */
  CURVE_COUNT,
} curve_kind;

extern const char *const curve_names[CURVE_COUNT];

typedef struct {
  study_settings study;
  guint n_curves;
  arklt_encoder_config encoder; /* each curve then sets its own way to choose rho */
} experiment_settings;

typedef struct {
  arklt_curve_point points[STUDY_MAX_STEPS]; /* the rate is in bits for each sample */
  double map_rates[STUDY_MAX_STEPS];         /* the part of it that the choices take */
  double rho_horizontal;                     /* of the last frame */
  double rho_vertical;
  double gain;
  double bd_rate;
  arklt_status bd_status;
} curve_result;

typedef struct {
  char *name;
  char *stream; /* such as "640x360 I420, 30 frames" */
  guint n_steps;
  double steps[STUDY_MAX_STEPS];
  guint n_curves;
  curve_result curves[CURVE_COUNT];
} plane_result;

/* Runs the experiment on every stream of one file. */
gpointer experiment_run(const study_file *file, gconstpointer settings, GError **error);

/* Returns the first plane of the file at `index`, or NULL if that file failed. */
const plane_result *first_plane(const GArray *files, guint index);

/* Averages the first planes of the files that have every BD-rate, and counts those. A step is NAN
 * where the files differ in it. */
guint mean_of_files(const GArray *files, plane_result *mean);

/* These are the methods of the study. The plot shows each file's first plane. */
void compare_print_table(const study_file *file);
void compare_print_rows(const study_file *file);
void compare_print_mean(const GArray *files);
void compare_add_figures(JsonBuilder *json, const study_file *file);
void compare_add_mean(JsonBuilder *json, const GArray *files);
char *compare_draw(const GArray *files);

#define COMPARE_CSV_HEADING                                                                        \
  "path,stream,plane,curve,step,bits_per_sample,psnr,map_bits_per_sample,bd_rate_percent,"         \
  "coding_gain_db,rho_horizontal,rho_vertical"
