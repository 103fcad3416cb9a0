/* The properties that only arklt-forward has. The caller does the locking. */
#pragma once

#include "enums.h"

#include <arklt/estimate.h>
#include <arklt/packet.h>
#include <arklt/palette.h>

typedef struct {
  guint block_width;
  guint block_height;
  GstArkltRhoMode mode;
  arklt_criterion criterion;
  gdouble threshold;
  guint palette_size; /* as it was set: it may be more than `palette` holds */
  gdouble palette[ARKLT_MAX_PALETTE_SIZE];
  gdouble target_step;
  gboolean target_step_set;
  GstArkltCentering centering;
  gboolean post_messages;
} GstArkltSettings;

void gst_arklt_settings_install(GObjectClass *klass);
void gst_arklt_settings_init(GstArkltSettings *settings);

/* Each returns FALSE for an unknown property. */
gboolean gst_arklt_settings_set(GstArkltSettings *settings, guint id, const GValue *value);
gboolean gst_arklt_settings_get(const GstArkltSettings *settings, guint id, GValue *value);

/* Checks the limits that a property's own range cannot express. */
gboolean gst_arklt_settings_check(const GstArkltSettings *settings, arklt_media media,
                                  GError **error);
