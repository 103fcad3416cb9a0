/* Registers the transform elements. */
#pragma once

#include <gst/gst.h>

gboolean gst_arklt_register_transform_elements(GstPlugin *plugin);
