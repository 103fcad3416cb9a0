/* The flow graphs of the forms, for those who study them or build them into a codec.
 *
 * A graph is the 1-D transform of one size and rho. Tracing it hands each arithmetic operation to
 * the caller; plans compute, and arklt_graph_count() counts, by that same trace. A graph never
 * changes, so threads may share it. */
#pragma once

#include <arklt/plan.h>

ARKLT_BEGIN_DECLS

typedef struct arklt_graph arklt_graph;

/* Published DCT-II algorithms, to set beside the forms. */
typedef enum {
  ARKLT_BASELINE_CHEN = 0,       /* Chen, Smith and Fralick */
  ARKLT_BASELINE_CHEN_THREE = 1, /* the same, with three multiplications a rotation */
  ARKLT_BASELINE_LOEFFLER = 2,   /* Loeffler, Ligtenberg and Moschytz: size 8, with a `scale` */
} arklt_baseline;

typedef enum {
  ARKLT_OPERATION_COPY = 0,         /* target = left */
  ARKLT_OPERATION_NEGATE = 1,       /* target = -left */
  ARKLT_OPERATION_ADD = 2,          /* target = left + right */
  ARKLT_OPERATION_SUBTRACT = 3,     /* target = left - right */
  ARKLT_OPERATION_MULTIPLY = 4,     /* target = constant * left */
  ARKLT_OPERATION_MULTIPLY_ADD = 5, /* target = constant * left + right */
} arklt_operation_kind;

#define ARKLT_GRAPH_REGISTERS(size) (2 * (size_t)(size) + 1)

/* Operations work on ARKLT_GRAPH_REGISTERS registers. The first `size` hold the input before the
 * trace and the output after it. The target may be one of the operands. */
typedef struct {
  arklt_operation_kind kind;
  uint32_t target;
  uint32_t left;
  uint32_t right;
  double constant;
} arklt_operation;

typedef void arklt_arithmetic(const arklt_operation *operation, void *context);

/* For one vector. A subtraction is an addition, and a change of sign is free. */
typedef struct {
  uint64_t multiplications;
  uint64_t additions;
} arklt_counts;

/* Named constants: a list, or a row-major matrix. */
typedef struct {
  const char *name;
  const double *values;
  size_t count;
  size_t columns; /* 0 for a list */
} arklt_table;

/* Makes the graph of any form but `auto` and `fast`, up to ARKLT_MAX_QUADRATIC_SIZE. `scaled`
 * leaves its diagonal to the caller, in the table "scale". `recursive` halves at most `levels`
 * times, where 0 is no limit; the other forms ignore it. The caller frees the graph with
 * arklt_graph_destroy().
 * Errors: ARGUMENT, BLOCK_SIZE, RHO, FORM_NAME, FORM_SIZE, FORM_PARITY, MEMORY. */
ARKLT_API arklt_status arklt_graph_create(arklt_form form, uint32_t size, double rho,
                                          uint32_t levels, arklt_graph **graph);

/* Makes the graph of a published DCT-II, which the caller frees likewise.
 * Errors: ARGUMENT, BLOCK_SIZE, FORM_SIZE, MEMORY. */
ARKLT_API arklt_status arklt_graph_create_baseline(arklt_baseline baseline, uint32_t size,
                                                   arklt_graph **graph);

/* Accepts NULL. */
ARKLT_API void arklt_graph_destroy(arklt_graph *graph);

/* Calls `arithmetic` for each operation in turn. The inverse is the transposed graph: with a
 * "scale", it expects the true coefficients times that scale.
 * Errors: ARGUMENT. */
ARKLT_API arklt_status arklt_graph_trace(const arklt_graph *graph, bool inverse,
                                         arklt_arithmetic *arithmetic, void *context);

/* The cost of the forward graph, which is also that of the inverse.
 * Errors: ARGUMENT. */
ARKLT_API arklt_status arklt_graph_count(const arklt_graph *graph, arklt_counts *counts);

/* Runs the graph on unit vectors and applies any "scale": size * size values, a mode in each row.
 * Errors: ARGUMENT, BUFFER_SIZE, MEMORY. */
ARKLT_API arklt_status arklt_graph_matrix(const arklt_graph *graph, double *matrix, size_t count);

/* One of the graph's tables, which belongs to the graph; NULL after the last. */
ARKLT_API const arklt_table *arklt_graph_table(const arklt_graph *graph, size_t index);

ARKLT_END_DECLS
