/* The multipole kernels' part of the function table. */
#pragma once

#include "kernels/table.h"

struct arklt_multipole_kernels {
  uint32_t lanes;
};
