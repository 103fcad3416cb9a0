/* The roots of the phase equation, from which every design starts. */
#pragma once

#include <arklt/design.h>

#include <stdbool.h>

#define ARKLT_MAX_CLOSED_SIZE 8

/* The one check of a size and a rho. */
arklt_status arklt_design_check(uint32_t size, double rho);

/* d_n of the modes n = 0..size-1, whose frequencies are n pi / size + d_n, for rho in [0, 1]. Sizes
 * 2, 4 and 8 take their closed forms, and all others the iteration. */
void arklt_solve_offsets(uint32_t size, double rho, double *offsets);

/* The closed forms alone. Returns false, having done nothing, for other sizes. */
bool arklt_closed_offsets(uint32_t size, double rho, double *offsets);

/* Solves for the offset of one mode. */
double arklt_solve_offset(uint32_t size, double rho, uint32_t mode);

/* Solves for one offset by Newton's method, whatever the size. */
double arklt_iterate_offset(uint32_t size, double rho, uint32_t mode);

double arklt_mode_frequency(uint32_t size, uint32_t mode, double offset);

/* The amplitude of the sinusoid that gives the mode's row unit length. */
double arklt_mode_amplitude(uint32_t size, uint32_t mode, double offset);
