/* The flow graph of each form. */
#pragma once

#include "design/constants.h"
#include "transform/flow/stages.h"

/* Adds the form's stages to an empty flow. They point into `constants`. */
void arklt_wire_form(arklt_flow *flow, const arklt_constants *constants, bool omit_scale);
