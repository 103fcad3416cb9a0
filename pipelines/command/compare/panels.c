/* The figures as a plot: a row for each file, with its curves and their savings. */
#include "experiment.h"
#include "plot.h"

#define PANEL_WIDTH 450 /* in points */
#define PANEL_HEIGHT 320
#define MAX_LOSS 10 /* percent */

/* The DST-VII can lose so much that it would flatten the savings of the others. */
static gboolean is_off_scale(const plane_result *plane, curve_kind kind) {
  return kind == CURVE_DST7 && plane->curves[kind].bd_rate > MAX_LOSS;
}

static void trace_savings(const plane_result *plane, const plot_trace *curve, plot_trace *savings) {
  for (guint i = 0; i < curve->count; i++) {
    double reference = 0;
    if (arklt_curve_rate(plane->curves[CURVE_DCT].points, plane->n_steps, curve->y[i],
                         &reference) == ARKLT_OK)
      plot_add_point(savings, curve->y[i], 100 * (1 - curve->x[i] / reference));
  }
}

static void draw_row(plot *page, const char *name, const plane_result *plane) {
  g_autofree char *detail = g_strdup_printf("%s (%s)", plane->name, plane->stream);
  g_autofree char *title = plot_title(name, detail);
  plot_panel rates = {.title = title,
                      .note = study_bd_note(plane->curves[CURVE_DCT].bd_status),
                      .key = PLOT_KEY_LOWER_RIGHT,
                      .key_heading = "BD-rate",
                      .x.label = "estimated bits per sample",
                      .y.label = "PSNR (dB)"};
  plot_panel savings = {.footnote =
                            is_off_scale(plane, CURVE_DST7) ? "dst7 is off the scale" : NULL,
                        .x.label = "PSNR (dB)",
                        .y.label = "bits saved against the DCT (%)"};
  for (curve_kind kind = 0; kind < plane->n_curves; kind++) {
    const curve_result *curve = &plane->curves[kind];
    plot_series *rate = &rates.series[rates.n_series++];
    plot_series *saving = &savings.series[savings.n_series++];
    *rate = *saving = (plot_series){.name = curve_names[kind],
                                    .figure = "none",
                                    .colour = plot_colour(kind),
                                    .bold = kind == CURVE_DCT};
    if (curve->bd_status == ARKLT_OK)
      g_snprintf(rate->figure, sizeof rate->figure, "%+.2f %%", curve->bd_rate);
    plot_add_curve(rate, curve->points, plane->n_steps);
    if (!is_off_scale(plane, kind))
      trace_savings(plane, &rate->line, &saving->line);
  }
  plot_draw(page, &rates);
  plot_draw(page, &savings);
}

char *compare_draw(const GArray *files) {
  guint rows = 0;
  for (guint i = 0; i < files->len; i++)
    rows += first_plane(files, i) != NULL;
  if (rows == 0)
    return NULL;
  plot *page = plot_new(2, rows, PANEL_WIDTH, PANEL_HEIGHT);
  for (guint i = 0; i < files->len; i++)
    if (first_plane(files, i))
      draw_row(page, g_array_index(files, study_file, i).name, first_plane(files, i));
  return plot_finish(page);
}
