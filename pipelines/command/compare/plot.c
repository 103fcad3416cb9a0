/* The figures as SVG, by PLplot: a row for each file, with its curves and their savings. */
#include "command.h"
#include "experiment.h"

#include <errno.h>
#include <math.h>
#include <plplot.h>
#include <stdio.h>
#include <stdlib.h>

#define PAGE_WIDTH 900 /* in points */
#define ROW_HEIGHT 320
#define MAX_ROWS 100 /* beyond this, PLplot's 16-bit coordinates are coarser than a point */
#define TEXT_HEIGHT 3.4
#define TITLE_LENGTH 60
#define TRACE_POINTS 48
#define MAX_LOSS 10 /* percent */
#define MARKER "\u2022"

enum {
  COLOUR_PAPER,
  COLOUR_INK,
  COLOUR_GRID,
  COLOUR_OF_CURVES,
  COLOUR_COUNT = COLOUR_OF_CURVES + CURVE_COUNT,
};

/* The curves have Okabe and Ito's colours, which colour-blind readers can tell apart. */
static const PLINT colours[COLOUR_COUNT] = {0xffffff, 0x222222, 0xe2e2e2, 0x222222,
                                            0xcc79a7, 0xe69f00, 0x56b4e9, 0x009e73};

typedef struct {
  PLINT count;
  PLFLT x[TRACE_POINTS];
  PLFLT y[TRACE_POINTS];
} trace;

G_STATIC_ASSERT(TRACE_POINTS >= MAX_STEPS);

typedef struct {
  trace lines[CURVE_COUNT];
  trace marks[CURVE_COUNT];
} panel;

typedef struct {
  double min;
  double max;
} span;

static void add_point(trace *to, double x, double y) {
  to->x[to->count] = x;
  to->y[to->count++] = y;
}

static void widen(span *range, double value) {
  range->min = fmin(range->min, value);
  range->max = fmax(range->max, value);
}

static void add_saving(trace *to, const plane_result *plane, arklt_curve_point point) {
  double reference = 0;
  if (arklt_curve_rate(plane->curves[CURVE_DCT].points, plane->n_steps, point.psnr, &reference) ==
      ARKLT_OK)
    add_point(to, point.psnr, 100 * (1 - point.rate / reference));
}

/* The DST-VII can lose so much that it would flatten the savings of the others. */
static gboolean is_off_scale(const plane_result *plane, curve_kind kind) {
  return kind == CURVE_DST7 && plane->curves[kind].bd_rate > MAX_LOSS;
}

/* The lines are the interpolation that BD-rate integrates. */
static void trace_curve(const plane_result *plane, curve_kind kind, panel *rates, panel *savings) {
  const curve_result *curve = &plane->curves[kind];
  span psnr = {INFINITY, -INFINITY};
  for (guint s = 0; s < plane->n_steps; s++) {
    const arklt_curve_point point = curve->points[s];
    if (!isfinite(point.psnr) || point.rate <= 0)
      continue;
    widen(&psnr, point.psnr);
    add_point(&rates->marks[kind], point.rate, point.psnr);
  }
  for (int i = 0; i < TRACE_POINTS; i++) {
    const double along = psnr.min + (psnr.max - psnr.min) * i / (TRACE_POINTS - 1);
    arklt_curve_point point = {.psnr = fmin(along, psnr.max)};
    if (arklt_curve_rate(curve->points, plane->n_steps, point.psnr, &point.rate) != ARKLT_OK)
      continue;
    add_point(&rates->lines[kind], point.rate, point.psnr);
    if (!is_off_scale(plane, kind))
      add_saving(&savings->lines[kind], plane, point);
  }
}

static span with_margin(span range) {
  if (range.min > range.max)
    return (span){0, 1};
  const double margin = range.min < range.max ? (range.max - range.min) / 15 : 0.5;
  return (span){range.min - margin, range.max + margin};
}

static void set_window(const panel *traces) {
  span x = {INFINITY, -INFINITY};
  span y = x;
  for (guint t = 0; t < 2 * CURVE_COUNT; t++) {
    const trace *points = t < CURVE_COUNT ? &traces->lines[t] : &traces->marks[t - CURVE_COUNT];
    for (PLINT i = 0; i < points->count; i++) {
      widen(&x, points->x[i]);
      widen(&y, points->y[i]);
    }
  }
  x = with_margin(x);
  y = with_margin(y);
  plwind(x.min, x.max, y.min, y.max);
}

static void draw_panel(const panel *traces, const char *x_label, const char *y_label) {
  set_window(traces);
  plwidth(0.6);
  plcol0(COLOUR_GRID);
  plbox("g", 0, 0, "g", 0, 0);
  plcol0(COLOUR_INK);
  plbox("bnt", 0, 0, "bntv", 0, 0);
  plmtex("b", 3, 0.5, 0.5, x_label);
  plmtex("l", 4, 0.5, 0.5, y_label);
  for (PLINT c = 0; c < CURVE_COUNT; c++) {
    plwidth(c == CURVE_DCT ? 2.6 : 1.3);
    plcol0(COLOUR_OF_CURVES + c);
    if (traces->lines[c].count > 1)
      plline(traces->lines[c].count, traces->lines[c].x, traces->lines[c].y);
    plstring(traces->marks[c].count, traces->marks[c].x, traces->marks[c].y, MARKER);
  }
}

/* A line for each curve, at the lower right of the current panel. */
static void draw_key(const plane_result *plane) {
  plwind(0, 1, 0, 1);
  plcol0(COLOUR_INK);
  plptex(0.98, 0.07 * (CURVE_COUNT + 1), 1, 0, 1, "BD-rate");
  for (PLINT c = 0; c < CURVE_COUNT; c++) {
    const curve_result *curve = &plane->curves[c];
    const PLFLT y = 0.07 * (CURVE_COUNT - c);
    g_autofree char *figure = g_strdup_printf("%+.2f %%", curve->bd_rate);
    plwidth(2.6);
    plcol0(COLOUR_OF_CURVES + c);
    pljoin(0.46, y, 0.52, y);
    plcol0(COLOUR_INK);
    plptex(0.54, y, 1, 0, 0, curve_names[c]);
    plptex(0.98, y, 1, 0, 1, curve->bd_status == ARKLT_OK ? figure : "none");
  }
}

/* PLplot takes # as an escape, and XML has no room for control characters. A long name keeps its
 * end. */
static char *make_title(const file_result *file, const plane_result *plane) {
  const glong excess = g_utf8_strlen(file->name, -1) - TITLE_LENGTH;
  GString *title = g_string_new(excess > 0 ? "\u2026" : "");
  for (const char *at = g_utf8_offset_to_pointer(file->name, MAX(0, excess)); *at;
       at = g_utf8_next_char(at)) {
    const gunichar letter = g_utf8_get_char(at);
    if (letter == '#')
      g_string_append_c(title, '#');
    g_string_append_unichar(
        title, g_unichar_iscntrl(letter) || letter == 0xfffe || letter == 0xffff ? 0xfffd : letter);
  }
  g_string_append_printf(title, ": %s (%s)", plane->name, plane->stream);
  return g_string_free(title, FALSE);
}

static void draw_row(const file_result *file, guint row, guint n_rows) {
  const plane_result *plane = file_result_first_plane(file);
  g_autofree char *title = make_title(file, plane);
  panel rates = {0};
  panel savings = {0};
  for (curve_kind kind = 0; kind < CURVE_COUNT; kind++)
    trace_curve(plane, kind, &rates, &savings);
  const PLFLT bottom = (n_rows - row - 0.84) / n_rows;
  const PLFLT top = (n_rows - row - 0.12) / n_rows;
  plvpor(0.07, 0.48, bottom, top);
  draw_panel(&rates, "estimated bits per sample", "PSNR (dB)");
  draw_key(plane);
  plmtex("t", 1.5, 0, 0, title);
  const char *note = curve_result_note(&plane->curves[CURVE_DCT]);
  if (note)
    plmtex("t", -1.5, 0.02, 0, note);
  plvpor(0.57, 0.98, bottom, top);
  draw_panel(&savings, "PSNR (dB)", "bits saved against the DCT (%)");
  plcol0(COLOUR_INK);
  if (is_off_scale(plane, CURVE_DST7))
    plmtex("b", 3, 1, 1, "dst7 is off the scale");
}

/* PLplot closes the file. */
static void draw(const GPtrArray *rows, FILE *svg) {
  plsdev("svg");
  plsfile(svg);
  plspage(0, 0, PAGE_WIDTH, (PLINT)rows->len * ROW_HEIGHT, 0, 0);
  for (PLINT c = 0; c < COLOUR_COUNT; c++)
    plscol0(c, colours[c] >> 16, colours[c] >> 8 & 0xff, colours[c] & 0xff);
  plinit();
  pladv(0);
  plschr(TEXT_HEIGHT, 1);
  plsmaj(TEXT_HEIGHT / 2, 1);
  for (guint row = 0; row < rows->len; row++)
    draw_row(rows->pdata[row], row, rows->len);
  plend();
}

static gboolean save(const char *path, const char *text, size_t size) {
  FILE *file = fopen(path, "wb");
  if (!file)
    return FALSE;
  const gboolean written = fwrite(text, 1, size, file) == size;
  return fclose(file) == 0 && written;
}

/* The plot goes through memory, because PLplot would not report a failed write. */
gboolean plot_write(const GPtrArray *files, const char *path, GError **error) {
  g_autoptr(GPtrArray) rows = g_ptr_array_new();
  for (guint i = 0; i < files->len; i++)
    if (file_result_first_plane(files->pdata[i]))
      g_ptr_array_add(rows, files->pdata[i]);
  if (rows->len == 0)
    return fail(error, "there are no figures to plot");
  if (rows->len > MAX_ROWS)
    return fail(error, "a plot takes at most %d files, not %u", MAX_ROWS, rows->len);
  char *text = NULL;
  size_t size = 0;
  FILE *svg = open_memstream(&text, &size);
  if (svg)
    draw(rows, svg);
  const gboolean saved = (svg && save(path, text, size)) ||
                         fail(error, "cannot write the plot to %s: %s", path, g_strerror(errno));
  free(text);
  return saved;
}
