/* The picture that every coder gets. */
#include "picture.h"

#include "command.h"
#include "media/avframe.h"

#include <libavutil/pixdesc.h>
#include <math.h>

#define RED_WEIGHT 0.299 /* of BT.601 */
#define BLUE_WEIGHT 0.114

static void name_format(picture *self) {
  static const char *const samplings[3][3] = {{"444", "440"}, {"422", "420"}, {"411", NULL, "410"}};
  const guint *shifts = self->chroma_shifts;
  const char *sampling = MAX(shifts[0], shifts[1]) < 3 ? samplings[shifts[0]][shifts[1]] : NULL;
  g_autoptr(GString) name = g_string_new("gray");
  if (self->n_planes > 1)
    g_string_printf(name, "yuv%sp", sampling ? sampling : "");
  if (self->planes[0].depth > 8)
    g_string_append_printf(name, "%u", self->planes[0].depth);
  self->format = av_get_pix_fmt(name->str);
  const char *known = avframe_format_name(self->format);
  g_strlcpy(self->format_name, known ? known : name->str, sizeof self->format_name);
}

picture picture_like(const picture *model) {
  picture made = *model;
  for (guint p = 0; p < made.n_planes; p++)
    made.planes[p] = media_plane_like(&model->planes[p]);
  return made;
}

void picture_clear(picture *self) {
  for (guint p = 0; p < self->n_planes; p++)
    g_free(self->planes[p].data);
  self->n_planes = 0;
}

/* Each chroma sample comes from the mean of two by two pixels; reading repeats an odd edge. */
static void convert_rgb(const media_frame *frame, const picture *self) {
  const uint32_t width = GST_ROUND_UP_2(frame->planes[0].width);
  const double unit = ldexp(1, self->planes[0].depth - 8);
  double *rows = g_new0(double, 6 * (gsize)width);
  double *luma = rows + 3 * (gsize)width;
  double *blue = luma + width;
  double *red = blue + width;
  double peaks[3];
  for (guint c = 0; c < 3; c++)
    peaks[c] = ldexp(1, frame->planes[c].depth) - 1;
  for (uint32_t y = 0; y < GST_ROUND_UP_2(frame->planes[0].height); y++) {
    for (gsize c = 0; c < 3; c++)
      arklt_plane_read(&frame->planes[c], 0, y, width, rows + c * width);
    for (uint32_t x = 0; y % 2 == 0 && x < width / 2; x++)
      blue[x] = red[x] = 128 * unit;
    for (gsize x = 0; x < width; x++) {
      const double r = rows[x] / peaks[0];
      const double g = rows[width + x] / peaks[1];
      const double b = rows[2 * (gsize)width + x] / peaks[2];
      const double gray = RED_WEIGHT * r + (1 - RED_WEIGHT - BLUE_WEIGHT) * g + BLUE_WEIGHT * b;
      luma[x] = unit * (16 + 219 * gray);
      blue[x / 2] += unit * 112 * (b - gray) / (1 - BLUE_WEIGHT) / 4;
      red[x / 2] += unit * 112 * (r - gray) / (1 - RED_WEIGHT) / 4;
    }
    arklt_plane_write(&self->planes[0], 0, y, width, luma);
    arklt_plane_write(&self->planes[1], 0, y / 2, width / 2, blue);
    arklt_plane_write(&self->planes[2], 0, y / 2, width / 2, red);
  }
  g_free(rows);
}

gboolean picture_import(picture *self, const media_frame *frame, const media_receiver *receiver,
                        GError **error) {
  const arklt_plane *first = frame->planes;
  const gboolean rgb = frame->components[0] == 'R';
  if (media_plane_is_float(first) || frame->components[0] == 'X')
    return fail(error, "the coders take integer YUV, RGB or gray, and it is %s", frame->format);
  picture model = {
      .n_planes = frame->n_planes < 3 ? 1 : 3,
      .chroma_shifts = {rgb ? 1 : frame->chroma_shifts[0], rgb ? 1 : frame->chroma_shifts[1]},
      .frame_rate = {frame->frame_rate[0], frame->frame_rate[1]},
      .pts = frame->pts,
      .duration = frame->duration,
  };
  for (guint p = 0; p < model.n_planes; p++)
    model.planes[p] = (arklt_plane){
        .width = rgb && p ? (first->width + 1) / 2 : frame->planes[p].width,
        .height = rgb && p ? (first->height + 1) / 2 : frame->planes[p].height,
        .type = first->depth > 8 ? ARKLT_SAMPLE_U16 : ARKLT_SAMPLE_U8,
        .depth = MAX(8, first->depth),
    };
  name_format(&model);
  *self = picture_like(&model);
  for (guint p = 0; !rgb && p < model.n_planes; p++)
    media_plane_convert(&frame->planes[p], NULL, 0, &self->planes[p]);
  if (rgb) {
    convert_rgb(frame, self);
    media_note(receiver,
               "its RGB is converted to %s (BT.601, limited range); every coder gets that "
               "picture and is measured against it",
               self->format_name);
  }
  if (frame->n_planes > model.n_planes)
    media_note(receiver, "its alpha plane is left out");
  return TRUE;
}
