/* The designs for sizes 2, 4 and 8, which need no iteration. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define ARKLT_MAX_CLOSED_SIZE 8

/* The offsets of modes.h, for rho in [0, 1]. Returns false, having done nothing, for other sizes.
 */
bool arklt_closed_offsets(uint32_t size, double rho, double *offsets);
