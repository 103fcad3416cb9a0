/* The options of arklt design, parsed and checked. */
#pragma once

#include <arklt/graph.h>

#include <glib.h>

typedef enum {
  SUBJECT_FORM,
  SUBJECT_BASELINE,
  SUBJECT_LIFTING,
  SUBJECT_INTEGER,
} design_subject;

typedef enum {
  FORMAT_TEXT,
  FORMAT_JSON,
  FORMAT_C,
  FORMAT_NPY,
} design_format;

typedef struct {
  const char *name; /* of the form, the baseline or the integer transform */
  design_subject subject;
  arklt_form form;
  arklt_baseline baseline;
  uint32_t size;
  double rho;
  uint32_t bits;
  uint32_t levels;
  double tolerance;
  design_format format;
  arklt_precision precision; /* of the C source */
  const char *prefix;        /* of its names */
  const char *output;        /* NULL for stdout */
} design_request;

/* Reports what is wrong and returns FALSE. */
gboolean request_parse(design_request *request, int argc, char **argv);

/* Whether the form is `fast` or `auto`. */
bool request_may_be_fast(const design_request *request);
