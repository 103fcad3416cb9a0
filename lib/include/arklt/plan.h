/* Plans: the transform for one block size, designed once and run many times.
 *
 * A block X becomes W(height, rho_vertical) X W(width, rho_horizontal)^T. A block height of 1 gives
 * the 1-D transform. Running a plan allocates nothing, and many threads may run one plan at once,
 * each with its own workspace. */
#pragma once

#include <arklt/plane.h>

ARKLT_BEGIN_DECLS

/* How the transform is computed. All forms give the same matrix. */
typedef enum {
  ARKLT_FORM_AUTO = 0,      /* the fastest for each size */
  ARKLT_FORM_DENSE = 1,     /* one matrix product */
  ARKLT_FORM_FACTORED = 2,  /* butterfly, fast DCT cores, dense corrections */
  ARKLT_FORM_GIVENS = 3,    /* the same, with the corrections as plane rotations */
  ARKLT_FORM_MERGED = 4,    /* butterfly and two half-size products */
  ARKLT_FORM_SCALED = 5,    /* merged, with a unit entry in each row and a diagonal left over */
  ARKLT_FORM_RECURSIVE = 6, /* two half-size KLTs and their corrections */
  ARKLT_FORM_FAST = 7,      /* DCT cores and multipole corrections: O(N log N) */
} arklt_form;

#define ARKLT_FORM_COUNT 8

/* The maximum size for the forms whose cost is quadratic: all but `auto` and `fast`. */
#define ARKLT_MAX_QUADRATIC_SIZE 512

#define ARKLT_MIN_TOLERANCE 1e-12
#define ARKLT_MAX_TOLERANCE 1e-3

typedef enum {
  ARKLT_HORIZONTAL = 0,
  ARKLT_VERTICAL = 1,
} arklt_direction;

/* Leave the fields that you do not need at 0. */
typedef struct {
  uint32_t block_width;
  uint32_t block_height;
  double rho_horizontal; /* -1 to 1; 1 is the DCT-II and 0 the DST-I */
  double rho_vertical;
  arklt_form form;
  arklt_precision precision;
  double tolerance; /* relative error of `fast`; 0 is the minimum for the precision */
  bool omit_scale;  /* `scaled` only: leave the diagonal of arklt_plan_scale() to the caller */
} arklt_plan_config;

typedef struct arklt_plan arklt_plan;
typedef struct arklt_workspace arklt_workspace;

/* The form's name, as a static string; NULL for an unknown form. */
ARKLT_API const char *arklt_form_name(arklt_form form);

/* Finds the form with this name.
 * Errors: ARGUMENT, FORM_NAME. */
ARKLT_API arklt_status arklt_form_from_name(const char *name, arklt_form *form);

/* Designs a plan, which the caller frees with arklt_plan_destroy().
 * Errors: ARGUMENT, BLOCK_SIZE, RHO, TOLERANCE, FORM_NAME, FORM_SIZE, FORM_PARITY, CPU, MEMORY. */
ARKLT_API arklt_status arklt_plan_create(const arklt_plan_config *config, arklt_plan **plan);

/* Accepts NULL. */
ARKLT_API void arklt_plan_destroy(arklt_plan *plan);

/* Redesigns what depends on rho, for each direction whose value differs. No thread may be running
 * the plan. Its workspaces stay valid. After an error the plan is unchanged.
 * Errors: ARGUMENT, RHO. */
ARKLT_API arklt_status arklt_plan_set_rho(arklt_plan *plan, double rho_horizontal,
                                          double rho_vertical);

/* The configuration, with the current rho. It belongs to the plan. NULL for no plan. */
ARKLT_API const arklt_plan_config *arklt_plan_get_config(const arklt_plan *plan);

/* The form that runs in one direction: `auto` only for no plan or an unknown direction. */
ARKLT_API arklt_form arklt_plan_form(const arklt_plan *plan, arklt_direction direction);

/* The instruction set in use, as a static string: "c", "avx2" or "avx512". NULL for no plan. */
ARKLT_API const char *arklt_plan_kernel(const arklt_plan *plan);

/* Fills `scale` with one factor for each mode of a direction. With `omit_scale`, the forward
 * output [v][h] times vertical[v] * horizontal[h] is the true coefficient, and the inverse expects
 * the true coefficient times the same product. Without it, every factor is 1.
 * Errors: ARGUMENT, BUFFER_SIZE. */
ARKLT_API arklt_status arklt_plan_scale(const arklt_plan *plan, arklt_direction direction,
                                        double *scale, size_t count);

/* Scratch memory for one thread. It serves `plan` and any plan that differs from it only in rho.
 * The caller frees it with arklt_workspace_destroy(), before or after the plan.
 * Errors: ARGUMENT, MEMORY. */
ARKLT_API arklt_status arklt_workspace_create(const arklt_plan *plan, arklt_workspace **workspace);

/* Accepts NULL. */
ARKLT_API void arklt_workspace_destroy(arklt_workspace *workspace);

/* False for `auto` and `merged` up to 64 by 64, which run with a NULL workspace. */
ARKLT_API bool arklt_plan_needs_workspace(const arklt_plan *plan);

/* Takes `offset` off the samples and transforms the block rows `rows`, padding the edges as
 * arklt_plane_read() does. `coefficients` and `size` describe the buffer of the whole plane (see
 * arklt_grid), whatever the range; it runs fastest on a 64-byte boundary. A block's coefficients
 * do not depend on the range or on other blocks.
 * Errors: ARGUMENT, WORKSPACE, PLANE, OFFSET, BUFFER_SIZE, ALIGNMENT, ROWS. */
ARKLT_API arklt_status arklt_forward(const arklt_plan *plan, arklt_workspace *workspace,
                                     const arklt_plane *samples, double offset, void *coefficients,
                                     size_t size, const arklt_rows *rows);

/* Transforms back, adds `offset`, and stores the samples as arklt_plane_write() does. Any bits are
 * safe as coefficients. Threads that write interleaved planes at once must take different rows.
 * Errors: ARGUMENT, WORKSPACE, PLANE, OFFSET, BUFFER_SIZE, ALIGNMENT, ROWS. */
ARKLT_API arklt_status arklt_inverse(const arklt_plan *plan, arklt_workspace *workspace,
                                     const void *coefficients, size_t size, double offset,
                                     const arklt_plane *samples, const arklt_rows *rows);

/* Transforms `count` contiguous, row-major blocks of the plan's precision: plain vectors when the
 * block height is 1. `in` and `out` are the same array or do not overlap.
 * Errors: ARGUMENT, WORKSPACE, ALIGNMENT. */
ARKLT_API arklt_status arklt_forward_blocks(const arklt_plan *plan, arklt_workspace *workspace,
                                            const void *in, void *out, size_t count);
ARKLT_API arklt_status arklt_inverse_blocks(const arklt_plan *plan, arklt_workspace *workspace,
                                            const void *in, void *out, size_t count);

ARKLT_END_DECLS
