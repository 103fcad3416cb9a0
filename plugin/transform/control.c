/* Makes properties follow their control sources. */
#include "control.h"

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
