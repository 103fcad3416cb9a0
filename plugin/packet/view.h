/* arklt-view: packets to pictures of their coefficients. */
#pragma once

#include <gst/base/gstbasetransform.h>

G_DECLARE_FINAL_TYPE(GstArkltView, gst_arklt_view, GST, ARKLT_VIEW, GstBaseTransform)

GST_ELEMENT_REGISTER_DECLARE(arklt_view)
