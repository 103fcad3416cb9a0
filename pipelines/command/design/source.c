/* Writes a sheet on stdout as a self-contained forward and inverse in C. */
#include "print.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static void print_opening(const design_sheet *sheet, const char *remarks) {
  const design_request *request = sheet->request;
  g_autofree char *rho = format_exactly(request->rho);
  printf("/* The %u-point KLT of an AR(1) source with rho %s, in the form '%s', from arklt %s.\n"
         " * Modes come by decreasing variance. `in` may equal `out`.%s */\n",
         request->size, rho, sheet->form, arklt_version(), remarks);
}

/* Declares a function, and opens its body. */
static void print_head(const design_request *request, bool inverse, const char *type,
                       const char *more_parameters) {
  g_autofree char *head = g_strdup_printf("void %s_%s(const %s in[%u], %s out[%u]%s)",
                                          request->prefix, inverse ? "inverse" : "forward", type,
                                          request->size, type, request->size, more_parameters);
  printf("\n%s;\n%s {\n", head, head);
}

/* Declares a table, which C++ would otherwise keep to one file, and opens its values. */
static void print_table_head(const char *head) {
  printf("\nextern const %s;\nconst %s = {\n", head, head);
}

/* Prints each operation of a trace as a new variable, so that a copy needs no line. */
typedef struct {
  arklt_precision precision;
  uint32_t variable_count;
  uint32_t variables[ARKLT_GRAPH_REGISTERS(ARKLT_MAX_QUADRATIC_SIZE)]; /* in each register */
} graph_printer;

static const char *type_name(arklt_precision precision) {
  return precision == ARKLT_PRECISION_FLOAT ? "float" : "double";
}

static void print_constant(arklt_precision precision, double value) {
  printf(precision == ARKLT_PRECISION_FLOAT ? "%#.9gf" : "%#.17g", value);
}

static void declare(graph_printer *printer, uint32_t target) {
  printer->variables[target] = printer->variable_count++;
  printf("  const %s t%u = ", type_name(printer->precision), printer->variables[target]);
}

static void print_operation(const arklt_operation *operation, void *context) {
  graph_printer *printer = context;
  const arklt_operation_kind kind = operation->kind;
  const uint32_t left = printer->variables[operation->left];
  const uint32_t right = printer->variables[operation->right];
  if (kind == ARKLT_OPERATION_COPY) {
    printer->variables[operation->target] = left;
    return;
  }
  declare(printer, operation->target);
  if (kind == ARKLT_OPERATION_MULTIPLY || kind == ARKLT_OPERATION_MULTIPLY_ADD) {
    print_constant(printer->precision, operation->constant);
    fputs(" * ", stdout);
  }
  if (kind == ARKLT_OPERATION_NEGATE || kind == ARKLT_OPERATION_MULTIPLY)
    printf("%st%u;\n", kind == ARKLT_OPERATION_NEGATE ? "-" : "", left);
  else
    printf("t%u %c t%u;\n", left, kind == ARKLT_OPERATION_SUBTRACT ? '-' : '+', right);
}

static void print_trace(const design_sheet *sheet, bool inverse) {
  const design_request *request = sheet->request;
  graph_printer printer = {.precision = request->precision};
  print_head(request, inverse, type_name(request->precision), "");
  for (uint32_t k = 0; k < request->size; k++) {
    declare(&printer, k);
    printf("in[%u];\n", k);
  }
  arklt_graph_trace(sheet->graph, inverse, print_operation, &printer);
  for (uint32_t k = 0; k < request->size; k++)
    printf("  out[%u] = t%u;\n", k, printer.variables[k]);
  puts("}");
}

static const arklt_table *find_scale(const arklt_graph *graph) {
  const arklt_table *table = arklt_graph_table(graph, 0);
  for (size_t next = 1; table && strcmp(table->name, "scale") != 0; next++)
    table = arklt_graph_table(graph, next);
  return table;
}

static void print_graph(const design_sheet *sheet) {
  const design_request *request = sheet->request;
  const arklt_table *scale = find_scale(sheet->graph);
  print_opening(sheet, scale
                           ? "\n * The true coefficient n is the forward output times scale[n], and"
                             "\n * the inverse expects the true coefficient times scale[n]."
                           : "");
  if (scale) {
    g_autofree char *head = g_strdup_printf("%s %s_scale[%u]", type_name(request->precision),
                                            request->prefix, request->size);
    print_table_head(head);
    for (size_t n = 0; n < scale->count; n++) {
      fputs("  ", stdout);
      print_constant(request->precision, scale->values[n]);
      puts(",");
    }
    puts("};");
  }
  print_trace(sheet, false);
  print_trace(sheet, true);
}

static void print_steps(const design_request *request, const arklt_lifting_constants *constants,
                        bool inverse) {
  print_head(request, inverse, "int32_t", "");
  for (uint32_t n = 0; n < constants->size; n++)
    printf("  int32_t x%u = %sin[%u];\n", inverse ? constants->order[n] : n,
           inverse && constants->signs[n] < 0 ? "-" : "", n);
  for (size_t i = 0; i < constants->step_count; i++) {
    const arklt_lifting_step *step = &constants->steps[inverse ? constants->step_count - 1 - i : i];
    printf("  x%u %c= (int32_t)(((int64_t)x%u * %" PRId32 " + %u) >> %u);\n", step->target,
           inverse ? '-' : '+', step->source, step->multiplier, 1U << (constants->bits - 1),
           constants->bits);
  }
  for (uint32_t n = 0; n < constants->size; n++)
    printf("  out[%u] = %sx%u;\n", n, !inverse && constants->signs[n] < 0 ? "-" : "",
           inverse ? n : constants->order[n]);
  puts("}");
}

static void print_lifting(const design_sheet *sheet) {
  arklt_lifting_constants constants;
  arklt_lifting_get_constants(sheet->lifting, ARKLT_HORIZONTAL, &constants);
  print_opening(sheet,
                "\n * The inverse is exact. For a block of samples of up to 16 bits, transform"
                "\n * the rows and then the columns, and undo the columns first.");
  puts("#include <stdint.h>");
  print_steps(sheet->request, &constants, false);
  print_steps(sheet->request, &constants, true);
}

static void print_product(const design_request *request, bool inverse) {
  const uint32_t size = request->size;
  print_head(request, inverse, "int32_t", ", int shift");
  printf("  int64_t sums[%u] = {0};\n"
         "  for (int i = 0; i < %u; i++)\n"
         "    for (int k = 0; k < %u; k++)\n"
         "      sums[i] += (int64_t)%s_matrix%s * in[k];\n"
         "  for (int i = 0; i < %u; i++)\n"
         "    out[i] = (int32_t)((sums[i] + ((int64_t)1 << shift) / 2) >> shift);\n"
         "}\n",
         size, size, size, request->prefix, inverse ? "[k][i]" : "[i][k]", size);
}

static void print_integers(const design_sheet *sheet) {
  const design_request *request = sheet->request;
  const size_t size = request->size;
  g_autofree char *remarks =
      g_strdup_printf("\n * Each direction has a gain of 2^(%u - shift) sqrt(%zu), and rounds.",
                      request->bits - 2, size);
  print_opening(sheet, remarks);
  puts("#include <stdint.h>");
  g_autofree char *head = g_strdup_printf(
      "int%d_t %s_matrix[%zu][%zu]", request->bits <= 16 ? 16 : 32, request->prefix, size, size);
  print_table_head(head);
  for (size_t i = 0; i < size * size; i++)
    printf("%s%" PRId32 "%s", i % size ? "" : "  {", sheet->integers[i],
           (i + 1) % size ? ", " : "},\n");
  puts("};");
  print_product(request, false);
  print_product(request, true);
}

void print_source(const design_sheet *sheet) {
  if (sheet->graph)
    print_graph(sheet);
  else if (sheet->lifting)
    print_lifting(sheet);
  else
    print_integers(sheet);
}
