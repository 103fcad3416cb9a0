/* Finds the plugin that belongs with this executable. */
#include "plugin.h"

#include "../failure.h"

gboolean plugin_load(GError **error) {
  static const char *const places[] = {PLUGIN_FROM_BUILD, PLUGIN_FROM_INSTALL};
  g_autofree char *executable = g_file_read_link("/proc/self/exe", NULL);
  g_autofree char *folder = executable ? g_path_get_dirname(executable) : g_strdup(INSTALL_FOLDER);
  for (size_t i = 0; i < G_N_ELEMENTS(places); i++) {
    g_autofree char *path = g_canonicalize_filename(places[i], folder);
    if (g_file_test(path, G_FILE_TEST_IS_REGULAR)) {
      g_autoptr(GstPlugin) plugin = gst_plugin_load_file(path, error);
      return plugin != NULL;
    }
  }
  g_autoptr(GstElementFactory) known = gst_element_factory_find("arklt-forward");
  return known || fail(error, "the plugin is neither at %s/%s nor on GST_PLUGIN_PATH", folder,
                       PLUGIN_FROM_INSTALL);
}
