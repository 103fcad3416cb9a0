/* Writes a sheet on stdout as text, JSON or a NumPy array. main() reports a failed write. */
#pragma once

#include "sheet.h"

void print_text(const design_sheet *sheet);
void print_json(const design_sheet *sheet);

/* The integer matrix if there is one, or else the matrix, which the sheet must have. */
void print_npy(const design_sheet *sheet);
