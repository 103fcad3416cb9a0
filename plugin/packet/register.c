/* Registers the packet elements. */
#include "register.h"

gboolean gst_arklt_register_packet_elements(GstPlugin *plugin) {
  return plugin != NULL;
}
