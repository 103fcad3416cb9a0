/* A lane sends one stream of a file through the elements, and reports how it came back. */
#include "lane.h"

#include "command.h"
#include "match.h"

#include <stdio.h>

struct lane {
  guint stream;
  guint plane;
  gboolean is_audio;
  gboolean is_float;
  char *description;
  GPtrArray *plane_names;
  chain *elements;
  match result;
};

lane *lane_new(const media_frame *first, guint plane, const chain_properties *properties,
               GError **error) {
  chain *elements = chain_new(properties, error);
  if (!elements)
    return NULL;
  lane *self = g_new(lane, 1);
  *self = (lane){.stream = first->stream,
                 .plane = plane,
                 .is_audio = first->is_audio,
                 .is_float = media_plane_is_float(&first->planes[0]),
                 .description = media_frame_describe(first),
                 .plane_names = g_ptr_array_new_with_free_func(g_free),
                 .elements = elements};
  for (guint p = 0; p < first->n_planes; p++)
    if (plane == p || plane == LANE_ALL_PLANES)
      g_ptr_array_add(self->plane_names, media_plane_name(first, p));
  return self;
}

void lane_free(lane *self) {
  match_clear(&self->result);
  chain_free(self->elements);
  g_ptr_array_unref(self->plane_names);
  g_free(self->description);
  g_free(self);
}

gint lane_order(gconstpointer first, gconstpointer second) {
  return (gint)(*(lane *const *)first)->stream - (gint)(*(lane *const *)second)->stream;
}

gboolean lane_takes(const lane *self, const media_frame *frame, guint plane) {
  return self->stream == frame->stream && self->plane == plane;
}

static GstSample *copy_as_gray(const media_frame *frame, const arklt_plane *plane) {
  GstVideoInfo info;
  gst_video_info_set_format(&info,
                            plane->depth > 8 ? GST_VIDEO_FORMAT_GRAY16_LE : GST_VIDEO_FORMAT_GRAY8,
                            plane->width, plane->height);
  arklt_plane gray = media_format_plane(info.finfo, 0, plane->width, plane->height);
  gray.stride = info.stride[0];
  gray.data = g_malloc0(info.size);
  media_plane_convert(plane, NULL, 0, &gray);
  return media_sample_wrap(frame, gray.data, info.size, gst_video_info_to_caps(&info));
}

static gboolean check_output(lane *self, GError **error) {
  for (;;) {
    g_autoptr(GstSample) sample = chain_pull(self->elements);
    if (!sample)
      return TRUE;
    if (!match_check(&self->result, sample, error))
      return FALSE;
  }
}

gboolean lane_push(lane *self, const media_frame *frame, GError **error) {
  g_autoptr(GstSample) sample = self->plane == LANE_ALL_PLANES
                                    ? gst_sample_ref(frame->sample)
                                    : copy_as_gray(frame, &frame->planes[self->plane]);
  return match_expect(&self->result, sample, error) && chain_push(self->elements, sample, error) &&
         check_output(self, error);
}

gboolean lane_drain(lane *self, GError **error) {
  return chain_drain(self->elements, error) && check_output(self, error);
}

static void print_rho(const lane *self) {
  if (chain_uses_palette(self->elements)) {
    puts("  rho: each block takes its own from the palette");
    return;
  }
  g_autoptr(GstStructure) stats = chain_stats(self->elements);
  const GValue *horizontal = gst_structure_get_value(stats, "rho-horizontal");
  const GValue *vertical = gst_structure_get_value(stats, "rho-vertical");
  for (guint p = 0; p < MIN(gst_value_array_get_size(horizontal), self->plane_names->len); p++)
    printf("  rho of %s: %.4f horizontal, %.4f vertical\n",
           (const char *)g_ptr_array_index(self->plane_names, p),
           g_value_get_double(gst_value_array_get_value(horizontal, p)),
           g_value_get_double(gst_value_array_get_value(vertical, p)));
}

gboolean lane_report(const lane *self) {
  const match *result = &self->result;
  printf("%s: %s, %" G_GUINT64_FORMAT " %s%s%s\n", self->is_audio ? "audio" : "video",
         self->description, result->count_in, self->is_audio ? "sample" : "frame",
         result->count_in == 1 ? "" : "s",
         self->plane == LANE_ALL_PLANES ? "" : ", one plane as gray video");
  print_rho(self);
  g_autofree char *differences = match_differences(result);
  if (differences)
    printf("  DIFFERENT: %s\n", differences);
  else if (self->is_float)
    printf("  identical within %g of full scale, as floating point allows (the largest error is "
           "%.2g), with the same sample count and timestamps\n",
           MATCH_FLOAT_TOLERANCE, result->worst_error);
  else
    puts("  identical: the same samples, sample count and timestamps");
  return !differences;
}
