/* YUV4MPEG2 of any depth and chroma layout. GStreamer 1.22 reads only some, at 8 bits. */
#include "clip.h"
#include "command.h"
#include "readers.h"

#include <string.h>

#define MAGIC "YUV4MPEG2"
#define MAX_LINE 4096

typedef struct {
  guint64 width;
  guint64 height;
  const char *chroma;
  const char *old_chroma; /* XYSCSS, which came before the C field */
  char interlacing;
  gint rate[2];
  gint aspect[2];
} header;

gboolean y4m_recognise(const media_input *input) {
  return media_input_has(input, 0, MAGIC);
}

/* The fields of a line that starts with `keyword`, that included. */
static GStrv read_fields(media_input *input, const char *keyword, GError **error) {
  const guint64 start = input->position;
  char line[MAX_LINE];
  gsize length = 0;
  int byte = 0;
  while (length < MAX_LINE - 1 && (byte = media_input_byte(input)) != EOF && byte != '\n')
    line[length++] = (char)byte;
  line[length] = '\0';
  if (!media_input_check(input, error))
    return NULL;
  if (length == 0 || strncmp(line, keyword, MIN(length, strlen(keyword))) != 0)
    fail(error, "it is damaged: there is no %s line at byte %" G_GUINT64_FORMAT, keyword, start);
  else if (byte == EOF)
    fail(error, "it is truncated: the %s line at byte %" G_GUINT64_FORMAT " has no end", keyword,
         start);
  else if (byte != '\n')
    fail(error, "the %s line is longer than %d bytes", keyword, MAX_LINE);
  else
    return g_strsplit_set(line, " \t\r", -1);
  return NULL;
}

/* A ratio with a zero in it means "unknown", and leaves `ratio` alone. */
static gboolean parse_ratio(const char *text, gint ratio[2]) {
  g_auto(GStrv) terms = g_strsplit(text, ":", -1);
  guint64 numerator = 0;
  guint64 denominator = 0;
  if (g_strv_length(terms) != 2 ||
      !g_ascii_string_to_unsigned(terms[0], 10, 0, G_MAXINT, &numerator, NULL) ||
      !g_ascii_string_to_unsigned(terms[1], 10, 0, G_MAXINT, &denominator, NULL))
    return FALSE;
  if (numerator && denominator) {
    ratio[0] = (gint)numerator;
    ratio[1] = (gint)denominator;
  }
  return TRUE;
}

static gboolean parse_field(const char *field, header *fields) {
  const char *value = field + 1;
  switch (field[0]) {
  case 'W':
    return g_ascii_string_to_unsigned(value, 10, 1, G_MAXUINT64, &fields->width, NULL);
  case 'H':
    return g_ascii_string_to_unsigned(value, 10, 1, G_MAXUINT64, &fields->height, NULL);
  case 'F':
    return parse_ratio(value, fields->rate);
  case 'A':
    return parse_ratio(value, fields->aspect);
  case 'I':
    fields->interlacing = *value;
    return strlen(value) == 1 && strchr("ptbm?", *value);
  case 'C':
    fields->chroma = value;
    return TRUE;
  default:
    if (g_str_has_prefix(field, "XYSCSS="))
      fields->old_chroma = strchr(field, '=') + 1;
    return TRUE;
  }
}

static void set_interlacing(GstVideoInfo *info, char letter) {
  if (letter == 'm') {
    info->interlace_mode = GST_VIDEO_INTERLACE_MODE_MIXED;
  } else if (letter == 't' || letter == 'b') {
    info->interlace_mode = GST_VIDEO_INTERLACE_MODE_INTERLEAVED;
    GST_VIDEO_INFO_FIELD_ORDER(info) = letter == 't' ? GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST
                                                     : GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST;
  }
}

static gboolean read_header(media_input *input, const media_receiver *receiver, media_clip *clip,
                            GError **error) {
  g_auto(GStrv) line = read_fields(input, MAGIC, error);
  if (!line)
    return FALSE;
  header fields = {.old_chroma = "420", .aspect = {1, 1}};
  for (char **field = line + 1; *field; field++)
    if (!parse_field(*field, &fields))
      return fail(error, "the field '%s' of its header is invalid", *field);
  if (!fields.width || !fields.height)
    return fail(error, "its header gives no %s", fields.width ? "height (H)" : "width (W)");
  media_layout layout;
  if (!media_layout_from_name(&layout, fields.chroma ? fields.chroma : fields.old_chroma,
                              fields.width, fields.height, error))
    return FALSE;
  media_clip_init(clip, &layout, receiver);
  if (fields.rate[0]) {
    clip->info.fps_n = fields.rate[0];
    clip->info.fps_d = fields.rate[1];
  }
  clip->info.par_n = fields.aspect[0];
  clip->info.par_d = fields.aspect[1];
  set_interlacing(&clip->info, fields.interlacing);
  return TRUE;
}

/* In a clip of mixed interlacing, each frame gives its own field order. */
static GstBufferFlags frame_flags(char *const *fields) {
  for (; *fields; fields++) {
    if (g_ascii_strncasecmp(*fields, "It", 2) == 0)
      return (GstBufferFlags)(GST_VIDEO_BUFFER_FLAG_INTERLACED | GST_VIDEO_BUFFER_FLAG_TFF);
    if (g_ascii_strncasecmp(*fields, "Ib", 2) == 0)
      return (GstBufferFlags)GST_VIDEO_BUFFER_FLAG_INTERLACED;
  }
  return 0;
}

gboolean y4m_read(media_input *input, const media_receiver *receiver, GError **error) {
  media_clip clip;
  if (!read_header(input, receiver, &clip, error))
    return FALSE;
  if (media_input_peek(input) == EOF)
    return fail(error, "it has a header but no frames");
  media_flow flow = MEDIA_MORE;
  while (flow == MEDIA_MORE && media_input_peek(input) != EOF) {
    g_auto(GStrv) line = read_fields(input, "FRAME", error);
    if (!line)
      return FALSE;
    clip.flags = frame_flags(line);
    flow = media_clip_read(&clip, input, error);
  }
  return flow != MEDIA_FAILED;
}
