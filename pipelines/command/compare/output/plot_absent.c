/* The answer to --plot in a build without PLplot. */
#include "../failure.h"
#include "output.h"

gboolean plot_check_available(GError **error) {
  return fail(error, "--plot needs PLplot, and this arklt was built without it: install "
                     "libplplot-dev and build again");
}

gboolean plot_write(G_GNUC_UNUSED const GPtrArray *files, G_GNUC_UNUSED const char *path,
                    GError **error) {
  return plot_check_available(error);
}
