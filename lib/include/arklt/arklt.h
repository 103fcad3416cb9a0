/* The whole of libarklt. */
#pragma once

#include <arklt/curve.h>
#include <arklt/decoder.h>
#include <arklt/design.h>
#include <arklt/encoder.h>
#include <arklt/estimate.h>
#include <arklt/frame.h>
#include <arklt/graph.h>
#include <arklt/lifting.h>
#include <arklt/multipole.h>
#include <arklt/packet.h>
#include <arklt/palette.h>
#include <arklt/picture.h>
#include <arklt/plan.h>
#include <arklt/plane.h>
#include <arklt/quantize.h>
#include <arklt/status.h>
