/* The mean of an experiment's figures over files. */
#include "experiment.h"

#include <math.h>

const plane_result *first_plane(const GArray *files, guint index) {
  const GArray *planes = g_array_index(files, study_file, index).figures;
  return planes ? &g_array_index(planes, plane_result, 0) : NULL;
}

static gboolean has_every_bd_rate(const plane_result *plane) {
  for (guint c = 0; c < plane->n_curves; c++)
    if (plane->curves[c].bd_status != ARKLT_OK)
      return FALSE;
  return TRUE;
}

static void add_to_mean(plane_result *mean, const plane_result *plane, guint count) {
  mean->n_steps = plane->n_steps;
  mean->n_curves = plane->n_curves;
  for (guint s = 0; s < plane->n_steps; s++)
    mean->steps[s] = count == 1 || mean->steps[s] == plane->steps[s] ? plane->steps[s] : NAN;
  for (guint c = 0; c < plane->n_curves; c++) {
    curve_result *to = &mean->curves[c];
    const curve_result *from = &plane->curves[c];
    study_blend(&to->rho_horizontal, from->rho_horizontal, count);
    study_blend(&to->rho_vertical, from->rho_vertical, count);
    study_blend(&to->gain, from->gain, count);
    study_blend(&to->bd_rate, from->bd_rate, count);
    for (guint s = 0; s < plane->n_steps; s++) {
      study_blend(&to->points[s].rate, from->points[s].rate, count);
      study_blend(&to->points[s].psnr, from->points[s].psnr, count);
      study_blend(&to->map_rates[s], from->map_rates[s], count);
    }
  }
}

guint mean_of_files(const GArray *files, plane_result *mean) {
  guint count = 0;
  *mean = (plane_result){0};
  for (guint i = 0; i < files->len; i++) {
    const plane_result *plane = first_plane(files, i);
    if (plane && has_every_bd_rate(plane))
      add_to_mean(mean, plane, ++count);
  }
  return count;
}
