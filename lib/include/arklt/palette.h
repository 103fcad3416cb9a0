/* A rho for each block: every block takes a horizontal and a vertical entry of a palette.
 *
 * To code a plane, call arklt_palette_learn() once, then arklt_palette_forward() for the whole
 * plane or, from any number of threads, for ranges of its block rows. The choices go into a map,
 * one byte a block in raster order, which arklt_palette_inverse() needs with the coefficients.
 * Running allocates nothing. */
#pragma once

#include <arklt/plan.h>

ARKLT_BEGIN_DECLS

#define ARKLT_MAX_PALETTE_SIZE 16

/* A byte of a map, and the two indices in it. */
#define ARKLT_CHOICE(horizontal, vertical) ((uint8_t)((horizontal) | (vertical) << 4))
#define ARKLT_CHOICE_HORIZONTAL(choice) ((choice) % 16)
#define ARKLT_CHOICE_VERTICAL(choice) ((choice) / 16)

/* Leave the fields that you do not need at 0. */
typedef struct {
  uint32_t block_width;
  uint32_t block_height;
  uint32_t size; /* entries of `rho`: 1 to ARKLT_MAX_PALETTE_SIZE */
  double rho[ARKLT_MAX_PALETTE_SIZE];
  arklt_form form;
  arklt_precision precision;
  double tolerance; /* as in arklt_plan_config */
} arklt_palette_config;

/* The transforms of all the entries. It never changes, so any number of threads may share it. */
typedef struct arklt_palette arklt_palette;

/* Scratch memory for one thread. */
typedef struct arklt_palette_workspace arklt_palette_workspace;

/* What levels and choices cost in one plane at one quantiser step. */
typedef struct arklt_costs arklt_costs;

/* Sets `size` and `rho` to the default palette, twelve entries from 1 to -1, and leaves the other
 * fields alone. */
ARKLT_API void arklt_palette_default(arklt_palette_config *config);

/* Designs a palette, which the caller frees with arklt_palette_destroy().
 * Errors: ARGUMENT, BLOCK_SIZE, RHO, PALETTE, TOLERANCE, FORM_NAME, FORM_SIZE, FORM_PARITY, CPU,
 * MEMORY. */
ARKLT_API arklt_status arklt_palette_create(const arklt_palette_config *config,
                                            arklt_palette **palette);

/* The configuration. It belongs to the palette. */
ARKLT_API const arklt_palette_config *arklt_palette_get_config(const arklt_palette *palette);

/* The instruction set in use, as arklt_plan_kernel() names it. */
ARKLT_API const char *arklt_palette_kernel(const arklt_palette *palette);

/* Workspaces and costs serve `palette` and any palette that differs from it only in the values of
 * `rho`. The caller frees them, before or after the palette.
 * Errors: ARGUMENT, MEMORY. */
ARKLT_API arklt_status arklt_palette_workspace_create(const arklt_palette *palette,
                                                      arklt_palette_workspace **workspace);
ARKLT_API arklt_status arklt_costs_create(const arklt_palette *palette, arklt_costs **costs);

/* Each accepts NULL. */
ARKLT_API void arklt_palette_destroy(arklt_palette *palette);
ARKLT_API void arklt_palette_workspace_destroy(arklt_palette_workspace *workspace);
ARKLT_API void arklt_costs_destroy(arklt_costs *costs);

/* Fills `costs` from a fixed sample of the plane's blocks, for the quantiser of quantize.h with
 * the default rounding and this `step`, which is above 0 and in the units of the samples.
 *
 * That can take longer than the transform. So costs learnt from a large plane (over 2,048 blocks or
 * 131,072 samples) stay as they are for up to 20 calls, while the size, step and palette are the
 * same, the scene is not cut, and the sampled activity stays within 10 %. After that they are
 * refreshed, which tries only a sixth of the pairs, or on new content the likeliest third. After a
 * change, the others follow within 20 calls. A new size or palette, or a step that changes by more
 * than a factor of 2, starts anew. Give each plane of a stream its own costs, and make new ones to
 * forget the stream.
 * Errors: ARGUMENT, WORKSPACE, PLANE, OFFSET, STEP. */
ARKLT_API arklt_status arklt_palette_learn(const arklt_palette *palette,
                                           arklt_palette_workspace *workspace,
                                           const arklt_plane *samples, double offset, double step,
                                           arklt_costs *costs);

/* As arklt_forward(), but each block takes the pair that it expects to code best, in rate and
 * distortion together, and writes it to `map`. `map_size` is at least the blocks of the whole
 * plane. `costs` must have been learnt, and is only read. A block's choice and coefficients do not
 * depend on the range. Coefficients are not quantised, so the inverse is as exact as a plan's.
 * Errors: ARGUMENT, WORKSPACE, PLANE, OFFSET, BUFFER_SIZE, ALIGNMENT, ROWS. */
ARKLT_API arklt_status arklt_palette_forward(const arklt_palette *palette,
                                             arklt_palette_workspace *workspace,
                                             const arklt_costs *costs, const arklt_plane *samples,
                                             double offset, void *coefficients, size_t size,
                                             uint8_t *map, size_t map_size, const arklt_rows *rows);

/* As arklt_inverse(), with each block's pair from `map`. If the map names an entry that the palette
 * lacks for a block of the range, nothing is written.
 * Errors: ARGUMENT, WORKSPACE, PLANE, OFFSET, BUFFER_SIZE, ALIGNMENT, ROWS, MAP. */
ARKLT_API arklt_status arklt_palette_inverse(const arklt_palette *palette,
                                             arklt_palette_workspace *workspace,
                                             const void *coefficients, size_t size,
                                             const uint8_t *map, size_t map_size, double offset,
                                             const arklt_plane *samples, const arklt_rows *rows);

/* Checks that each of `count` choices names entries of a palette of that size.
 * Errors: ARGUMENT, PALETTE, MAP. */
ARKLT_API arklt_status arklt_map_check(const uint8_t *map, size_t count, uint32_t palette_size);

ARKLT_END_DECLS
