/* The figures as JSON, with null for those that do not exist. */
#include "experiment.h"

#include <math.h>

static void add_curve(JsonBuilder *json, const plane_result *plane, curve_kind kind) {
  const curve_result *curve = &plane->curves[kind];
  json_builder_begin_object(json_builder_set_member_name(json, curve_names[kind]));
  json_builder_begin_array(json_builder_set_member_name(json, "points"));
  for (guint s = 0; s < plane->n_steps; s++) {
    json_builder_begin_object(json);
    study_json_number(json, "step", plane->steps[s]);
    study_json_number(json, "bits_per_sample", curve->points[s].rate);
    study_json_number(json, "psnr", curve->points[s].psnr);
    if (kind == CURVE_BLOCK)
      study_json_number(json, "map_bits_per_sample", curve->map_rates[s]);
    json_builder_end_object(json);
  }
  json_builder_end_array(json);
  study_json_number(json, "bd_rate_percent", curve->bd_rate);
  study_json_number(json, "coding_gain_db", curve->gain);
  if (!isnan(curve->rho_horizontal)) {
    study_json_number(json, "rho_horizontal", curve->rho_horizontal);
    study_json_number(json, "rho_vertical", curve->rho_vertical);
  }
  if (study_bd_note(curve->bd_status))
    study_json_text(json, "note", study_bd_note(curve->bd_status));
  json_builder_end_object(json);
}

static void add_curves(JsonBuilder *json, const plane_result *plane) {
  json_builder_begin_object(json_builder_set_member_name(json, "curves"));
  for (curve_kind kind = 0; kind < plane->n_curves; kind++)
    add_curve(json, plane, kind);
  json_builder_end_object(json);
}

static void add_plane(JsonBuilder *json, const plane_result *plane) {
  study_json_text(json, "stream", plane->stream);
  study_json_text(json, "plane", plane->name);
  add_curves(json, plane);
}

void compare_add_figures(JsonBuilder *json, const study_file *file) {
  const GArray *planes = file->figures;
  add_plane(json, &g_array_index(planes, plane_result, 0));
  json_builder_begin_array(json_builder_set_member_name(json, "other_planes"));
  for (guint p = 1; p < planes->len; p++) {
    add_plane(json_builder_begin_object(json), &g_array_index(planes, plane_result, p));
    json_builder_end_object(json);
  }
  json_builder_end_array(json);
}

void compare_add_mean(JsonBuilder *json, const GArray *files) {
  plane_result mean;
  if (!study_begin_mean(json, mean_of_files(files, &mean)))
    return;
  add_curves(json, &mean);
  json_builder_end_object(json);
}
