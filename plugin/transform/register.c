/* Registers the transform elements. */
#include "register.h"

#include "forward.h"
#include "inverse.h"

gboolean gst_arklt_register_transform_elements(GstPlugin *plugin) {
  return GST_ELEMENT_REGISTER(arklt_forward, plugin) && GST_ELEMENT_REGISTER(arklt_inverse, plugin);
}
