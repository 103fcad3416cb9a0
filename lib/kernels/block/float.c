/* The conversion and strip kernels in float. */
#include "kernels/block/members.h"

typedef float real;
typedef vfloat vreal;

#include "kernels/block/convert.h"
#include "kernels/block/strip.h"

const arklt_real_kernels ARKLT_FOR_SET(arklt_float_kernels) = {read_samples, write_samples,
                                                               forward_strip, inverse_strip};
