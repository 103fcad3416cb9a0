/* Picks the reader for a file. */
#include "clip.h"
#include "command.h"
#include "readers.h"

#include <string.h>

#define DEFAULT_RAW_FORMAT "I420"

static const struct {
  gboolean (*recognise)(const media_input *input);
  gboolean (*read)(media_input *input, const media_receiver *receiver, GError **error);
} readers[] = {
    {y4m_recognise, y4m_read},
    {netpbm_recognise, netpbm_read},
    {png16_recognise, png16_read},
};

/* The files that --size does not apply to, so that one command can take both kinds. Raw samples
 * can look like the start of many formats, so only a long signature or the name counts. */
static gboolean has_header(const char *path, const media_input *input) {
  if (y4m_recognise(input) || media_input_has(input, 0, "\x89PNG\r\n"))
    return TRUE;
  g_autofree char *name = g_path_get_basename(path);
  const char *extension = strrchr(name, '.');
  if (!extension || !input->is_regular)
    return FALSE;
  GList *finders = gst_type_find_factory_get_list();
  gboolean known = FALSE;
  for (const GList *finder = finders; finder && !known; finder = finder->next) {
    const char *const *extensions = gst_type_find_factory_get_extensions(finder->data);
    for (; extensions && *extensions && !known; extensions++)
      known = g_ascii_strcasecmp(*extensions, extension + 1) == 0;
  }
  gst_plugin_feature_list_free(finders);
  return known;
}

static gboolean read_raw(media_input *input, const media_layout *layout,
                         const media_receiver *receiver, GError **error) {
  if (input->is_regular && input->size % layout->size)
    return fail(error,
                "it is truncated, or not %ux%u %s: its %" G_GUINT64_FORMAT
                " bytes are no multiple of a frame's %" G_GSIZE_FORMAT,
                layout->planes[0].width, layout->planes[0].height, layout->name, input->size,
                layout->size);
  media_clip clip;
  media_clip_init(&clip, layout, receiver);
  media_flow flow = MEDIA_MORE;
  while (flow == MEDIA_MORE && media_input_peek(input) != EOF)
    flow = media_clip_read(&clip, input, error);
  return flow != MEDIA_FAILED;
}

static gboolean read_input(const char *path, media_input *input, const media_layout *raw,
                           const media_receiver *receiver, GError **error) {
  if (raw->size && !has_header(path, input))
    return read_raw(input, raw, receiver, error);
  for (size_t i = 0; i < G_N_ELEMENTS(readers); i++)
    if (readers[i].recognise(input))
      return readers[i].read(input, receiver, error);
  if (g_str_has_suffix(path, ".yuv"))
    return fail(error, "raw YUV needs --size, and --format unless it is " DEFAULT_RAW_FORMAT);
  if (!input->is_regular)
    return fail(error, "only Y4M, PGM, PPM and raw YUV can come from a pipe or a device");
  return container_check(input, error) && decoder_read(path, input, receiver, error);
}

gboolean media_read(const char *path, const media_layout *raw, const media_receiver *receiver,
                    GError **error) {
  if (!path)
    return decoder_read(NULL, NULL, receiver, error);
  g_auto(media_input) input = {0};
  return media_input_open(&input, path, error) && read_input(path, &input, raw, receiver, error) &&
         media_input_check(&input, error);
}

gboolean media_start(const media_options *options, media_layout *raw, GError **error) {
  *raw = (media_layout){0};
  if (!gst_init_check(NULL, NULL, error))
    return FALSE;
  if (!options->size)
    return !options->format || fail(error, "--format needs --size");
  guint64 width = 0;
  guint64 height = 0;
  if (!media_parse_size(options->size, &width, &height))
    return fail(error, "--size '%s' is not a size such as 1920x1080", options->size);
  return media_layout_from_name(raw, options->format ? options->format : DEFAULT_RAW_FORMAT, width,
                                height, error);
}

char *media_name(const char *path) {
  return g_utf8_make_valid(path ? path : "a generated clip", -1);
}
