/* The separable DST-VII of HEVC and VVC, a baseline that is no KLT of any rho. */
#pragma once

#include <arklt/plane.h>

typedef struct dst7 dst7;

dst7 *dst7_new(uint32_t block_width, uint32_t block_height);
void dst7_free(dst7 *self);

/* As arklt_forward() and arklt_inverse(), for the whole plane. */
arklt_status dst7_forward(dst7 *self, const arklt_grid *grid, const arklt_plane *samples,
                          double offset, void *coefficients);
arklt_status dst7_inverse(dst7 *self, const arklt_grid *grid, const void *coefficients,
                          double offset, const arklt_plane *samples);
