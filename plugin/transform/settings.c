/* The properties that configure an arklt_encoder. */
#include "settings.h"

#include "../stream/element.h"

#include <math.h>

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

static const GEnumValue rho_modes[] = {
    {ARKLT_RHO_AUTO, "Fixed once a rho property is set or controlled, else stream", "auto"},
    {ARKLT_RHO_FIXED, "The rho properties", "fixed"},
    {ARKLT_RHO_STREAM, "Estimated over the stream so far", "stream"},
    {ARKLT_RHO_TRACK, "Estimated over the recent content", "track"},
    {ARKLT_RHO_BLOCK, "The best of the palette for each block", "block"},
    {0, NULL, NULL},
};

static const GEnumValue offset_modes[] = {
    {ARKLT_OFFSET_AUTO, "Mean for video, mid for audio", "auto"},
    {ARKLT_OFFSET_MEAN, "The mean of each plane of each packet", "mean"},
    {ARKLT_OFFSET_MID, "The middle of the samples' range (0 when signed)", "mid"},
    {ARKLT_OFFSET_NONE, "Nothing", "none"},
    {0, NULL, NULL},
};

static const GEnumValue criteria[] = {
    {ARKLT_CRITERION_CORRELATION, "The correlation between neighbours", "correlation"},
    {ARKLT_CRITERION_RATE, "The rho that should code in the fewest bits", "rate"},
    {0, NULL, NULL},
};

void gst_arklt_settings_install(GObjectClass *klass) {
  static GParamSpec *properties[PROP_COUNT];
  properties[PROP_BLOCK_WIDTH] = g_param_spec_uint(
      "block-width", "Block width", "Samples in a row of a block (at most 64 for video)", 1,
      ARKLT_MAX_BLOCK_WIDTH, DEFAULT_BLOCK_SIDE, GST_ARKLT_MUTABLE);
  properties[PROP_BLOCK_HEIGHT] =
      g_param_spec_uint("block-height", "Block height", "Rows in a block (1 is the 1-D transform)",
                        1, ARKLT_MAX_BLOCK_HEIGHT, DEFAULT_BLOCK_SIDE, GST_ARKLT_MUTABLE);
  properties[PROP_RHO_MODE] = g_param_spec_enum(
      "rho-mode", "Rho mode", "Where rho comes from",
      gst_arklt_enum_register("GstArkltRhoMode", rho_modes), ARKLT_RHO_AUTO, GST_ARKLT_MUTABLE);
  properties[PROP_ESTIMATOR] =
      g_param_spec_enum("estimator", "Estimator", "What the modes stream and track estimate",
                        gst_arklt_enum_register("GstArkltEstimator", criteria),
                        ARKLT_CRITERION_CORRELATION, GST_ARKLT_MUTABLE);
  properties[PROP_REDESIGN_THRESHOLD] =
      g_param_spec_double("redesign-threshold", "Redesign threshold",
                          "How far an estimate must move before the transform follows it", 0, 2,
                          ARKLT_DEFAULT_THRESHOLD, GST_ARKLT_MUTABLE);
  /* The entries have no type, or GStreamer would refuse a palette that holds an integer. */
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
                        gst_arklt_enum_register("GstArkltCentering", offset_modes),
                        ARKLT_OFFSET_AUTO, GST_ARKLT_MUTABLE);
  properties[PROP_POST_MESSAGES] =
      g_param_spec_boolean("post-messages", "Post messages",
                           "Post an arklt-rho message at each redesign", TRUE, GST_ARKLT_MUTABLE);
  g_object_class_install_properties(klass, PROP_COUNT, properties);
}

static guint stored_entries(const arklt_encoder_config *config) {
  return MIN(config->palette_size, ARKLT_MAX_PALETTE_SIZE);
}

/* Returns NaN for an entry that is not a number. */
static gdouble number_in(const GValue *entry) {
  g_auto(GValue) number = G_VALUE_INIT;
  g_value_init(&number, G_TYPE_DOUBLE);
  return g_value_transform(entry, &number) ? g_value_get_double(&number) : NAN;
}

gboolean gst_arklt_settings_set(GstArkltSettings *settings, guint id, const GValue *value) {
  arklt_encoder_config *config = &settings->config;
  switch (id) {
  case PROP_BLOCK_WIDTH:
    config->block_width = g_value_get_uint(value);
    return TRUE;
  case PROP_BLOCK_HEIGHT:
    config->block_height = g_value_get_uint(value);
    return TRUE;
  case PROP_RHO_MODE:
    config->rho_mode = (arklt_rho_mode)g_value_get_enum(value);
    return TRUE;
  case PROP_ESTIMATOR:
    config->criterion = (arklt_criterion)g_value_get_enum(value);
    return TRUE;
  case PROP_REDESIGN_THRESHOLD:
    config->threshold = g_value_get_double(value);
    return TRUE;
  case PROP_PALETTE:
    config->palette_size = gst_value_array_get_size(value);
    for (guint i = 0; i < stored_entries(config); i++)
      config->palette[i] = number_in(gst_value_array_get_value(value, i));
    return TRUE;
  case PROP_TARGET_STEP:
    config->target_step = g_value_get_double(value);
    return TRUE;
  case PROP_CENTERING:
    config->offset_mode = (arklt_offset_mode)g_value_get_enum(value);
    return TRUE;
  case PROP_POST_MESSAGES:
    settings->post_messages = g_value_get_boolean(value);
    return TRUE;
  default:
    return FALSE;
  }
}

gboolean gst_arklt_settings_get(const GstArkltSettings *settings, guint id, GValue *value) {
  const arklt_encoder_config *config = &settings->config;
  switch (id) {
  case PROP_BLOCK_WIDTH:
    g_value_set_uint(value, config->block_width);
    return TRUE;
  case PROP_BLOCK_HEIGHT:
    g_value_set_uint(value, config->block_height);
    return TRUE;
  case PROP_RHO_MODE:
    g_value_set_enum(value, (gint)config->rho_mode);
    return TRUE;
  case PROP_ESTIMATOR:
    g_value_set_enum(value, (gint)config->criterion);
    return TRUE;
  case PROP_REDESIGN_THRESHOLD:
    g_value_set_double(value, config->threshold);
    return TRUE;
  case PROP_PALETTE:
    gst_arklt_array_append(value, config->palette, stored_entries(config));
    return TRUE;
  case PROP_TARGET_STEP:
    g_value_set_double(value, config->target_step ? config->target_step : DEFAULT_TARGET_STEP);
    return TRUE;
  case PROP_CENTERING:
    g_value_set_enum(value, (gint)config->offset_mode);
    return TRUE;
  case PROP_POST_MESSAGES:
    g_value_set_boolean(value, settings->post_messages);
    return TRUE;
  default:
    return FALSE;
  }
}
