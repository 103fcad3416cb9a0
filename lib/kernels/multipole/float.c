/* The core and correction kernels in float. */
#include "kernels/multipole/members.h"

typedef float real;
typedef vfloat vreal;
#define LANES FLOAT_LANES

#include "kernels/multipole/core.h"
#include "kernels/multipole/correction.h"

const arklt_fast_kernels ARKLT_FOR_SET(arklt_fast_float) = {
    LANES, VECTOR_BYTES, fold, unfold, rotate, unrotate, correct_forward, correct_inverse};
