/* The analysis kernels' part of the function table. */
#pragma once

#include "kernels/table.h"

struct arklt_analysis_kernels {
  uint32_t lanes;
};
