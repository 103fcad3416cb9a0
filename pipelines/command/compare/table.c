/* The figures as tables of text, or as rows of CSV. */
#include "experiment.h"

#include <math.h>
#include <stdio.h>

#define NAME_WIDTH 17
#define FIGURE_WIDTH 7

static void print_figure(double value, int decimals) {
  study_print_figure(value, FIGURE_WIDTH - 1, decimals);
}

static void print_heading(const plane_result *plane, const char *title) {
  printf("%-*s%*s%*s", NAME_WIDTH, title, 2 * FIGURE_WIDTH, "rho    ", FIGURE_WIDTH, "gain");
  for (guint s = 0; s < plane->n_steps; s++) {
    g_autofree char *step = g_strdup_printf("step %.6g", plane->steps[s]);
    printf(" %*s", 2 * FIGURE_WIDTH, isnan(plane->steps[s]) ? "mixed steps" : step);
  }
  printf("   BD-rate\n%*s%*s%*s%*s", NAME_WIDTH, "", FIGURE_WIDTH, "horiz", FIGURE_WIDTH, "vert",
         FIGURE_WIDTH, "dB");
  for (guint s = 0; s < plane->n_steps; s++)
    printf(" %*s%*s", FIGURE_WIDTH, "bits", FIGURE_WIDTH, "PSNR");
  putchar('\n');
}

static void print_curve(const plane_result *plane, curve_kind kind) {
  const curve_result *curve = &plane->curves[kind];
  printf("  %-*s", NAME_WIDTH - 2, curve_names[kind]);
  print_figure(curve->rho_horizontal, 3);
  print_figure(curve->rho_vertical, 3);
  print_figure(curve->gain, 2);
  for (guint s = 0; s < plane->n_steps; s++) {
    putchar(' ');
    print_figure(curve->points[s].rate, curve->points[s].rate < 10 ? 4 : 3);
    print_figure(curve->points[s].psnr, 2);
  }
  if (curve->bd_status == ARKLT_OK)
    printf(" %+7.2f %%\n", curve->bd_rate);
  else
    printf(" %9s\n", "-");
}

/* If the reference is at fault, one note serves for all the curves. */
static void print_notes(const plane_result *plane) {
  const char *of_reference = study_bd_note(plane->curves[CURVE_DCT].bd_status);
  if (of_reference)
    printf("  No BD-rate: %s.\n", of_reference);
  for (guint c = 0; !of_reference && c < plane->n_curves; c++)
    if (study_bd_note(plane->curves[c].bd_status))
      printf("  No BD-rate for %s: %s.\n", curve_names[c],
             study_bd_note(plane->curves[c].bd_status));
}

static void print_plane(const plane_result *plane, const char *title) {
  print_heading(plane, title);
  for (curve_kind kind = 0; kind < plane->n_curves; kind++)
    print_curve(plane, kind);
  print_notes(plane);
  putchar('\n');
}

void compare_print_table(const study_file *file) {
  const GArray *planes = file->figures;
  const char *stream = NULL;
  for (guint p = 0; p < planes->len; p++) {
    const plane_result *plane = &g_array_index(planes, plane_result, p);
    if (g_strcmp0(stream, plane->stream) != 0)
      printf("%s: %s\n", file->name, plane->stream);
    stream = plane->stream;
    print_plane(plane, plane->name);
  }
}

void compare_print_rows(const study_file *file) {
  const GArray *planes = file->figures;
  for (guint p = 0; p < planes->len; p++) {
    const plane_result *plane = &g_array_index(planes, plane_result, p);
    for (guint row = 0; row < plane->n_curves * plane->n_steps; row++) {
      const guint s = row % plane->n_steps;
      const curve_result *curve = &plane->curves[row / plane->n_steps];
      const char *const texts[] = {plane->stream, plane->name, curve_names[row / plane->n_steps],
                                   NULL};
      const double numbers[] = {plane->steps[s],       curve->points[s].rate, curve->points[s].psnr,
                                curve->map_rates[s],   curve->bd_rate,        curve->gain,
                                curve->rho_horizontal, curve->rho_vertical};
      study_print_row(file, texts, numbers, G_N_ELEMENTS(numbers));
    }
  }
}

void compare_print_mean(const GArray *files) {
  if (files->len == 1)
    return;
  plane_result mean;
  const guint count = mean_of_files(files, &mean);
  if (count == 0) {
    puts("No mean: no file has a BD-rate for every curve.");
    return;
  }
  printf("The mean of the first planes of %u of %u files\n", count, files->len);
  print_plane(&mean, "mean");
}
