/* The core and correction kernels in double. */
#include "kernels/multipole/members.h"

typedef double real;
typedef vdouble vreal;
#define LANES DOUBLE_LANES

#include "kernels/multipole/core.h"
#include "kernels/multipole/correction.h"

const arklt_fast_kernels ARKLT_FOR_SET(arklt_fast_double) = {
    LANES, VECTOR_BYTES, fold, unfold, rotate, unrotate, correct_forward, correct_inverse};
