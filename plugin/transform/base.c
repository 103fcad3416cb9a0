/* The base class of the encoders and arklt-inverse: their shared properties and statistics. */
#include "base.h"

#include "../stream/caps.h"

#include <string.h>

enum {
  PROP_RHO = 1,
  PROP_RHO_HORIZONTAL,
  PROP_RHO_VERTICAL,
  PROP_FORM,
  PROP_N_THREADS,
  PROP_STATS,
  PROP_COUNT,
};

static GParamSpec *properties[PROP_COUNT];

G_DEFINE_ABSTRACT_TYPE(GstArkltElement, gst_arklt_element, GST_TYPE_BASE_TRANSFORM)
#define PARENT_CLASS GST_BASE_TRANSFORM_CLASS(gst_arklt_element_parent_class)

static void add_rho(GstStructure *structure, const GstArkltStats *stats) {
  const guint planes = stats->palette_size ? 0 : stats->plane_count;
  gst_arklt_message_set_array(structure, "rho-horizontal", stats->rho[ARKLT_HORIZONTAL], planes);
  gst_arklt_message_set_array(structure, "rho-vertical", stats->rho[ARKLT_VERTICAL], planes);
  if (stats->palette_size)
    gst_arklt_message_set_array(structure, "palette", stats->palette, stats->palette_size);
}

static GstArkltStats copy_stats(GstArkltElement *self) {
  GST_OBJECT_LOCK(self);
  const GstArkltStats stats = self->stats;
  GST_OBJECT_UNLOCK(self);
  return stats;
}

static GstArkltControls copy_controls(GstArkltElement *self) {
  GST_OBJECT_LOCK(self);
  const GstArkltControls controls = self->controls;
  GST_OBJECT_UNLOCK(self);
  return controls;
}

void gst_arklt_element_add_rho(GstArkltElement *self, GstStructure *structure) {
  const GstArkltStats stats = copy_stats(self);
  add_rho(structure, &stats);
}

static GstStructure *new_stats(GstArkltElement *self) {
  const GstArkltStats stats = copy_stats(self);
  GstStructure *structure = gst_structure_new(
      "application/x-arklt-stats", "packets", G_TYPE_UINT64, stats.packets, "redesigns",
      G_TYPE_UINT64, stats.redesigns, "kernel", G_TYPE_STRING, stats.kernel, NULL);
  add_rho(structure, &stats);
  return structure;
}

static void record_design(GstArkltStats *stats, const arklt_packet *packet, const gchar *kernel) {
  stats->redesigns++;
  stats->kernel = kernel;
  stats->plane_count = packet->plane_count;
  for (guint i = 0; i < packet->plane_count; i++) {
    stats->rho[ARKLT_HORIZONTAL][i] = packet->planes[i].rho_horizontal;
    stats->rho[ARKLT_VERTICAL][i] = packet->planes[i].rho_vertical;
  }
  stats->palette_size = packet->planes[0].palette_size;
  memcpy(stats->palette, packet->planes[0].palette, stats->palette_size * sizeof *stats->palette);
}

void gst_arklt_element_count(GstArkltElement *self, const arklt_report *report) {
  const arklt_packet *packet = &report->header;
  if (report->redesigned)
    GST_DEBUG_OBJECT(self, "designed %ux%u blocks for the %s kernels; plane 0 has rho %g and %g",
                     packet->block_width, packet->block_height, report->kernel,
                     packet->planes[0].rho_horizontal, packet->planes[0].rho_vertical);
  GST_OBJECT_LOCK(self);
  self->stats.packets++;
  if (report->redesigned)
    record_design(&self->stats, packet, report->kernel);
  GST_OBJECT_UNLOCK(self);
}

GstArkltControls gst_arklt_element_sync(GstArkltElement *self, GstClockTime pts) {
  gst_arklt_control_sync(&self->parent, pts);
  const GstArkltControls controls = copy_controls(self);
  gst_arklt_workers_resize(&self->workers, GST_ELEMENT(self), controls.threads);
  return controls;
}

static void set_rho(GstArkltControls *controls, arklt_direction direction, const GValue *value) {
  controls->rho[direction] = g_value_get_double(value);
  controls->rho_set[direction] = TRUE;
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec) {
  GstArkltElement *self = GST_ARKLT_ELEMENT(object);
  GST_OBJECT_LOCK(self);
  switch (id) {
  case PROP_RHO:
    set_rho(&self->controls, ARKLT_HORIZONTAL, value);
    set_rho(&self->controls, ARKLT_VERTICAL, value);
    break;
  case PROP_RHO_HORIZONTAL:
    set_rho(&self->controls, ARKLT_HORIZONTAL, value);
    break;
  case PROP_RHO_VERTICAL:
    set_rho(&self->controls, ARKLT_VERTICAL, value);
    break;
  case PROP_FORM:
    self->controls.form = (arklt_form)g_value_get_enum(value);
    break;
  case PROP_N_THREADS:
    self->controls.threads = g_value_get_uint(value);
    break;
  default:
    G_OBJECT_WARN_INVALID_PROPERTY_ID(object, id, spec);
  }
  GST_OBJECT_UNLOCK(self);
  if (id == PROP_RHO) {
    g_object_notify_by_pspec(object, properties[PROP_RHO_HORIZONTAL]);
    g_object_notify_by_pspec(object, properties[PROP_RHO_VERTICAL]);
  } else if (id == PROP_RHO_HORIZONTAL) {
    g_object_notify_by_pspec(object, properties[PROP_RHO]);
  }
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec) {
  GstArkltElement *self = GST_ARKLT_ELEMENT(object);
  const GstArkltControls controls = copy_controls(self);
  switch (id) {
  case PROP_RHO:
  case PROP_RHO_HORIZONTAL:
    g_value_set_double(value, controls.rho[ARKLT_HORIZONTAL]);
    break;
  case PROP_RHO_VERTICAL:
    g_value_set_double(value, controls.rho[ARKLT_VERTICAL]);
    break;
  case PROP_FORM:
    g_value_set_enum(value, (gint)controls.form);
    break;
  case PROP_N_THREADS:
    g_value_set_uint(value, controls.threads);
    break;
  case PROP_STATS:
    g_value_take_boxed(value, new_stats(self));
    break;
  default:
    G_OBJECT_WARN_INVALID_PROPERTY_ID(object, id, spec);
  }
}

static void reset_stats(GstArkltElement *self) {
  GST_OBJECT_LOCK(self);
  self->stats = (GstArkltStats){.kernel = "none"};
  GST_OBJECT_UNLOCK(self);
}

static gboolean start(GstBaseTransform *transform) {
  reset_stats(GST_ARKLT_ELEMENT(transform));
  return TRUE;
}

static gboolean stop(GstBaseTransform *transform) {
  GstArkltElement *self = GST_ARKLT_ELEMENT(transform);
  gst_arklt_pool_clear(&self->pool);
  gst_arklt_workers_resize(&self->workers, GST_ELEMENT(self), 1);
  return TRUE;
}

/* Gives raw caps as each kind of packet that the pad's template allows. */
static GstCaps *to_packets(GstPad *pad, const GstCaps *raw) {
  g_autoptr(GstCaps) template = gst_pad_get_pad_template_caps(pad);
  g_autoptr(GstCaps) both =
      gst_caps_merge(gst_arklt_caps_to_packets(raw, FALSE), gst_arklt_caps_to_packets(raw, TRUE));
  return gst_caps_intersect_full(both, template, GST_CAPS_INTERSECT_FIRST);
}

static GstCaps *transform_caps(GstBaseTransform *transform, GstPadDirection direction,
                               GstCaps *caps, GstCaps *filter) {
  GstPad *pad = direction == GST_PAD_SINK ? transform->srcpad : transform->sinkpad;
  g_autoptr(GstCaps) template = gst_pad_get_pad_template_caps(pad);
  const gboolean raw = gst_structure_has_name(gst_caps_get_structure(template, 0), "video/x-raw");
  g_autoptr(GstCaps) other = raw ? gst_arklt_caps_to_raw(caps) : to_packets(pad, caps);
  return filter ? gst_caps_intersect_full(filter, other, GST_CAPS_INTERSECT_FIRST)
                : g_steal_pointer(&other);
}

static gboolean copy_metadata(GstBaseTransform *transform G_GNUC_UNUSED, GstBuffer *input,
                              GstBuffer *output) {
  gst_arklt_copy_metas(output, input);
  return gst_buffer_copy_into(output, input, GST_BUFFER_COPY_FLAGS | GST_BUFFER_COPY_TIMESTAMPS, 0,
                              (gsize)-1);
}

static GType register_forms(void) {
  static const gchar *const blurbs[ARKLT_FORM_COUNT] = {
      [ARKLT_FORM_AUTO] = "The fastest for the block size",
      [ARKLT_FORM_DENSE] = "One matrix product",
      [ARKLT_FORM_FACTORED] = "Butterfly, fast DCT cores and dense corrections",
      [ARKLT_FORM_GIVENS] = "Butterfly, fast DCT cores and plane rotations",
      [ARKLT_FORM_MERGED] = "Butterfly and two half-size products",
      [ARKLT_FORM_SCALED] = "Merged, with a unit entry in each row",
      [ARKLT_FORM_RECURSIVE] = "Two half-size transforms and their corrections",
      [ARKLT_FORM_FAST] = "DCT cores and multipole corrections, O(N log N)",
  };
  static GEnumValue values[ARKLT_FORM_COUNT + 1];
  for (gint form = 0; form < ARKLT_FORM_COUNT; form++)
    values[form] = (GEnumValue){form, blurbs[form], arklt_form_name((arklt_form)form)};
  return gst_arklt_enum_register("GstArkltForm", values);
}

static GParamSpec *new_rho_spec(const gchar *name, const gchar *nick, const gchar *blurb) {
  return g_param_spec_double(name, nick, blurb, -1, 1, ARKLT_INITIAL_RHO, GST_ARKLT_CONTROLLABLE);
}

static void gst_arklt_element_class_init(GstArkltElementClass *klass) {
  properties[PROP_RHO] = new_rho_spec(
      "rho", "Rho",
      "Once set, the correlation in both directions, in place of the stream's (1 is the DCT)");
  properties[PROP_RHO_HORIZONTAL] =
      new_rho_spec("rho-horizontal", "Horizontal rho", "As rho, along the rows of a block only");
  properties[PROP_RHO_VERTICAL] =
      new_rho_spec("rho-vertical", "Vertical rho", "As rho, down the columns of a block only");
  properties[PROP_FORM] = g_param_spec_enum(
      "form", "Form", "How the transform is computed; the results agree within rounding",
      register_forms(), ARKLT_FORM_AUTO, GST_ARKLT_MUTABLE);
  properties[PROP_N_THREADS] =
      g_param_spec_uint("n-threads", "Threads", "The most threads to use (0 is one for each core)",
                        0, G_MAXUINT, 1, GST_ARKLT_MUTABLE);
  properties[PROP_STATS] = g_param_spec_boxed(
      "stats", "Statistics", "The current rho values, redesigns, packets and the kernel in use",
      GST_TYPE_STRUCTURE, G_PARAM_READABLE | G_PARAM_STATIC_STRINGS);

  GObjectClass *object = G_OBJECT_CLASS(klass);
  object->set_property = set_property;
  object->get_property = get_property;
  g_object_class_install_properties(object, PROP_COUNT, properties);

  GstBaseTransformClass *transform = GST_BASE_TRANSFORM_CLASS(klass);
  transform->start = start;
  transform->stop = stop;
  transform->transform_caps = transform_caps;
  transform->copy_metadata = copy_metadata;
  gst_type_mark_as_plugin_api(GST_TYPE_ARKLT_ELEMENT, 0);
}

static void gst_arklt_element_init(GstArkltElement *self) {
  self->controls = (GstArkltControls){.rho = {ARKLT_INITIAL_RHO, ARKLT_INITIAL_RHO}, .threads = 1};
  reset_stats(self);
  gst_base_transform_set_gap_aware(&self->parent, TRUE);
  gst_base_transform_set_prefer_passthrough(&self->parent, FALSE);
}
