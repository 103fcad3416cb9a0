/* Draws time for each sample against size, both on logarithmic scales. */
#include "tables.h"

#include <stdio.h>

#ifdef HAVE_PLPLOT
#include <math.h>
#include <plplot.h>

enum {
  PAPER,
  INK,
  GRID,
  FIRST_CURVE
};

static const struct {
  column which;
  const char *name;
  PLINT colour[3];
  PLINT dashes;
} curves[] = {
    {COLUMN_SGEMM, "KLT as a dense matrix, OpenBLAS", {120, 120, 120}, 1},
    {COLUMN_FFTW, "DCT-II, FFTW", {213, 94, 0}, 1},
    {COLUMN_FAST, "KLT, arklt fast", {86, 180, 233}, 2},
    {COLUMN_AUTO, "KLT, arklt auto", {0, 80, 160}, 1},
};

#define CURVE_COUNT ((int)(sizeof curves / sizeof *curves))

static void label(PLINT axis, PLFLT value, char *text, PLINT length, PLPointer unused) {
  (void)unused;
  snprintf(text, (size_t)length, "%g", pow(axis == PL_X_AXIS ? 2 : 10, value));
}

static void draw_axes(const size_row *rows) {
  double min = INFINITY;
  double most = 0;
  for (size_t i = 0; i < SIZE_COUNT; i++)
    for (int j = 0; j < CURVE_COUNT; j++) {
      min = fmin(min, rows[i].times[curves[j].which]);
      most = fmax(most, rows[i].times[curves[j].which]);
    }
  pladv(0);
  plvpor(0.11, 0.96, 0.14, 0.96);
  plwind(log2(rows[0].size), log2(rows[SIZE_COUNT - 1].size), floor(log10(min)), log10(most) + 0.2);
  plcol0(GRID);
  plbox("g", 2, 2, "g", 1, 0);
  plcol0(INK);
  plslabelfunc(label, NULL);
  plbox("bnost", 2, 2, "blnostv", 1, 0);
  pllab("N", "ns a sample", "");
}

static void draw_curve(const size_row *rows, int index) {
  PLFLT x[SIZE_COUNT];
  PLFLT y[SIZE_COUNT];
  PLINT count = 0;
  for (const size_row *row = rows; row < rows + SIZE_COUNT; row++) {
    x[count] = log2(row->size);
    y[count] = log10(row->times[curves[index].which]);
    count += (row->size & (row->size - 1)) == 0 && !isnan(y[count]);
  }
  if (count == 0)
    return;
  plcol0(FIRST_CURVE + index);
  pllsty(curves[index].dashes);
  plwidth(2);
  plline(count, x, y);
  plmtex("t", -2 - 1.6 * index, 0.03, 0, curves[index].name);
}

bool plot_sizes(const size_row rows[SIZE_COUNT], const char *path) {
  FILE *file = fopen(path, "w");
  if (!file) {
    perror(path);
    return false;
  }
  plsdev("svg");
  plsfile(file); /* plend() closes it */
  plspage(0, 0, 720, 440, 0, 0);
  plscol0(PAPER, 255, 255, 255);
  plscol0(INK, 0, 0, 0);
  plscol0(GRID, 225, 225, 225);
  for (int i = 0; i < CURVE_COUNT; i++)
    plscol0(FIRST_CURVE + i, curves[i].colour[0], curves[i].colour[1], curves[i].colour[2]);
  plinit();
  draw_axes(rows);
  for (int i = 0; i < CURVE_COUNT; i++)
    draw_curve(rows, i);
  plend();
  return true;
}
#else
bool plot_sizes(const size_row rows[SIZE_COUNT], const char *path) {
  (void)rows;
  fprintf(stderr, "%s: this benchmark was built without PLplot\n", path);
  return false;
}
#endif
