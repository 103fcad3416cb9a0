/* arklt-quantize: quantises coefficients and estimates their rate. */
#pragma once

#include <gst/base/gstbasetransform.h>

G_DECLARE_FINAL_TYPE(GstArkltQuantize, gst_arklt_quantize, GST, ARKLT_QUANTIZE, GstBaseTransform)

GST_ELEMENT_REGISTER_DECLARE(arklt_quantize)
