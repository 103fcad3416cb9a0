/* Registers the elements. */
#include "stream/element.h"

#define PACKAGE "arklt"

GST_DEBUG_CATEGORY(gst_arklt_debug);

static gboolean plugin_init(GstPlugin *plugin) {
  GST_DEBUG_CATEGORY_INIT(gst_arklt_debug, "arklt", 0, "The AR(1) Karhunen-Loeve transform");
  return GST_TYPE_FIND_REGISTER(arklt, plugin) && GST_ELEMENT_REGISTER(arklt_forward, plugin) &&
         GST_ELEMENT_REGISTER(arklt_encode, plugin) &&
         GST_ELEMENT_REGISTER(arklt_inverse, plugin) && GST_ELEMENT_REGISTER(arklt_parse, plugin) &&
         GST_ELEMENT_REGISTER(arklt_quantize, plugin) && GST_ELEMENT_REGISTER(arklt_view, plugin);
}

GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, arklt,
                  "The exact Karhunen-Loeve transform of an AR(1) source", plugin_init,
                  ARKLT_VERSION, "MIT/X11", PACKAGE, "Unknown package origin")
