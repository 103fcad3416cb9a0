/* The fields of element messages about a packet. */
#include "message.h"

#include "../transform/element.h"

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
