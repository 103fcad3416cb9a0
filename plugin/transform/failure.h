/* Errors on their way to the bus. The functions that set one return FALSE. */
#pragma once

#include <arklt/status.h>
#include <gst/gst.h>

gboolean gst_arklt_bad_stream(GError **error, const gchar *format, ...) G_GNUC_PRINTF(2, 3);
gboolean gst_arklt_bad_settings(GError **error, const gchar *format, ...) G_GNUC_PRINTF(2, 3);

/* Sets an error unless `status` is ARKLT_OK. */
gboolean gst_arklt_succeeded(arklt_status status, GError **error);

/* Posts the error, and returns GST_FLOW_ERROR. */
#define GST_ARKLT_FAIL(element, error)                                                             \
  gst_arklt_post_error(GST_ELEMENT(element), error, __FILE__, GST_FUNCTION, __LINE__)

GstFlowReturn gst_arklt_post_error(GstElement *element, const GError *error, const gchar *file,
                                   const gchar *function, gint line);
