/* The mean of a contest over its files, and the plot of that mean. */
#include "contest.h"
#include "plot.h"

#include <math.h>

#define PANEL_WIDTH 450 /* in points */
#define PANEL_HEIGHT 370

static void add_to_mean(coder_result *mean, const coder_result *coder) {
  const guint count = ++mean->n_files;
  mean->n_points = coder->n_points;
  study_blend(&mean->bd_rate, coder->bd_rate, count);
  study_blend(&mean->encode_speed, coder->encode_speed, count);
  study_blend(&mean->decode_speed, coder->decode_speed, count);
  for (guint s = 0; s < coder->n_points; s++) {
    const double setting = coder->points[s][FIGURE_SETTING];
    const gboolean alike = count == 1 || mean->points[s][FIGURE_SETTING] == setting;
    for (figure_kind f = 0; f < FIGURE_COUNT; f++)
      study_blend(&mean->points[s][f], coder->points[s][f], count);
    mean->points[s][FIGURE_SETTING] = alike ? setting : NAN;
  }
}

guint contest_mean(const GArray *files, contest_result *mean) {
  guint count = 0;
  *mean = (contest_result){0};
  for (guint i = 0; i < files->len; i++) {
    const contest_result *result = g_array_index(files, study_file, i).figures;
    if (!result)
      continue;
    mean->n_coders = result->n_coders;
    count += !result->coders[0].note;
    for (guint c = 0; c < result->n_coders; c++) {
      mean->coders[c].type = result->coders[c].type;
      if (!result->coders[c].note)
        add_to_mean(&mean->coders[c], &result->coders[c]);
    }
  }
  return count;
}

static void add_coder(const coder_result *coder, plot_panel *curves, plot_panel *times) {
  plot_series *curve = &curves->series[curves->n_series++];
  plot_series *time = &times->series[times->n_series++];
  *curve = *time = (plot_series){.name = coder->type->name,
                                 .figure = "none",
                                 .colour = plot_colour((guint)(coder->type - coder_types)),
                                 .dashed = coder->type->is_peer};
  arklt_curve_point points[STUDY_MAX_STEPS];
  contest_curve(coder, points);
  plot_add_curve(curve, points, coder->n_points);
  if (!coder->note)
    g_snprintf(curve->figure, sizeof curve->figure, "%+.1f %%", coder->bd_rate);
  if (coder->encode_speed > 0)
    plot_add_point(&time->marks, coder->encode_speed, coder->bd_rate);
}

/* A single file is drawn as it is, even without BD-rates. So is the first of several that have no
 * mean. */
char *codecs_draw(const GArray *files) {
  contest_result mean;
  const guint count = contest_mean(files, &mean);
  const contest_result *result = files->len > 1 && count ? &mean : NULL;
  g_autofree char *title =
      result ? g_strdup_printf("The mean of %u file%s", count, count == 1 ? "" : "s") : NULL;
  for (guint i = 0; !result && i < files->len; i++) {
    const study_file *file = &g_array_index(files, study_file, i);
    result = file->figures;
    title = result ? plot_title(file->name, result->stream) : NULL;
  }
  if (!result || result->n_coders == 0)
    return NULL;
  g_autofree char *label = g_strdup_printf("BD-rate against %s (%%)", result->coders[0].type->name);
  plot_panel curves = {.title = title,
                       .key = PLOT_KEY_LOWER_RIGHT,
                       .key_heading = "BD-rate",
                       .x.label = "bits per pixel",
                       .y.label = "PSNR (dB), Y, U and V weighted 6:1:1"};
  plot_panel times = {.note = result->coders[0].note,
                      .key = PLOT_KEY_AT_MARKS,
                      .x = {"encoding time on one thread (ms per megapixel)", 10},
                      .y.label = label};
  gboolean timed = FALSE;
  for (guint c = 0; c < result->n_coders; c++)
    if (result->coders[c].n_points) {
      add_coder(&result->coders[c], &curves, &times);
      timed |= !isnan(result->coders[c].encode_speed);
    }
  plot *page = plot_new(timed ? 2 : 1, 1, PANEL_WIDTH, PANEL_HEIGHT);
  plot_draw(page, &curves);
  if (timed)
    plot_draw(page, &times);
  return plot_finish(page);
}
