/* The multipole kernels of one instruction set. */
#include "kernels/multipole/members.h"

const arklt_multipole_kernels ARKLT_FOR_SET(arklt_multipole_kernels) = {
    {&ARKLT_FOR_SET(arklt_fast_float), &ARKLT_FOR_SET(arklt_fast_double)}};
