/* Turns the frames of one stream into the planes to code. */
#include "stream.h"

#include "coder.h"
#include "command.h"

#include <string.h>

typedef struct {
  char *name;
  coder *figures;
  predictor *predictor; /* of video, for a residual */
  arklt_plane held;     /* the buffered audio */
} coded_plane;

struct coded_stream {
  const experiment_settings *settings;
  gboolean is_audio;
  char *description;
  char *format;
  guint rate;
  guint64 n_frames;
  guint64 n_coded;    /* frames or differences; of audio, samples */
  guint32 n_buffered; /* samples of audio */
  guint n_planes;
  coded_plane planes[MEDIA_MAX_PLANES];
};

coded_stream *coded_stream_new(const experiment_settings *settings, const media_frame *first,
                               GError **error) {
  coded_stream *self = g_new0(coded_stream, 1);
  self->settings = settings;
  self->is_audio = first->is_audio;
  self->description = media_frame_describe(first);
  self->rate = first->rate;
  self->format = g_strdup(first->format);
  const guint32 area = settings->encoder.block_width * settings->encoder.block_height;
  while (self->n_planes < first->n_planes) {
    const guint p = self->n_planes++;
    coded_plane *plane = &self->planes[p];
    arklt_plane model = first->planes[p];
    model.width = AUDIO_FRAME - AUDIO_FRAME % area;
    if (first->is_audio)
      plane->held = media_plane_like(&model);
    else
      plane->predictor = predictor_new(settings->study.residual, settings->encoder.block_width,
                                       settings->encoder.block_height);
    plane->name = media_plane_name(first, p);
    plane->figures = coder_new(settings, &model, first->is_audio, error);
    if (!plane->figures) {
      coded_stream_free(self);
      return NULL;
    }
  }
  return self;
}

void coded_stream_free(coded_stream *self) {
  for (guint p = 0; p < self->n_planes; p++) {
    g_clear_pointer(&self->planes[p].figures, coder_free);
    predictor_free(self->planes[p].predictor);
    g_free(self->planes[p].name);
    g_free(self->planes[p].held.data);
  }
  g_free(self->description);
  g_free(self->format);
  g_free(self);
}

gboolean coded_stream_is_audio(const coded_stream *self) {
  return self->is_audio;
}

guint64 coded_stream_frames(const coded_stream *self) {
  return self->n_frames;
}

static gboolean has_enough(const coded_stream *self) {
  return self->settings->study.frames && self->n_frames == self->settings->study.frames;
}

static void append_audio(const arklt_plane *from, guint32 start, const arklt_plane *held,
                         guint32 end, guint32 count) {
  for (size_t i = 0; i < count; i++)
    memcpy((guint8 *)held->data + (end + i) * held->step,
           (const guint8 *)from->data + (start + i) * from->step, held->step);
}

static gboolean code_buffered_audio(coded_stream *self, GError **error) {
  for (guint p = 0; p < self->n_planes; p++) {
    arklt_plane rows = self->planes[p].held;
    rows.width = self->settings->encoder.block_width;
    rows.height = (self->n_buffered + rows.width - 1) / rows.width;
    rows.stride = (ptrdiff_t)(rows.width * rows.step);
    rows.length = self->n_buffered;
    if (!coder_add(self->planes[p].figures, &rows, NULL, error))
      return FALSE;
  }
  self->n_frames++;
  self->n_coded += self->n_buffered;
  self->n_buffered = 0;
  return TRUE;
}

static gboolean add_audio(coded_stream *self, const media_frame *frame, GError **error) {
  const guint32 capacity = self->planes[0].held.width;
  for (guint32 done = 0; done < frame->planes[0].width && !has_enough(self);) {
    const guint32 count = MIN(frame->planes[0].width - done, capacity - self->n_buffered);
    for (guint p = 0; p < self->n_planes; p++)
      append_audio(&frame->planes[p], done, &self->planes[p].held, self->n_buffered, count);
    done += count;
    self->n_buffered += count;
    if (self->n_buffered == capacity && !code_buffered_audio(self, error))
      return FALSE;
  }
  return TRUE;
}

/* The first picture, and the first of a new size, has no frame before it to be predicted from. */
static gboolean add_video(coded_stream *self, const media_frame *frame, GError **error) {
  gboolean coded = FALSE;
  for (guint p = 0; p < self->n_planes; p++) {
    const coded_plane *plane = &self->planes[p];
    const arklt_plane *prediction =
        plane->predictor ? predictor_next(plane->predictor, &frame->planes[p]) : NULL;
    /* The first plane decides: chroma may keep its size when the picture's changes by one. */
    coded = p ? coded : prediction || !plane->predictor;
    if (coded && !coder_add(plane->figures, &frame->planes[p], prediction, error))
      return FALSE;
  }
  self->n_frames++;
  self->n_coded += coded ? 1 : 0;
  return TRUE;
}

/* The size may change, but figures of different formats cannot be added up. */
static gboolean check_format(const coded_stream *self, const media_frame *frame, GError **error) {
  if (frame->n_planes == self->n_planes && frame->rate == self->rate &&
      strcmp(frame->format, self->format) == 0)
    return TRUE;
  g_autofree char *description = media_frame_describe(frame);
  return fail(error, "its format changes from %s to %s after %" G_GUINT64_FORMAT " frames",
              self->description, description, self->n_frames);
}

media_flow coded_stream_add(coded_stream *self, const media_frame *frame, GError **error) {
  if (!check_format(self, frame, error) ||
      !(self->is_audio ? add_audio(self, frame, error) : add_video(self, frame, error)))
    return MEDIA_FAILED;
  return has_enough(self) ? MEDIA_ENOUGH : MEDIA_MORE;
}

gboolean coded_stream_finish(coded_stream *self, GArray *planes, GError **error) {
  if (self->n_buffered && !code_buffered_audio(self, error))
    return FALSE;
  const residual_kind residual = self->settings->study.residual;
  if (self->n_coded == 0)
    return fail(error, "--residual %s needs two frames of one size", residual_name(residual));
  const char *picture_unit = residual_unit(residual);
  for (guint p = 0; p < self->n_planes; p++) {
    plane_result result = {.name = g_strdup(self->planes[p].name),
                           .stream = g_strdup_printf("%s, %" G_GUINT64_FORMAT " %s%s",
                                                     self->description, self->n_coded,
                                                     self->is_audio ? "sample" : picture_unit,
                                                     self->n_coded == 1 ? "" : "s")};
    coder_finish(self->planes[p].figures, &result);
    g_array_append_val(planes, result);
  }
  return TRUE;
}
