/* The properties that arklt-forward and arklt-encode share. */
#include "encoder.h"

#include <math.h>

#define DEFAULT_BLOCK_SIDE 8

static guint stored_entries(const arklt_encoder_config *config) {
  return MIN(config->palette_size, ARKLT_MAX_PALETTE_SIZE);
}

/* Returns NaN for an entry that is not a number. */
static gdouble number_in(const GValue *entry) {
  g_auto(GValue) number = G_VALUE_INIT;
  g_value_init(&number, G_TYPE_DOUBLE);
  return g_value_transform(entry, &number) ? g_value_get_double(&number) : NAN;
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec) {
  if (id != GST_ARKLT_SETTING(config.palette)) {
    gst_arklt_field_set(object, id, value, spec);
    return;
  }
  arklt_encoder_config *config = &GST_ARKLT_ENCODER(object)->settings.config;
  GST_OBJECT_LOCK(object);
  config->palette_size = gst_value_array_get_size(value);
  for (guint i = 0; i < stored_entries(config); i++)
    config->palette[i] = number_in(gst_value_array_get_value(value, i));
  GST_OBJECT_UNLOCK(object);
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec) {
  if (id != GST_ARKLT_SETTING(config.palette)) {
    gst_arklt_field_get(object, id, value, spec);
    return;
  }
  const arklt_encoder_config *config = &GST_ARKLT_ENCODER(object)->settings.config;
  GST_OBJECT_LOCK(object);
  gst_arklt_array_append(value, config->palette, stored_entries(config));
  GST_OBJECT_UNLOCK(object);
}

void gst_arklt_encoder_install_properties(GObjectClass *object) {
  object->set_property = set_property;
  object->get_property = get_property;
  g_object_class_install_property(
      object, GST_ARKLT_SETTING(config.block_width),
      g_param_spec_uint("block-width", "Block width",
                        "Samples in a row of a block (at most 64 for video)", 1,
                        ARKLT_MAX_BLOCK_WIDTH, DEFAULT_BLOCK_SIDE, GST_ARKLT_MUTABLE));
  g_object_class_install_property(
      object, GST_ARKLT_SETTING(config.block_height),
      g_param_spec_uint("block-height", "Block height", "Rows in a block (1 is the 1-D transform)",
                        1, ARKLT_MAX_BLOCK_HEIGHT, DEFAULT_BLOCK_SIDE, GST_ARKLT_MUTABLE));
  /* The entries have no type, or GStreamer would refuse a palette that holds an integer. */
  g_object_class_install_property(
      object, GST_ARKLT_SETTING(config.palette),
      gst_param_spec_array("palette", "Palette",
                           "The 1 to 16 values of rho, from -1 to 1, that a block chooses from",
                           NULL, GST_ARKLT_MUTABLE));
  g_object_class_install_property(
      object, GST_ARKLT_SETTING(post_messages),
      g_param_spec_boolean("post-messages", "Post messages",
                           "Post arklt-rho at each redesign, and arklt-rate for each coded packet",
                           TRUE, GST_ARKLT_MUTABLE));
}
