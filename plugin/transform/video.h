/* Raw video as planes: one for each component. */
#pragma once

#include "format.h"

extern const GstArkltMedium gst_arklt_video;
