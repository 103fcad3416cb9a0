/* FFmpeg's log, kept for each thread instead of printed. */
#include "log.h"

#include "command.h"
#include "frame.h"

#include <libavformat/avformat.h>
#include <libavutil/error.h>
#include <libavutil/log.h>
#include <stdio.h>
#include <string.h>

#define LINE_SIZE 200
#define SIZE_REFUSAL "Picture size "

/* FFmpeg carries on after these messages, and gives samples that are not the file's. */
static const char *const damage_phrases[] = {
    "LZW decode failed",
    "decode_slice_header error",
    "EOI missing",
    "CRC mismatch",
    "CRC error",
    "checksum mismatch",
    "mismatching checksum",
    "bytestream end mismatching",
};

static _Thread_local char first_error[LINE_SIZE];
static _Thread_local char damage[LINE_SIZE];
static _Thread_local gboolean in_demuxer; /* where the damage was found */

/* Matroska's and NUT's demuxers log an error, and then skip to a place that they can read. */
static gboolean tells_of_damage(const AVInputFormat *demuxer, gboolean is_error, const char *line) {
  for (size_t i = 0; i < G_N_ELEMENTS(damage_phrases); i++)
    if (strstr(line, damage_phrases[i]))
      return TRUE;
  return is_error && demuxer &&
         (g_str_has_prefix(demuxer->name, "matroska") || g_str_equal(demuxer->name, "nut"));
}

G_GNUC_PRINTF(3, 0)
static void capture(void *context, int level, const char *format, va_list values) {
  if ((level & 0xff) > AV_LOG_WARNING)
    return;
  char line[LINE_SIZE];
  vsnprintf(line, sizeof line, format, values);
  for (char *at = line; *at; at++)
    if (!g_ascii_isprint(*at))
      *at = ' ';
  g_strstrip(line);
  const gboolean is_error = (level & 0xff) <= AV_LOG_ERROR;
  const gboolean is_demuxer = context && *(const AVClass **)context == avformat_get_class();
  const AVInputFormat *demuxer = is_demuxer ? ((const AVFormatContext *)context)->iformat : NULL;
  if (!*first_error && is_error)
    g_strlcpy(first_error, line, sizeof first_error);
  if (!(*damage && in_demuxer) && tells_of_damage(demuxer, is_error, line)) {
    g_strlcpy(damage, line, sizeof damage);
    in_demuxer = is_demuxer;
  }
}

static gpointer install(G_GNUC_UNUSED gpointer unused) {
  av_log_set_callback(capture);
  return NULL;
}

void media_log_reset(void) {
  static GOnce installed = G_ONCE_INIT;
  g_once(&installed, install, NULL);
  *first_error = *damage = '\0';
}

void media_log_forget_decoders(void) {
  if (!in_demuxer)
    *damage = '\0';
}

gboolean media_log_has_error(void) {
  return *first_error != 0;
}

const char *media_log_cause(int code) {
  if (!*first_error)
    av_strerror(code, first_error, sizeof first_error);
  return first_error;
}

gboolean media_log_check(int code, GError **error) {
  if (*damage)
    return fail(error, "it is truncated or damaged: %s", damage);
  if (code >= 0)
    return TRUE;
  const char *cause = media_log_cause(code);
  if (g_str_has_prefix(cause, SIZE_REFUSAL)) {
    char *end = NULL;
    const guint64 width = g_ascii_strtoull(cause + strlen(SIZE_REFUSAL), &end, 10);
    return media_check_size(width, g_ascii_strtoull(end + (*end == 'x'), NULL, 10), error) &&
           fail(error, "it is above FFmpeg's limit of about 264 million pixels: %s", cause);
  }
  if (code == AVERROR_PATCHWELCOME || code == AVERROR(ENOSYS) || code == AVERROR(ENOMEM))
    return fail(error, "FFmpeg cannot decode it: %s", cause);
  return fail(error, "it is truncated, damaged or beyond its decoder: %s", cause);
}
