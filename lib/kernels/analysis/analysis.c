/* The analysis kernels of one instruction set. */
#include "kernels/analysis/analysis.h"
#include "kernels/vector.h"

const arklt_analysis_kernels ARKLT_FOR_SET(arklt_analysis_kernels) = {.lanes = FLOAT_LANES};
