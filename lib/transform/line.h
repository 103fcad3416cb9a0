/* The interface that a form offers to plans: the 1-D transform of many contiguous vectors. */
#pragma once

#include "kernels/block/block.h"

#include <arklt/plan.h>

/* Already checked by the plan: the size is 2 or more and within the form's limit. */
typedef struct {
  uint32_t size;
  arklt_form form;
  arklt_precision precision;
  double tolerance; /* 0 is the minimum for the precision */
  bool omit_scale;
  const arklt_kernels *kernels;
} arklt_line_config;

typedef struct {
  /* Makes all that does not depend on rho, and room for the rest. */
  arklt_status (*create)(const arklt_line_config *config, void **line);
  void (*destroy)(void *line);
  /* Cannot fail. Called before the first run, with a valid rho. */
  void (*redesign)(void *line, double rho);
  /* One thread's scratch; it serves any line of the same config and may outlive this one. */
  arklt_status (*create_scratch)(const void *line, void **scratch);
  void (*destroy_scratch)(void *scratch);
  /* Transforms `count` vectors, aligned only for their type. `in` may equal `out`. It allocates
   * nothing, and a vector's result does not depend on the others or on its place among them. */
  void (*run)(const void *line, void *scratch, const void *in, void *out, size_t count,
              bool forward);
  /* The diagonal that `omit_scale` leaves out. The member, or its result, is NULL for none. */
  const double *(*scale)(const void *line);
} arklt_line_class;

extern const arklt_line_class arklt_merged_line; /* the vector kernels */
extern const arklt_line_class arklt_flow_line;   /* dense, factored, givens, scaled, recursive */
extern const arklt_line_class arklt_fast_line;

/* Whether `fast` beats `merged`, for sizes above 64 up to ARKLT_MAX_QUADRATIC_SIZE. */
bool arklt_fast_beats_merged(const arklt_line_config *config);

/* Checks that a form takes this size. */
arklt_status arklt_form_check(arklt_form form, uint32_t size);

/* Replaces `auto` in the config, checks the form against the size, and names its class. */
arklt_status arklt_form_resolve(arklt_line_config *config, const arklt_line_class **class);

/* The constants of an arklt_merged_line, which owns them. */
const arklt_axis *arklt_merged_axis(const void *line);

/* Derives the 8x8 kernels' constants from two merged lines of size 8. */
void arklt_merged_8x8(const void *horizontal, const void *vertical, arklt_klt8x8 *forward,
                      arklt_klt8x8 *inverse);
