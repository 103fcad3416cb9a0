/* Gives each frame of a file to every coder at every setting, and adds up what that costs and
 * loses. Only one frame is held at a time. */
#include "contest.h"

#include "quality.h"

#include <math.h>

#define INTRA_BLOCK_SIZE 8
#define LUMA_WEIGHT 6 /* each chroma plane has 1 */

/* A stream's first frame meets cold caches, so a coder may repeat it, and its best time counts. */
#define MAX_RUNS 5
#define REPEAT_MS 50

/* An exact plane beside inexact ones counts this much error, which keeps the weighted PSNR finite.
 */
#define MIN_SQUARED_ERROR 0.5

typedef struct {
  double setting;
  our_coder state;
  coding_cost cost;
  double squared_errors[PICTURE_MAX_PLANES];
  double ssims[PICTURE_MAX_PLANES];
} point_totals;

typedef struct {
  guint n_points;
  point_totals points[STUDY_MAX_STEPS];
  GError *refusal;
} coder_totals;

typedef struct {
  const contest_settings *settings;
  const study_file *file;
  media_receiver receiver;
  picture first; /* without its memory */
  guint stream;
  guint64 n_frames;
  guint64 n_coded;
  double areas[PICTURE_MAX_PLANES]; /* of all coded frames */
  gboolean has_colour;              /* some chroma plane was not flat */
  predictor *predictors[PICTURE_MAX_PLANES];
  coder_totals coders[CODER_COUNT];
} contest;

static void start(contest *self, const picture *first, guint stream) {
  const contest_settings *settings = self->settings;
  const guint depth = first->planes[0].depth;
  self->first = *first;
  self->stream = stream;
  for (guint p = 0; p < first->n_planes; p++)
    self->predictors[p] =
        predictor_new(settings->study.residual, INTRA_BLOCK_SIZE, INTRA_BLOCK_SIZE);
  double steps[STUDY_MAX_STEPS];
  const guint n_steps = study_steps(&settings->study, ldexp(1, (int)depth), steps);
  for (guint c = 0; c < settings->n_coders; c++) {
    const coder_type *type = settings->coders[c];
    coder_totals *coder = &self->coders[c];
    coder->n_points = type->is_peer ? type->n_points : n_steps;
    for (guint s = 0; s < coder->n_points; s++)
      coder->points[s].setting =
          type->is_peer ? type->points[s] + type->for_each_bit * (depth - 8) : steps[s];
  }
}

/* Turns a picture into its residual, around the middle of the range and clipped to it. */
static gboolean subtract_prediction(const contest *self, const picture *in) {
  gboolean predicted = TRUE;
  for (guint p = 0; p < in->n_planes && self->predictors[p]; p++) {
    const arklt_plane *plane = &in->planes[p];
    const arklt_plane *prediction = predictor_next(self->predictors[p], plane);
    predicted &= prediction != NULL;
    media_plane_convert(plane, prediction, -ldexp(1, plane->depth - 1), plane);
  }
  return predicted;
}

static gboolean code_point(const contest *self, const coder_type *type, point_totals *point,
                           const picture *in, const picture *out, GError **error) {
  const gboolean first = self->n_coded == 0;
  const guint max_runs = first && self->settings->timed ? MAX_RUNS : 1;
  coding_cost best = {0, INFINITY, INFINITY};
  double spent = 0;
  for (guint run = 0; run < max_runs && spent < REPEAT_MS; run++) {
    coding_cost cost = {0};
    if (!(type->is_peer
              ? peer_code(type, point->setting, in, out, &cost, error)
              : ours_code(&point->state, type, point->setting, first, in, out, &cost, error)))
      return FALSE;
    best = (coding_cost){cost.bytes, fmin(best.encode_ms, cost.encode_ms),
                         fmin(best.decode_ms, cost.decode_ms)};
    spent += cost.encode_ms;
  }
  point->cost.bytes += best.bytes;
  point->cost.encode_ms += best.encode_ms;
  point->cost.decode_ms += best.decode_ms;
  for (guint p = 0; p < in->n_planes; p++) {
    point->squared_errors[p] += plane_squared_error(&in->planes[p], &out->planes[p]);
    point->ssims[p] += plane_ssim(&in->planes[p], &out->planes[p]);
  }
  return TRUE;
}

static void code_picture(contest *self, const picture *in) {
  picture out = picture_like(in);
  for (guint c = 0; c < self->settings->n_coders; c++) {
    const coder_type *type = self->settings->coders[c];
    coder_totals *coder = &self->coders[c];
    for (guint s = 0; s < coder->n_points && !coder->refusal; s++) {
      study_progress(self->file, type->name, self->n_frames);
      code_point(self, type, &coder->points[s], in, &out, &coder->refusal);
    }
  }
  picture_clear(&out);
  for (guint p = 0; p < in->n_planes; p++) {
    self->areas[p] += (double)in->planes[p].width * in->planes[p].height;
    self->has_colour |= p > 0 && !plane_is_flat(&in->planes[p]);
  }
  self->n_coded++;
}

static media_flow take_frame(const media_frame *frame, gpointer user, GError **error) {
  contest *self = user;
  if (frame->is_audio || (self->n_frames && frame->stream != self->stream)) {
    media_note(&self->receiver, "track %u is left out: only the first video track is coded",
               frame->stream);
    return MEDIA_ENOUGH;
  }
  g_auto(picture) in = {0};
  if (!picture_import(&in, frame, &self->receiver, error))
    return MEDIA_FAILED;
  if (self->n_frames == 0)
    start(self, &in, frame->stream);
  if (!g_str_equal(in.format_name, self->first.format_name)) {
    fail(error, "its format changes from %s to %s after %" G_GUINT64_FORMAT " frames",
         self->first.format_name, in.format_name, self->n_frames);
    return MEDIA_FAILED;
  }
  self->n_frames++;
  if (subtract_prediction(self, &in))
    code_picture(self, &in);
  return self->n_frames == self->settings->study.frames ? MEDIA_ENOUGH : MEDIA_MORE;
}

/* Each plane's PSNR is from its error over all frames. SSIM weights the planes by their areas, as
 * FFmpeg's filter does. */
static void finish_point(const contest *self, const point_totals *totals, double *figures) {
  const double peak = ldexp(1, self->first.planes[0].depth) - 1;
  const guint n_weighed = self->has_colour ? self->first.n_planes : 1;
  double psnr = 0;
  double error = 0;
  for (guint p = 0; p < n_weighed; p++) {
    error += totals->squared_errors[p];
    psnr += (p ? 1 : LUMA_WEIGHT) *
            arklt_psnr(fmax(totals->squared_errors[p], MIN_SQUARED_ERROR) / self->areas[p], peak);
  }
  double ssim = 0;
  for (guint p = 0; p < self->first.n_planes; p++)
    ssim += totals->ssims[p] * self->areas[p] / (self->areas[0] + self->areas[1] + self->areas[2]);
  figures[FIGURE_SETTING] = totals->setting;
  figures[FIGURE_BYTES] = totals->cost.bytes;
  figures[FIGURE_BITS_PER_PIXEL] = 8 * totals->cost.bytes / self->areas[0];
  figures[FIGURE_PSNR_Y] = arklt_psnr(totals->squared_errors[0] / self->areas[0], peak);
  figures[FIGURE_PSNR] = error > 0 ? psnr / (LUMA_WEIGHT + n_weighed - 1) : INFINITY;
  figures[FIGURE_SSIM_Y] = totals->ssims[0] / (double)self->n_coded;
  figures[FIGURE_SSIM] = ssim / (double)self->n_coded;
  figures[FIGURE_ENCODE_MS] = self->settings->timed ? totals->cost.encode_ms : NAN;
  figures[FIGURE_DECODE_MS] = self->settings->timed ? totals->cost.decode_ms : NAN;
}

void contest_curve(const coder_result *coder, arklt_curve_point curve[STUDY_MAX_STEPS]) {
  for (guint s = 0; s < coder->n_points; s++)
    curve[s] =
        (arklt_curve_point){coder->points[s][FIGURE_BITS_PER_PIXEL], coder->points[s][FIGURE_PSNR]};
}

/* Where the default reference is left out, the first peer that ran stands in, or else the DCT. */
static guint choose_reference(const contest *self) {
  const contest_settings *settings = self->settings;
  guint dct = 0;
  for (guint c = 0; !settings->chosen && c < settings->n_coders; c++) {
    if (self->coders[c].refusal)
      continue;
    if (settings->coders[c]->is_peer)
      return c;
    dct = settings->coders[c]->is_dct ? c : dct;
  }
  return dct;
}

static void finish_coder(const contest *self, guint index, contest_result *result) {
  const coder_totals *totals = &self->coders[index];
  coder_result *coder = &result->coders[index];
  coder->type = self->settings->coders[index];
  coder->n_points = totals->refusal ? 0 : totals->n_points;
  const double megapixels = 1e-6 * self->areas[0] * totals->n_points;
  for (guint s = 0; s < coder->n_points; s++) {
    finish_point(self, &totals->points[s], coder->points[s]);
    coder->encode_speed += coder->points[s][FIGURE_ENCODE_MS] / megapixels;
    coder->decode_speed += coder->points[s][FIGURE_DECODE_MS] / megapixels;
  }
}

static void find_bd_rate(const coder_result *reference, coder_result *coder) {
  arklt_curve_point curves[2][STUDY_MAX_STEPS];
  contest_curve(reference, curves[0]);
  contest_curve(coder, curves[1]);
  coder->bd_rate = NAN;
  coder->note = reference->n_points
                    ? study_bd_note(arklt_bd_rate(curves[0], reference->n_points, curves[1],
                                                  coder->n_points, &coder->bd_rate))
                    : "the reference is left out; name another first in --with";
}

/* A coder that the user asked for and does not get is a failure; any other is a note. */
static gboolean name_refusals(const contest *self, GError **error) {
  const contest_settings *settings = self->settings;
  g_autoptr(GString) causes = g_string_new(NULL);
  guint n_refusals = 0;
  if (settings->unknown)
    g_string_append_printf(causes, "; %s", settings->unknown);
  for (guint c = 0; c < settings->n_coders; c++) {
    const GError *refusal = self->coders[c].refusal;
    if (!refusal)
      continue;
    n_refusals++;
    g_string_append_printf(causes, "; %s is left out: %s", settings->coders[c]->name,
                           refusal->message);
    if (!settings->chosen)
      media_note(&self->receiver, "%s is left out: %s", settings->coders[c]->name,
                 refusal->message);
  }
  if (causes->len && (settings->chosen || n_refusals == settings->n_coders))
    fail(error, "%s", causes->str + 2);
  return n_refusals < settings->n_coders;
}

static contest_result *finish(const contest *self, GError **error) {
  const residual_kind residual = self->settings->study.residual;
  if (self->n_coded == 0) {
    if (self->n_frames)
      fail(error, "--residual %s needs two frames of one size", residual_name(residual));
    else
      fail(error, "the coders need video, and it has only audio");
    return NULL;
  }
  if (!name_refusals(self, error))
    return NULL;
  if (self->first.n_planes > 1 && !self->has_colour)
    media_note(&self->receiver, "its chroma is flat, so its PSNR is that of the luma");
  contest_result *result = g_new0(contest_result, 1);
  g_snprintf(result->stream, sizeof result->stream, "%ux%u %s, %" G_GUINT64_FORMAT " %s%s",
             self->first.planes[0].width, self->first.planes[0].height, self->first.format_name,
             self->n_coded, residual_unit(residual), self->n_coded == 1 ? "" : "s");
  result->n_coders = self->settings->n_coders;
  for (guint c = 0; c < result->n_coders; c++)
    finish_coder(self, c, result);
  result->reference = choose_reference(self);
  const coder_result *reference = &result->coders[result->reference];
  if (result->reference)
    media_note(&self->receiver, "its BD-rates are against %s", reference->type->name);
  for (guint c = 0; c < result->n_coders; c++)
    find_bd_rate(reference, &result->coders[c]);
  return result;
}

gpointer contest_run(const study_file *file, gconstpointer settings, GError **error) {
  contest self = {.settings = settings,
                  .file = file,
                  .receiver = {.receive = take_frame, .user = &self, .notes = file->notes}};
  contest_result *result = media_read(file->path, self.settings->study.media, &self.receiver, error)
                               ? finish(&self, error)
                               : NULL;
  for (coder_totals *coder = self.coders; coder < self.coders + CODER_COUNT; coder++) {
    for (guint s = 0; s < coder->n_points; s++)
      ours_clear(&coder->points[s].state);
    g_clear_error(&coder->refusal);
  }
  for (guint p = 0; p < PICTURE_MAX_PLANES; p++)
    predictor_free(self.predictors[p]);
  return result;
}
