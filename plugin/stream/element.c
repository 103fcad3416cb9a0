/* Errors, element messages, latency and controlled properties. */
#include "element.h"

gboolean gst_arklt_bad_stream(GError **error, const gchar *format, ...) {
  va_list values;
  va_start(values, format);
  g_propagate_error(error,
                    g_error_new_valist(GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT, format, values));
  va_end(values);
  return FALSE;
}

gboolean gst_arklt_bad_settings(GError **error, const gchar *format, ...) {
  va_list values;
  va_start(values, format);
  g_propagate_error(
      error, g_error_new_valist(GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS, format, values));
  va_end(values);
  return FALSE;
}

gboolean gst_arklt_succeeded(arklt_status status, const arklt_packet_error *reason,
                             GError **error) {
  if (status == ARKLT_OK)
    return TRUE;
  const gchar *text = reason ? reason->text : arklt_strerror(status);
  if ((status >= ARKLT_ERROR_RHO && status <= ARKLT_ERROR_FORM_SIZE) ||
      status == ARKLT_ERROR_PALETTE)
    return gst_arklt_bad_settings(error, "%s", text);
  if (status >= ARKLT_ERROR_PACKET_TRUNCATED)
    g_set_error_literal(error, GST_STREAM_ERROR, GST_STREAM_ERROR_ENCODE, text);
  else
    g_set_error(error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_FAILED, "the transform failed: %s",
                text);
  return FALSE;
}

GstFlowReturn gst_arklt_post_error(GstElement *element, const GError *error, const gchar *file,
                                   const gchar *function, gint line) {
  gst_element_message_full(element, GST_MESSAGE_ERROR, error->domain, error->code,
                           g_utf8_make_valid(error->message, -1), NULL, file, function, line);
  return GST_FLOW_ERROR;
}

void gst_arklt_array_append(GValue *array, const gdouble *values, guint count) {
  for (guint i = 0; i < count; i++) {
    GValue entry = G_VALUE_INIT;
    g_value_set_double(g_value_init(&entry, G_TYPE_DOUBLE), values[i]);
    gst_value_array_append_and_take_value(array, &entry);
  }
}

GstStructure *gst_arklt_message_new(const gchar *name, const GstSegment *segment,
                                    const GstBuffer *packet) {
  const GstClockTime timestamp = GST_BUFFER_PTS(packet);
  const gboolean timed = segment->format == GST_FORMAT_TIME;
  return gst_structure_new(
      name, "timestamp", G_TYPE_UINT64, timestamp, "stream-time", G_TYPE_UINT64,
      timed ? gst_segment_to_stream_time(segment, GST_FORMAT_TIME, timestamp) : GST_CLOCK_TIME_NONE,
      "running-time", G_TYPE_UINT64,
      timed ? gst_segment_to_running_time(segment, GST_FORMAT_TIME, timestamp)
            : GST_CLOCK_TIME_NONE,
      "duration", G_TYPE_UINT64, GST_BUFFER_DURATION(packet), NULL);
}

void gst_arklt_message_set_array(GstStructure *message, const gchar *field, const gdouble *values,
                                 guint count) {
  GValue array = G_VALUE_INIT;
  gst_arklt_array_append(g_value_init(&array, GST_TYPE_ARRAY), values, count);
  gst_structure_take_value(message, field, &array);
}

void gst_arklt_latency_set(GstElement *element, GstClockTime *latency, GstClockTime value) {
  GST_OBJECT_LOCK(element);
  const gboolean changed = value != *latency;
  *latency = value;
  GST_OBJECT_UNLOCK(element);
  if (changed)
    gst_element_post_message(element, gst_message_new_latency(GST_OBJECT(element)));
}

void gst_arklt_latency_add(GstElement *element, const GstClockTime *latency, GstQuery *query) {
  if (GST_QUERY_TYPE(query) != GST_QUERY_LATENCY)
    return;
  GST_OBJECT_LOCK(element);
  const GstClockTime own = *latency;
  GST_OBJECT_UNLOCK(element);
  gboolean live = FALSE;
  GstClockTime min = 0;
  GstClockTime max = 0;
  gst_query_parse_latency(query, &live, &min, &max);
  gst_query_set_latency(query, live, min + own, GST_CLOCK_TIME_IS_VALID(max) ? max + own : max);
}

void gst_arklt_control_sync(GstBaseTransform *transform, GstClockTime pts) {
  const GstSegment *segment = &transform->segment;
  /* A buffer that straddles the start of the segment has no stream time of its own. */
  const GstClockTime time =
      segment->format == GST_FORMAT_TIME
          ? gst_segment_to_stream_time(segment, GST_FORMAT_TIME, MAX(pts, segment->start))
          : pts;
  if (GST_CLOCK_TIME_IS_VALID(time))
    gst_object_sync_values(GST_OBJECT(transform), time);
}

gboolean gst_arklt_transform_query(GstBaseTransform *transform, GstPadDirection direction,
                                   GstQuery *query) {
  GstBaseTransformClass *base = g_type_class_peek(GST_TYPE_BASE_TRANSFORM);
  if (GST_QUERY_TYPE(query) != GST_QUERY_SCHEDULING)
    return base->query(transform, direction, query);
  gst_query_add_scheduling_mode(query, GST_PAD_MODE_PUSH);
  return TRUE;
}

void gst_arklt_field_set(GObject *object, guint offset, const GValue *value,
                         GParamSpec *spec G_GNUC_UNUSED) {
  GST_OBJECT_LOCK(object);
  if (G_VALUE_HOLDS_DOUBLE(value))
    G_STRUCT_MEMBER(gdouble, object, offset) = g_value_get_double(value);
  else if (G_VALUE_HOLDS_UINT(value))
    G_STRUCT_MEMBER(guint, object, offset) = g_value_get_uint(value);
  else
    G_STRUCT_MEMBER(gint, object, offset) =
        G_VALUE_HOLDS_ENUM(value) ? g_value_get_enum(value) : g_value_get_boolean(value);
  GST_OBJECT_UNLOCK(object);
}

void gst_arklt_field_get(GObject *object, guint offset, GValue *value, GParamSpec *spec) {
  GST_OBJECT_LOCK(object);
  if (G_VALUE_HOLDS_DOUBLE(value))
    g_value_set_double(value, G_STRUCT_MEMBER(gdouble, object, offset));
  else if (G_VALUE_HOLDS_UINT(value))
    g_value_set_uint(value, G_STRUCT_MEMBER(guint, object, offset));
  else
    (G_VALUE_HOLDS_ENUM(value) ? g_value_set_enum
                               : g_value_set_boolean)(value, G_STRUCT_MEMBER(gint, object, offset));
  GST_OBJECT_UNLOCK(object);
  if (G_VALUE_HOLDS_DOUBLE(value) && g_value_get_double(value) < G_PARAM_SPEC_DOUBLE(spec)->minimum)
    g_param_value_set_default(spec, value);
}

GType gst_arklt_enum_register(const gchar *name, const GEnumValue *values) {
  const GType type = g_enum_register_static(name, values);
  gst_type_mark_as_plugin_api(type, 0);
  return type;
}

void gst_arklt_class_add_pads(GstElementClass *klass, GstCaps *sink, GstCaps *src) {
  gst_element_class_add_pad_template(
      klass, gst_pad_template_new("sink", GST_PAD_SINK, GST_PAD_ALWAYS, sink));
  gst_element_class_add_pad_template(klass,
                                     gst_pad_template_new("src", GST_PAD_SRC, GST_PAD_ALWAYS, src));
  gst_caps_unref(sink);
  gst_caps_unref(src);
}
