/* The caps of arklt-view's pictures. */
#include "canvas.h"

#include "../transform/caps.h"

#define DEFAULT_WIDTH 640
#define DEFAULT_HEIGHT 384 /* six pixels for each of 64 modes */
#define DEFAULT_AUDIO_FPS 25
#define MAX_AUDIO_FPS 1000

gboolean gst_arklt_canvas_shows_audio(const GstStructure *packets) {
  return gst_structure_has_name(packets, GST_ARKLT_AUDIO_PACKETS);
}

GstCaps *gst_arklt_canvas_caps(const GstCaps *packets) {
  GstCaps *pictures = gst_caps_new_empty();
  for (guint i = 0; i < gst_caps_get_size(packets); i++) {
    const GstStructure *fields = gst_caps_get_structure(packets, i);
    const GValue *framerate = gst_structure_get_value(fields, "framerate");
    GstCaps *picture = gst_caps_from_string(GST_ARKLT_CANVAS_CAPS);
    if (gst_arklt_canvas_shows_audio(fields))
      gst_caps_set_simple(picture, "framerate", GST_TYPE_FRACTION_RANGE, 1, MAX_AUDIO_FPS,
                          MAX_AUDIO_FPS, 1, NULL);
    else if (framerate)
      gst_caps_set_value(picture, "framerate", framerate);
    pictures = gst_caps_merge(pictures, picture);
  }
  return pictures;
}

GstCaps *gst_arklt_canvas_fixate(const GstCaps *packets, GstCaps *candidates) {
  const GstStructure *fields = gst_caps_get_structure(packets, 0);
  gint width = DEFAULT_WIDTH;
  gint height = DEFAULT_HEIGHT;
  gint aspect_n = 1;
  gint aspect_d = 1;
  gst_structure_get_int(fields, "width", &width);
  gst_structure_get_int(fields, "height", &height);
  gst_structure_get_fraction(fields, "pixel-aspect-ratio", &aspect_n, &aspect_d);

  candidates = gst_caps_make_writable(gst_caps_truncate(candidates));
  GstStructure *picture = gst_caps_get_structure(candidates, 0);
  gst_structure_fixate_field_nearest_int(picture, "width", width);
  gst_structure_fixate_field_nearest_int(picture, "height", height);
  gst_structure_fixate_field_nearest_fraction(
      picture, "framerate", gst_arklt_canvas_shows_audio(fields) ? DEFAULT_AUDIO_FPS : 0, 1);
  if (gst_structure_has_field(picture, "pixel-aspect-ratio"))
    gst_structure_fixate_field_nearest_fraction(picture, "pixel-aspect-ratio", aspect_n, aspect_d);
  else
    gst_structure_set(picture, "pixel-aspect-ratio", GST_TYPE_FRACTION, aspect_n, aspect_d, NULL);
  return gst_caps_fixate(candidates);
}
