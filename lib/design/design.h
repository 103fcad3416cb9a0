/* The one check of a size and a rho. */
#pragma once

#include <arklt/design.h>

arklt_status arklt_design_check(uint32_t size, double rho);
