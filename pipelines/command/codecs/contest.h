/* The contest of arklt codecs: its settings, its results, and the ways to print them. The figures
 * of a file are a contest_result. */
#pragma once

#include "coders.h"
#include "study.h"

#include <arklt/curve.h>

typedef struct {
  study_settings study;
  guint n_coders;
  const coder_type *coders[CODER_COUNT]; /* the first is the reference */
  gboolean chosen; /* by the user, so that one that is left out is a failure */
  char *unknown;   /* the names that are no coder's, or NULL */
  gboolean timed;
} contest_settings;

/* Bytes and times are totals over the frames. */
typedef enum {
  FIGURE_SETTING,
  FIGURE_BYTES,
  FIGURE_BITS_PER_PIXEL,
  FIGURE_PSNR_Y,
  FIGURE_PSNR,
  FIGURE_SSIM_Y,
  FIGURE_SSIM,
  FIGURE_ENCODE_MS,
  FIGURE_DECODE_MS,
  FIGURE_COUNT,
} figure_kind;

typedef struct {
  const coder_type *type;
  guint n_points; /* 0 if the coder was left out */
  double points[STUDY_MAX_STEPS][FIGURE_COUNT];
  double bd_rate;
  const char *note;    /* why there is no BD-rate */
  double encode_speed; /* in milliseconds for each megapixel, the mean of the points */
  double decode_speed;
  guint n_files; /* in a mean */
} coder_result;

typedef struct {
  char stream[80]; /* such as "640x360 I420, 30 frames" */
  guint reference;
  guint n_coders;
  coder_result coders[CODER_COUNT];
} contest_result;

/* Runs every coder on the first video track of one file. */
gpointer contest_run(const study_file *file, gconstpointer settings, GError **error);

/* Gives a coder's points with bits for each pixel as their rate. */
void contest_curve(const coder_result *coder, arklt_curve_point curve[STUDY_MAX_STEPS]);

/* Averages each coder over the files where it has a BD-rate against one reference: the first
 * coder if any file has that, or else that of the first file. Returns the count of those files.
 * A setting is NAN where the files differ in it. */
guint contest_mean(const GArray *files, contest_result *mean);

/* These are the methods of the study. The plot shows the mean. */
void codecs_print_table(const study_file *file);
void codecs_print_rows(const study_file *file);
void codecs_print_summary(const GArray *files);
void codecs_add_figures(JsonBuilder *json, const study_file *file);
void codecs_add_mean(JsonBuilder *json, const GArray *files);
char *codecs_draw(const GArray *files);

#define CODECS_CSV_HEADING                                                                         \
  "path,stream,reference,curve,settings,setting,bytes,bits_per_pixel,psnr_y,psnr,ssim_y,ssim,"     \
  "encode_ms,decode_ms,bd_rate_percent"
