/* Finds the plugin that belongs with this executable. */
#pragma once

#include <glib.h>

/* Loads it from the build folder or the install prefix, wherever they now are. Failing that, one
 * that GStreamer already knows will do. */
gboolean plugin_load(GError **error);
