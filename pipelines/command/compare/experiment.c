/* Runs the experiment on every stream of one file. */
#include "experiment.h"

#include "command.h"
#include "stream.h"

const char *const curve_names[CURVE_COUNT] = {
    [CURVE_DCT] = "dct",       [CURVE_DST7] = "dst7",       [CURVE_CORRELATION] = "klt-correlation",
    [CURVE_RATE] = "klt-rate", [CURVE_BLOCK] = "klt-block", [CURVE_FIXED] = "klt-fixed",
};

typedef struct {
  const experiment_settings *settings;
  const study_file *file;
  media_receiver receiver;
  GPtrArray *streams; /* by their numbers; NULL where none is coded */
} experiment;

static void free_stream(gpointer stream) {
  if (stream)
    coded_stream_free(stream);
}

static media_flow take_frame(const media_frame *frame, gpointer user, GError **error) {
  const experiment *self = user;
  if (frame->is_audio && self->settings->study.residual != RESIDUAL_NONE) {
    media_note(&self->receiver, "track %u is left out: audio has no residual", frame->stream);
    return MEDIA_ENOUGH;
  }
  if (frame->stream >= self->streams->len)
    g_ptr_array_set_size(self->streams, (gint)frame->stream + 1);
  gpointer *stream = &self->streams->pdata[frame->stream];
  if (!*stream)
    *stream = coded_stream_new(self->settings, frame, error);
  if (!*stream)
    return MEDIA_FAILED;
  study_progress(self->file, frame->is_audio ? "audio" : "video", coded_stream_frames(*stream) + 1);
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

static void clear_plane(gpointer data) {
  plane_result *plane = data;
  g_free(plane->name);
  g_free(plane->stream);
}

gpointer experiment_run(const study_file *file, gconstpointer settings, GError **error) {
  g_autoptr(GPtrArray) streams = g_ptr_array_new_with_free_func(free_stream);
  g_autoptr(GArray) planes = g_array_new(FALSE, FALSE, sizeof(plane_result));
  g_array_set_clear_func(planes, clear_plane);
  experiment self = {.settings = settings, .file = file, .streams = streams};
  const study_settings *common = &self.settings->study;
  self.receiver = (media_receiver){.receive = take_frame, .user = &self, .notes = file->notes};
  const gboolean done =
      media_read(file->path, common->media, &self.receiver, error) &&
      finish_streams(&self, FALSE, planes, error) && finish_streams(&self, TRUE, planes, error) &&
      (planes->len || fail(error, "--residual %s needs video, and it has only audio",
                           residual_name(common->residual)));
  return done ? g_steal_pointer(&planes) : NULL;
}
