/* The flow graphs of the DCT-II. */
#pragma once

#include "transform/flow/stages.h"

/* Chen's butterfly and DCT-II and DCT-IV cores: the orthonormal DCT-II of any size, whose even and
 * odd outputs are left in `halves`. Odd factors of the size cost dense products. */
void arklt_wire_chen(arklt_flow *flow, const arklt_wires *wires, bool three_multiplications,
                     arklt_wires halves[2]);

#define ARKLT_LOEFFLER_SIZE 8

/* The orthonormal DCT-II times the square root of its size. */
void arklt_wire_loeffler(arklt_flow *flow, arklt_wires *wires);
