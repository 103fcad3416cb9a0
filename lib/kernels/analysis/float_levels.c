/* The quantiser's kernels for float coefficients. */
typedef float real;

#include "kernels/analysis/levels.h"

const arklt_level_kernels ARKLT_FOR_SET(arklt_float_levels) = {quantize, keep, tally, add_energies};
