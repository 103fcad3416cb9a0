/* What the files of this folder give to their instruction set's table. */
#pragma once

#include "kernels/block/block.h"
#include "kernels/vector.h"

extern const arklt_real_kernels ARKLT_FOR_SET(arklt_float_kernels);
extern const arklt_real_kernels ARKLT_FOR_SET(arklt_double_kernels);
arklt_klt8x8_kernel ARKLT_FOR_SET(arklt_forward_8x8);
arklt_klt8x8_kernel ARKLT_FOR_SET(arklt_inverse_8x8);
