/* The quantiser's kernels for double coefficients. */
typedef double real;

#include "kernels/analysis/levels.h"

const arklt_level_kernels ARKLT_FOR_SET(arklt_double_levels) = {quantize, keep, tally,
                                                                add_energies};
