/* The commands, and the option parsing, errors, progress and JSON output that they share. */
#pragma once

#include <arklt/status.h>
#include <gst/gst.h>
#include <json-glib/json-glib.h>

typedef enum {
  STATUS_DONE = 0,
  STATUS_FAILED = 1,
  STATUS_USAGE = 2,
} exit_status;

/* Each command takes its own name as argv[0]. */
exit_status command_info(int argc, char **argv);
exit_status command_export(int argc, char **argv);
exit_status command_design(int argc, char **argv);
exit_status command_compare(int argc, char **argv);
exit_status command_codecs(int argc, char **argv);
exit_status command_roundtrip(int argc, char **argv);

/* Prints "arklt COMMAND: message" on stderr and returns `status`. */
exit_status report_error(exit_status status, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Parses and removes the options, leaving the operands from argv[1] on. Answers --help and exits;
 * reports a bad option and returns FALSE. String values start as NULL, and are never freed. */
gboolean report_parse_options(const char *operands, const char *summary,
                              const GOptionEntry *entries, int *argc, char ***argv);

/* Rewrites one line on stderr, if that is a terminal, a few times a second at most. */
void report_progress(const char *format, ...) G_GNUC_PRINTF(1, 2);
void report_progress_end(void);

/* Between these two the line is cleared, and no other thread can show it. */
void report_progress_pause(void);
void report_progress_resume(void);

/* Prints the builder's document on stdout. */
void report_json(JsonBuilder *builder);

/* These set the error and return FALSE: from text, or from an element's error or warning. */
gboolean fail(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);
gboolean fail_with_message(GError **error, GstMessage *message);

/* Returns TRUE for ARKLT_OK, and otherwise sets the error. */
gboolean succeeded(arklt_status status, GError **error);
