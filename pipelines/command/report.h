/* What every command does with its options, errors, progress and JSON. */
#pragma once

#include "commands.h"

#include <json-glib/json-glib.h>

/* Prints "arklt COMMAND: message" on stderr and returns `status`. */
exit_status report_error(exit_status status, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Parses and removes the options, leaving the operands from argv[1] on. Answers --help and exits;
 * reports a bad option and returns FALSE. */
gboolean report_parse_options(const char *operands, const char *summary,
                              const GOptionEntry *entries, int *argc, char ***argv);

/* Rewrites one line on stderr, if that is a terminal, a few times a second at most. */
void report_progress(const char *format, ...) G_GNUC_PRINTF(1, 2);
void report_progress_end(void);

/* Prints the builder's document on stdout. */
void report_json(JsonBuilder *builder);
