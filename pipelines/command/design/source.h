/* Writes a sheet on stdout as a self-contained forward and inverse in C. */
#pragma once

#include "sheet.h"

/* The sheet must have a graph, a lifting transform or an integer matrix. */
void print_source(const design_sheet *sheet);
