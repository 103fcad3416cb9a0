/* Recognises .arklt files: by the magic, or else by name. Whatever else is wrong with a file is
 * left to the parser, which can name the cause or skip the damage. */
#include "../stream/caps.h"
#include "../stream/element.h"

#include <arklt/packet.h>

#define EXTENSION "arklt"
#define PROBE_SIZE 12

static void find_magic(GstTypeFind *find, G_GNUC_UNUSED gpointer data) {
  const guint8 *start = gst_type_find_peek(find, 0, PROBE_SIZE);
  arklt_packet_prefix prefix;
  if (start && arklt_packet_peek(start, PROBE_SIZE, &prefix, NULL) != ARKLT_ERROR_PACKET_MAGIC)
    gst_type_find_suggest_empty_simple(find, GST_TYPE_FIND_MAXIMUM, GST_ARKLT_STREAM_CAPS);
}

/* GStreamer goes by the extension only for a typefinder that has no function. */
static gboolean register_typefinders(GstPlugin *plugin) {
  g_autoptr(GstCaps) caps = gst_caps_new_empty_simple(GST_ARKLT_STREAM_CAPS);
  return gst_type_find_register(plugin, GST_ARKLT_STREAM_CAPS, GST_RANK_PRIMARY, find_magic,
                                EXTENSION, caps, NULL, NULL) &&
         gst_type_find_register(plugin, GST_ARKLT_STREAM_CAPS "-by-name", GST_RANK_MARGINAL, NULL,
                                EXTENSION, caps, NULL, NULL);
}

GST_TYPE_FIND_REGISTER_DEFINE_CUSTOM(arklt, register_typefinders)
