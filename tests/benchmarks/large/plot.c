/* Draws time for each sample against size, both on logarithmic scales. */
#include "tables.h"

#include <stdio.h>

#ifdef HAVE_PLOT
#include "command/plot.h"

static const struct {
  column which;
  const char *name;
  guint32 colour;
  gboolean dashed;
} curves[] = {
    {COLUMN_SGEMM, "KLT as a dense matrix, OpenBLAS", 0x787878, FALSE},
    {COLUMN_FFTW, "DCT-II, FFTW", 0xd55e00, FALSE},
    {COLUMN_FAST, "KLT, arklt fast", 0x56b4e9, TRUE},
    {COLUMN_AUTO, "KLT, arklt auto", 0x0050a0, FALSE},
};

bool plot_sizes(const size_row rows[SIZE_COUNT], const char *path) {
  plot_panel panel = {.key = PLOT_KEY_UPPER_LEFT, .x = {"N", 2}, .y = {"ns a sample", 10}};
  for (size_t c = 0; c < G_N_ELEMENTS(curves); c++) {
    plot_series *series = &panel.series[panel.n_series];
    *series = (plot_series){.name = curves[c].name,
                            .colour = curves[c].colour,
                            .bold = TRUE,
                            .dashed = curves[c].dashed};
    for (const size_row *row = rows; row < rows + SIZE_COUNT; row++)
      if ((row->size & (row->size - 1)) == 0)
        plot_add_point(&series->line, row->size, row->times[curves[c].which]);
    panel.n_series += series->line.count > 0;
  }
  plot *page = plot_new(1, 1, 600, 360);
  plot_draw(page, &panel);
  g_autofree char *document = plot_finish(page);
  g_autoptr(GError) error = NULL;
  if (!g_file_set_contents(path, document, -1, &error))
    fprintf(stderr, "%s\n", error->message);
  return !error;
}
#else
bool plot_sizes(const size_row rows[SIZE_COUNT], const char *path) {
  (void)rows;
  fprintf(stderr, "%s: the plot needs the build option -Dcommand=enabled\n", path);
  return false;
}
#endif
