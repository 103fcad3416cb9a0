/* Line plots as SVG, for the commands and the benchmarks. */
#pragma once

#include <arklt/curve.h>
#include <glib.h>

#define PLOT_MAX_POINTS 64
#define PLOT_MAX_SERIES 16

typedef struct {
  guint count;
  double x[PLOT_MAX_POINTS];
  double y[PLOT_MAX_POINTS];
} plot_trace;

typedef struct {
  const char *name;
  char figure[40]; /* stands after the name in the key */
  guint32 colour;  /* 0xRRGGBB */
  gboolean bold;
  gboolean dashed;
  plot_trace line;
  plot_trace marks;
} plot_series;

typedef struct {
  const char *label;
  guint log_base; /* 2 or 10; 0 is a linear axis */
} plot_axis;

typedef enum {
  PLOT_KEY_NONE,
  PLOT_KEY_LOWER_RIGHT,
  PLOT_KEY_UPPER_LEFT,
  PLOT_KEY_AT_MARKS, /* each name stands beside its first mark */
} plot_key;

/* Any text may be NULL, and must otherwise be UTF-8. */
typedef struct {
  const char *title;
  const char *note; /* inside the panel, at the top */
  const char *footnote;
  plot_key key;
  const char *key_heading; /* above the figures */
  plot_axis x;
  plot_axis y;
  guint n_series;
  plot_series series[PLOT_MAX_SERIES];
} plot_panel;

typedef struct plot plot;

/* Starts a page of panels, each of the given size in points. */
plot *plot_new(guint columns, guint rows, double width, double height);

/* Draws the next panel, going along the rows. Its axes fit its points. */
void plot_draw(plot *self, const plot_panel *panel);

/* Frees the plot, and returns the SVG document for the caller to free. */
char *plot_finish(plot *self);

/* Adds a point if it is finite and the trace has room. */
void plot_add_point(plot_trace *trace, double x, double y);

/* Marks the points of a rate-distortion curve, with the rate along x, and joins them with the
 * interpolation that BD-rate integrates. */
void plot_add_curve(plot_series *series, const arklt_curve_point *points, guint count);

/* Returns the title "NAME: DETAIL", with only the end of a long name, for the caller to free. */
char *plot_title(const char *name, const char *detail);

/* Returns the n-th of some colours that colour-blind readers can tell apart; the first is black. */
guint32 plot_colour(guint index);
