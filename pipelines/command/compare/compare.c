/* arklt compare: rate and distortion of the KLT against the DCT, on the user's own media. */
#include "command.h"
#include "experiment.h"
#include "media/media.h"
#include "output.h"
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
  "A file that cannot be read is named, the others are done, and the status is 1.\n\n" MEDIA_HELP

typedef struct {
  const char *steps;
  const char *block_size;
  const char *frames;
  const char *palette;
  const char *plot;
  gboolean difference;
  gboolean track;
  gboolean json;
  media_options media;
} compare_options;

static gboolean parse_options(compare_options *options, int *argc, char ***argv) {
  const GOptionEntry entries[] = {
      {"steps", 0, 0, G_OPTION_ARG_STRING, &options->steps,
       "Quantiser steps, in the units of the samples (4,8,16,32 at 8 bits, scaled with the depth)",
       "LIST"},
      {"block-size", 0, 0, G_OPTION_ARG_STRING, &options->block_size,
       "The block size (" DEFAULT_BLOCK_SIZE "); 64x1 is a 1-D transform", "N|WxH"},
      {"frames", 0, 0, G_OPTION_ARG_STRING, &options->frames,
       "Read only the first N frames; one of audio is " G_STRINGIFY(AUDIO_FRAME) " samples", "N"},
      {"difference", 0, 0, G_OPTION_ARG_NONE, &options->difference,
       "Code each frame's difference from the one before, and leave audio out", NULL},
      {"palette", 0, 0, G_OPTION_ARG_STRING, &options->palette,
       "The values of rho that klt-block chooses from", "LIST"},
      {"track", 0, 0, G_OPTION_ARG_NONE, &options->track,
       "Estimate rho from the latest frames, not from the whole stream so far", NULL},
      {"json", 0, 0, G_OPTION_ARG_NONE, &options->json, "Print JSON instead of tables", NULL},
      {"plot", 0, 0, G_OPTION_ARG_FILENAME, &options->plot,
       "Draw each file's curves, and their savings against the DCT", "OUT.svg"},
      MEDIA_OPTION_ENTRIES(options->media),
      G_OPTION_ENTRY_NULL,
  };
  return report_parse_options("MEDIA...", SUMMARY, entries, argc, argv);
}

typedef struct {
  const char *option;
  double min;
  double max;
  guint capacity;
} list_rule;

static gboolean parse_list(const char *text, list_rule rule, double *values, guint *count,
                           GError **error) {
  g_auto(GStrv) items = g_strsplit(text, ",", -1);
  *count = g_strv_length(items);
  if (*count == 0 || *count > rule.capacity)
    return fail(error, "%s takes 1 to %u values, not %u", rule.option, rule.capacity, *count);
  for (guint i = 0; i < *count; i++) {
    char *end = NULL;
    values[i] = g_ascii_strtod(g_strstrip(items[i]), &end);
    if (end == items[i] || *end || !(values[i] >= rule.min && values[i] <= rule.max))
      return fail(error, "'%s' in %s is not a number from %g to %g", items[i], rule.option,
                  rule.min, rule.max);
  }
  return TRUE;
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

static gboolean make_settings(const compare_options *options, experiment_settings *settings,
                              GError **error) {
  static const list_rule steps = {"--steps", 1e-12, 1e12, MAX_STEPS};
  static const list_rule palette = {"--palette", -1, 1, ARKLT_MAX_PALETTE_SIZE};
  *settings = (experiment_settings){.difference = options->difference};
  arklt_encoder_config *config = &settings->encoder;
  arklt_encoder_defaults(config, sizeof *config);
  config->rho_mode = options->track ? ARKLT_RHO_TRACK : ARKLT_RHO_STREAM;
  config->rho_horizontal = config->rho_vertical = 1;
  config->threshold = 0;
  if (options->frames &&
      !g_ascii_string_to_unsigned(options->frames, 10, 1, G_MAXUINT64, &settings->frames, NULL))
    return fail(error, "--frames '%s' is not a whole number from 1 up", options->frames);
  return parse_block_size(options->block_size ? options->block_size : DEFAULT_BLOCK_SIZE, config,
                          error) &&
         (!options->steps ||
          parse_list(options->steps, steps, settings->steps, &settings->n_steps, error)) &&
         (!options->palette ||
          parse_list(options->palette, palette, config->palette, &config->palette_size, error));
}

exit_status command_compare(int argc, char **argv) {
  compare_options options = {0};
  if (!parse_options(&options, &argc, &argv))
    return STATUS_USAGE;
  if (argc < 2)
    return report_error(STATUS_USAGE, "name at least one file; try --help");
  g_autoptr(GError) error = NULL;
  experiment_settings settings;
  if (!make_settings(&options, &settings, &error) ||
      !media_check_options(&options.media, argv + 1, &error) ||
      (options.plot && !output_check_plot(options.plot, argv + 1, &error)))
    return report_error(STATUS_USAGE, "%s", error->message);

  exit_status status = STATUS_DONE;
  g_autoptr(GPtrArray) files = g_ptr_array_new_with_free_func((GDestroyNotify)file_result_free);
  for (int i = 1; i < argc; i++) {
    file_result *file = experiment_run(argv[i], &options.media, &settings);
    g_ptr_array_add(files, file);
    if (file->failure)
      status = report_error(STATUS_FAILED, "%s: %s", file->name, file->failure);
    else if (!options.json)
      table_print_file(file);
    for (guint n = 0; options.json && n < file->notes->len; n++)
      report_error(status, "%s: note: %s", file->name, (const char *)file->notes->pdata[n]);
  }
  if (options.json)
    json_print(files);
  else if (files->len > 1)
    table_print_mean(files);
  g_autofree char *drawing = options.plot ? panels_draw(files) : NULL;
  if (options.plot && !drawing)
    return report_error(STATUS_FAILED, "there are no figures to plot");
  if (drawing && !output_save(options.plot, drawing, status != STATUS_DONE, &error))
    return report_error(STATUS_FAILED, "%s", error->message);
  return status;
}
