/* Registers the packet elements. */
#include "register.h"

#include "parse.h"
#include "quantize.h"
#include "typefind.h"
#include "view.h"

gboolean gst_arklt_register_packet_elements(GstPlugin *plugin) {
  return gst_arklt_register_typefinders(plugin) && GST_ELEMENT_REGISTER(arklt_parse, plugin) &&
         GST_ELEMENT_REGISTER(arklt_quantize, plugin) && GST_ELEMENT_REGISTER(arklt_view, plugin);
}
