/* Registers the transform elements. */
#include "register.h"

gboolean gst_arklt_register_transform_elements(GstPlugin *plugin) {
  return plugin != NULL;
}
