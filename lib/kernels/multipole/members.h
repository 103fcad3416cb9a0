/* What the files of this folder give to their instruction set's table. */
#pragma once

#include "kernels/multipole/multipole.h"
#include "kernels/vector.h"

extern const arklt_fast_kernels ARKLT_FOR_SET(arklt_fast_float);
extern const arklt_fast_kernels ARKLT_FOR_SET(arklt_fast_double);
