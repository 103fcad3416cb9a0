/* The private structs of plans and workspaces, and the two ways of running a plan. */
#pragma once

#include "transform/line.h"
#include "transform/samples.h"

typedef struct {
  const arklt_line_class *class;
  void *line;
  arklt_form form;
} arklt_pass;

struct arklt_plan {
  arklt_plan_config config;
  const arklt_kernels *kernels;
  arklt_pass passes[2]; /* by arklt_direction */
  bool fused;           /* both passes run inside the block kernels */
  bool is_8x8;          /* and those are the float 8x8 kernels */
  bool is_dyadic;       /* or the dyadic kernels */
  arklt_klt8x8 forward_8x8;
  arklt_klt8x8 inverse_8x8;
};

struct arklt_workspace {
  arklt_plan_config config;
  const arklt_kernels *kernels;
  const arklt_line_class *classes[2];
  void *scratch[2];
  size_t batch;     /* blocks that each of the buffers below holds */
  void *blocks;     /* the inverse's output, before conversion */
  void *transposed; /* for the vertical pass */
};

/* One call, with its arguments checked. */
typedef struct {
  const arklt_plan *plan;
  arklt_workspace *workspace;
  arklt_region region;
  uint8_t *coefficients;
  bool forward;
} arklt_job;

/* Runs a fused plan, forward or inverse, inside the block kernels. */
void arklt_run_fused(const arklt_job *job);

/* Runs any other plan, one direction after the other. */
void arklt_run_staged(const arklt_job *job);

/* Runs the staged passes alone, on contiguous blocks. */
void arklt_run_passes(const arklt_plan *plan, arklt_workspace *workspace, const void *in, void *out,
                      size_t count, bool forward);
