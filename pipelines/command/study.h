/* What the two studies, compare and codecs, share: their common options, a run over many files on
 * all cores, and the ways to print figures. A figure that does not exist is NAN. */
#pragma once

#include "command.h"
#include "media/media.h"
#include "media/predictor.h"

#define STUDY_MAX_STEPS 32

typedef struct {
  const char *steps;
  const char *frames;
  const char *residual;
  const char *plot;
  gboolean json;
  gboolean csv;
  media_options media;
} study_options;

#define STUDY_OPTION_ENTRIES(options)                                                              \
  {"residual",                                                                                     \
   0,                                                                                              \
   0,                                                                                              \
   G_OPTION_ARG_STRING,                                                                            \
   &(options).residual,                                                                            \
   "Code what this prediction leaves",                                                             \
   RESIDUAL_NAMES},                                                                                \
      {"json", 0, 0, G_OPTION_ARG_NONE, &(options).json, "Print JSON instead of tables", NULL},    \
      {"csv", 0, 0, G_OPTION_ARG_NONE, &(options).csv, "Print a row of CSV for each point", NULL}, \
      MEDIA_OPTION_ENTRIES((options).media)

typedef struct {
  guint n_steps; /* 0 for the default steps of each depth */
  double steps[STUDY_MAX_STEPS];
  guint64 frames; /* 0 is all */
  residual_kind residual;
  const media_options *media;
} study_settings;

/* Checks the options, against the NULL-terminated files too. */
gboolean study_configure(const study_options *options, char *const *paths, study_settings *settings,
                         GError **error);

typedef struct {
  const char *option;
  double min;
  double max;
  guint capacity;
} list_rule;

/* Parses numbers with commas between them. */
gboolean study_parse_list(const char *text, list_rule rule, double *values, guint *count,
                          GError **error);

/* Gives the steps for samples that take `span` values, or span that much, and returns their count.
 */
guint study_steps(const study_settings *settings, double span, double steps[STUDY_MAX_STEPS]);

/* The outcome for one file. */
typedef struct {
  const char *path;
  char *name; /* the path as UTF-8 */
  GPtrArray *notes;
  char *failure;    /* or NULL */
  gpointer figures; /* the study's own, or NULL */
} study_file;

typedef struct {
  /* Returns the figures of a file, or NULL with an error. Figures with an error are a failure in
   * part. It may run on several threads at once. */
  gpointer (*measure)(const study_file *file, gconstpointer settings, GError **error);
  GDestroyNotify free_figures;
  /* These are called on one thread at a time, and for the files in their order. */
  void (*print_table)(const study_file *file);
  void (*print_rows)(const study_file *file);
  const char *csv_heading;
  void (*print_summary)(const GArray *files);
  void (*add_figures)(JsonBuilder *json, const study_file *file);
  void (*add_mean)(JsonBuilder *json, const GArray *files); /* adds a value, or null */
  /* Returns an SVG document, or NULL if there is nothing to draw. */
  char *(*draw)(const GArray *files);
} study;

/* Measures the files, one at a time if `serial`, and prints and plots as the options ask. `files`
 * above is an array of study_file. */
exit_status study_run(const study *self, const study_options *options, gconstpointer settings,
                      char *const *paths, gboolean serial);

/* Shows the end of the file's name and `what` on a terminal. */
void study_progress(const study_file *file, const char *what, guint64 frame);

/* Takes the `count`-th value into a running mean. */
void study_blend(double *mean, double value, guint count);

/* A number that is not finite becomes null. */
void study_json_number(JsonBuilder *json, const char *name, double value);
void study_json_text(JsonBuilder *json, const char *name, const char *text);

/* Begins the object for a mean of `count` files. For none, it adds null and returns FALSE. */
gboolean study_begin_mean(JsonBuilder *json, guint count);

/* Prints a row of CSV: the file's name, the NULL-terminated texts, and the numbers. */
void study_print_row(const study_file *file, const char *const *texts, const double *numbers,
                     size_t count);

/* Prints a space and a number, "exact" for infinity, or "-" for none. */
void study_print_figure(double value, int width, int decimals);

/* Returns why a BD-rate does not exist, or NULL if it does. */
const char *study_bd_note(arklt_status status);
