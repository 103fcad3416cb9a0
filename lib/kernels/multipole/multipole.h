/* The kernels of the `fast` form, and the layout of their constants (docs/large-sizes.md).
 *
 * The corrections take DCT coefficients to terms. For an even size a term is a mode; for an odd
 * size, mode n is the sum of the terms 2 n and 2 n + 1. Among coefficients, terms and the values of
 * an expansion alike, the even indices belong to one branch and the odd indices to the other. */
#pragma once

#include "kernels/table.h"

#define ARKLT_LEAF ((size_t)16)     /* coefficients of one branch in a smallest box */
#define ARKLT_BOX (2 * ARKLT_LEAF)  /* and of both */
#define ARKLT_NEAR (3 * ARKLT_LEAF) /* coefficients that reach a term directly */
#define ARKLT_MAX_LEVELS 11
#define ARKLT_IMAGES ((size_t)2)     /* mirrored boxes at each end of a level */
#define ARKLT_SPARE_ROWS ((size_t)8) /* after each table of terms: read, and not used */

/* Values in a row of a table that has one column for each node: the precision's highest order. */
#define ARKLT_NODE_PITCH(value_size) (2 * (value_size))

/* The boxes that act on a box at its own level are 2 or 3 boxes away. */
typedef enum {
  ARKLT_THREE_BEFORE,
  ARKLT_TWO_BEFORE,
  ARKLT_TWO_AFTER,
  ARKLT_THREE_AFTER,
  ARKLT_TRANSLATIONS,
} arklt_translation;

typedef struct {
  size_t size;
  size_t levels; /* level 0 has 2^levels boxes, and the last has 2 */
  size_t order;
  const uint32_t *first_modes; /* of each box of level 0, and then `size` */
  const void *near;            /* [term][ARKLT_NEAR], from the box before the term's own */
  const void *term_basis;      /* [term][node] */
  const void *grid_basis;      /* [inverse][ARKLT_BOX][node]; the second is the first, negated */
  const void *child_basis;     /* [child][child's node][parent's node] */
  const void *translations;    /* [level][arklt_translation][target's node][source's node] */
} arklt_correction;

/* Vectors of scratch that a correction needs. */
#define ARKLT_CORRECTION_WORK(levels, order)                                                       \
  ((((size_t)2 << (levels)) + (2 * ARKLT_IMAGES + 1) * (levels)) * 2 * (order))

/* Up to `lanes` vectors, which a correction takes at once. Pitches are in bytes. */
typedef struct {
  const void *in;
  size_t in_pitch;
  void *out;
  size_t out_pitch;
  size_t count;
  void *work; /* on a boundary of `vector_bytes` */
} arklt_lanes;

/* Room after a core's spectrum and coefficients. On input, the first spare point of the spectrum
 * must repeat point 0, and the first spare coefficient must be 0. */
#define ARKLT_CORE_SPARE ((size_t)16)

/* What surrounds the complex FFT of size / 2 points in a DCT-II. */
typedef struct {
  size_t size;
  /* Four rows of size / 4 + ARKLT_CORE_SPARE: with t = j pi / (2 size), the real and imaginary
   * parts of exp(-i t) / 2, and of -i exp(-5 i t) / 2. */
  const void *twiddles;
  int signs[2]; /* of the even and the odd samples */
} arklt_core;

typedef void arklt_core_step(const arklt_core *core, const void *restrict from, void *restrict to);

/* The inverse of each step is its transpose. */
typedef struct arklt_core_kernels {
  arklt_core_step *fold;     /* samples to the FFT's input */
  arklt_core_step *unfold;   /* and back */
  arklt_core_step *rotate;   /* the FFT's output to coefficients */
  arklt_core_step *unrotate; /* and back */
} arklt_core_kernels;

typedef struct arklt_correction_kernels {
  size_t lanes;
  size_t vector_bytes;
  void (*forward)(const arklt_correction *correction, const arklt_lanes *lanes);
  void (*inverse)(const arklt_correction *correction, const arklt_lanes *lanes);
} arklt_correction_kernels;
