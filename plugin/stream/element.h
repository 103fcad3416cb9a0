/* What every element exchanges with its pipeline: errors, messages, latency and control values. */
#pragma once

#include <arklt/packet.h>
#include <gst/base/gstbasetransform.h>

#define GST_ARKLT_MUTABLE (G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING)
#define GST_ARKLT_CONTROLLABLE (GST_ARKLT_MUTABLE | GST_PARAM_CONTROLLABLE)

GST_DEBUG_CATEGORY_EXTERN(gst_arklt_debug);

GST_ELEMENT_REGISTER_DECLARE(arklt_forward)
GST_ELEMENT_REGISTER_DECLARE(arklt_encode)
GST_ELEMENT_REGISTER_DECLARE(arklt_inverse)
GST_ELEMENT_REGISTER_DECLARE(arklt_parse)
GST_ELEMENT_REGISTER_DECLARE(arklt_quantize)
GST_ELEMENT_REGISTER_DECLARE(arklt_view)
GST_TYPE_FIND_REGISTER_DECLARE(arklt)

/* These two set `error` and return FALSE. */
gboolean gst_arklt_bad_stream(GError **error, const gchar *format, ...) G_GNUC_PRINTF(2, 3);
gboolean gst_arklt_bad_settings(GError **error, const gchar *format, ...) G_GNUC_PRINTF(2, 3);

/* Sets an error unless `status` is ARKLT_OK. `reason` may be NULL. */
gboolean gst_arklt_succeeded(arklt_status status, const arklt_packet_error *reason, GError **error);

/* Posts the error, and returns GST_FLOW_ERROR. */
#define GST_ARKLT_FAIL(element, error)                                                             \
  gst_arklt_post_error(GST_ELEMENT(element), error, __FILE__, GST_FUNCTION, __LINE__)

GstFlowReturn gst_arklt_post_error(GstElement *element, const GError *error, const gchar *file,
                                   const gchar *function, gint line);

/* Starts an element message with the fields `timestamp`, `stream-time`, `running-time` and
 * `duration`. */
GstStructure *gst_arklt_message_new(const gchar *name, const GstSegment *segment,
                                    const GstBuffer *packet);

/* Sets a field to a GstValueArray of doubles. */
void gst_arklt_message_set_array(GstStructure *message, const gchar *field, const gdouble *values,
                                 guint count);

/* Appends doubles to a value of GST_TYPE_ARRAY. */
void gst_arklt_array_append(GValue *array, const gdouble *values, guint count);

/* Stores `value` in `latency`, under the object lock, and posts a message if it has changed. */
void gst_arklt_latency_set(GstElement *element, GstClockTime *latency, GstClockTime value);

/* Adds `latency` to upstream's answer, if `query` is a latency query. */
void gst_arklt_latency_add(GstElement *element, const GstClockTime *latency, GstQuery *query);

/* Moves the controlled properties to the stream time of `pts`. */
void gst_arklt_control_sync(GstBaseTransform *transform, GstClockTime pts);

/* GstBaseTransform's query method, except that nobody may pull through the element: byte ranges on
 * one side mean nothing on the other. */
gboolean gst_arklt_transform_query(GstBaseTransform *transform, GstPadDirection direction,
                                   GstQuery *query);

/* GObject's property methods, for a class whose property IDs are the offsets of fields in its
 * instance struct. A field is a gdouble, a guint, a gboolean or an enum, under the object lock. A
 * gdouble below the property's range has not been set, and reads as the default. */
void gst_arklt_field_set(GObject *object, guint offset, const GValue *value, GParamSpec *spec);
void gst_arklt_field_get(GObject *object, guint offset, GValue *value, GParamSpec *spec);

/* Registers the type of an enumerated property. `values` is static. */
GType gst_arklt_enum_register(const gchar *name, const GEnumValue *values);

/* Adds the two pad templates, and takes ownership of their caps. */
void gst_arklt_class_add_pads(GstElementClass *klass, GstCaps *sink, GstCaps *src);
