/* Runs the experiment on every stream of one file. */
#include "experiment.h"

#include "command.h"
#include "stream.h"

/* The progress line shows this much of the name, so that it fits a terminal. */
#define PROGRESS_NAME_LENGTH 30

typedef struct {
  const experiment_settings *settings;
  const char *short_name;
  GPtrArray *streams; /* by their numbers; NULL where none is coded */
} experiment;

static void free_stream(gpointer stream) {
  if (stream)
    coded_stream_free(stream);
}

static media_flow take_frame(const media_frame *frame, gpointer user, GError **error) {
  const experiment *self = user;
  if (frame->is_audio && self->settings->difference)
    return MEDIA_ENOUGH;
  if (frame->stream >= self->streams->len)
    g_ptr_array_set_size(self->streams, (gint)frame->stream + 1);
  gpointer *stream = &self->streams->pdata[frame->stream];
  if (!*stream)
    *stream = coded_stream_new(self->settings, frame, error);
  if (!*stream)
    return MEDIA_FAILED;
  report_progress("%s: %s frame %" G_GUINT64_FORMAT, self->short_name,
                  frame->is_audio ? "audio" : "video", coded_stream_frames(*stream) + 1);
  return coded_stream_add(*stream, frame, error);
}

static gboolean finish_streams(const experiment *self, gboolean audio, GArray *planes,
                               GError **error) {
  for (guint i = 0; i < self->streams->len; i++) {
    coded_stream *stream = self->streams->pdata[i];
    if (stream && coded_stream_is_audio(stream) == audio &&
        !coded_stream_finish(stream, planes, error))
      return FALSE;
  }
  return TRUE;
}

file_result *experiment_run(const char *path, const media_options *media,
                            const experiment_settings *settings) {
  g_autofree char *name = media_name(path);
  const glong length = g_utf8_strlen(name, -1);
  g_autoptr(GPtrArray) streams = g_ptr_array_new_with_free_func(free_stream);
  g_autoptr(GError) error = NULL;
  experiment self = {.settings = settings,
                     .short_name =
                         g_utf8_offset_to_pointer(name, MAX(0, length - PROGRESS_NAME_LENGTH)),
                     .streams = streams};
  file_result *result = file_result_new(name);
  const media_receiver receiver = {.receive = take_frame, .user = &self, .notes = result->notes};
  if (!media_read(path, media, &receiver, &error) ||
      !finish_streams(&self, FALSE, result->planes, &error) ||
      !finish_streams(&self, TRUE, result->planes, &error) ||
      !(result->planes->len || fail(&error, "--difference needs video, and it has only sound"))) {
    result->failure = g_utf8_make_valid(error->message, -1);
    g_array_set_size(result->planes, 0);
  }
  report_progress_end();
  return result;
}
