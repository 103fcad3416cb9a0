/* Builds, converts and parses the caps of raw media and of packets. */
#include "caps.h"

#include "element.h"
#include "format.h"

#include <string.h>

/* GStreamer's parser recurses at each bracket, without a limit of its own. */
#define MAX_BRACKETS 32

typedef enum {
  RAW,
  FLOATS,
  CODED,
} Kind;

static const gchar *const media_types[][CODED + 1] = {
    {"video/x-raw", "video/x-arklt", "video/x-arklt-coded"},
    {"audio/x-raw", "audio/x-arklt", "audio/x-arklt-coded"},
};

static GstCaps *new_video_caps(void) {
  guint count = 0;
  const GstVideoFormat *all = gst_video_formats_raw(&count);
  GstVideoFormat *formats = g_new(GstVideoFormat, count);
  guint kept = 0;
  for (guint i = 0; i < count; i++) {
    GstArkltComponent components[GST_VIDEO_MAX_COMPONENTS];
    if (gst_arklt_video_components(gst_video_format_get_info(all[i]), components))
      formats[kept++] = all[i];
  }
  GstCaps *caps = gst_video_make_raw_caps(formats, kept);
  g_free(formats);
  gst_caps_set_simple(caps, "width", GST_TYPE_INT_RANGE, 1, ARKLT_PACKET_MAX_SIDE, "height",
                      GST_TYPE_INT_RANGE, 1, ARKLT_PACKET_MAX_SIDE, NULL);
  return caps;
}

/* Writers disagree about the spare bits of 18- and 20-bit samples, so no inverse could restore
 * them. */
static GstCaps *new_audio_caps(GstAudioLayout layout) {
  guint count = 0;
  const GstAudioFormat *all = gst_audio_formats_raw(&count);
  GstAudioFormat *formats = g_new(GstAudioFormat, count);
  guint kept = 0;
  for (guint i = 0; i < count; i++)
    if (gst_audio_format_get_info(all[i])->depth % 8 == 0)
      formats[kept++] = all[i];
  GstCaps *caps = gst_audio_make_raw_caps(formats, kept, layout);
  g_free(formats);
  gst_caps_set_simple(caps, "channels", GST_TYPE_INT_RANGE, 1, ARKLT_PACKET_MAX_PLANES, NULL);
  return caps;
}

static gpointer new_raw_caps(gpointer unused G_GNUC_UNUSED) {
  GstCaps *caps = new_video_caps();
  gst_caps_append(caps, new_audio_caps(GST_AUDIO_LAYOUT_INTERLEAVED));
  gst_caps_append(caps, new_audio_caps(GST_AUDIO_LAYOUT_NON_INTERLEAVED));
  GST_MINI_OBJECT_FLAG_SET(caps, GST_MINI_OBJECT_FLAG_MAY_BE_LEAKED);
  return caps;
}

GstCaps *gst_arklt_caps_new_raw(void) {
  static GOnce once = G_ONCE_INIT;
  return gst_caps_ref(g_once(&once, new_raw_caps, NULL));
}

/* Appends to `renamed` the structures of one kind in `caps`, as another kind. */
static GstCaps *rename_caps(GstCaps *renamed, const GstCaps *caps, Kind from, Kind to) {
  for (guint i = 0; i < gst_caps_get_size(caps); i++) {
    const GstStructure *fields = gst_caps_get_structure(caps, i);
    if (!gst_caps_features_is_equal(gst_caps_get_features(caps, i),
                                    GST_CAPS_FEATURES_MEMORY_SYSTEM_MEMORY))
      continue;
    for (gsize medium = 0; medium < G_N_ELEMENTS(media_types); medium++) {
      if (!gst_structure_has_name(fields, media_types[medium][from]))
        continue;
      GstStructure *copy = gst_structure_copy(fields);
      gst_structure_set_name(copy, media_types[medium][to]);
      renamed = gst_caps_merge_structure(renamed, copy);
    }
  }
  return renamed;
}

GstCaps *gst_arklt_caps_to_packets(const GstCaps *raw, gboolean coded) {
  if (gst_caps_is_any(raw))
    return gst_caps_from_string(coded ? GST_ARKLT_CODED_CAPS : GST_ARKLT_FLOAT_CAPS);
  return rename_caps(gst_caps_new_empty(), raw, RAW, coded ? CODED : FLOATS);
}

GstCaps *gst_arklt_caps_to_raw(const GstCaps *packets) {
  if (gst_caps_is_any(packets))
    return gst_arklt_caps_new_raw();
  g_autoptr(GstCaps) renamed =
      rename_caps(rename_caps(gst_caps_new_empty(), packets, FLOATS, RAW), packets, CODED, RAW);
  g_autoptr(GstCaps) raw = gst_arklt_caps_new_raw();
  return gst_caps_intersect_full(renamed, raw, GST_CAPS_INTERSECT_FIRST);
}

void gst_arklt_caps_allow_bare(GstQuery *query) {
  GstCaps *filter = NULL;
  GstCaps *result = NULL;
  gst_query_parse_caps(query, &filter);
  gst_query_parse_caps_result(query, &result);
  if (filter && result && gst_caps_is_fixed(filter) && !gst_caps_is_empty(result) &&
      !gst_structure_has_field(gst_caps_get_structure(filter, 0), "format"))
    gst_query_set_caps_result(query, filter);
}

/* Whether `text`, which follows an opening parenthesis, names a type that no value can have. */
static gboolean is_impossible_cast(const gchar *text) {
  g_autofree gchar *name = g_strstrip(g_strndup(text, strcspn(text, "()")));
  const GType type = g_type_from_name(name);
  return type != G_TYPE_INVALID && !G_TYPE_IS_VALUE_TYPE(type);
}

/* Ranges are never fixed, and GStreamer asserts on some, as it does on impossible casts. */
static gboolean is_safe_to_parse(const gchar *text) {
  guint brackets = 0;
  for (const gchar *c = text; *c; c++) {
    const gboolean escaped = c > text && c[-1] == '\\';
    brackets += strchr("<[{", *c) != NULL;
    if ((*c == '[' && !escaped) || (*c == '(' && is_impossible_cast(c + 1)))
      return FALSE;
  }
  return brackets <= MAX_BRACKETS && g_utf8_validate(text, -1, NULL);
}

GstCaps *gst_arklt_caps_from_header(const gchar *text, GError **error) {
  g_type_ensure(GST_TYPE_VIDEO_MULTIVIEW_FLAGSET);
  g_autoptr(GstCaps) caps = is_safe_to_parse(text) ? gst_caps_from_string(text) : NULL;
  g_autoptr(GstCaps) raw = gst_arklt_caps_new_raw();
  if (caps && gst_caps_is_fixed(caps) && gst_caps_can_intersect(caps, raw))
    return g_steal_pointer(&caps);
  gst_arklt_bad_stream(error, "a packet has caps that are not supported: %.200s", text);
  return NULL;
}

gboolean gst_arklt_header_caps_update(GstArkltHeaderCaps *cache, const arklt_report *packet,
                                      GError **error) {
  if (g_strcmp0(packet->header.caps, cache->text) == 0 && packet->coded == cache->coded)
    return TRUE;
  g_autoptr(GstCaps) raw = gst_arklt_caps_from_header(packet->header.caps, error);
  if (!raw)
    return FALSE;
  gst_arklt_header_caps_clear(cache);
  *cache = (GstArkltHeaderCaps){g_strdup(packet->header.caps), packet->coded,
                                gst_arklt_caps_to_packets(raw, packet->coded)};
  return TRUE;
}

void gst_arklt_header_caps_clear(GstArkltHeaderCaps *cache) {
  g_clear_pointer(&cache->text, g_free);
  gst_clear_caps(&cache->caps);
}
