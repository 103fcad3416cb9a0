/* The properties that configure an arklt_encoder. The caller holds the object lock. */
#pragma once

#include <arklt/encoder.h>
#include <gst/gst.h>

typedef struct {
  arklt_encoder_config config; /* `palette_size` may exceed the array; the library refuses that */
  gboolean post_messages;
} GstArkltSettings;

void gst_arklt_settings_install(GObjectClass *klass);

/* These two return FALSE for an unknown property. */
gboolean gst_arklt_settings_set(GstArkltSettings *settings, guint id, const GValue *value);
gboolean gst_arklt_settings_get(const GstArkltSettings *settings, guint id, GValue *value);
