/* arklt compare: rate and distortion of the KLT against the DCT, on the user's own media. */
#include "experiment.h"
#include "stream.h"

#define DEFAULT_BLOCK_SIZE "8"

#define SUMMARY                                                                                    \
  "Transforms and quantises every plane of each file, and prints rho, coding gain,\n"              \
  "estimated bits per sample, PSNR and BD-rate (negative is a saving) for these curves:\n"         \
  "  dct               the DCT-II, the reference\n"                                                \
  "  dst7              the DST-VII of HEVC and VVC\n"                                              \
  "  klt-correlation   the KLT at the lag-1 correlation\n"                                         \
  "  klt-rate          the KLT at the rho that should code in fewest bits\n"                       \
  "  klt-block         a rho for each block and step, with the cost of the choices\n"              \
  "  klt-fixed         the KLT at the rho of --rho\n"                                              \
  "A file that cannot be read is named, the others are done, and the status is 1.\n\n" MEDIA_HELP

typedef struct {
  study_options study;
  const char *block_size;
  const char *palette;
  const char *rho;
  gboolean difference;
  gboolean track;
} compare_options;

static const study methods = {
    .measure = experiment_run,
    .free_figures = (GDestroyNotify)g_array_unref,
    .print_table = compare_print_table,
    .print_rows = compare_print_rows,
    .csv_heading = COMPARE_CSV_HEADING,
    .print_summary = compare_print_mean,
    .add_figures = compare_add_figures,
    .add_mean = compare_add_mean,
    .draw = compare_draw,
};

static gboolean parse_options(compare_options *options, int *argc, char ***argv) {
  const GOptionEntry entries[] = {
      {"steps", 0, 0, G_OPTION_ARG_STRING, &options->study.steps,
       "Quantiser steps, in the units of the samples (4,8,16,32 at 8 bits, scaled with the depth)",
       "LIST"},
      {"block-size", 0, 0, G_OPTION_ARG_STRING, &options->block_size,
       "The block size (" DEFAULT_BLOCK_SIZE "); 64x1 is a 1-D transform", "N|WxH"},
      {"frames", 0, 0, G_OPTION_ARG_STRING, &options->study.frames,
       "Read only the first N frames; one of audio is " G_STRINGIFY(AUDIO_FRAME) " samples", "N"},
      {"rho", 0, 0, G_OPTION_ARG_STRING, &options->rho,
       "Add the curve klt-fixed at this rho, or at a horizontal and a vertical one", "R[,R]"},
      {"palette", 0, 0, G_OPTION_ARG_STRING, &options->palette,
       "The values of rho that klt-block chooses from", "LIST"},
      {"track", 0, 0, G_OPTION_ARG_NONE, &options->track,
       "Estimate rho from the latest frames, not from the whole stream so far", NULL},
      {"plot", 0, 0, G_OPTION_ARG_FILENAME, &options->study.plot,
       "Draw each file's curves, and their savings against the DCT", "OUT.svg"},
      {"difference", 0, 0, G_OPTION_ARG_NONE, &options->difference,
       "The same as --residual difference; any residual leaves audio out", NULL},
      STUDY_OPTION_ENTRIES(options->study),
      G_OPTION_ENTRY_NULL,
  };
  return report_parse_options("MEDIA...", SUMMARY, entries, argc, argv);
}

static gboolean parse_block_size(const char *text, arklt_encoder_config *config, GError **error) {
  guint64 width = 0;
  guint64 height = 0;
  if (g_ascii_string_to_unsigned(text, 10, 0, G_MAXUINT64, &width, NULL))
    height = width;
  else if (!media_parse_size(text, &width, &height))
    return fail(error, "--block-size '%s' is not a size such as 8 or 16x4", text);
  if (width < 1 || width > MAX_BLOCK_WIDTH || height < 1 || height > ARKLT_MAX_BLOCK_HEIGHT)
    return fail(error, "--block-size %s is not 1 to %d wide and 1 to %d high", text,
                MAX_BLOCK_WIDTH, ARKLT_MAX_BLOCK_HEIGHT);
  config->block_width = (uint32_t)width;
  config->block_height = (uint32_t)height;
  return TRUE;
}

static gboolean parse_rho(const char *text, arklt_encoder_config *config, GError **error) {
  double pair[2];
  guint count = 0;
  if (!study_parse_list(text, (list_rule){"--rho", -1, 1, G_N_ELEMENTS(pair)}, pair, &count, error))
    return FALSE;
  config->rho_horizontal = pair[0];
  config->rho_vertical = pair[count - 1];
  return TRUE;
}

static gboolean make_settings(compare_options *options, char *const *paths,
                              experiment_settings *settings, GError **error) {
  static const list_rule palette = {"--palette", -1, 1, ARKLT_MAX_PALETTE_SIZE};
  const char **residual = &options->study.residual;
  if (options->difference && *residual && !g_str_equal(*residual, "difference"))
    return fail(error, "--difference contradicts --residual %s", *residual);
  if (options->difference)
    *residual = "difference";
  settings->n_curves = options->rho ? CURVE_COUNT : CURVE_FIXED;
  arklt_encoder_config *config = &settings->encoder;
  arklt_encoder_defaults(config, sizeof *config);
  config->rho_mode = options->track ? ARKLT_RHO_TRACK : ARKLT_RHO_STREAM;
  config->threshold = 0;
  return study_configure(&options->study, paths, &settings->study, error) &&
         parse_block_size(options->block_size ? options->block_size : DEFAULT_BLOCK_SIZE, config,
                          error) &&
         (!options->rho || parse_rho(options->rho, config, error)) &&
         (!options->palette || study_parse_list(options->palette, palette, config->palette,
                                                &config->palette_size, error));
}

exit_status command_compare(int argc, char **argv) {
  compare_options options = {0};
  if (!parse_options(&options, &argc, &argv))
    return STATUS_USAGE;
  g_autoptr(GError) error = NULL;
  experiment_settings settings;
  if (!make_settings(&options, argv + 1, &settings, &error))
    return report_error(STATUS_USAGE, "%s", error->message);
  return study_run(&methods, &options.study, &settings, argv + 1, FALSE);
}
