/* The picture that every coder gets, and the measures of what a coder makes of it. */
#include "picture.h"

#include "command.h"
#include "media/avframe.h"

#include <libavutil/pixdesc.h>
#include <math.h>
#include <string.h>

#define RED_WEIGHT 0.299 /* of BT.601 */
#define BLUE_WEIGHT 0.114

#define CELL 4 /* an SSIM window is two cells wide and high */
#define WINDOW_AREA (4 * CELL * CELL)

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

static gint64 sample_at(const arklt_plane *plane, gsize x, gsize y) {
  const gsize index = y * plane->width + x;
  return plane->type == ARKLT_SAMPLE_U8 ? ((const guint8 *)plane->data)[index]
                                        : ((const guint16 *)plane->data)[index];
}

double plane_squared_error(const arklt_plane *a, const arklt_plane *b) {
  gint64 sum = 0;
  for (gsize i = 0; i < (gsize)a->width * a->height; i++) {
    const gint64 difference = sample_at(a, i, 0) - sample_at(b, i, 0);
    sum += difference * difference;
  }
  return (double)sum;
}

gboolean plane_is_flat(const arklt_plane *plane) {
  const gsize size = (gsize)plane->stride * plane->height;
  return memcmp(plane->data, (const guint8 *)plane->data + plane->step, size - plane->step) == 0;
}

typedef struct {
  gint64 a;
  gint64 b;
  gint64 squares; /* of both */
  gint64 products;
} cell_sums;

static cell_sums sum_cell(const arklt_plane *a, const arklt_plane *b, gsize column, gsize row) {
  cell_sums sums = {0};
  for (gsize y = row * CELL; y < (row + 1) * CELL; y++)
    for (gsize x = column * CELL; x < (column + 1) * CELL; x++) {
      const gint64 first = sample_at(a, x, y);
      const gint64 second = sample_at(b, x, y);
      sums.a += first;
      sums.b += second;
      sums.squares += first * first + second * second;
      sums.products += first * second;
    }
  return sums;
}

/* The cells are two neighbours in each of two rows. Every term is scaled by the window's area
 * squared, and the constants as x264 scales them. */
static double window_ssim(const cell_sums *upper, const cell_sums *lower, double peak) {
  const double a = (double)(upper[0].a + upper[1].a + lower[0].a + lower[1].a);
  const double b = (double)(upper[0].b + upper[1].b + lower[0].b + lower[1].b);
  const double squares =
      (double)(upper[0].squares + upper[1].squares + lower[0].squares + lower[1].squares);
  const double products =
      (double)(upper[0].products + upper[1].products + lower[0].products + lower[1].products);
  const double c1 = 0.01 * 0.01 * peak * peak * WINDOW_AREA;
  const double c2 = 0.03 * 0.03 * peak * peak * WINDOW_AREA * (WINDOW_AREA - 1);
  return (2 * a * b + c1) / (a * a + b * b + c1) * (2 * (WINDOW_AREA * products - a * b) + c2) /
         (WINDOW_AREA * squares - a * a - b * b + c2);
}

double plane_ssim(const arklt_plane *a, const arklt_plane *b) {
  const gsize columns = a->width / CELL;
  const gsize rows = a->height / CELL;
  if (columns < 2 || rows < 2)
    return NAN;
  const double peak = ldexp(1, a->depth) - 1;
  cell_sums *cells = g_new0(cell_sums, 2 * columns);
  double sum = 0;
  for (gsize row = 0; row < rows; row++) {
    cell_sums *lower = cells + row % 2 * columns;
    const cell_sums *upper = cells + (row + 1) % 2 * columns;
    for (gsize column = 0; column < columns; column++)
      lower[column] = sum_cell(a, b, column, row);
    for (gsize column = 0; row > 0 && column + 1 < columns; column++)
      sum += window_ssim(upper + column, lower + column, peak);
  }
  g_free(cells);
  return sum / (double)((rows - 1) * (columns - 1));
}
