/* arklt-parse: a byte stream to whole packets. */
#pragma once

#include <gst/base/gstbaseparse.h>

G_DECLARE_FINAL_TYPE(GstArkltParse, gst_arklt_parse, GST, ARKLT_PARSE, GstBaseParse)

GST_ELEMENT_REGISTER_DECLARE(arklt_parse)
