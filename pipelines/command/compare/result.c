/* The figures of an experiment, and their mean over files. */
#include "experiment.h"

#include <math.h>

const char *const curve_names[CURVE_COUNT] = {
    [CURVE_DCT] = "dct",       [CURVE_DST7] = "dst7",       [CURVE_CORRELATION] = "klt-correlation",
    [CURVE_RATE] = "klt-rate", [CURVE_BLOCK] = "klt-block",
};

static void clear_plane(gpointer data) {
  plane_result *plane = data;
  g_free(plane->name);
  g_free(plane->stream);
}

file_result *file_result_new(const char *name) {
  file_result *self = g_new0(file_result, 1);
  self->name = g_strdup(name);
  self->planes = g_array_new(FALSE, FALSE, sizeof(plane_result));
  g_array_set_clear_func(self->planes, clear_plane);
  self->notes = g_ptr_array_new_with_free_func(g_free);
  return self;
}

void file_result_free(file_result *self) {
  g_array_unref(self->planes);
  g_ptr_array_unref(self->notes);
  g_free(self->name);
  g_free(self->failure);
  g_free(self);
}

const plane_result *file_result_first_plane(const file_result *self) {
  return self->planes->len ? &g_array_index(self->planes, plane_result, 0) : NULL;
}

const char *curve_result_note(const curve_result *self) {
  if (self->bd_status == ARKLT_ERROR_CURVE_POINTS)
    return "too few points: it takes two steps that each cost bits and lose something";
  return self->bd_status == ARKLT_OK ? NULL : arklt_strerror(self->bd_status);
}

static gboolean has_every_bd_rate(const plane_result *plane) {
  for (guint c = 0; c < CURVE_COUNT; c++)
    if (plane->curves[c].bd_status != ARKLT_OK)
      return FALSE;
  return TRUE;
}

static void blend(double *mean, double value, guint count) {
  *mean += (value - *mean) / count;
}

static void add_to_mean(plane_result *mean, const plane_result *plane, guint count) {
  mean->n_steps = plane->n_steps;
  for (guint s = 0; s < plane->n_steps; s++)
    mean->steps[s] = count == 1 || mean->steps[s] == plane->steps[s] ? plane->steps[s] : NAN;
  for (guint c = 0; c < CURVE_COUNT; c++) {
    curve_result *to = &mean->curves[c];
    const curve_result *from = &plane->curves[c];
    blend(&to->rho_horizontal, from->rho_horizontal, count);
    blend(&to->rho_vertical, from->rho_vertical, count);
    blend(&to->gain, from->gain, count);
    blend(&to->bd_rate, from->bd_rate, count);
    for (guint s = 0; s < plane->n_steps; s++) {
      blend(&to->points[s].rate, from->points[s].rate, count);
      blend(&to->points[s].psnr, from->points[s].psnr, count);
      blend(&to->map_rates[s], from->map_rates[s], count);
    }
  }
}

guint mean_of_files(const GPtrArray *files, plane_result *mean) {
  guint count = 0;
  *mean = (plane_result){0};
  for (guint i = 0; i < files->len; i++) {
    const plane_result *plane = file_result_first_plane(files->pdata[i]);
    if (plane && has_every_bd_rate(plane))
      add_to_mean(mean, plane, ++count);
  }
  return count;
}
