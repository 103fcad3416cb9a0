/* The properties that arklt-forward and arklt-encode share. */
#include "encoder.h"

#include <math.h>

#define DEFAULT_BLOCK_SIDE 8

enum {
  PROP_BLOCK_WIDTH = 1,
  PROP_BLOCK_HEIGHT,
  PROP_PALETTE,
  PROP_POST_MESSAGES,
  PROP_COUNT,
};

static guint stored_entries(const arklt_encoder_config *config) {
  return MIN(config->palette_size, ARKLT_MAX_PALETTE_SIZE);
}

/* Returns NaN for an entry that is not a number. */
static gdouble number_in(const GValue *entry) {
  g_auto(GValue) number = G_VALUE_INIT;
  g_value_init(&number, G_TYPE_DOUBLE);
  return g_value_transform(entry, &number) ? g_value_get_double(&number) : NAN;
}

static void set_palette(arklt_encoder_config *config, const GValue *array) {
  config->palette_size = gst_value_array_get_size(array);
  for (guint i = 0; i < stored_entries(config); i++)
    config->palette[i] = number_in(gst_value_array_get_value(array, i));
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec) {
  GstArkltSettings *settings = &GST_ARKLT_ENCODER(object)->settings;
  GST_OBJECT_LOCK(object);
  if (id == PROP_BLOCK_WIDTH)
    settings->config.block_width = g_value_get_uint(value);
  else if (id == PROP_BLOCK_HEIGHT)
    settings->config.block_height = g_value_get_uint(value);
  else if (id == PROP_PALETTE)
    set_palette(&settings->config, value);
  else if (id == PROP_POST_MESSAGES)
    settings->post_messages = g_value_get_boolean(value);
  else
    G_OBJECT_WARN_INVALID_PROPERTY_ID(object, id, spec);
  GST_OBJECT_UNLOCK(object);
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec) {
  const GstArkltSettings *settings = &GST_ARKLT_ENCODER(object)->settings;
  GST_OBJECT_LOCK(object);
  if (id == PROP_BLOCK_WIDTH)
    g_value_set_uint(value, settings->config.block_width);
  else if (id == PROP_BLOCK_HEIGHT)
    g_value_set_uint(value, settings->config.block_height);
  else if (id == PROP_PALETTE)
    gst_arklt_array_append(value, settings->config.palette, stored_entries(&settings->config));
  else if (id == PROP_POST_MESSAGES)
    g_value_set_boolean(value, settings->post_messages);
  else
    G_OBJECT_WARN_INVALID_PROPERTY_ID(object, id, spec);
  GST_OBJECT_UNLOCK(object);
}

void gst_arklt_encoder_install_properties(GObjectClass *object) {
  static GParamSpec *properties[PROP_COUNT];
  properties[PROP_BLOCK_WIDTH] = g_param_spec_uint(
      "block-width", "Block width", "Samples in a row of a block (at most 64 for video)", 1,
      ARKLT_MAX_BLOCK_WIDTH, DEFAULT_BLOCK_SIDE, GST_ARKLT_MUTABLE);
  properties[PROP_BLOCK_HEIGHT] =
      g_param_spec_uint("block-height", "Block height", "Rows in a block (1 is the 1-D transform)",
                        1, ARKLT_MAX_BLOCK_HEIGHT, DEFAULT_BLOCK_SIDE, GST_ARKLT_MUTABLE);
  /* The entries have no type, or GStreamer would refuse a palette that holds an integer. */
  properties[PROP_PALETTE] = gst_param_spec_array(
      "palette", "Palette", "The 1 to 16 values of rho, from -1 to 1, that a block chooses from",
      NULL, GST_ARKLT_MUTABLE);
  properties[PROP_POST_MESSAGES] =
      g_param_spec_boolean("post-messages", "Post messages",
                           "Post arklt-rho at each redesign, and arklt-rate for each coded packet",
                           TRUE, GST_ARKLT_MUTABLE);
  object->set_property = set_property;
  object->get_property = get_property;
  g_object_class_install_properties(object, PROP_COUNT, properties);
}
