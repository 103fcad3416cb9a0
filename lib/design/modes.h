/* The roots of the phase equation, from which every design starts. */
#pragma once

#include <stdint.h>

/* d_n of the modes n = 0..size-1, whose frequencies are n pi / size + d_n, for rho in [0, 1]. */
void arklt_solve_offsets(uint32_t size, double rho, double *offsets);
