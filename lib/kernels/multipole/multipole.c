/* The multipole kernels of one instruction set. */
#include "kernels/multipole/multipole.h"
#include "kernels/vector.h"

const arklt_multipole_kernels ARKLT_FOR_SET(arklt_multipole_kernels) = {.lanes = FLOAT_LANES};
