/* arklt-forward: raw video or audio to packets of coefficients. */
#pragma once

#include "element.h"

#define GST_TYPE_ARKLT_FORWARD (gst_arklt_forward_get_type())
G_DECLARE_FINAL_TYPE(GstArkltForward, gst_arklt_forward, GST, ARKLT_FORWARD, GstArkltElement)

GST_ELEMENT_REGISTER_DECLARE(arklt_forward)
