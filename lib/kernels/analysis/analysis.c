/* The analysis kernels of one instruction set. */
#include "kernels/analysis/members.h"

const arklt_analysis_kernels ARKLT_FOR_SET(arklt_analysis_kernels) = {
    .sum = ARKLT_FOR_SET(arklt_sum),
    .add_pairs = ARKLT_FOR_SET(arklt_add_pairs),
    .levels = {&ARKLT_FOR_SET(arklt_float_levels), &ARKLT_FOR_SET(arklt_double_levels)},
    .mixed_8x8 = ARKLT_FOR_SET(arklt_mixed_8x8),
    .search = ARKLT_FOR_SET(arklt_search),
    .run_cost = ARKLT_FOR_SET(arklt_run_cost),
    .choice = &ARKLT_FOR_SET(arklt_choice_kernels),
};
