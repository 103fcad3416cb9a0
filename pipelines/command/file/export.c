/* arklt export. */
#include "report.h"

exit_status command_export(G_GNUC_UNUSED int argc, G_GNUC_UNUSED char **argv) {
  return report_error(STATUS_FAILED, "not built yet");
}
