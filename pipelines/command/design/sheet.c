/* Designs the transform that was asked for, runs it, and gathers its figures and tables. */
#include "sheet.h"

#include "accuracy.h"

#include <arklt/design.h>
#include <arklt/multipole.h>

#include <math.h>

static size_t area_of(const design_sheet *sheet) {
  return (size_t)sheet->request->size * sheet->request->size;
}

static void add_real(design_sheet *sheet, const char *name, double value) {
  g_array_append_vals(sheet->figures, &(design_figure){name, value, false}, 1);
}

static void add_whole(design_sheet *sheet, const char *name, uint64_t value) {
  g_array_append_vals(sheet->figures, &(design_figure){name, (double)value, true}, 1);
}

static void add_counts(design_sheet *sheet, arklt_counts counts) {
  add_whole(sheet, "multiplications", counts.multiplications);
  add_whole(sheet, "additions", counts.additions);
}

/* Returns zeros for the caller to fill. */
static double *add_table(design_sheet *sheet, const char *name, size_t count, size_t columns) {
  double *values = g_new0(double, count);
  g_ptr_array_add(sheet->arrays, values);
  g_array_append_vals(sheet->tables, &(arklt_table){name, values, count, columns}, 1);
  return values;
}

static void add_matrix(design_sheet *sheet) {
  if (sheet->request->size <= sheet->matrix_limit)
    sheet->matrix = add_table(sheet, "matrix", area_of(sheet), sheet->request->size);
}

static arklt_status add_model(design_sheet *sheet) {
  const uint32_t size = sheet->request->size;
  const double rho = sheet->request->rho;
  double gain;
  const arklt_status status = arklt_design_coding_gain(size, rho, &gain);
  if (status != ARKLT_OK)
    return status;
  add_whole(sheet, "size", size);
  add_real(sheet, "rho", rho);
  add_real(sheet, "coding_gain_db", gain);
  arklt_design_frequencies(size, rho, add_table(sheet, "frequencies", size, 0), size);
  return arklt_design_variances(size, rho, add_table(sheet, "variances", size, 0), size);
}

static arklt_status add_graph_counts(design_sheet *sheet, const arklt_graph *graph) {
  arklt_counts counts;
  const arklt_status status = arklt_graph_count(graph, &counts);
  add_counts(sheet, counts);
  return status;
}

static arklt_status describe_graph(design_sheet *sheet, arklt_form form) {
  const design_request *request = sheet->request;
  arklt_status status =
      request->subject == SUBJECT_BASELINE
          ? arklt_graph_create_baseline(request->baseline, request->size, &sheet->graph)
          : arklt_graph_create(form, request->size, request->rho, request->levels, &sheet->graph);
  if (status != ARKLT_OK)
    return status;
  add_matrix(sheet);
  if (sheet->matrix)
    status = arklt_graph_matrix(sheet->graph, sheet->matrix, area_of(sheet));
  for (size_t i = 0; arklt_graph_table(sheet->graph, i); i++)
    g_array_append_vals(sheet->tables, arklt_graph_table(sheet->graph, i), 1);
  return status == ARKLT_OK ? add_graph_counts(sheet, sheet->graph) : status;
}

static arklt_status run_unit_vectors(const arklt_plan *plan, size_t size, double *matrix) {
  const size_t area = size * size;
  double *columns = g_new0(double, area);
  for (size_t k = 0; k < size; k++)
    columns[k * size + k] = 1;
  arklt_workspace *workspace;
  arklt_status status = arklt_workspace_create(plan, &workspace);
  if (status == ARKLT_OK)
    status = arklt_forward_blocks(plan, workspace, columns, columns, size);
  arklt_workspace_destroy(workspace);
  for (size_t n = 0; n < size; n++)
    for (size_t k = 0; k < size; k++)
      matrix[n * size + k] = columns[k * size + n];
  g_free(columns);
  return status;
}

static arklt_status describe_fast(design_sheet *sheet, const arklt_plan *plan) {
  arklt_multipole multipole = {0}; /* size 1 is the identity */
  const arklt_status status = sheet->request->size > 1
                                  ? arklt_plan_multipole(plan, ARKLT_HORIZONTAL, &multipole)
                                  : ARKLT_OK;
  if (status != ARKLT_OK)
    return status;
  sheet->note = "The counts are of the corrections alone: the DCT of core_size points runs on "
                "libavutil's FFT.";
  add_counts(sheet, (arklt_counts){multipole.multiplications, multipole.additions});
  add_whole(sheet, "core_size", multipole.core_size);
  add_whole(sheet, "leaf_size", multipole.leaf_size);
  add_whole(sheet, "levels", multipole.levels);
  add_whole(sheet, "order", multipole.order);
  double *nodes = add_table(sheet, "nodes", multipole.order, 0);
  for (uint32_t i = 0; i < multipole.order; i++)
    nodes[i] = multipole.nodes[i];
  add_matrix(sheet);
  return sheet->matrix ? run_unit_vectors(plan, sheet->request->size, sheet->matrix) : ARKLT_OK;
}

/* A plan tells what `auto` stands for. */
static arklt_status describe_plan(design_sheet *sheet) {
  const design_request *request = sheet->request;
  const arklt_plan_config config = {
      .block_width = request->size,
      .block_height = 1,
      .rho_horizontal = request->rho,
      .form = request->form,
      .precision = ARKLT_PRECISION_DOUBLE,
      .tolerance = request->tolerance,
  };
  arklt_plan *plan;
  arklt_status status = arklt_plan_create(&config, &plan);
  if (status != ARKLT_OK)
    return status;
  const arklt_form form = arklt_plan_form(plan, ARKLT_HORIZONTAL);
  sheet->form = arklt_form_name(form);
  status = form == ARKLT_FORM_FAST ? describe_fast(sheet, plan) : describe_graph(sheet, form);
  arklt_plan_destroy(plan);
  return status;
}

static void add_steps(design_sheet *sheet, const arklt_lifting_constants *constants) {
  double *steps = add_table(sheet, "steps", 3 * constants->step_count, 3);
  for (size_t i = 0; i < constants->step_count; i++) {
    *steps++ = constants->steps[i].target;
    *steps++ = constants->steps[i].source;
    *steps++ = constants->steps[i].multiplier;
  }
  double *order = add_table(sheet, "order", constants->size, 0);
  double *signs = add_table(sheet, "signs", constants->size, 0);
  for (size_t n = 0; n < constants->size; n++) {
    order[n] = constants->order[n];
    signs[n] = constants->signs[n];
  }
}

static arklt_status describe_lifting(design_sheet *sheet) {
  const design_request *request = sheet->request;
  const arklt_lifting_config config = {request->size, 1, request->rho, 0, request->bits};
  arklt_lifting_constants constants;
  arklt_status status = arklt_lifting_create(&config, &sheet->lifting);
  if (status == ARKLT_OK)
    status = arklt_lifting_get_constants(sheet->lifting, ARKLT_HORIZONTAL, &constants);
  if (status != ARKLT_OK)
    return status;
  add_counts(sheet, (arklt_counts){constants.step_count, constants.step_count});
  add_whole(sheet, "bits", request->bits);
  add_matrix(sheet);
  add_steps(sheet, &constants);
  if (sheet->matrix) {
    measure_lifting_matrix(sheet->lifting, request->size, sheet->matrix);
    add_real(sheet, "basis_error", measure_basis_error(sheet->matrix, request->size, request->rho));
    add_real(sheet, "rounding_noise",
             measure_rounding_noise(sheet->lifting, sheet->matrix, request->size));
  }
  return ARKLT_OK;
}

/* An integer matrix runs as the dense form does, and has its sizes and its counts. */
static arklt_status describe_integers(design_sheet *sheet) {
  const design_request *request = sheet->request;
  const size_t area = area_of(sheet);
  arklt_graph *dense;
  arklt_status status =
      arklt_graph_create(ARKLT_FORM_DENSE, request->size, request->rho, 0, &dense);
  if (status == ARKLT_OK)
    status = add_graph_counts(sheet, dense);
  arklt_graph_destroy(dense);
  if (status != ARKLT_OK)
    return status;
  sheet->integers = g_new0(int32_t, area);
  status = arklt_design_integer_matrix(request->size, request->rho, request->bits, sheet->integers,
                                       area);
  const double divisor = ldexp(sqrt(request->size), (int)request->bits - 2);
  add_whole(sheet, "bits", request->bits);
  add_real(sheet, "divisor", divisor);
  add_matrix(sheet);
  double *entries = add_table(sheet, "integer_matrix", area, request->size);
  for (size_t i = 0; i < area; i++)
    entries[i] = sheet->integers[i];
  if (sheet->matrix) {
    for (size_t i = 0; i < area; i++)
      sheet->matrix[i] = entries[i] / divisor;
    add_real(sheet, "basis_error", measure_basis_error(sheet->matrix, request->size, request->rho));
  }
  return status;
}

arklt_status sheet_fill(design_sheet *sheet, const design_request *request, uint32_t matrix_limit) {
  *sheet = (design_sheet){
      .request = request,
      .form = request->name,
      .figures = g_array_new(FALSE, FALSE, sizeof(design_figure)),
      .tables = g_array_new(FALSE, FALSE, sizeof(arklt_table)),
      .matrix_limit = matrix_limit,
      .arrays = g_ptr_array_new_with_free_func(g_free),
  };
  const arklt_status status = add_model(sheet);
  if (status != ARKLT_OK)
    return status;
  if (request->subject == SUBJECT_LIFTING)
    return describe_lifting(sheet);
  if (request->subject == SUBJECT_INTEGER)
    return describe_integers(sheet);
  return request_may_be_fast(request) ? describe_plan(sheet) : describe_graph(sheet, request->form);
}

void sheet_clear(design_sheet *sheet) {
  g_array_unref(sheet->figures);
  g_array_unref(sheet->tables);
  g_ptr_array_unref(sheet->arrays);
  arklt_graph_destroy(sheet->graph);
  arklt_lifting_destroy(sheet->lifting);
  g_free(sheet->integers);
}
