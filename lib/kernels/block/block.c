/* The block kernels of one instruction set. */
#include "kernels/block/members.h"

const arklt_block_kernels ARKLT_FOR_SET(arklt_block_kernels) = {
    .real = {&ARKLT_FOR_SET(arklt_float_kernels), &ARKLT_FOR_SET(arklt_double_kernels)},
    .forward_8x8 = ARKLT_FOR_SET(arklt_forward_8x8),
    .inverse_8x8 = ARKLT_FOR_SET(arklt_inverse_8x8),
};
