/* arklt-inverse: packets of coefficients back to raw video or audio. */
#pragma once

#include "element.h"

#define GST_TYPE_ARKLT_INVERSE (gst_arklt_inverse_get_type())
G_DECLARE_FINAL_TYPE(GstArkltInverse, gst_arklt_inverse, GST, ARKLT_INVERSE, GstArkltElement)

GST_ELEMENT_REGISTER_DECLARE(arklt_inverse)
