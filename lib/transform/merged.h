/* The merged form's constants, laid out for the block kernels. */
#pragma once

#include "kernels/block/block.h"

/* `line` is an arklt_merged_line; the result belongs to it. */
const arklt_axis *arklt_merged_axis(const void *line);

/* The 8x8 kernels' constants from two such lines of size 8. */
void arklt_merged_8x8(const void *horizontal, const void *vertical, arklt_klt8x8 *forward,
                      arklt_klt8x8 *inverse);
