/* Gives the packets of a stream their caps, and times that start at 0 and never go back. */
#include "timeline.h"

#include "../stream/caps.h"

static gboolean update_caps(GstArkltTimeline *timeline, const gchar *text, GError **error) {
  if (g_strcmp0(text, timeline->caps_text) == 0)
    return TRUE;
  g_autoptr(GstCaps) raw = gst_arklt_caps_from_header(text, error);
  if (!raw)
    return FALSE;
  gst_caps_take(&timeline->caps, gst_arklt_caps_to_packets(raw));
  g_free(timeline->caps_text);
  timeline->caps_text = g_strdup(text);
  return TRUE;
}

static GstClockTime nominal_duration(const GstCaps *caps, const arklt_packet *packet) {
  const GstStructure *fields = gst_caps_get_structure(caps, 0);
  gint rate = 0;
  gint seconds = 0;
  if (gst_structure_get_int(fields, "rate", &rate) && rate > 0)
    return gst_util_uint64_scale_int_round(packet->length, GST_SECOND, rate);
  if (gst_structure_get_fraction(fields, "framerate", &rate, &seconds) && rate > 0)
    return gst_util_uint64_scale_int_round(GST_SECOND, seconds, rate);
  return GST_CLOCK_TIME_NONE;
}

/* Both are below 2^63, and so is the sum. */
static GstClockTime add(GstClockTime time, GstClockTime interval) {
  return MIN(time + interval, (GstClockTime)G_MAXINT64);
}

gboolean gst_arklt_timeline_place(GstArkltTimeline *timeline, const arklt_packet *packet,
                                  GError **error) {
  if (!update_caps(timeline, packet->caps, error))
    return FALSE;
  const gboolean stamped = GST_CLOCK_TIME_IS_VALID(packet->pts);
  const gboolean continues = timeline->running && stamped && packet->pts > timeline->pts &&
                             !(packet->flags & ARKLT_PACKET_START);
  timeline->time = continues ? add(timeline->time, packet->pts - timeline->pts) : timeline->end;
  timeline->duration = GST_CLOCK_TIME_IS_VALID(packet->duration)
                           ? packet->duration
                           : nominal_duration(timeline->caps, packet);
  timeline->end =
      add(timeline->time, GST_CLOCK_TIME_IS_VALID(timeline->duration) ? timeline->duration : 0);
  timeline->pts = packet->pts;
  timeline->running = stamped;
  return TRUE;
}

void gst_arklt_timeline_jump(GstArkltTimeline *timeline, GstClockTime time) {
  timeline->end = add(0, time);
  timeline->running = FALSE;
}

void gst_arklt_timeline_clear(GstArkltTimeline *timeline) {
  g_free(timeline->caps_text);
  gst_clear_caps(&timeline->caps);
  *timeline = (GstArkltTimeline){0};
}
