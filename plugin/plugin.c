/* Registers the elements. */
#include "packet/register.h"
#include "transform/register.h"

#define PACKAGE "arklt"

static gboolean plugin_init(GstPlugin *plugin) {
  return gst_arklt_register_transform_elements(plugin) &&
         gst_arklt_register_packet_elements(plugin);
}

GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, arklt,
                  "The exact Karhunen-Loeve transform of an AR(1) source", plugin_init,
                  ARKLT_VERSION, "MIT/X11", PACKAGE, "Unknown package origin")
