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

static guint common_reference(const GArray *files) {
  guint reference = CODER_COUNT;
  for (guint i = 0; i < files->len; i++) {
    const contest_result *result = g_array_index(files, study_file, i).figures;
    if (result && (reference == CODER_COUNT || result->reference == 0))
      reference = result->reference;
  }
  return reference;
}

guint contest_mean(const GArray *files, contest_result *mean) {
  guint count = 0;
  *mean = (contest_result){.reference = common_reference(files)};
  for (guint i = 0; i < files->len; i++) {
    const contest_result *result = g_array_index(files, study_file, i).figures;
    if (!result || result->reference != mean->reference)
      continue;
    mean->n_coders = result->n_coders;
    count += !result->coders[result->reference].note;
    for (guint c = 0; c < result->n_coders; c++) {
      mean->coders[c].type = result->coders[c].type;
      if (!result->coders[c].note)
        add_to_mean(&mean->coders[c], &result->coders[c]);
    }
  }
  return count;
}

/* The key counts the files of a coder that could not take all `n_files` of a mean. */
static void add_coder(const coder_result *coder, guint n_files, plot_panel *curves,
                      plot_panel *times) {
  plot_series *curve = &curves->series[curves->n_series++];
  plot_series *time = &times->series[times->n_series++];
  *curve = *time = (plot_series){.name = coder->type->name,
                                 .figure = "none",
                                 .colour = plot_colour((guint)(coder->type - coder_types)),
                                 .dashed = coder->type->is_peer};
  arklt_curve_point points[STUDY_MAX_STEPS];
  contest_curve(coder, points);
  plot_add_curve(curve, points, coder->n_points);
  if (coder->n_files < n_files)
    g_snprintf(curve->figure, sizeof curve->figure, "(%u of %u) %+.1f %%", coder->n_files, n_files,
               coder->bd_rate);
  else if (!coder->note)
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
  if (!result || !result->coders[result->reference].type)
    return NULL;
  g_autofree char *label =
      g_strdup_printf("BD-rate against %s (%%)", result->coders[result->reference].type->name);
  plot_panel curves = {.title = title,
                       .key = PLOT_KEY_LOWER_RIGHT,
                       .key_heading = "BD-rate",
                       .x.label = "bits per pixel",
                       .y.label = "PSNR (dB), Y, U and V weighted 6:1:1"};
  plot_panel times = {.note = result->coders[result->reference].note,
                      .key = PLOT_KEY_AT_MARKS,
                      .x = {"encoding time on one thread (ms per megapixel)", 10},
                      .y.label = label};
  gboolean timed = FALSE;
  for (guint c = 0; c < result->n_coders; c++)
    if (result->coders[c].n_points) {
      add_coder(&result->coders[c], result == &mean ? count : 0, &curves, &times);
      timed |= !isnan(result->coders[c].encode_speed);
    }
  plot *page = plot_new(timed ? 2 : 1, 1, PANEL_WIDTH, PANEL_HEIGHT);
  plot_draw(page, &curves);
  if (timed)
    plot_draw(page, &times);
  return plot_finish(page);
}
