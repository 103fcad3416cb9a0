/* Words errors and posts them. */
#include "failure.h"

gboolean gst_arklt_bad_stream(GError **error, const gchar *format, ...) {
  va_list values;
  va_start(values, format);
  g_propagate_error(error,
                    g_error_new_valist(GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT, format, values));
  va_end(values);
  return FALSE;
}

gboolean gst_arklt_bad_settings(GError **error, const gchar *format, ...) {
  va_list values;
  va_start(values, format);
  g_propagate_error(
      error, g_error_new_valist(GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS, format, values));
  va_end(values);
  return FALSE;
}

gboolean gst_arklt_succeeded(arklt_status status, GError **error) {
  if (status != ARKLT_OK)
    g_set_error(error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_FAILED, "the transform failed: %s",
                arklt_strerror(status));
  return status == ARKLT_OK;
}

GstFlowReturn gst_arklt_post_error(GstElement *element, const GError *error, const gchar *file,
                                   const gchar *function, gint line) {
  gst_element_message_full(element, GST_MESSAGE_ERROR, error->domain, error->code,
                           g_utf8_make_valid(error->message, -1), NULL, file, function, line);
  return GST_FLOW_ERROR;
}
