/* Headerless video, whose size and format come from the options or from the file's name. */
#include "avframe.h"
#include "command.h"
#include "readers.h"

#include <libavformat/avformat.h>
#include <libavutil/avstring.h>
#include <libavutil/imgutils.h>
#include <libavutil/pixdesc.h>
#include <string.h>

#define FRAME_RATE 25

/* Y4M's names and FFmpeg's, at any depth. The groups are those of planar_group. */
#define PLANAR_NAME                                                                                \
  "^(?:gray|mono|(?:yuv(?:j|(a))?)?(4(?:44|40|22|20|11|10))(?:jpeg|mpeg2|paldv|(alpha)|p)?)"       \
  "(8|9|1[0-6])?(?:le|(be))?$"

typedef enum {
  GROUP_ALPHA_PREFIX = 1,
  GROUP_CHROMA,
  GROUP_ALPHA_SUFFIX,
  GROUP_DEPTH,
  GROUP_BIG_ENDIAN,
} planar_group;

/* The parts of a test sequence's name, each between separators. */
#define NAME_PART(part) "(?<![a-z0-9])(?:" part ")(?![a-z0-9])"
#define NAME_SIZE "(?<![0-9])([1-9][0-9]+x[1-9][0-9]+)"
#define NAME_SMALL_SIZE "(?<![0-9])([0-9]+x[0-9]+)"
#define NAME_SAMPLING "4(?:00|1[01]|2[02]|4[04])"
#define NAME_DEPTH                                                                                 \
  NAME_PART("(?:p?" NAME_SAMPLING "p?)?(8|9|1[0-6])[-_]?(?:b(?:its?|pp)?|le)(?:p?" NAME_SAMPLING   \
            "p?)?|(?:yuv)?" NAME_SAMPLING "p(9|1[0-6])(?:[lb]e)?")
#define NAME_CHROMA                                                                                \
  "(?:(?<=[^a-z0-9])|(?<=[0-9]b|bit|bits))(?:yuv|[pi])?(" NAME_SAMPLING ")(?![0-9]|fps|hz|f|k)"
#define NAME_FORMAT                                                                                \
  NAME_PART("(nv12|nv21|nv16|nv24|yv12|uyvy|yuy2|yuyv(?:422)?|uyvy422|p01[06](?:le)?|(?:gray|"     \
            "gbrp)(?:1[0-6](?:[lb]e)?)?|rgb24|bgr24|yuv4[024]{2}p1[0-6]be)")

static const char *const named_sizes[][2] = {
    {"qcif", "176x144"},  {"cif", "352x288"},     {"4cif", "704x576"},
    {"720p", "1280x720"}, {"1080p", "1920x1080"}, {"2160p", "3840x2160"},
};

/* A format that only GStreamer has is read through a sample. */
typedef struct {
  guint width;
  guint height;
  enum AVPixelFormat format;
  guint depth;                       /* if it is less than the format's */
  const GstVideoFormatInfo *foreign; /* with the next two, if `format` is none */
  gsize offsets[GST_VIDEO_MAX_PLANES];
  gint strides[GST_VIDEO_MAX_PLANES];
  gsize size;
} raw_layout;

/* Returns the last group that matched, for the caller to free, or NULL. */
static char *find_part(const char *pattern, const char *name) {
  g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_RAW, 0, NULL);
  g_autoptr(GMatchInfo) match = NULL;
  if (!g_regex_match(regex, name, 0, &match))
    return NULL;
  return g_match_info_fetch(match, g_match_info_get_match_count(match) - 1);
}

static char *lower_name(const char *path) {
  g_autofree char *name = g_path_get_basename(path);
  return g_ascii_strdown(name, -1);
}

static char *size_in_name(const char *name) {
  char *size = find_part(NAME_SIZE, name);
  g_autofree char *word = find_part(NAME_PART("([q4]?cif|(?:720|1080|2160)p)(?:[0-9]+)?"), name);
  for (size_t i = 0; !size && i < G_N_ELEMENTS(named_sizes); i++)
    if (g_strcmp0(word, named_sizes[i][0]) == 0)
      size = g_strdup(named_sizes[i][1]);
  return size ? size : find_part(NAME_SMALL_SIZE, name);
}

/* A number before the size is more likely part of the title, so those after it come first. */
static char *chroma_in_name(const char *name) {
  g_autofree char *size = find_part(NAME_SIZE, name);
  char *chroma = size ? find_part(NAME_CHROMA, strstr(name, size)) : NULL;
  return chroma ? chroma : find_part(NAME_CHROMA, name);
}

/* Returns NULL if the name says nothing of the format. */
static char *format_in_name(const char *name) {
  char *whole = find_part(NAME_FORMAT, name);
  g_autofree char *depth = find_part(NAME_DEPTH, name);
  g_autofree char *chroma = chroma_in_name(name);
  if (g_strcmp0(whole, "yuyv") == 0) {
    g_free(whole);
    return g_strdup("YUY2");
  }
  if (whole || (!depth && !chroma))
    return whole;
  if (g_strcmp0(chroma, "400") == 0)
    return g_strconcat("gray", depth, NULL);
  return g_strconcat("yuv", chroma ? chroma : "420", "p", depth, NULL);
}

static gboolean has_group(const GMatchInfo *match, planar_group group) {
  g_autofree char *text = g_match_info_fetch(match, (gint)group);
  return text && *text;
}

/* A depth that FFmpeg has no format for is read from 16-bit words. */
static void find_planar(raw_layout *layout, const char *name) {
  g_autoptr(GRegex) planar = g_regex_new(PLANAR_NAME, G_REGEX_RAW, 0, NULL);
  g_autoptr(GMatchInfo) match = NULL;
  if (!g_regex_match(planar, name, 0, &match))
    return;
  g_autofree char *chroma = g_match_info_fetch(match, GROUP_CHROMA);
  g_autofree char *digits = g_match_info_fetch(match, GROUP_DEPTH);
  const guint depth = digits && *digits ? (guint)g_ascii_strtoull(digits, NULL, 10) : 8;
  const gboolean alpha =
      has_group(match, GROUP_ALPHA_PREFIX) || has_group(match, GROUP_ALPHA_SUFFIX);
  const char *order = has_group(match, GROUP_BIG_ENDIAN) ? "be" : "le";
  g_autofree char *base =
      chroma && *chroma ? g_strconcat(alpha ? "yuva" : "yuv", chroma, "p", NULL) : g_strdup("gray");
  g_autofree char *exact = g_strdup_printf("%s%u%s", base, depth, order);
  g_autofree char *words = g_strdup_printf("%s16%s", base, order);
  layout->format = av_get_pix_fmt(depth == 8 ? base : exact);
  if (layout->format == AV_PIX_FMT_NONE && depth > 8) {
    layout->format = av_get_pix_fmt(words);
    layout->depth = depth;
  }
}

static gboolean find_foreign(raw_layout *layout, const char *name, GError **error) {
  if (!gst_init_check(NULL, NULL, error))
    return FALSE;
  guint count = 0;
  const GstVideoFormat *formats = gst_video_formats_raw(&count);
  for (guint i = 0; i < count; i++)
    if (g_ascii_strcasecmp(name, gst_video_format_to_string(formats[i])) == 0)
      layout->foreign = gst_video_format_get_info(formats[i]);
  const GstVideoFormatInfo *format = layout->foreign;
  if (!format)
    return fail(error,
                "the format '%s' is unknown: take GStreamer's name, such as NV12 or P010_10LE, or "
                "FFmpeg's, such as yuv422p10le",
                name);
  const guint others =
      GST_VIDEO_FORMAT_FLAG_COMPLEX | GST_VIDEO_FORMAT_FLAG_PALETTE | GST_VIDEO_FORMAT_FLAG_TILED;
  if (format->pixel_stride[0] <= 0 || format->flags & others)
    return fail(error, "the format %s does not keep its pixels in whole bytes, row by row", name);
  gsize heights[GST_VIDEO_MAX_PLANES] = {0};
  for (guint c = 0; c < format->n_components; c++) {
    const arklt_plane plane = media_format_plane(format, c, layout->width, layout->height);
    const guint p = format->plane[c];
    layout->strides[p] = MAX(layout->strides[p], (gint)(plane.width * plane.step));
    heights[p] = plane.height;
  }
  for (guint p = 0; p < format->n_planes; p++) {
    layout->offsets[p] = layout->size;
    layout->size += (gsize)layout->strides[p] * heights[p];
  }
  return TRUE;
}

static gboolean make_layout(raw_layout *layout, const char *size, const char *format,
                            GError **error) {
  guint64 width = 0;
  guint64 height = 0;
  *layout = (raw_layout){.format = avframe_format_named(format)};
  if (!media_parse_size(size, &width, &height))
    return fail(error, "--size '%s' is not a size such as 1920x1080", size);
  if (!media_check_size(width, height, error))
    return FALSE;
  layout->width = (guint)width;
  layout->height = (guint)height;
  g_autofree char *lower = g_ascii_strdown(format, -1);
  if (layout->format == AV_PIX_FMT_NONE)
    find_planar(layout, lower);
  if (layout->format == AV_PIX_FMT_NONE)
    layout->format = av_get_pix_fmt(lower);
  if (layout->format == AV_PIX_FMT_NONE)
    return find_foreign(layout, format, error);
  if (!avframe_check_format(layout->format, error))
    return FALSE;
  ptrdiff_t strides[4];
  size_t sizes[4] = {0};
  av_image_fill_linesizes(layout->strides, layout->format, (int)width);
  for (size_t p = 0; p < G_N_ELEMENTS(strides); p++)
    strides[p] = layout->strides[p];
  av_image_fill_plane_sizes(sizes, layout->format, (int)height, strides);
  for (size_t p = 0; p < G_N_ELEMENTS(sizes); p++) {
    layout->offsets[p] = layout->size;
    layout->size += sizes[p];
  }
  return TRUE;
}

static const char *layout_name(const raw_layout *layout) {
  if (layout->foreign)
    return layout->foreign->name;
  const char *name = avframe_format_name(layout->format);
  return name ? name : av_get_pix_fmt_name(layout->format);
}

gboolean media_check_options(const media_options *options, char *const *paths, GError **error) {
  gboolean has_size = options->size != NULL;
  for (; !has_size && *paths; paths++) {
    g_autofree char *name = lower_name(*paths);
    g_autofree char *size = size_in_name(name);
    has_size = size != NULL;
  }
  if (options->format && !has_size)
    return fail(error, "--format needs --size");
  raw_layout layout;
  return make_layout(&layout, options->size ? options->size : "1x1",
                     options->format ? options->format : "I420", error);
}

/* Raw samples can look like the start of many formats, so only a long signature or a known
 * extension keeps the options from applying to a file. */
gboolean raw_recognise(const media_input *input, const media_options *options) {
  if (media_input_has(input, 0, "YUV4MPEG2") || media_input_has(input, 0, "\x89PNG\r\n"))
    return FALSE;
  if (g_str_equal(input->extension, "yuv"))
    return TRUE;
  if (!options->size && !options->format)
    return FALSE;
  if (!*input->extension || av_match_name(input->extension, "bin,cif,qcif,raw,rgb,y"))
    return TRUE;
  g_autofree char *name = g_strconcat("input.", input->extension, NULL);
  void *position = NULL;
  for (const AVInputFormat *type; (type = av_demuxer_iterate(&position));)
    if (av_match_ext(name, type->extensions))
      return FALSE;
  return !av_guess_format(NULL, name, NULL);
}

static media_flow deliver_foreign(const raw_layout *layout, media_stream *stream, guint8 *bytes,
                                  const media_receiver *receiver, GError **error) {
  GstVideoInfo info;
  gst_video_info_set_format(&info, layout->foreign->format, layout->width, layout->height);
  info.fps_n = FRAME_RATE;
  const media_frame times = {.pts = stream->count++ * GST_SECOND / FRAME_RATE,
                             .duration = GST_SECOND / FRAME_RATE};
  g_autoptr(GstSample) sample = media_sample_wrap(&times, g_memdup2(bytes, layout->size),
                                                  layout->size, gst_video_info_to_caps(&info));
  raw_layout places = *layout;
  gst_buffer_add_video_meta_full(gst_sample_get_buffer(sample), GST_VIDEO_FRAME_FLAG_NONE,
                                 layout->foreign->format, layout->width, layout->height,
                                 layout->foreign->n_planes, places.offsets, places.strides);
  g_auto(media_mapping) mapping = {0};
  if (!media_mapping_init(&mapping, sample, error) ||
      !media_check_range(&mapping.frame, stream->count, error))
    return MEDIA_FAILED;
  return receiver->receive(&mapping.frame, receiver->user, error);
}

static media_flow deliver(const raw_layout *layout, media_stream *stream, guint8 *bytes,
                          const media_receiver *receiver, GError **error) {
  if (layout->foreign)
    return deliver_foreign(layout, stream, bytes, receiver, error);
  AVFrame picture = {
      .format = layout->format, .width = (int)layout->width, .height = (int)layout->height};
  for (size_t p = 0; p < GST_VIDEO_MAX_PLANES; p++) {
    picture.data[p] = bytes + layout->offsets[p];
    picture.linesize[p] = layout->strides[p];
  }
  return avframe_deliver_video(stream, &picture, GST_CLOCK_TIME_NONE, receiver, error);
}

static gboolean read_frames(media_input *input, const raw_layout *layout,
                            const media_receiver *receiver, GError **error) {
  g_assert(layout->size > 0);
  if (input->seekable && input->size % layout->size)
    return fail(error,
                "it is truncated, or not %ux%u %s: its %" G_GUINT64_FORMAT
                " bytes are no multiple of a frame's %" G_GSIZE_FORMAT,
                layout->width, layout->height, layout_name(layout), input->size, layout->size);
  g_autofree guint8 *bytes = g_try_malloc(layout->size);
  if (!bytes)
    return fail(error, "there is no memory for a frame of %" G_GSIZE_FORMAT " bytes", layout->size);
  media_stream stream = {.depth = layout->depth, .check = TRUE, .frame_rate = {FRAME_RATE, 1}};
  media_flow flow = MEDIA_MORE;
  for (gsize got; flow == MEDIA_MORE && (got = media_input_read(input, bytes, layout->size));) {
    if (got < layout->size)
      return fail(error,
                  "it is truncated: frame %" G_GUINT64_FORMAT " has %" G_GSIZE_FORMAT
                  " of its %" G_GSIZE_FORMAT " bytes",
                  stream.count + 1, got, layout->size);
    flow = deliver(layout, &stream, bytes, receiver, error);
  }
  return flow != MEDIA_FAILED;
}

gboolean raw_read(media_input *input, const char *path, const media_options *options,
                  const media_receiver *receiver, GError **error) {
  g_autofree char *name = lower_name(path);
  g_autofree char *named_size = options->size ? NULL : size_in_name(name);
  g_autofree char *named_format = options->format ? NULL : format_in_name(name);
  const char *size = named_size ? named_size : options->size;
  const char *format = named_format ? named_format : options->format;
  if (!size)
    return fail(error, "raw YUV needs --size, and --format unless it is I420; or name it as in "
                       "Name_1920x1080_10bit_420.yuv");
  raw_layout layout;
  if (!make_layout(&layout, size, format ? format : "I420", error))
    return FALSE;
  if (named_size || named_format)
    media_note(receiver,
               "it is read as raw %ux%u %s, going by its name; --size and --format "
               "override that",
               layout.width, layout.height, layout_name(&layout));
  return read_frames(input, &layout, receiver, error);
}
