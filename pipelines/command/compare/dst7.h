/* The separable DST-VII of HEVC and VVC, a baseline that is not the KLT of any rho. */
#pragma once

#include <arklt/plane.h>

/* Transforms a whole plane, less `offset`, to the grid's coefficients, or back if `inverse`. The
 * plane must be valid. */
void dst7_run(const arklt_grid *grid, const arklt_plane *samples, double offset, void *coefficients,
              bool inverse);
