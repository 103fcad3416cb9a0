/* The measures of what a coder makes of a picture's planes. */
#pragma once

#include <arklt/plane.h>
#include <glib.h>

/* Returns the sum of the squared differences of two planes. */
double plane_squared_error(const arklt_plane *a, const arklt_plane *b);

/* Returns the SSIM of two planes as x264 and FFmpeg's filter define it: the mean over windows of
 * 8x8 samples, 4 apart. It is NAN for a plane smaller than a window. */
double plane_ssim(const arklt_plane *a, const arklt_plane *b);

gboolean plane_is_flat(const arklt_plane *plane);
