/* The fitted constants of the lane scheme, and the tables that the kernels take from them. */
#pragma once

#include "kernels/coder/coder.h"

#define ARKLT_PLANE_KINDS 3 /* a plane on its own; plane 1 and plane 2 beside plane 0 */
#define ARKLT_MODE_CLASSES 28
#define ARKLT_PREDICTOR_CLASSES 5

/* The weights of arklt_term, then what the first row of a slice adds to the first two of them. */
extern const uint16_t arklt_context_weights[ARKLT_PLANE_KINDS][ARKLT_MODE_CLASSES][ARKLT_TERMS + 2];

/* The frequency of token 0, then the shares in 1/256 that sizes 1, 2 and 3 take of the rest. */
extern const uint16_t arklt_token_shapes[ARKLT_FAMILIES][ARKLT_CONTEXTS][4];

/* For a block's level: [class][term]. */
extern const int16_t arklt_predictor_weights[ARKLT_PREDICTOR_CLASSES][ARKLT_PREDICTOR_TERMS];

/* For the caller to free(); NULL without memory. */
arklt_lane_tables *arklt_lane_tables_create(bool decoding);
