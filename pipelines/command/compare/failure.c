/* Errors that only carry a message. */
#include "failure.h"

#include <string.h>

gboolean fail(GError **error, const char *format, ...) {
  va_list values;
  va_start(values, format);
  g_propagate_error(error,
                    g_error_new_valist(GST_STREAM_ERROR, GST_STREAM_ERROR_FAILED, format, values));
  va_end(values);
  return FALSE;
}

gboolean fail_with_message(GError **error, GstMessage *message) {
  g_autoptr(GError) cause = NULL;
  g_autofree char *debug = NULL;
  if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR)
    gst_message_parse_error(message, &cause, &debug);
  else
    gst_message_parse_warning(message, &cause, &debug);
  /* The first line of the debugging text is a place in the source; the rest is often the cause. */
  char *detail = debug ? strchr(debug, '\n') : NULL;
  if (!detail)
    return fail(error, "%s", cause->message);
  return fail(error, "%s (%s)", cause->message, g_strdelimit(detail + 1, "\n", ' '));
}

gboolean succeeded(arklt_status status, GError **error) {
  return status == ARKLT_OK || fail(error, "%s", arklt_strerror(status));
}
