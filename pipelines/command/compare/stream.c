/* Turns the frames of one stream into the planes to code. */
#include "stream.h"

#include "coder.h"
#include "command.h"

#include <string.h>

typedef struct {
  char *name;
  coder *figures;
  arklt_plane held; /* a copy of the previous frame, or the buffered audio */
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
    if (first->is_audio)
      model.width = AUDIO_FRAME - AUDIO_FRAME % area;
    plane->held = plane_like(&model);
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
  return self->settings->frames && self->n_frames == self->settings->frames;
}

/* Copies `count` samples of each row. */
static void copy_columns(const arklt_plane *from, guint32 from_x, const arklt_plane *to,
                         guint32 to_x, guint32 count) {
  for (guint32 y = 0; y < from->height; y++) {
    const guint8 *source = (const guint8 *)from->data + y * from->stride + from_x * from->step;
    guint8 *target = (guint8 *)to->data + y * to->stride + to_x * to->step;
    for (guint32 x = 0; x < count; x++)
      memcpy(target + x * to->step, source + x * from->step, to->step);
  }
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
      copy_columns(&frame->planes[p], done, &self->planes[p].held, self->n_buffered, count);
    done += count;
    self->n_buffered += count;
    if (self->n_buffered == capacity && !code_buffered_audio(self, error))
      return FALSE;
  }
  return TRUE;
}

static gboolean code_difference(const coded_plane *plane, const arklt_plane *picture,
                                GError **error) {
  const arklt_plane difference =
      plane_like(&(arklt_plane){.width = picture->width,
                                .height = picture->height,
                                .type = picture->depth < 16 ? ARKLT_SAMPLE_S16 : ARKLT_SAMPLE_S32,
                                .depth = (uint8_t)(picture->depth + 1)});
  media_plane_convert(picture, &plane->held, &difference);
  const gboolean done = coder_add(plane->figures, &difference, &plane->held, error);
  g_free(difference.data);
  return done;
}

/* The first picture, and the first of a new size, has nothing to differ from. */
static gboolean add_difference(coded_stream *self, const media_frame *frame, GError **error) {
  const gboolean follows = self->n_frames > 0 &&
                           frame->planes[0].width == self->planes[0].held.width &&
                           frame->planes[0].height == self->planes[0].held.height;
  for (guint p = 0; p < self->n_planes; p++) {
    coded_plane *plane = &self->planes[p];
    const arklt_plane *picture = &frame->planes[p];
    if (follows && !code_difference(plane, picture, error))
      return FALSE;
    g_free(plane->held.data);
    plane->held = plane_like(picture);
    copy_columns(picture, 0, &plane->held, 0, picture->width);
  }
  self->n_frames++;
  self->n_coded += follows ? 1 : 0;
  return TRUE;
}

static gboolean add_video(coded_stream *self, const media_frame *frame, GError **error) {
  for (guint p = 0; p < self->n_planes; p++)
    if (!coder_add(self->planes[p].figures, &frame->planes[p], NULL, error))
      return FALSE;
  self->n_frames++;
  self->n_coded++;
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
  gboolean (*add)(coded_stream *, const media_frame *, GError **) = add_video;
  if (self->is_audio)
    add = add_audio;
  else if (self->settings->difference)
    add = add_difference;
  if (!check_format(self, frame, error) || !add(self, frame, error))
    return MEDIA_FAILED;
  return has_enough(self) ? MEDIA_ENOUGH : MEDIA_MORE;
}

gboolean coded_stream_finish(coded_stream *self, GArray *planes, GError **error) {
  if (self->n_buffered && !code_buffered_audio(self, error))
    return FALSE;
  if (self->n_coded == 0)
    return fail(error, "--difference needs two frames of one size");
  const char *picture_unit = self->settings->difference ? "frame difference" : "frame";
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
