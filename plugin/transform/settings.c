/* The properties that only arklt-forward has. */
#include "settings.h"

#include "control.h"
#include "failure.h"
#include "message.h"

#include <math.h>
#include <string.h>

#define DEFAULT_BLOCK_SIDE 8
#define DEFAULT_TARGET_STEP 8.0

enum {
  PROP_BLOCK_WIDTH = 1,
  PROP_BLOCK_HEIGHT,
  PROP_RHO_MODE,
  PROP_ESTIMATOR,
  PROP_REDESIGN_THRESHOLD,
  PROP_PALETTE,
  PROP_TARGET_STEP,
  PROP_CENTERING,
  PROP_POST_MESSAGES,
  PROP_COUNT,
};

void gst_arklt_settings_install(GObjectClass *klass) {
  static GParamSpec *properties[PROP_COUNT];
  properties[PROP_BLOCK_WIDTH] = g_param_spec_uint(
      "block-width", "Block width", "Samples in a row of a block (at most 64 for video)", 1,
      ARKLT_MAX_BLOCK_WIDTH, DEFAULT_BLOCK_SIDE, GST_ARKLT_MUTABLE);
  properties[PROP_BLOCK_HEIGHT] =
      g_param_spec_uint("block-height", "Block height", "Rows in a block (1 is the 1-D transform)",
                        1, ARKLT_MAX_BLOCK_HEIGHT, DEFAULT_BLOCK_SIDE, GST_ARKLT_MUTABLE);
  properties[PROP_RHO_MODE] =
      g_param_spec_enum("rho-mode", "Rho mode", "Where rho comes from", GST_TYPE_ARKLT_RHO_MODE,
                        GST_ARKLT_RHO_MODE_AUTO, GST_ARKLT_MUTABLE);
  properties[PROP_ESTIMATOR] =
      g_param_spec_enum("estimator", "Estimator", "What the modes stream and track estimate",
                        GST_TYPE_ARKLT_ESTIMATOR, ARKLT_CRITERION_CORRELATION, GST_ARKLT_MUTABLE);
  properties[PROP_REDESIGN_THRESHOLD] =
      g_param_spec_double("redesign-threshold", "Redesign threshold",
                          "How far an estimate must move before the transform follows it", 0, 2,
                          ARKLT_DEFAULT_THRESHOLD, GST_ARKLT_MUTABLE);
  /* With a type for its entries, GStreamer would turn down a whole palette that holds an integer.
   */
  properties[PROP_PALETTE] = gst_param_spec_array(
      "palette", "Palette",
      "The 1 to 16 values of rho, from -1 to 1, that a block chooses from in mode block", NULL,
      GST_ARKLT_MUTABLE);
  properties[PROP_TARGET_STEP] = g_param_spec_double(
      "target-step", "Target step",
      "The quantiser step that mode block, and once it is set estimator rate, choose for, in the "
      "samples' units (until it is set, deeper and floating-point audio counts as 16-bit)",
      1e-12, 1e12, DEFAULT_TARGET_STEP, GST_ARKLT_MUTABLE);
  properties[PROP_CENTERING] =
      g_param_spec_enum("centering", "Centering", "The offset taken off the samples first",
                        GST_TYPE_ARKLT_CENTERING, GST_ARKLT_CENTERING_AUTO, GST_ARKLT_MUTABLE);
  properties[PROP_POST_MESSAGES] =
      g_param_spec_boolean("post-messages", "Post messages",
                           "Post an arklt-rho message at each redesign", TRUE, GST_ARKLT_MUTABLE);
  g_object_class_install_properties(klass, PROP_COUNT, properties);
}

void gst_arklt_settings_init(GstArkltSettings *settings) {
  arklt_palette_config palette = {0};
  arklt_palette_default(&palette);
  *settings = (GstArkltSettings){.block_width = DEFAULT_BLOCK_SIDE,
                                 .block_height = DEFAULT_BLOCK_SIDE,
                                 .threshold = ARKLT_DEFAULT_THRESHOLD,
                                 .palette_size = palette.size,
                                 .target_step = DEFAULT_TARGET_STEP,
                                 .post_messages = TRUE};
  memcpy(settings->palette, palette.rho, sizeof settings->palette);
}

static guint stored_entries(const GstArkltSettings *settings) {
  return MIN(settings->palette_size, ARKLT_MAX_PALETTE_SIZE);
}

/* NaN if it holds none. */
static gdouble number_in(const GValue *entry) {
  g_auto(GValue) number = G_VALUE_INIT;
  g_value_init(&number, G_TYPE_DOUBLE);
  return g_value_transform(entry, &number) ? g_value_get_double(&number) : NAN;
}

gboolean gst_arklt_settings_set(GstArkltSettings *settings, guint id, const GValue *value) {
  switch (id) {
  case PROP_BLOCK_WIDTH:
    settings->block_width = g_value_get_uint(value);
    return TRUE;
  case PROP_BLOCK_HEIGHT:
    settings->block_height = g_value_get_uint(value);
    return TRUE;
  case PROP_RHO_MODE:
    settings->mode = (GstArkltRhoMode)g_value_get_enum(value);
    return TRUE;
  case PROP_ESTIMATOR:
    settings->criterion = (arklt_criterion)g_value_get_enum(value);
    return TRUE;
  case PROP_REDESIGN_THRESHOLD:
    settings->threshold = g_value_get_double(value);
    return TRUE;
  case PROP_PALETTE:
    settings->palette_size = gst_value_array_get_size(value);
    for (guint i = 0; i < stored_entries(settings); i++)
      settings->palette[i] = number_in(gst_value_array_get_value(value, i));
    return TRUE;
  case PROP_TARGET_STEP:
    settings->target_step = g_value_get_double(value);
    settings->target_step_set = TRUE;
    return TRUE;
  case PROP_CENTERING:
    settings->centering = (GstArkltCentering)g_value_get_enum(value);
    return TRUE;
  case PROP_POST_MESSAGES:
    settings->post_messages = g_value_get_boolean(value);
    return TRUE;
  default:
    return FALSE;
  }
}

gboolean gst_arklt_settings_get(const GstArkltSettings *settings, guint id, GValue *value) {
  switch (id) {
  case PROP_BLOCK_WIDTH:
    g_value_set_uint(value, settings->block_width);
    return TRUE;
  case PROP_BLOCK_HEIGHT:
    g_value_set_uint(value, settings->block_height);
    return TRUE;
  case PROP_RHO_MODE:
    g_value_set_enum(value, (gint)settings->mode);
    return TRUE;
  case PROP_ESTIMATOR:
    g_value_set_enum(value, (gint)settings->criterion);
    return TRUE;
  case PROP_REDESIGN_THRESHOLD:
    g_value_set_double(value, settings->threshold);
    return TRUE;
  case PROP_PALETTE:
    gst_arklt_array_append(value, settings->palette, stored_entries(settings));
    return TRUE;
  case PROP_TARGET_STEP:
    g_value_set_double(value, settings->target_step);
    return TRUE;
  case PROP_CENTERING:
    g_value_set_enum(value, (gint)settings->centering);
    return TRUE;
  case PROP_POST_MESSAGES:
    g_value_set_boolean(value, settings->post_messages);
    return TRUE;
  default:
    return FALSE;
  }
}

static gboolean check_palette(const GstArkltSettings *settings, GError **error) {
  if (settings->palette_size < 1 || settings->palette_size > ARKLT_MAX_PALETTE_SIZE)
    return gst_arklt_bad_settings(error, "palette has %u entries, and needs 1 to %d",
                                  settings->palette_size, ARKLT_MAX_PALETTE_SIZE);
  for (guint i = 0; i < settings->palette_size; i++) {
    gchar text[G_ASCII_DTOSTR_BUF_SIZE];
    if (!(fabs(settings->palette[i]) <= 1))
      return gst_arklt_bad_settings(
          error, "palette entry %u is %s, and must be a number from -1 to 1", i,
          g_ascii_formatd(text, sizeof text, "%.15g", settings->palette[i]));
  }
  return TRUE;
}

gboolean gst_arklt_settings_check(const GstArkltSettings *settings, arklt_media media,
                                  GError **error) {
  if (media == ARKLT_MEDIA_VIDEO && settings->block_width > ARKLT_PACKET_MAX_VIDEO_BLOCK_WIDTH)
    return gst_arklt_bad_settings(error, "block-width %u is above %d, the limit for video",
                                  settings->block_width, ARKLT_PACKET_MAX_VIDEO_BLOCK_WIDTH);
  if (settings->block_width * settings->block_height > ARKLT_MAX_BLOCK_SAMPLES)
    return gst_arklt_bad_settings(
        error, "block-width %u times block-height %u is above %d, the limit for a block",
        settings->block_width, settings->block_height, ARKLT_MAX_BLOCK_SAMPLES);
  return settings->mode != GST_ARKLT_RHO_MODE_BLOCK || check_palette(settings, error);
}
