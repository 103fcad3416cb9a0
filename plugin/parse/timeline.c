/* Gives the packets of a stream times that start at 0 and never go back, and indexes them. */
#include "timeline.h"

/* Containers round timestamps to milliseconds. Within this error, audio is timed by its samples. */
#define ROUNDING_ERROR (2 * GST_MSECOND)

/* A seek reads at most so many bytes, and one packet, that it does not play. */
#define ENTRY_SPACING ((guint64)256 << 10)

/* `time` is below 2^63, and so is the result. */
static GstClockTime add(GstClockTime time, GstClockTime interval) {
  return time + MIN(interval, (GstClockTime)G_MAXINT64 - time);
}

static void place_audio(GstArkltTimeline *timeline, const arklt_packet *packet, gint rate) {
  const GstClockTime stamp = timeline->stamp;
  const gboolean contiguous =
      rate == timeline->rate && !(packet->flags & ARKLT_PACKET_DISCONT) &&
      MAX(stamp, timeline->end) - MIN(stamp, timeline->end) <= ROUNDING_ERROR;
  if (!contiguous) {
    timeline->origin = MAX(stamp, timeline->time);
    timeline->samples = 0;
  }
  timeline->time = contiguous ? timeline->end : timeline->origin;
  timeline->samples += packet->length;
  timeline->end =
      add(timeline->origin, gst_util_uint64_scale_int(timeline->samples, GST_SECOND, rate));
  timeline->duration = timeline->end - timeline->time;
}

static void place_frame(GstArkltTimeline *timeline, const arklt_packet *packet,
                        const GstStructure *fields) {
  gint frames = 0;
  gint seconds = 0;
  timeline->time = MAX(timeline->stamp, timeline->time);
  timeline->duration = packet->duration;
  if (!GST_CLOCK_TIME_IS_VALID(packet->duration) &&
      gst_structure_get_fraction(fields, "framerate", &frames, &seconds) && frames > 0)
    timeline->duration = gst_util_uint64_scale_int_round(GST_SECOND, seconds, frames);
  timeline->end =
      add(timeline->time, GST_CLOCK_TIME_IS_VALID(timeline->duration) ? timeline->duration : 0);
}

void gst_arklt_timeline_place(GstArkltTimeline *timeline, const arklt_packet *packet,
                              const GstCaps *caps) {
  const gboolean stamped = GST_CLOCK_TIME_IS_VALID(packet->pts);
  const gboolean continues = timeline->running && stamped && packet->pts > timeline->pts &&
                             !(packet->flags & ARKLT_PACKET_START);
  timeline->stamp = continues ? add(timeline->stamp, packet->pts - timeline->pts) : timeline->end;
  timeline->pts = packet->pts;
  timeline->running = stamped;
  const GstStructure *fields = gst_caps_get_structure(caps, 0);
  gint rate = 0;
  if (gst_structure_get_int(fields, "rate", &rate) && rate > 0 && packet->length)
    place_audio(timeline, packet, rate);
  else
    place_frame(timeline, packet, fields);
  timeline->rate = packet->length ? rate : 0;
}

void gst_arklt_timeline_jump(GstArkltTimeline *timeline, GstClockTime time) {
  *timeline = (GstArkltTimeline){.end = add(0, time)};
}

static const GstArkltEntry *entry_at(const GstArkltIndex *index, guint i) {
  return &g_array_index(index->entries, GstArkltEntry, i);
}

void gst_arklt_index_reset(GstArkltIndex *index, guint64 offset, const GstArkltTimeline *timeline) {
  const GstArkltEntry first = {offset, timeline->end, *timeline};
  GArray *entries = index->entries ? index->entries : g_array_new(FALSE, FALSE, sizeof first);
  g_array_append_val(g_array_set_size(entries, 0), first);
  *index = (GstArkltIndex){entries, offset, timeline->end, FALSE};
}

void gst_arklt_index_add(GstArkltIndex *index, const GstArkltEntry *entry, gsize size,
                         GstClockTime end) {
  if (entry->offset < index->size)
    return;
  if (entry->offset >= entry_at(index, index->entries->len - 1)->offset + ENTRY_SPACING)
    g_array_append_vals(index->entries, entry, 1);
  index->size = entry->offset + size;
  index->end = end;
}

/* Of packets that share a time, as still pictures do, a seek must find the first. */
static gboolean reaches_time(const GstArkltEntry *entry, guint64 time) {
  return entry->time < time || (entry->time == time && entry->before.time < time);
}

static gboolean reaches_offset(const GstArkltEntry *entry, guint64 offset) {
  return entry->offset <= offset;
}

static GstArkltEntry bisect(const GstArkltIndex *index,
                            gboolean (*reaches)(const GstArkltEntry *, guint64), guint64 target) {
  guint low = 0;
  for (guint high = index->entries->len; high - low > 1;) {
    const guint middle = low + (high - low) / 2;
    if (reaches(entry_at(index, middle), target))
      low = middle;
    else
      high = middle;
  }
  return *entry_at(index, low);
}

GstArkltEntry gst_arklt_index_at_time(const GstArkltIndex *index, GstClockTime time) {
  return bisect(index, reaches_time, time);
}

GstArkltEntry gst_arklt_index_at_offset(const GstArkltIndex *index, guint64 offset) {
  return bisect(index, reaches_offset, offset);
}
