/* The ways to show an experiment. `files` is an array of file_result. */
#pragma once

#include "../coding/result.h"

void table_print_file(const file_result *file);
void table_print_mean(const GPtrArray *files);

void json_print(const GPtrArray *files);

/* FALSE if the command was built without PLplot. */
gboolean plot_check_available(GError **error);

/* Draws the first plane of each file that has one, as SVG. */
gboolean plot_write(const GPtrArray *files, const char *path, GError **error);
