/* Announces and reports the latency that an element adds. */
#include "latency.h"

void gst_arklt_latency_set(GstElement *element, GstClockTime *latency, GstClockTime value) {
  GST_OBJECT_LOCK(element);
  const gboolean changed = value != *latency;
  *latency = value;
  GST_OBJECT_UNLOCK(element);
  if (changed)
    gst_element_post_message(element, gst_message_new_latency(GST_OBJECT(element)));
}

void gst_arklt_latency_add(GstElement *element, const GstClockTime *latency, GstQuery *question) {
  if (GST_QUERY_TYPE(question) != GST_QUERY_LATENCY)
    return;
  GST_OBJECT_LOCK(element);
  const GstClockTime own = *latency;
  GST_OBJECT_UNLOCK(element);
  gboolean live = FALSE;
  GstClockTime least = 0;
  GstClockTime most = 0;
  gst_query_parse_latency(question, &live, &least, &most);
  gst_query_set_latency(question, live, least + own,
                        GST_CLOCK_TIME_IS_VALID(most) ? most + own : most);
}
