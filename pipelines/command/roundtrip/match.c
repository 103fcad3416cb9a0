/* Compares what comes out of the elements with what went in, however audio is regrouped. */
#include "match.h"

#include "command.h"

#include <math.h>

void match_clear(match *self) {
  g_queue_clear_full(&self->waiting, (GDestroyNotify)gst_mini_object_unref);
}

static guint32 count_of(const media_frame *frame) {
  return frame->is_audio ? frame->planes[0].width : 1;
}

gboolean match_expect(match *self, GstSample *sample, GError **error) {
  g_auto(media_mapping) in = {0};
  if (!media_mapping_init(&in, sample, error))
    return FALSE;
  self->count_in += count_of(&in.frame);
  g_queue_push_tail(&self->waiting, gst_sample_ref(sample));
  return TRUE;
}

static void compare_values(match *self, const double *in, const double *out, guint32 count,
                           double tolerance) {
  for (guint32 i = 0; i < count; i++) {
    if (in[i] == out[i] || (isnan(in[i]) && isnan(out[i])))
      continue;
    const double difference = fabs(in[i] - out[i]);
    self->wrong_samples += difference <= tolerance ? 0 : 1;
    self->worst_error = fmax(self->worst_error, difference);
  }
}

/* Compares `width` columns, from `in_x` and `out_x` on. */
static void compare_planes(match *self, const arklt_plane *in, guint32 in_x, const arklt_plane *out,
                           guint32 out_x, guint32 width) {
  const double tolerance = media_plane_is_float(in) ? MATCH_FLOAT_TOLERANCE : 0;
  double in_values[MEDIA_RUN];
  double out_values[MEDIA_RUN];
  for (guint32 y = 0; y < in->height; y++)
    for (guint32 x = 0; x < width; x += MEDIA_RUN) {
      const guint32 count = MIN(MEDIA_RUN, width - x);
      arklt_plane_read(in, in_x + x, y, count, in_values);
      arklt_plane_read(out, out_x + x, y, count, out_values);
      compare_values(self, in_values, out_values, count, tolerance);
    }
}

/* A block of audio must start within a sample of the time that its first sample came in with. */
static gboolean same_time(const media_frame *in, guint32 used, const media_frame *out) {
  if (!in->is_audio)
    return in->pts == out->pts && in->duration == out->duration;
  if (!GST_CLOCK_TIME_IS_VALID(in->pts))
    return TRUE;
  const GstClockTime expected = in->pts + gst_util_uint64_scale(used, GST_SECOND, in->rate);
  return GST_CLOCK_TIME_IS_VALID(out->pts) &&
         MAX(expected, out->pts) - MIN(expected, out->pts) < GST_SECOND / in->rate;
}

/* Compares the output from `*done` on with the first waiting sample, as far as both go. */
static gboolean check_part(match *self, GstSample *expected, const media_frame *out, guint32 *done,
                           gboolean *consumed, GError **error) {
  g_auto(media_mapping) mapping = {0};
  if (!media_mapping_init(&mapping, expected, error))
    return FALSE;
  const media_frame *in = &mapping.frame;
  const guint32 count = MIN(count_of(in) - self->used, count_of(out) - *done);
  const gboolean alike =
      gst_caps_is_equal(gst_sample_get_caps(expected), gst_sample_get_caps(out->sample));
  self->wrong_formats += alike ? 0 : 1;
  self->wrong_times += *done == 0 && !same_time(in, self->used, out) ? 1 : 0;
  for (guint p = 0; alike && p < in->n_planes; p++)
    compare_planes(self, &in->planes[p], self->used, &out->planes[p], *done,
                   in->is_audio ? count : in->planes[p].width);
  *done += count;
  self->used += count;
  *consumed = self->used == count_of(in);
  return TRUE;
}

gboolean match_check(match *self, GstSample *sample, GError **error) {
  g_auto(media_mapping) out = {0};
  if (!media_mapping_init(&out, sample, error))
    return FALSE;
  self->count_out += count_of(&out.frame);
  for (guint32 done = 0; done < count_of(&out.frame) && self->waiting.length;) {
    gboolean consumed = FALSE;
    if (!check_part(self, g_queue_peek_head(&self->waiting), &out.frame, &done, &consumed, error))
      return FALSE;
    if (consumed) {
      gst_sample_unref(g_queue_pop_head(&self->waiting));
      self->used = 0;
    }
  }
  return TRUE;
}

char *match_differences(const match *self) {
  GString *text = g_string_new(NULL);
  if (self->wrong_samples)
    g_string_append_printf(text, "; %" G_GUINT64_FORMAT " samples differ, by up to %.6g",
                           self->wrong_samples, self->worst_error);
  if (self->count_in != self->count_out)
    g_string_append_printf(text,
                           "; %" G_GUINT64_FORMAT " went in and %" G_GUINT64_FORMAT " came out",
                           self->count_in, self->count_out);
  if (self->wrong_times)
    g_string_append_printf(text, "; %" G_GUINT64_FORMAT " timestamps differ", self->wrong_times);
  if (self->wrong_formats)
    g_string_append(text, "; the format differs");
  const gboolean none = text->len == 0;
  return g_string_free(none ? text : g_string_erase(text, 0, 2), none);
}
