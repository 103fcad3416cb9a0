/* The whole of libarklt. */
#pragma once

#include <arklt/plan.h>
#include <arklt/plane.h>
#include <arklt/status.h>
