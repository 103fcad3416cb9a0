/* arklt-forward ! arklt-inverse between two pads of our own, run in the caller's thread. */
#include "chain.h"

#include "command.h"

struct chain {
  GstElement *pipeline;
  GstElement *forward; /* belongs to the pipeline */
  GstPad *source;
  GstPad *sink;
  GQueue output; /* of GstSample */
};

gboolean chain_accepts(GstSample *sample) {
  g_autoptr(GstElementFactory) factory = gst_element_factory_find("arklt-forward");
  return factory && gst_element_factory_can_sink_any_caps(factory, gst_sample_get_caps(sample));
}

static gboolean set_property(GstElement *element, const char *assignment, GError **error) {
  g_auto(GStrv) parts = g_strsplit(assignment, "=", 2);
  if (g_strv_length(parts) != 2)
    return fail(error, "'%s' is not NAME=VALUE", assignment);
  GParamSpec *property = g_object_class_find_property(G_OBJECT_GET_CLASS(element), parts[0]);
  if (!property || !(property->flags & G_PARAM_WRITABLE))
    return fail(error, "%s has no property '%s' to set", GST_OBJECT_NAME(element), parts[0]);
  g_auto(GValue) value = G_VALUE_INIT;
  g_value_init(&value, property->value_type);
  if (!gst_value_deserialize_with_pspec(&value, parts[1], property) ||
      g_param_value_validate(property, &value))
    return fail(error, "'%s' is not a valid %s for %s", parts[1], parts[0],
                GST_OBJECT_NAME(element));
  g_object_set_property(G_OBJECT(element), parts[0], &value);
  return TRUE;
}

static GstElement *add_element(chain *self, const char *name, GStrv assignments, GError **error) {
  GstElement *element = gst_element_factory_make(name, name);
  if (!element) {
    fail(error, "the plugin has no element %s", name);
    return NULL;
  }
  gst_bin_add(GST_BIN(self->pipeline), element);
  for (; assignments && *assignments; assignments++)
    if (!set_property(element, *assignments, error))
      return NULL;
  return element;
}

static GstFlowReturn take_buffer(GstPad *pad, G_GNUC_UNUSED GstObject *parent, GstBuffer *buffer) {
  chain *self = gst_pad_get_element_private(pad);
  g_autoptr(GstCaps) caps = gst_pad_get_current_caps(pad);
  g_queue_push_tail(&self->output, gst_sample_new(buffer, caps, NULL, NULL));
  gst_buffer_unref(buffer);
  return GST_FLOW_OK;
}

static gboolean take_event(G_GNUC_UNUSED GstPad *pad, G_GNUC_UNUSED GstObject *parent,
                           GstEvent *event) {
  gst_event_unref(event);
  return TRUE;
}

/* Popping errors also discards the other messages, so the bus does not grow. */
static gboolean check_bus(const chain *self, GError **error) {
  g_autoptr(GstBus) bus = gst_element_get_bus(self->pipeline);
  g_autoptr(GstMessage) message = gst_bus_pop_filtered(bus, GST_MESSAGE_ERROR);
  return !message || fail_with_message(error, message);
}

/* A pad with no template would take only the caps that it has, and refuse a change of format. */
static GstPad *new_pad(const char *name, GstPadDirection direction) {
  g_autoptr(GstPadTemplate) any =
      gst_object_ref_sink(gst_pad_template_new(name, direction, GST_PAD_ALWAYS, GST_CAPS_ANY));
  return gst_object_ref_sink(gst_pad_new_from_template(any, name));
}

static gboolean start(chain *self, const chain_properties *properties, GError **error) {
  self->pipeline = gst_object_ref_sink(gst_pipeline_new(NULL));
  self->source = new_pad("source", GST_PAD_SRC);
  self->sink = new_pad("sink", GST_PAD_SINK);
  self->forward = add_element(self, "arklt-forward", properties->forward, error);
  GstElement *inverse =
      self->forward ? add_element(self, "arklt-inverse", properties->inverse, error) : NULL;
  if (!inverse)
    return FALSE;
  gst_pad_set_element_private(self->sink, self);
  gst_pad_set_chain_function(self->sink, take_buffer);
  gst_pad_set_event_function(self->sink, take_event);
  g_autoptr(GstPad) first = gst_element_get_static_pad(self->forward, "sink");
  g_autoptr(GstPad) last = gst_element_get_static_pad(inverse, "src");
  gst_element_link(self->forward, inverse);
  gst_pad_link_full(self->source, first, GST_PAD_LINK_CHECK_NOTHING);
  gst_pad_link_full(last, self->sink, GST_PAD_LINK_CHECK_NOTHING);
  gst_pad_set_active(self->source, TRUE);
  gst_pad_set_active(self->sink, TRUE);
  gst_element_set_state(self->pipeline, GST_STATE_PLAYING);
  return check_bus(self, error);
}

chain *chain_new(const chain_properties *properties, GError **error) {
  chain *self = g_new0(chain, 1);
  if (!start(self, properties, error))
    g_clear_pointer(&self, chain_free);
  return self;
}

void chain_free(chain *self) {
  gst_element_set_state(self->pipeline, GST_STATE_NULL);
  gst_pad_set_active(self->source, FALSE);
  gst_pad_set_active(self->sink, FALSE);
  g_queue_clear_full(&self->output, (GDestroyNotify)gst_mini_object_unref);
  gst_object_unref(self->pipeline);
  gst_object_unref(self->source);
  gst_object_unref(self->sink);
  g_free(self);
}

static void push_sticky_events(const chain *self, GstCaps *caps) {
  g_autoptr(GstCaps) current = gst_pad_get_current_caps(self->source);
  if (!current)
    gst_pad_push_event(self->source, gst_event_new_stream_start("roundtrip"));
  if (!current || !gst_caps_is_equal(current, caps))
    gst_pad_push_event(self->source, gst_event_new_caps(caps));
  if (!current) {
    GstSegment segment;
    gst_segment_init(&segment, GST_FORMAT_TIME);
    gst_pad_push_event(self->source, gst_event_new_segment(&segment));
  }
}

gboolean chain_push(chain *self, GstSample *sample, GError **error) {
  push_sticky_events(self, gst_sample_get_caps(sample));
  const GstFlowReturn flow =
      gst_pad_push(self->source, gst_buffer_ref(gst_sample_get_buffer(sample)));
  if (!check_bus(self, error))
    return FALSE;
  if (flow == GST_FLOW_OK)
    return TRUE;
  g_autofree char *caps = gst_caps_to_string(gst_sample_get_caps(sample));
  return fail(error, "the elements refuse %s (%s)", caps, gst_flow_get_name(flow));
}

gboolean chain_drain(chain *self, GError **error) {
  gst_pad_push_event(self->source, gst_event_new_eos());
  return check_bus(self, error);
}

GstSample *chain_pull(chain *self) {
  return g_queue_pop_head(&self->output);
}

GstStructure *chain_stats(const chain *self) {
  GstStructure *stats = NULL;
  g_object_get(self->forward, "stats", &stats, NULL);
  return stats;
}

gboolean chain_uses_palette(const chain *self) {
  g_auto(GValue) mode = G_VALUE_INIT;
  g_object_get_property(G_OBJECT(self->forward), "rho-mode", &mode);
  g_autofree char *name = gst_value_serialize(&mode);
  return g_strcmp0(name, "block") == 0;
}
