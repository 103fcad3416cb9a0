/* The constants of each form that depend on rho. A redesign rewrites them where they lie. */
#pragma once

#include "design/arena.h"
#include "design/factors.h"

/* A form has only the members that it uses. */
typedef struct {
  uint32_t order;
  double *matrix;       /* the correction, or the merged or the scaled rows */
  double *unit_columns; /* scaled: where each row has its 1 or -1 */
  double *angles;       /* givens: see rotations.h; merged at size 4: psi */
  double *shears;
  double *signs;
} arklt_branch_constants;

typedef struct arklt_constants arklt_constants;

struct arklt_constants {
  arklt_form form;
  uint32_t size;
  double *matrix;      /* dense */
  double *input_signs; /* the other forms, which are designed for the magnitude of rho */
  double *scale;       /* scaled */
  arklt_branch_constants branches[2];
  arklt_constants *half; /* recursive: both half-size transforms, which need no input signs */
  arklt_factors *factors;
  double *work;
};

/* Makes room in `arena`, which records any failure. The recursive form halves at most `levels`
 * times, and ends in a merged one. */
void arklt_constants_init(arklt_constants *constants, arklt_arena *arena, arklt_form form,
                          uint32_t size, uint32_t levels);

/* Frees what is not in the arena. Accepts zeroed constants. */
void arklt_constants_clear(arklt_constants *constants);

void arklt_constants_redesign(const arklt_constants *constants, double rho);
