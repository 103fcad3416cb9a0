/* Writes a sheet on stdout as text, JSON or a NumPy array. */
#include "print.h"

#include "command.h"
#include "npy.h"

#include <float.h>
#include <math.h>

#define LIST_COLUMNS 8

char *format_exactly(double value) {
  char text[G_ASCII_DTOSTR_BUF_SIZE];
  int digits = DBL_DIG;
  do
    snprintf(text, sizeof text, "%.*g", digits++, value);
  while (digits <= DBL_DECIMAL_DIG && g_ascii_strtod(text, NULL) != value);
  return g_strdup(text);
}

static bool is_whole(const arklt_table *table) {
  for (size_t i = 0; i < table->count; i++)
    if (table->values[i] != trunc(table->values[i]))
      return false;
  return true;
}

static void print_table(const arklt_table *table) {
  if (!table->count)
    return;
  const size_t columns = table->columns ? table->columns : LIST_COLUMNS;
  const int decimals = is_whole(table) ? 0 : 9;
  double largest = 0;
  for (size_t i = 0; i < table->count; i++)
    largest = fmax(largest, fabs(table->values[i]));
  const int width = snprintf(NULL, 0, "  %.*f", decimals, largest) + 1;
  printf("\n%s\n", table->name);
  for (size_t i = 0; i < table->count; i++)
    printf("%*.*f%s", width, decimals, table->values[i],
           (i + 1) % columns && i + 1 < table->count ? "" : "\n");
}

void print_text(const design_sheet *sheet) {
  printf("%-20s%s\n", "form", sheet->form);
  for (guint i = 0; i < sheet->figures->len; i++) {
    const design_figure *figure = &g_array_index(sheet->figures, design_figure, i);
    g_autofree char *value = format_exactly(figure->value);
    printf("%-20s%s\n", figure->name, value);
  }
  if (sheet->note)
    printf("\n%s\n", sheet->note);
  for (guint i = 0; i < sheet->tables->len; i++)
    print_table(&g_array_index(sheet->tables, arklt_table, i));
  if (!sheet->matrix)
    printf("\nThe matrix is left out above size %u.\n", sheet->matrix_limit);
}

static void add_number(JsonBuilder *builder, double value, bool whole) {
  if (!isfinite(value))
    json_builder_add_null_value(builder);
  else if (whole)
    json_builder_add_int_value(builder, (gint64)value);
  else
    json_builder_add_double_value(builder, value);
}

static void add_list(JsonBuilder *builder, const double *values, size_t count, bool whole) {
  json_builder_begin_array(builder);
  for (size_t i = 0; i < count; i++)
    add_number(builder, values[i], whole);
  json_builder_end_array(builder);
}

static void add_table(JsonBuilder *builder, const arklt_table *table) {
  const bool whole = is_whole(table);
  json_builder_set_member_name(builder, table->name);
  if (!table->columns) {
    add_list(builder, table->values, table->count, whole);
    return;
  }
  json_builder_begin_array(builder);
  for (size_t row = 0; row < table->count; row += table->columns)
    add_list(builder, table->values + row, table->columns, whole);
  json_builder_end_array(builder);
}

void print_json(const design_sheet *sheet) {
  g_autoptr(JsonBuilder) builder = json_builder_new();
  json_builder_begin_object(builder);
  json_builder_add_string_value(json_builder_set_member_name(builder, "form"), sheet->form);
  if (sheet->note)
    json_builder_add_string_value(json_builder_set_member_name(builder, "note"), sheet->note);
  for (guint i = 0; i < sheet->figures->len; i++) {
    const design_figure *figure = &g_array_index(sheet->figures, design_figure, i);
    add_number(json_builder_set_member_name(builder, figure->name), figure->value, figure->whole);
  }
  for (guint i = 0; i < sheet->tables->len; i++)
    add_table(builder, &g_array_index(sheet->tables, arklt_table, i));
  if (!sheet->matrix)
    json_builder_add_null_value(json_builder_set_member_name(builder, "matrix"));
  json_builder_end_object(builder);
  report_json(builder);
}

void print_npy(const design_sheet *sheet) {
  const size_t size = sheet->request->size;
  if (!npy_write_header(stdout, sheet->integers ? NPY_INT32 : NPY_FLOAT64,
                        (const guint64[]){size, size}, 2))
    return;
  if (sheet->integers)
    fwrite(sheet->integers, sizeof *sheet->integers, size * size, stdout);
  else
    fwrite(sheet->matrix, sizeof *sheet->matrix, size * size, stdout);
}
