/* Writes a sheet on stdout as text, JSON, a NumPy array or C. main() reports a failed write. */
#pragma once

#include "sheet.h"

/* Enough digits to read back as `value`, so that a rho near 1 is not shown as 1. For g_free(). */
char *format_exactly(double value);

void print_text(const design_sheet *sheet);
void print_json(const design_sheet *sheet);

/* The integer matrix if there is one, or else the matrix, which the sheet must have. */
void print_npy(const design_sheet *sheet);

/* Prints a self-contained forward and inverse in C. The sheet must have a graph, a lifting
 * transform or an integer matrix. */
void print_source(const design_sheet *sheet);
