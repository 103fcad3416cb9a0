/* A reversible integer KLT, by lifting: integers to integers, at the scale of the orthonormal W.
 *
 * The inverse returns every input exactly. Nothing overflows for samples of up to 16 bits, signed
 * or unsigned: every value on the way fits 23 bits with its sign. Much wider input wraps around,
 * and still comes back. Running allocates nothing, and threads may share a transform. */
#pragma once

#include <arklt/plan.h>

ARKLT_BEGIN_DECLS

#define ARKLT_MAX_LIFTING_SIZE 32
#define ARKLT_MIN_LIFTING_BITS 6
#define ARKLT_MAX_LIFTING_BITS 30
#define ARKLT_DEFAULT_LIFTING_BITS 14

typedef struct {
  uint32_t block_width;
  uint32_t block_height; /* 1 gives the 1-D transform */
  double rho_horizontal;
  double rho_vertical;
  uint32_t bits; /* after the multipliers' binary point; 0 is the default */
} arklt_lifting_config;

/* x[target] += floor(multiplier * x[source] / 2^bits + 1/2). The inverse subtracts the same. */
typedef struct {
  uint32_t target;
  uint32_t source;
  int32_t multiplier; /* at most 2^bits in magnitude */
} arklt_lifting_step;

/* One direction, in full: after the steps, coefficient n is signs[n] * x[order[n]]. */
typedef struct {
  uint32_t size;
  uint32_t bits;
  size_t step_count;
  const arklt_lifting_step *steps;
  const uint32_t *order;
  const int32_t *signs;
} arklt_lifting_constants;

typedef struct arklt_lifting arklt_lifting;

/* Designs a transform. The caller frees it with arklt_lifting_destroy(), which accepts NULL.
 * Errors: ARGUMENT, LIFTING_SIZE, BIT_DEPTH, RHO, MEMORY. */
ARKLT_API arklt_status arklt_lifting_create(const arklt_lifting_config *config,
                                            arklt_lifting **lifting);
ARKLT_API void arklt_lifting_destroy(arklt_lifting *lifting);

/* Transforms `count` contiguous, row-major blocks: rows and then columns, and the reverse for the
 * inverse. `in` and `out` are the same array or do not overlap.
 * Errors: ARGUMENT. */
ARKLT_API arklt_status arklt_lifting_forward(const arklt_lifting *lifting, const int32_t *in,
                                             int32_t *out, size_t count);
ARKLT_API arklt_status arklt_lifting_inverse(const arklt_lifting *lifting, const int32_t *in,
                                             int32_t *out, size_t count);

/* Describes one direction. The arrays in `constants` belong to the transform.
 * Errors: ARGUMENT. */
ARKLT_API arklt_status arklt_lifting_get_constants(const arklt_lifting *lifting,
                                                   arklt_direction direction,
                                                   arklt_lifting_constants *constants);

ARKLT_END_DECLS
