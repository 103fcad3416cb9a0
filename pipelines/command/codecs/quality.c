/* Squared error and SSIM, of planes in whole words with no gaps. */
#include "quality.h"

#include <math.h>
#include <string.h>

#define CELL 4 /* an SSIM window is two cells wide and high */
#define WINDOW_AREA (4 * CELL * CELL)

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
