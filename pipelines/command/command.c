/* Option parsing, errors, progress and JSON output, which all commands share. */
#include "command.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define PROGRESS_INTERVAL (G_USEC_PER_SEC / 5)
#define CLEAR_LINE "\r\033[K"

static GRecMutex progress_lock;
static gint64 progress_shown_at; /* 0 while no line is showing */

exit_status report_error(exit_status status, const char *format, ...) {
  va_list values;
  va_start(values, format);
  g_autofree char *message = g_strdup_vprintf(format, values);
  va_end(values);
  report_progress_end();
  fprintf(stderr, "%s: %s\n", g_get_prgname(), message);
  return status;
}

gboolean report_parse_options(const char *operands, const char *summary,
                              const GOptionEntry *entries, int *argc, char ***argv) {
  g_autoptr(GOptionContext) context = g_option_context_new(operands);
  g_autoptr(GError) error = NULL;
  g_option_context_set_summary(context, summary);
  g_option_context_add_main_entries(context, entries, NULL);
  const gboolean parsed = g_option_context_parse(context, argc, argv, &error);
  for (; entries->long_name; entries++)
    if (entries->arg == G_OPTION_ARG_STRING || entries->arg == G_OPTION_ARG_FILENAME) {
      g_autofree char *value = *(char **)entries->arg_data;
      *(const char **)entries->arg_data = g_intern_string(value);
    }
  if (!parsed) {
    report_error(STATUS_USAGE, "%s; try --help", error->message);
    return FALSE;
  }
  /* GLib leaves "--" in place when an operand after it starts with a dash. */
  for (int i = 1; i < *argc; i++)
    if (strcmp((*argv)[i], "--") == 0) {
      memmove(*argv + i, *argv + i + 1, (size_t)(*argc - i) * sizeof **argv);
      --*argc;
      break;
    }
  return TRUE;
}

void report_progress(const char *format, ...) {
  const gint64 now = g_get_monotonic_time();
  g_rec_mutex_lock(&progress_lock);
  if ((!progress_shown_at || now - progress_shown_at >= PROGRESS_INTERVAL) &&
      isatty(STDERR_FILENO)) {
    progress_shown_at = now;
    va_list values;
    va_start(values, format);
    g_autofree char *line = g_strdup_vprintf(format, values);
    va_end(values);
    fprintf(stderr, CLEAR_LINE "%s", line);
  }
  g_rec_mutex_unlock(&progress_lock);
}

void report_progress_pause(void) {
  g_rec_mutex_lock(&progress_lock);
  if (progress_shown_at)
    fputs(CLEAR_LINE, stderr);
  progress_shown_at = 0;
}

void report_progress_resume(void) {
  g_rec_mutex_unlock(&progress_lock);
}

void report_progress_end(void) {
  report_progress_pause();
  report_progress_resume();
}

void report_json(JsonBuilder *builder) {
  g_autoptr(JsonNode) root = json_builder_get_root(builder);
  g_autofree char *text = json_to_string(root, TRUE);
  puts(text);
}

gboolean fail(GError **error, const char *format, ...) {
  va_list values;
  va_start(values, format);
  g_propagate_error(error,
                    g_error_new_valist(GST_STREAM_ERROR, GST_STREAM_ERROR_FAILED, format, values));
  va_end(values);
  return FALSE;
}

gboolean fail_with_message(GError **error, GstMessage *message) {
  g_autoptr(GError) cause = NULL;
  g_autofree char *debug = NULL;
  if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR)
    gst_message_parse_error(message, &cause, &debug);
  else
    gst_message_parse_warning(message, &cause, &debug);
  /* The first line of the debugging text is a place in the source; the rest is often the cause. */
  char *detail = debug ? strchr(debug, '\n') : NULL;
  if (!detail)
    return fail(error, "%s", cause->message);
  return fail(error, "%s (%s)", cause->message, g_strdelimit(detail + 1, "\n", ' '));
}

gboolean succeeded(arklt_status status, GError **error) {
  return status == ARKLT_OK || fail(error, "%s", arklt_strerror(status));
}
