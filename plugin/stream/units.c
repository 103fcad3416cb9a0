/* Queries and seeks in frames, samples and bytes, answered through time. */
#include "units.h"

#include <gst/audio/audio.h>
#include <gst/video/video.h>

/* A unit is a frame of video, or one sample of every channel. 0 stands for unknown. */
typedef struct {
  guint64 count; /* units in `time` */
  GstClockTime time;
  guint64 size; /* of a unit, in bytes */
} Units;

static Units units_of(GstPad *pad) {
  g_autoptr(GstCaps) caps = gst_pad_get_current_caps(pad);
  if (!caps)
    return (Units){0};
  const GstStructure *fields = gst_caps_get_structure(caps, 0);
  gint count = 0;
  gint seconds = 1;
  if (!gst_structure_get_fraction(fields, "framerate", &count, &seconds))
    gst_structure_get_int(fields, "rate", &count);
  Units units = {(guint64)MAX(count, 0), (guint64)seconds * GST_SECOND, 0};
  GstVideoInfo video;
  GstAudioInfo audio;
  if (gst_structure_has_name(fields, "video/x-raw") && gst_video_info_from_caps(&video, caps))
    units.size = video.size;
  if (gst_structure_has_name(fields, "audio/x-raw") && gst_audio_info_from_caps(&audio, caps))
    units.size = (guint64)audio.bpf;
  return units;
}

static gboolean has_format(const Units *units, GstFormat format) {
  return format == GST_FORMAT_DEFAULT || (format == GST_FORMAT_TIME && units->count) ||
         (format == GST_FORMAT_BYTES && units->size);
}

/* A time gives the unit that plays then, allowing for timestamps that were rounded down. With
 * `nearest`, as for a duration, it gives the closest count. */
static gboolean convert(const Units *units, GstFormat from, GstFormat to, gboolean nearest,
                        gint64 *value) {
  if (from == to || *value == -1)
    return TRUE;
  if (*value < 0 || !has_format(units, from) || !has_format(units, to))
    return FALSE;
  guint64 result = (guint64)*value;
  if (from == GST_FORMAT_TIME)
    result = nearest ? gst_util_uint64_scale_round(result, units->count, units->time)
                     : gst_util_uint64_scale(result + 1, units->count, units->time);
  if (from == GST_FORMAT_BYTES)
    result /= units->size;
  if (to != GST_FORMAT_DEFAULT)
    result = to == GST_FORMAT_TIME ? gst_util_uint64_scale(result, units->time, units->count)
                                   : gst_util_uint64_scale(result, units->size, 1);
  *value = (gint64)MIN(result, G_MAXINT64);
  return TRUE;
}

GstFormat gst_arklt_units_format(GstQuery *query) {
  GstFormat format = GST_FORMAT_UNDEFINED;
  if (GST_QUERY_TYPE(query) == GST_QUERY_POSITION)
    gst_query_parse_position(query, &format, NULL);
  else if (GST_QUERY_TYPE(query) == GST_QUERY_DURATION)
    gst_query_parse_duration(query, &format, NULL);
  else if (GST_QUERY_TYPE(query) == GST_QUERY_SEEKING)
    gst_query_parse_seeking(query, &format, NULL, NULL, NULL);
  return format;
}

gboolean gst_arklt_units_apply(GstQuery *query) {
  const GstFormat format = gst_arklt_units_format(query);
  return format == GST_FORMAT_DEFAULT || format == GST_FORMAT_BYTES ||
         GST_QUERY_TYPE(query) == GST_QUERY_CONVERT || GST_QUERY_TYPE(query) == GST_QUERY_FORMATS;
}

static gboolean answer_conversion(const Units *units, GstQuery *query) {
  GstFormat from = GST_FORMAT_UNDEFINED;
  GstFormat to = GST_FORMAT_UNDEFINED;
  gint64 given = 0;
  gst_query_parse_convert(query, &from, &given, &to, NULL);
  gint64 value = given;
  if (!convert(units, from, to, FALSE, &value))
    return FALSE;
  gst_query_set_convert(query, from, given, to, value);
  return TRUE;
}

static gboolean answer_seeking(GstPad *pad, const Units *units, GstFormat format, GstQuery *query) {
  g_autoptr(GstQuery) timed = gst_query_new_seeking(GST_FORMAT_TIME);
  gboolean seekable = FALSE;
  gint64 start = -1;
  gint64 end = -1;
  if (!gst_pad_query(pad, timed))
    return FALSE;
  gst_query_parse_seeking(timed, NULL, &seekable, &start, &end);
  seekable = seekable && convert(units, GST_FORMAT_TIME, format, FALSE, &start) &&
             convert(units, GST_FORMAT_TIME, format, TRUE, &end);
  gst_query_set_seeking(query, format, seekable, seekable ? start : -1, seekable ? end : -1);
  return TRUE;
}

gboolean gst_arklt_units_query(GstPad *pad, GstQuery *query) {
  const Units units = units_of(pad);
  const GstFormat format = gst_arklt_units_format(query);
  const gboolean duration = GST_QUERY_TYPE(query) == GST_QUERY_DURATION;
  gint64 value = 0;
  switch (GST_QUERY_TYPE(query)) {
  case GST_QUERY_FORMATS:
    gst_query_set_formats(query, units.size ? 3 : 2, GST_FORMAT_TIME, GST_FORMAT_DEFAULT,
                          GST_FORMAT_BYTES);
    return TRUE;
  case GST_QUERY_CONVERT:
    return answer_conversion(&units, query);
  case GST_QUERY_SEEKING:
    return answer_seeking(pad, &units, format, query);
  default:
    if (!(duration ? gst_pad_query_duration : gst_pad_query_position)(pad, GST_FORMAT_TIME,
                                                                      &value) ||
        !convert(&units, GST_FORMAT_TIME, format, duration, &value))
      return FALSE;
    (duration ? gst_query_set_duration : gst_query_set_position)(query, format, value);
    return TRUE;
  }
}

/* A position that counts from the end is negative. */
static gboolean convert_position(const Units *units, GstFormat format, GstSeekType type,
                                 gint64 *position) {
  if (type == GST_SEEK_TYPE_NONE)
    return TRUE;
  const gboolean negative = type == GST_SEEK_TYPE_END && *position < 0;
  *position = negative ? -MAX(*position, -G_MAXINT64) : *position;
  const gboolean converted = convert(units, format, GST_FORMAT_TIME, FALSE, position);
  *position = negative ? -*position : *position;
  return converted;
}

GstEvent *gst_arklt_units_seek(GstPad *pad, GstEvent *seek) {
  gdouble rate = 0;
  GstFormat format = GST_FORMAT_UNDEFINED;
  GstSeekFlags flags = GST_SEEK_FLAG_NONE;
  GstSeekType start_type = GST_SEEK_TYPE_NONE;
  GstSeekType stop_type = GST_SEEK_TYPE_NONE;
  gint64 start = 0;
  gint64 stop = 0;
  gst_event_parse_seek(seek, &rate, &format, &flags, &start_type, &start, &stop_type, &stop);
  if (format == GST_FORMAT_TIME)
    return seek;
  const Units units = units_of(pad);
  GstEvent *timed = NULL;
  if (convert_position(&units, format, start_type, &start) &&
      convert_position(&units, format, stop_type, &stop)) {
    timed = gst_event_new_seek(rate, GST_FORMAT_TIME, flags, start_type, start, stop_type, stop);
    gst_event_set_seqnum(timed, gst_event_get_seqnum(seek));
  }
  gst_event_unref(seek);
  return timed;
}
