/* The conversion and strip kernels in double. */
#include "kernels/block/members.h"

typedef double real;
typedef vdouble vreal;

#include "kernels/block/convert.h"
#include "kernels/block/strip.h"

const arklt_real_kernels ARKLT_FOR_SET(arklt_double_kernels) = {read_samples, write_samples,
                                                                forward_strip, inverse_strip};
