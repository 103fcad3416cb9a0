/* A sheet holds the figures and tables of one transform, for any output format. */
#pragma once

#include "request.h"

#include <arklt/lifting.h>

typedef struct {
  const char *name;
  double value;
  bool whole;
} design_figure;

typedef struct {
  const design_request *request;
  const char *form; /* never "auto" */
  const char *note; /* or NULL */
  GArray *figures;  /* of design_figure */
  GArray *tables;   /* of arklt_table */
  double *matrix;   /* as the transform applies it; NULL if the size is above `matrix_limit` */
  uint32_t matrix_limit;
  arklt_graph *graph; /* at most one of these three is set */
  arklt_lifting *lifting;
  int32_t *integers;
  GPtrArray *arrays; /* owns the tables' values */
} design_sheet;

/* The caller clears the sheet, after an error too. */
arklt_status sheet_fill(design_sheet *sheet, const design_request *request, uint32_t matrix_limit);
void sheet_clear(design_sheet *sheet);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(design_sheet, sheet_clear)
