/* The figures as JSON, with null for those that do not exist. */
#include "command.h"
#include "experiment.h"

#include <math.h>

static void add_number(JsonBuilder *json, const char *name, double value) {
  json_builder_set_member_name(json, name);
  if (isfinite(value))
    json_builder_add_double_value(json, value);
  else
    json_builder_add_null_value(json);
}

static void add_text(JsonBuilder *json, const char *name, const char *text) {
  json_builder_add_string_value(json_builder_set_member_name(json, name), text);
}

static void add_curve(JsonBuilder *json, const plane_result *plane, curve_kind kind) {
  const curve_result *curve = &plane->curves[kind];
  json_builder_begin_object(json_builder_set_member_name(json, curve_names[kind]));
  json_builder_begin_array(json_builder_set_member_name(json, "points"));
  for (guint s = 0; s < plane->n_steps; s++) {
    json_builder_begin_object(json);
    add_number(json, "step", plane->steps[s]);
    add_number(json, "bits_per_sample", curve->points[s].rate);
    add_number(json, "psnr", curve->points[s].psnr);
    if (kind == CURVE_BLOCK)
      add_number(json, "map_bits_per_sample", curve->map_rates[s]);
    json_builder_end_object(json);
  }
  json_builder_end_array(json);
  add_number(json, "bd_rate_percent", curve->bd_rate);
  add_number(json, "coding_gain_db", curve->gain);
  if (!isnan(curve->rho_horizontal)) {
    add_number(json, "rho_horizontal", curve->rho_horizontal);
    add_number(json, "rho_vertical", curve->rho_vertical);
  }
  if (curve_result_note(curve))
    add_text(json, "note", curve_result_note(curve));
  json_builder_end_object(json);
}

static void add_curves(JsonBuilder *json, const plane_result *plane) {
  json_builder_begin_object(json_builder_set_member_name(json, "curves"));
  for (curve_kind kind = 0; kind < CURVE_COUNT; kind++)
    add_curve(json, plane, kind);
  json_builder_end_object(json);
}

static void add_plane(JsonBuilder *json, const plane_result *plane) {
  add_text(json, "stream", plane->stream);
  add_text(json, "plane", plane->name);
  add_curves(json, plane);
}

static void add_file(JsonBuilder *json, const file_result *file) {
  json_builder_begin_object(json);
  add_text(json, "path", file->name);
  if (file->failure) {
    add_text(json, "error", file->failure);
  } else {
    add_plane(json, file_result_first_plane(file));
    json_builder_begin_array(json_builder_set_member_name(json, "other_planes"));
    for (guint p = 1; p < file->planes->len; p++) {
      add_plane(json_builder_begin_object(json), &g_array_index(file->planes, plane_result, p));
      json_builder_end_object(json);
    }
    json_builder_end_array(json);
    json_builder_begin_array(json_builder_set_member_name(json, "notes"));
    for (guint n = 0; n < file->notes->len; n++)
      json_builder_add_string_value(json, file->notes->pdata[n]);
    json_builder_end_array(json);
  }
  json_builder_end_object(json);
}

static void add_files(JsonBuilder *json, const char *name, const GPtrArray *files,
                      gboolean failed) {
  json_builder_begin_array(json_builder_set_member_name(json, name));
  for (guint i = 0; i < files->len; i++) {
    const file_result *file = files->pdata[i];
    if ((file->failure != NULL) == failed)
      add_file(json, file);
  }
  json_builder_end_array(json);
}

static void add_mean(JsonBuilder *json, const GPtrArray *files) {
  plane_result mean;
  const guint count = mean_of_files(files, &mean);
  json_builder_set_member_name(json, "mean");
  if (count == 0) {
    json_builder_add_null_value(json);
    return;
  }
  json_builder_begin_object(json);
  json_builder_add_int_value(json_builder_set_member_name(json, "files"), count);
  add_curves(json, &mean);
  json_builder_end_object(json);
}

void json_print(const GPtrArray *files) {
  g_autoptr(JsonBuilder) json = json_builder_new();
  json_builder_begin_object(json);
  add_files(json, "files", files, FALSE);
  add_mean(json, files);
  add_files(json, "failures", files, TRUE);
  json_builder_end_object(json);
  report_json(json);
}
