/* Line plots as SVG. Cairo draws the lines. It would turn letters into outlines, so the labels are
 * added as text elements instead: they can be searched, and need no font on this machine. */
#include "plot.h"

#include <cairo-svg.h>
#include <math.h>
#include <string.h>

#define FONT_SIZE 11.0
#define LETTER_WIDTH (0.6 * FONT_SIZE) /* a generous mean, as the viewer chooses the font */
#define LINE_HEIGHT 15.0
#define MARGIN_LEFT 60.0
#define MARGIN_RIGHT 18.0
#define MARGIN_TOP 34.0
#define MARGIN_BOTTOM 48.0
#define TICK_SPACING 46.0 /* at least */
#define SWATCH_WIDTH 22.0
#define TITLE_LENGTH 60

#define INK 0x222222
#define FRAME 0x888888
#define GRID 0xe4e4e4
#define PAPER 0xffffff

#define START "text-anchor=\"start\""
#define MIDDLE "text-anchor=\"middle\""
#define END "text-anchor=\"end\""

struct plot {
  cairo_surface_t *surface;
  cairo_t *cairo;
  GString *drawing;
  GString *labels;
  guint columns;
  guint drawn;
  double width;
  double height;
};

/* An axis maps `min` and `max`, which are logarithms if it has a base, to `from` and `to`. */
typedef struct {
  guint base;
  double min;
  double max;
  double from;
  double to;
} scale;

guint32 plot_colour(guint index) {
  /* After black come the colours of Okabe and Ito, and then some of Tol's. */
  static const guint32 colours[] = {INK,      0xcc79a7, 0xe69f00, 0x56b4e9, 0x009e73, 0xd55e00,
                                    0x0072b2, 0x999999, 0x882255, 0x999933, 0x332288, 0x44aa99};
  return colours[index % G_N_ELEMENTS(colours)];
}

void plot_add_point(plot_trace *trace, double x, double y) {
  if (!isfinite(x) || !isfinite(y) || trace->count == PLOT_MAX_POINTS)
    return;
  trace->x[trace->count] = x;
  trace->y[trace->count++] = y;
}

void plot_add_curve(plot_series *series, const arklt_curve_point *points, guint count) {
  double min = INFINITY;
  double max = -INFINITY;
  for (guint i = 0; i < count; i++)
    if (isfinite(points[i].psnr) && points[i].rate > 0) {
      min = fmin(min, points[i].psnr);
      max = fmax(max, points[i].psnr);
      plot_add_point(&series->marks, points[i].rate, points[i].psnr);
    }
  for (int i = 0; i < PLOT_MAX_POINTS; i++) {
    const double psnr = fmin(max, min + (max - min) * i / (PLOT_MAX_POINTS - 1));
    double rate = 0;
    if (arklt_curve_rate(points, count, psnr, &rate) == ARKLT_OK)
      plot_add_point(&series->line, rate, psnr);
  }
}

char *plot_title(const char *name, const char *detail) {
  const glong excess = MAX(0, g_utf8_strlen(name, -1) - TITLE_LENGTH);
  return g_strdup_printf("%s%s: %s", excess ? "\u2026" : "", g_utf8_offset_to_pointer(name, excess),
                         detail);
}

static cairo_status_t append_bytes(void *drawing, const unsigned char *bytes, unsigned count) {
  g_string_append_len(drawing, (const char *)bytes, count);
  return CAIRO_STATUS_SUCCESS;
}

static void set_pen(const plot *self, guint32 colour, double width) {
  cairo_set_source_rgb(self->cairo, (colour >> 16) / 255.0, (colour >> 8 & 0xff) / 255.0,
                       (colour & 0xff) / 255.0);
  cairo_set_line_width(self->cairo, width);
  cairo_set_dash(self->cairo, NULL, 0, 0);
}

static void set_series_pen(const plot *self, const plot_series *series) {
  set_pen(self, series->colour, series->bold ? 2.6 : 1.5);
  cairo_set_dash(self->cairo, (const double[]){5, 4}, series->dashed ? 2 : 0, 0);
}

static void draw_line(const plot *self, double x0, double y0, double x1, double y1) {
  cairo_move_to(self->cairo, x0, y0);
  cairo_line_to(self->cairo, x1, y1);
  cairo_stroke(self->cairo);
}

/* `y` is the middle of the letters. XML has no room for control characters, so they are replaced.
 */
static void write_label(const plot *self, double x, double y, const char *attributes,
                        const char *text) {
  if (!text || !*text)
    return;
  g_autoptr(GString) plain = g_string_new(NULL);
  for (; *text; text = g_utf8_next_char(text)) {
    const gunichar letter = g_utf8_get_char(text);
    const gboolean invalid = g_unichar_iscntrl(letter) || letter == 0xfffe || letter == 0xffff;
    g_string_append_unichar(plain, invalid ? 0xfffd : letter);
  }
  g_autofree char *escaped = g_markup_escape_text(plain->str, -1);
  g_string_append_printf(self->labels, "<text x=\"%.1f\" y=\"%.1f\" %s>%s</text>\n", x,
                         y + 0.35 * FONT_SIZE, attributes, escaped);
}

static double label_width(const char *text) {
  return text ? LETTER_WIDTH * (double)g_utf8_strlen(text, -1) : 0;
}

plot *plot_new(guint columns, guint rows, double width, double height) {
  plot *self = g_new(plot, 1);
  *self = (plot){.drawing = g_string_new(NULL),
                 .labels = g_string_new(NULL),
                 .columns = columns,
                 .width = width,
                 .height = height};
  self->surface = cairo_svg_surface_create_for_stream(append_bytes, self->drawing, columns * width,
                                                      rows * height);
  cairo_svg_surface_set_document_unit(self->surface, CAIRO_SVG_UNIT_PT);
  self->cairo = cairo_create(self->surface);
  cairo_set_line_join(self->cairo, CAIRO_LINE_JOIN_ROUND);
  set_pen(self, PAPER, 1);
  cairo_paint(self->cairo);
  return self;
}

char *plot_finish(plot *self) {
  cairo_destroy(self->cairo);
  cairo_surface_finish(self->surface);
  cairo_surface_destroy(self->surface);
  const char *end = g_strrstr(self->drawing->str, "</svg>");
  if (!end)
    g_error("Cairo ran out of memory");
  g_string_truncate(self->drawing, (gsize)(end - self->drawing->str));
  g_string_append_printf(self->drawing,
                         "<g font-family=\"Helvetica, Arial, sans-serif\" font-size=\"%g\" "
                         "fill=\"#%06x\">\n%s</g>\n</svg>\n",
                         FONT_SIZE, INK, self->labels->str);
  char *document = g_string_free(self->drawing, FALSE);
  g_string_free(self->labels, TRUE);
  g_free(self);
  return document;
}

static double along(const scale *axis, double value) {
  return axis->base ? log(value) / log(axis->base) : value;
}

static double place(const scale *axis, double value) {
  return axis->from +
         (axis->to - axis->from) * (along(axis, value) - axis->min) / (axis->max - axis->min);
}

/* `room` is the margin at each end, in parts of the range. */
static scale fit_scale(const plot_panel *panel, gboolean vertical, double from, double to,
                       double room) {
  scale axis = {vertical ? panel->y.log_base : panel->x.log_base, INFINITY, -INFINITY, from, to};
  for (guint t = 0; t < 2 * panel->n_series; t++) {
    const plot_trace *trace = t % 2 ? &panel->series[t / 2].marks : &panel->series[t / 2].line;
    for (guint i = 0; i < trace->count; i++) {
      const double value = along(&axis, vertical ? trace->y[i] : trace->x[i]);
      axis.min = isfinite(value) ? fmin(axis.min, value) : axis.min;
      axis.max = isfinite(value) ? fmax(axis.max, value) : axis.max;
    }
  }
  if (axis.min > axis.max)
    axis.min = axis.max = 0.5;
  const double range = axis.max - axis.min;
  const gboolean is_point = range <= 1e-9 * fmax(1, fabs(axis.max));
  axis.min -= is_point ? 0.5 : range * room;
  axis.max += is_point ? 0.5 : range * room;
  return axis;
}

/* Gives the ticks 1, 2 or 5 times a power of ten apart. A logarithmic axis has them at whole
 * powers, and at 2 and 5 times those of ten if there is room. */
static guint find_ticks(const scale *axis, double ticks[PLOT_MAX_POINTS]) {
  static const double multiples[] = {1, 2, 5, 10};
  const double least = (axis->max - axis->min) * TICK_SPACING / fabs(axis->to - axis->from) / 1.25;
  double interval = ceil(least);
  for (size_t m = G_N_ELEMENTS(multiples); !axis->base && m-- > 0;)
    if (multiples[m] * pow(10, floor(log10(least))) >= least)
      interval = multiples[m] * pow(10, floor(log10(least)));
  const size_t between = axis->base == 10 && least < 0.33 ? 3 : 1;
  guint count = 0;
  for (int i = 0; i < PLOT_MAX_POINTS / 3; i++)
    for (size_t m = 0; m < between; m++) {
      const double position = (floor(axis->min / interval) + i) * interval;
      const double value = axis->base ? multiples[m] * pow(axis->base, position) : position;
      if (along(axis, value) >= axis->min && along(axis, value) <= axis->max)
        ticks[count++] = value + 0.0; /* the sum turns -0 into 0 */
    }
  return count;
}

static void draw_axes(const plot *self, const plot_panel *panel, const scale *x, const scale *y) {
  double ticks[PLOT_MAX_POINTS];
  char text[G_ASCII_DTOSTR_BUF_SIZE];
  set_pen(self, GRID, 0.6);
  for (guint i = find_ticks(x, ticks); i-- > 0;) {
    draw_line(self, place(x, ticks[i]), y->from, place(x, ticks[i]), y->to);
    write_label(self, place(x, ticks[i]), y->from + 11, MIDDLE,
                g_ascii_formatd(text, sizeof text, "%g", ticks[i]));
  }
  for (guint i = find_ticks(y, ticks); i-- > 0;) {
    draw_line(self, x->from, place(y, ticks[i]), x->to, place(y, ticks[i]));
    write_label(self, x->from - 6, place(y, ticks[i]), END,
                g_ascii_formatd(text, sizeof text, "%g", ticks[i]));
  }
  set_pen(self, FRAME, 0.8);
  cairo_rectangle(self->cairo, x->from, y->to, x->to - x->from, y->from - y->to);
  cairo_stroke(self->cairo);
  write_label(self, (x->from + x->to) / 2, y->from + 29, MIDDLE, panel->x.label);
  write_label(self, -(y->from + y->to) / 2, x->from - 44, MIDDLE " transform=\"rotate(-90)\"",
              panel->y.label);
}

static void draw_series(const plot *self, const plot_series *series, const scale *x, const scale *y,
                        double radius) {
  set_series_pen(self, series);
  for (guint i = 0; i < series->line.count; i++)
    cairo_line_to(self->cairo, place(x, series->line.x[i]), place(y, series->line.y[i]));
  cairo_stroke(self->cairo);
  for (guint i = 0; i < series->marks.count; i++) {
    cairo_arc(self->cairo, place(x, series->marks.x[i]), place(y, series->marks.y[i]),
              radius + (series->bold ? 0.7 : 0), 0, 2 * G_PI);
    cairo_fill(self->cairo);
  }
}

static void draw_key(const plot *self, const plot_panel *panel, const scale *x, const scale *y) {
  double names = 0;
  double figures = label_width(panel->key_heading);
  for (guint s = 0; s < panel->n_series; s++) {
    names = fmax(names, label_width(panel->series[s].name));
    figures = fmax(figures, label_width(panel->series[s].figure));
  }
  const double width = SWATCH_WIDTH + names + figures + 16;
  const double height = LINE_HEIGHT * (panel->n_series + (panel->key_heading ? 1 : 0)) + 6;
  const gboolean lower_right = panel->key == PLOT_KEY_LOWER_RIGHT;
  const double left = lower_right ? x->to - width - 5 : x->from + 5;
  const double top = lower_right ? y->from - height - 5 : y->to + 5;
  cairo_set_source_rgba(self->cairo, 1, 1, 1, 0.85);
  cairo_rectangle(self->cairo, left, top, width, height);
  cairo_fill(self->cairo);
  write_label(self, left + width - 4, top + 3 + LINE_HEIGHT / 2, END, panel->key_heading);
  for (guint s = 0; s < panel->n_series; s++) {
    const double middle = top + height - 3 - LINE_HEIGHT * (panel->n_series - s - 0.5);
    set_series_pen(self, &panel->series[s]);
    cairo_set_line_width(self->cairo, 2.6);
    draw_line(self, left + 4, middle, left + 4 + SWATCH_WIDTH, middle);
    write_label(self, left + SWATCH_WIDTH + 10, middle, START, panel->series[s].name);
    write_label(self, left + width - 4, middle, END, panel->series[s].figure);
  }
}

typedef struct {
  double left;
  double right;
  double middle;
} label_box;

static gboolean is_clear(const label_box *box, const label_box *taken, guint count) {
  for (guint i = 0; i < count; i++)
    if (box->left < taken[i].right && taken[i].left < box->right &&
        fabs(box->middle - taken[i].middle) < FONT_SIZE - 1)
      return FALSE;
  return TRUE;
}

/* The places for a name, by rising `attempt`: right of its mark, left, above and below, and then
 * ever further above and below. */
static label_box place_name(const label_box *mark, double width, int attempt) {
  if (attempt < 2) {
    const double left = attempt ? mark->left - 1 - width : mark->right + 1;
    return (label_box){left, left + width, mark->middle};
  }
  const double left = (mark->left + mark->right - width) / 2;
  const int lines = attempt % 2 ? attempt / 2 : -attempt / 2;
  return (label_box){left, left + width, mark->middle + lines * (FONT_SIZE + 1)};
}

/* A line leads to a name above or below its mark. */
static void write_name(const plot *self, const plot_series *series, const label_box *mark,
                       const label_box *box) {
  const double centre = (box->left + box->right) / 2;
  if (box->left > mark->right) {
    write_label(self, box->left, box->middle, START, series->name);
  } else if (box->right < mark->left) {
    write_label(self, box->right, box->middle, END, series->name);
  } else {
    write_label(self, centre, box->middle, MIDDLE, series->name);
    set_pen(self, series->colour, 0.8);
    draw_line(self, centre, mark->middle, centre,
              box->middle + copysign(FONT_SIZE / 2, mark->middle - box->middle));
  }
}

static gboolean is_inside(const label_box *box, const scale *x, const scale *y) {
  return box->left >= x->from && box->right <= x->to && box->middle >= y->to &&
         box->middle <= y->from;
}

/* Each name takes the first place in the panel that covers no mark and no other name. */
static void name_marks(const plot *self, const plot_panel *panel, const scale *x, const scale *y) {
  label_box taken[2 * PLOT_MAX_SERIES];
  guint count = panel->n_series;
  for (guint s = 0; s < count; s++) {
    const plot_trace *marks = &panel->series[s].marks;
    const double at = marks->count ? place(x, marks->x[0]) : NAN;
    taken[s] = (label_box){at - 6, at + 6, marks->count ? place(y, marks->y[0]) : NAN};
  }
  for (guint s = 0; s < panel->n_series; s++)
    for (int attempt = 0; panel->series[s].marks.count && attempt < 4 * PLOT_MAX_SERIES;
         attempt++) {
      const label_box box = place_name(&taken[s], label_width(panel->series[s].name), attempt);
      if (is_inside(&box, x, y) && is_clear(&box, taken, count)) {
        write_name(self, &panel->series[s], &taken[s], &box);
        taken[count++] = box;
        break;
      }
    }
}

void plot_draw(plot *self, const plot_panel *panel) {
  const guint row = self->drawn / self->columns;
  const double left = self->width * (self->drawn++ % self->columns);
  const double top = self->height * row;
  const gboolean named = panel->key == PLOT_KEY_AT_MARKS;
  const scale x = fit_scale(panel, FALSE, left + MARGIN_LEFT, left + self->width - MARGIN_RIGHT,
                            named ? 1.0 / 6 : 1.0 / 16);
  const scale y =
      fit_scale(panel, TRUE, top + self->height - MARGIN_BOTTOM, top + MARGIN_TOP, 1.0 / 16);
  draw_axes(self, panel, &x, &y);
  for (guint s = 0; s < panel->n_series; s++)
    draw_series(self, &panel->series[s], &x, &y, named ? 4 : 2.2);
  if (named)
    name_marks(self, panel, &x, &y);
  else if (panel->key != PLOT_KEY_NONE)
    draw_key(self, panel, &x, &y);
  write_label(self, x.from, y.to - 14, START " font-weight=\"bold\"", panel->title);
  write_label(self, x.from + 6, y.to + 12, START " font-size=\"9\"", panel->note);
  write_label(self, x.to, y.from + 29, END " font-size=\"9\"", panel->footnote);
}
