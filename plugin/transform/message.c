/* The fields of element messages about a packet. */
#include "message.h"

void gst_arklt_array_append(GValue *array, const gdouble *values, guint count) {
  for (guint i = 0; i < count; i++) {
    GValue entry = G_VALUE_INIT;
    g_value_set_double(g_value_init(&entry, G_TYPE_DOUBLE), values[i]);
    gst_value_array_append_and_take_value(array, &entry);
  }
}

GstStructure *gst_arklt_report_new(const gchar *name, const GstSegment *segment,
                                   GstClockTime timestamp, GstClockTime duration) {
  const gboolean timed = segment->format == GST_FORMAT_TIME;
  return gst_structure_new(
      name, "timestamp", G_TYPE_UINT64, timestamp, "stream-time", G_TYPE_UINT64,
      timed ? gst_segment_to_stream_time(segment, GST_FORMAT_TIME, timestamp) : GST_CLOCK_TIME_NONE,
      "running-time", G_TYPE_UINT64,
      timed ? gst_segment_to_running_time(segment, GST_FORMAT_TIME, timestamp)
            : GST_CLOCK_TIME_NONE,
      "duration", G_TYPE_UINT64, duration, NULL);
}

void gst_arklt_report_array(GstStructure *report, const gchar *field, const gdouble *values,
                            guint count) {
  GValue array = G_VALUE_INIT;
  gst_arklt_array_append(g_value_init(&array, GST_TYPE_ARRAY), values, count);
  gst_structure_take_value(report, field, &array);
}
