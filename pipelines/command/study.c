/* What the two studies, compare and codecs, share. */
#include "study.h"

#include "output.h"

#include <math.h>
#include <string.h>

/* The progress line shows this much of a name, so that it fits a terminal. */
#define PROGRESS_NAME_LENGTH 30

typedef struct {
  const study *methods;
  const study_options *options;
  gconstpointer settings;
  GArray *files;
  GMutex lock; /* guards the rest, and the printing */
  guint started;
  guint printed;
  gboolean *measured;
} batch;

gboolean study_parse_list(const char *text, list_rule rule, double *values, guint *count,
                          GError **error) {
  g_auto(GStrv) items = g_strsplit(text, ",", -1);
  *count = g_strv_length(items);
  if (*count == 0 || *count > rule.capacity)
    return fail(error, "%s takes 1 to %u values, not %u", rule.option, rule.capacity, *count);
  for (guint i = 0; i < *count; i++) {
    char *end = NULL;
    values[i] = g_ascii_strtod(g_strstrip(items[i]), &end);
    if (end == items[i] || *end || !(values[i] >= rule.min && values[i] <= rule.max))
      return fail(error, "'%s' in %s is not a number from %g to %g", items[i], rule.option,
                  rule.min, rule.max);
  }
  return TRUE;
}

gboolean study_configure(const study_options *options, char *const *paths, study_settings *settings,
                         GError **error) {
  static const list_rule steps = {"--steps", 1e-12, 1e12, STUDY_MAX_STEPS};
  *settings = (study_settings){.media = &options->media};
  if (!*paths)
    return fail(error, "name at least one file; try --help");
  if (options->json && options->csv)
    return fail(error, "--json and --csv both write to standard output; choose one");
  if (options->frames &&
      !g_ascii_string_to_unsigned(options->frames, 10, 1, G_MAXUINT64, &settings->frames, NULL))
    return fail(error, "--frames '%s' is not a whole number from 1 up", options->frames);
  return (!options->steps ||
          study_parse_list(options->steps, steps, settings->steps, &settings->n_steps, error)) &&
         residual_parse(options->residual, &settings->residual, error) &&
         media_check_options(&options->media, paths, error) &&
         (!options->plot || output_check_plot(options->plot, paths, error));
}

guint study_steps(const study_settings *settings, double span, double steps[STUDY_MAX_STEPS]) {
  static const double at_8_bits[] = {4, 8, 16, 32};
  const guint count = settings->n_steps ? settings->n_steps : G_N_ELEMENTS(at_8_bits);
  for (guint s = 0; s < count; s++)
    steps[s] = settings->n_steps ? settings->steps[s] : at_8_bits[s] * span / 256;
  return count;
}

void study_progress(const study_file *file, const char *what, guint64 frame) {
  const glong excess = MAX(0, g_utf8_strlen(file->name, -1) - PROGRESS_NAME_LENGTH);
  report_progress("%s: %s frame %" G_GUINT64_FORMAT, g_utf8_offset_to_pointer(file->name, excess),
                  what, frame);
}

void study_blend(double *mean, double value, guint count) {
  *mean = (*mean * (count - 1) + value) / count;
}

void study_json_number(JsonBuilder *json, const char *name, double value) {
  json_builder_set_member_name(json, name);
  if (isfinite(value))
    json_builder_add_double_value(json, value);
  else
    json_builder_add_null_value(json);
}

void study_json_text(JsonBuilder *json, const char *name, const char *text) {
  json_builder_add_string_value(json_builder_set_member_name(json, name), text);
}

gboolean study_begin_mean(JsonBuilder *json, guint count) {
  if (count == 0) {
    json_builder_add_null_value(json);
    return FALSE;
  }
  json_builder_begin_object(json);
  json_builder_add_int_value(json_builder_set_member_name(json, "files"), count);
  return TRUE;
}

static void print_quoted(const char *prefix, const char *text) {
  printf("\"%s", prefix);
  for (; *text; text++) {
    if (*text == '"')
      putchar('"');
    putchar(*text);
  }
  putchar('"');
}

/* A spreadsheet runs a cell that starts like a formula, even in quotes. Such a name is a relative
 * path, so "./" before it makes it text and still names the file. */
void study_print_row(const study_file *file, const char *const *texts, const double *numbers,
                     size_t count) {
  const char *name = file->name;
  const gboolean is_formula = strchr("=+-@ \t\r\n", *name) && !g_str_equal(name, "-");
  print_quoted(is_formula ? "./" : "", name);
  for (; *texts; texts++) {
    putchar(',');
    print_quoted("", *texts);
  }
  for (size_t i = 0; i < count; i++)
    if (isfinite(numbers[i]))
      printf(",%.12g", numbers[i]);
    else
      putchar(',');
  putchar('\n');
}

void study_print_figure(double value, int width, int decimals) {
  if (isfinite(value))
    printf(" %*.*f", width, decimals, value);
  else
    printf(" %*s", width, isinf(value) ? "exact" : "-");
}

const char *study_bd_note(arklt_status status) {
  if (status == ARKLT_ERROR_CURVE_POINTS)
    return "too few points: it takes two steps that each cost bits and lose something";
  return status == ARKLT_OK ? NULL : arklt_strerror(status);
}

static study_file *file_at(const GArray *files, guint index) {
  return &g_array_index(files, study_file, index);
}

/* Notes stand above a table; beside JSON or CSV they go to standard error. */
static void print_file(const batch *self, const study_file *file) {
  const gboolean tables = !self->options->json && !self->options->csv;
  report_progress_pause();
  for (guint n = 0; file->figures && n < file->notes->len; n++)
    fprintf(tables ? stdout : stderr, "%s: note: %s\n", file->name,
            (const char *)file->notes->pdata[n]);
  if (file->figures && tables)
    self->methods->print_table(file);
  else if (file->figures && self->options->csv)
    self->methods->print_rows(file);
  fflush(stdout);
  if (file->failure)
    report_error(STATUS_FAILED, "%s: %s", file->name, file->failure);
  report_progress_resume();
}

static gpointer work(gpointer user) {
  batch *self = user;
  g_mutex_lock(&self->lock);
  while (self->started < self->files->len) {
    const guint index = self->started++;
    study_file *file = file_at(self->files, index);
    g_mutex_unlock(&self->lock);
    g_autoptr(GError) error = NULL;
    file->figures = self->methods->measure(file, self->settings, &error);
    file->failure = error ? g_utf8_make_valid(error->message, -1) : NULL;
    g_mutex_lock(&self->lock);
    self->measured[index] = TRUE;
    while (self->printed < self->files->len && self->measured[self->printed])
      print_file(self, file_at(self->files, self->printed++));
  }
  g_mutex_unlock(&self->lock);
  return NULL;
}

/* The calling thread works too, so the files are done even where no thread can be started. */
static void measure_files(batch *self, guint n_threads) {
  g_autoptr(GPtrArray) threads = g_ptr_array_new();
  self->measured = g_new0(gboolean, self->files->len);
  g_mutex_init(&self->lock);
  for (GThread *thread;
       threads->len + 1 < n_threads && (thread = g_thread_try_new("study", work, self, NULL));)
    g_ptr_array_add(threads, thread);
  work(self);
  for (guint t = 0; t < threads->len; t++)
    g_thread_join(threads->pdata[t]);
  g_mutex_clear(&self->lock);
  g_free(self->measured);
}

static void add_files(JsonBuilder *json, const batch *self, gboolean failures) {
  json_builder_begin_array(json_builder_set_member_name(json, failures ? "failures" : "files"));
  for (guint i = 0; i < self->files->len; i++) {
    const study_file *file = file_at(self->files, i);
    if (failures ? !file->failure : !file->figures)
      continue;
    study_json_text(json_builder_begin_object(json), "path", file->name);
    if (failures) {
      study_json_text(json, "error", file->failure);
    } else {
      self->methods->add_figures(json, file);
      json_builder_begin_array(json_builder_set_member_name(json, "notes"));
      for (guint n = 0; n < file->notes->len; n++)
        json_builder_add_string_value(json, file->notes->pdata[n]);
      json_builder_end_array(json);
    }
    json_builder_end_object(json);
  }
  json_builder_end_array(json);
}

static void print_json(const batch *self) {
  g_autoptr(JsonBuilder) json = json_builder_new();
  add_files(json_builder_begin_object(json), self, FALSE);
  self->methods->add_mean(json_builder_set_member_name(json, "mean"), self->files);
  add_files(json, self, TRUE);
  report_json(json_builder_end_object(json));
}

static exit_status save_plot(const batch *self, exit_status status) {
  g_autoptr(GError) error = NULL;
  g_autofree char *drawing = self->methods->draw(self->files);
  if (!drawing)
    return report_error(STATUS_FAILED, "there are no figures to plot");
  if (!output_save(self->options->plot, drawing, status != STATUS_DONE, &error))
    return report_error(STATUS_FAILED, "%s", error->message);
  return status;
}

exit_status study_run(const study *self, const study_options *options, gconstpointer settings,
                      char *const *paths, gboolean serial) {
  g_autoptr(GError) error = NULL;
  if (options->plot && !output_check_writable(options->plot, &error))
    return report_error(STATUS_FAILED, "%s", error->message);
  g_autoptr(GArray) files = g_array_new(FALSE, FALSE, sizeof(study_file));
  guint pipes = 0;
  for (; *paths; paths++) {
    const study_file file = {*paths, media_name(*paths),
                             .notes = g_ptr_array_new_with_free_func(g_free)};
    g_array_append_val(files, file);
    pipes += g_str_equal(*paths, "-");
  }
  batch run = {.methods = self, .options = options, .settings = settings, .files = files};
  if (options->csv)
    puts(self->csv_heading);
  measure_files(&run, serial || pipes > 1 ? 1 : MIN(files->len, g_get_num_processors()));
  exit_status status = STATUS_DONE;
  for (guint i = 0; i < files->len; i++)
    status = file_at(files, i)->failure ? STATUS_FAILED : status;
  if (options->json)
    print_json(&run);
  else if (!options->csv)
    self->print_summary(files);
  if (options->plot)
    status = save_plot(&run, status);
  for (guint i = 0; i < files->len; i++) {
    study_file *file = file_at(files, i);
    g_clear_pointer(&file->figures, self->free_figures);
    g_ptr_array_unref(file->notes);
    g_free(file->failure);
    g_free(file->name);
  }
  return status;
}
