/* The figures of a contest as tables, CSV and JSON. */
#include "contest.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define NAME_WIDTH 14

static const struct {
  const char *member;
  const char *heading;
  int width;
  int decimals;
} columns[FIGURE_COUNT] = {
    [FIGURE_SETTING] = {"setting", "setting", 12, 0},
    [FIGURE_BYTES] = {"bytes", "bytes", 10, 0},
    [FIGURE_BITS_PER_PIXEL] = {"bits_per_pixel", "bits/pel", 8, 4},
    [FIGURE_PSNR_Y] = {"psnr_y", "PSNR-Y", 7, 2},
    [FIGURE_PSNR] = {"psnr", "PSNR", 7, 2},
    [FIGURE_SSIM_Y] = {"ssim_y", "SSIM-Y", 7, 4},
    [FIGURE_SSIM] = {"ssim", "SSIM", 7, 4},
    [FIGURE_ENCODE_MS] = {"encode_ms", "enc ms", 9, 2},
    [FIGURE_DECODE_MS] = {"decode_ms", "dec ms", 8, 2},
};

static char *describe_settings(const coder_type *type) {
  return g_strdup_printf("%s %s=SETTING", type->options, type->setting);
}

static void print_coder(const coder_result *coder) {
  for (guint s = 0; s < coder->n_points; s++) {
    g_autofree char *setting =
        g_strdup_printf("%s %.6g", coder->type->setting, coder->points[s][FIGURE_SETTING]);
    printf("  %-*s %*s", NAME_WIDTH - 2, s ? "" : coder->type->name, columns[FIGURE_SETTING].width,
           setting);
    for (figure_kind f = FIGURE_BYTES; f < FIGURE_COUNT; f++)
      study_print_figure(coder->points[s][f], columns[f].width, columns[f].decimals);
    if (s == 0 && !coder->note)
      printf(" %+7.2f %%", coder->bd_rate);
    putchar('\n');
  }
}

/* If the reference is at fault, one note serves for all the coders. */
void codecs_print_table(const study_file *file) {
  const contest_result *result = file->figures;
  printf("%s: %s\n%*s", file->name, result->stream, NAME_WIDTH, "");
  for (figure_kind f = 0; f < FIGURE_COUNT; f++)
    printf(" %*s", columns[f].width, columns[f].heading);
  puts("   BD-rate");
  for (guint c = 0; c < result->n_coders; c++)
    print_coder(&result->coders[c]);
  const char *of_reference = result->coders[result->reference].note;
  if (of_reference)
    printf("  No BD-rate: %s.\n", of_reference);
  for (const coder_result *coder = result->coders; coder < result->coders + result->n_coders;
       coder++)
    if (!of_reference && coder->n_points && coder->note)
      printf("  No BD-rate for %s: %s.\n", coder->type->name, coder->note);
  putchar('\n');
}

void codecs_print_rows(const study_file *file) {
  const contest_result *result = file->figures;
  for (const coder_result *coder = result->coders; coder < result->coders + result->n_coders;
       coder++) {
    g_autofree char *settings = describe_settings(coder->type);
    const char *const texts[] = {result->stream, result->coders[result->reference].type->name,
                                 coder->type->name, settings, NULL};
    for (guint s = 0; s < coder->n_points; s++) {
      double numbers[FIGURE_COUNT + 1] = {[FIGURE_COUNT] = coder->bd_rate};
      memcpy(numbers, coder->points[s], sizeof coder->points[s]);
      study_print_row(file, texts, numbers, G_N_ELEMENTS(numbers));
    }
  }
}

void codecs_print_summary(const GArray *files) {
  contest_result mean;
  contest_mean(files, &mean);
  if (mean.n_coders == 0)
    return;
  printf("The mean against %s, with times in ms per megapixel\n%*s  files   BD-rate    encode   "
         "decode  settings\n",
         mean.coders[mean.reference].type->name, NAME_WIDTH, "");
  for (const coder_result *coder = mean.coders; coder < mean.coders + mean.n_coders; coder++) {
    g_autofree char *settings = describe_settings(coder->type);
    printf("  %-*s %6u", NAME_WIDTH - 2, coder->type->name, coder->n_files);
    if (coder->n_files)
      printf(" %+7.2f %%", coder->bd_rate);
    else
      printf(" %9s", "-");
    study_print_figure(coder->n_files ? coder->encode_speed : NAN, 9, 2);
    study_print_figure(coder->n_files ? coder->decode_speed : NAN, 8, 2);
    printf("  %s\n", settings);
  }
}

/* One file's bytes are a count, but their mean is not. */
static void add_point(JsonBuilder *json, const double *figures) {
  json_builder_begin_object(json);
  for (figure_kind f = 0; f < FIGURE_COUNT; f++)
    if (f == FIGURE_BYTES && figures[f] == floor(figures[f]))
      json_builder_add_int_value(json_builder_set_member_name(json, columns[f].member),
                                 (gint64)figures[f]);
    else
      study_json_number(json, columns[f].member, figures[f]);
  json_builder_end_object(json);
}

static void add_curves(JsonBuilder *json, const contest_result *result) {
  study_json_text(json, "reference", result->coders[result->reference].type->name);
  json_builder_begin_object(json_builder_set_member_name(json, "curves"));
  for (const coder_result *coder = result->coders; coder < result->coders + result->n_coders;
       coder++) {
    if (!coder->n_points)
      continue;
    g_autofree char *settings = describe_settings(coder->type);
    json_builder_begin_object(json_builder_set_member_name(json, coder->type->name));
    study_json_text(json, "settings", settings);
    json_builder_begin_array(json_builder_set_member_name(json, "points"));
    for (guint s = 0; s < coder->n_points; s++)
      add_point(json, coder->points[s]);
    json_builder_end_array(json);
    study_json_number(json, "bd_rate_percent", coder->bd_rate);
    study_json_number(json, "encode_ms_per_megapixel", coder->encode_speed);
    study_json_number(json, "decode_ms_per_megapixel", coder->decode_speed);
    if (coder->note)
      study_json_text(json, "note", coder->note);
    if (coder->n_files)
      json_builder_add_int_value(json_builder_set_member_name(json, "files"), coder->n_files);
    json_builder_end_object(json);
  }
  json_builder_end_object(json);
}

void codecs_add_figures(JsonBuilder *json, const study_file *file) {
  const contest_result *result = file->figures;
  study_json_text(json, "stream", result->stream);
  add_curves(json, result);
}

void codecs_add_mean(JsonBuilder *json, const GArray *files) {
  contest_result mean;
  if (!study_begin_mean(json, contest_mean(files, &mean)))
    return;
  add_curves(json, &mean);
  json_builder_end_object(json);
}
