/* Errors that only carry a message. */
#pragma once

#include <arklt/status.h>
#include <gst/gst.h>

/* Sets the error and returns FALSE. */
gboolean fail(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* The same, for an error or a warning from an element. */
gboolean fail_with_message(GError **error, GstMessage *message);

/* TRUE for ARKLT_OK; otherwise sets the error. */
gboolean succeeded(arklt_status status, GError **error);
