/* arklt codecs: whole coders on the user's own media, in real bytes and time. */
#include "contest.h"

#define SUMMARY                                                                                    \
  "Encodes and decodes every frame of each file with intra coders, and prints bytes, PSNR,\n"      \
  "SSIM, times and BD-rate (negative is a saving). The coders are:\n"                              \
  "  arklt-fast, arklt-normal, arklt-best   arklt-encode at each effort\n"                         \
  "  arklt-dct                              its best effort with rho 1, the DCT\n"                 \
  "  mjpeg, libwebp, libx264, libx265, libaom-av1   libavcodec's, where it has them\n"             \
  "A file or a coder that cannot be used is named, and the others are done.\n\n" MEDIA_HELP

static const study methods = {
    .measure = contest_run,
    .free_figures = g_free,
    .print_table = codecs_print_table,
    .print_rows = codecs_print_rows,
    .csv_heading = CODECS_CSV_HEADING,
    .print_summary = codecs_print_summary,
    .add_figures = codecs_add_figures,
    .add_mean = codecs_add_mean,
    .draw = codecs_draw,
};

static gboolean add_coder(contest_settings *settings, const char *name) {
  for (guint c = 0; c < settings->n_coders; c++)
    if (g_str_equal(name, settings->coders[c]->name))
      return TRUE;
  for (const coder_type *type = coder_types; type < coder_types + CODER_COUNT; type++)
    if (g_str_equal(name, type->name)) {
      settings->coders[settings->n_coders++] = type;
      return TRUE;
    }
  return FALSE;
}

/* Unknown names are gathered, so that the other coders are still done. A list of peers alone is
 * what to compare all of ours with. */
static gboolean choose_coders(contest_settings *settings, const char *list, GString *unknown,
                              GError **error) {
  settings->chosen = list != NULL;
  for (guint c = 0; !list && c < CODER_COUNT; c++)
    add_coder(settings, coder_types[c].name);
  g_auto(GStrv) names = g_strsplit(list ? list : "", ",", -1);
  for (char **name = names; *name; name++)
    if (!add_coder(settings, g_strstrip(*name)))
      g_string_append_printf(unknown, "%s'%s' is left out: it is none of the coders in --help",
                             unknown->len ? "; " : "", *name);
  settings->unknown = unknown->len ? unknown->str : NULL;
  if (settings->n_coders == 0)
    return fail(error, "--with '%s' names no coder; try --help", list);
  gboolean has_ours = FALSE;
  for (guint c = 0; c < settings->n_coders; c++)
    has_ours |= !settings->coders[c]->is_peer;
  for (guint c = 0; !has_ours && c < CODER_COUNT; c++)
    if (!coder_types[c].is_peer)
      add_coder(settings, coder_types[c].name);
  return TRUE;
}

exit_status command_codecs(int argc, char **argv) {
  study_options options = {0};
  const char *list = NULL;
  gboolean untimed = FALSE;
  const GOptionEntry entries[] = {
      {"with", 0, 0, G_OPTION_ARG_STRING, &list,
       "These coders, and all of arklt's if it names none; the first is the reference (mjpeg)",
       "NAME,..."},
      {"frames", 0, 0, G_OPTION_ARG_STRING, &options.frames, "Read only the first N frames", "N"},
      {"steps", 0, 0, G_OPTION_ARG_STRING, &options.steps,
       "The steps of arklt's coders (4,8,16,32 at 8 bits, scaled with the depth)", "LIST"},
      {"no-times", 0, 0, G_OPTION_ARG_NONE, &untimed,
       "Measure no times, and work on several files at once", NULL},
      {"plot", 0, 0, G_OPTION_ARG_FILENAME, &options.plot,
       "Draw the mean curves, and BD-rate against encoding time", "OUT.svg"},
      STUDY_OPTION_ENTRIES(options),
      G_OPTION_ENTRY_NULL,
  };
  if (!report_parse_options("MEDIA...", SUMMARY, entries, &argc, &argv))
    return STATUS_USAGE;
  g_autoptr(GError) error = NULL;
  g_autoptr(GString) unknown = g_string_new(NULL);
  contest_settings settings = {.timed = !untimed};
  if (!study_configure(&options, argv + 1, &settings.study, &error) ||
      !choose_coders(&settings, list, unknown, &error))
    return report_error(STATUS_USAGE, "%s", error->message);
  if (!gst_init_check(NULL, NULL, &error))
    return report_error(STATUS_FAILED, "%s", error->message);
  return study_run(&methods, &options, &settings, argv + 1, settings.timed);
}
