/* Codes one plane of a stream with every transform at every step, and adds up the figures. */
#include "coder.h"

#include "command.h"
#include "dst7.h"
#include "media/frame.h"

#include <arklt/decoder.h>

#include <math.h>
#include <string.h>

typedef struct {
  arklt_encoder
      *encoders[STUDY_MAX_STEPS]; /* one for each step in CURVE_BLOCK; none in CURVE_DST7 */
  arklt_decoder *decoder;
  double bits[STUDY_MAX_STEPS];
  double map_bits[STUDY_MAX_STEPS];
  double squared_error[STUDY_MAX_STEPS];
  double *energies;
  double rho_horizontal;
  double rho_vertical;
} curve_totals;

struct coder {
  const arklt_encoder_config *config;
  arklt_media media;
  gboolean is_float;
  guint n_curves;
  guint n_steps;
  double steps[STUDY_MAX_STEPS];
  double min;
  double max;
  arklt_quantizer *quantizer;
  guint64 n_samples;
  curve_totals curves[CURVE_COUNT];
};

/* A job is one plane, with the buffers for coding it. */
typedef struct {
  const arklt_plane *original;
  const arklt_plane *samples; /* what is transformed: the original, less its prediction and mean */
  arklt_transformed exact;
  uint8_t *map;
  void *quantized;
  arklt_plane decoded;
} job;

/* The rate criterion judges at 1/2 to 4 times its step: this centres that range on the steps. */
static double target_step(const coder *self) {
  double sum = 0;
  for (guint s = 0; s < self->n_steps; s++)
    sum += log2(self->steps[s]);
  return exp2(sum / self->n_steps - 0.5);
}

static size_t block_area(const coder *self) {
  return (size_t)self->config->block_width * self->config->block_height;
}

static gboolean set_up_curve(coder *self, curve_kind kind, GError **error) {
  curve_totals *curve = &self->curves[kind];
  curve->energies = g_new0(double, block_area(self));
  arklt_encoder_config config = *self->config;
  config.criterion = kind == CURVE_RATE ? ARKLT_CRITERION_RATE : ARKLT_CRITERION_CORRELATION;
  config.offset_mode = self->media == ARKLT_MEDIA_AUDIO ? ARKLT_OFFSET_MID : ARKLT_OFFSET_NONE;
  if (kind == CURVE_DCT)
    config.rho_horizontal = config.rho_vertical = 1;
  if (kind == CURVE_DCT || kind == CURVE_FIXED || kind == CURVE_BLOCK)
    config.rho_mode = kind == CURVE_BLOCK ? ARKLT_RHO_BLOCK : ARKLT_RHO_FIXED;
  arklt_status status = arklt_decoder_create(&curve->decoder);
  const guint count = kind == CURVE_BLOCK ? self->n_steps : kind != CURVE_DST7;
  for (guint s = 0; status == ARKLT_OK && s < count; s++) {
    config.target_step = kind == CURVE_BLOCK ? self->steps[s] : target_step(self);
    status = arklt_encoder_create(&curve->encoders[s]);
    if (status == ARKLT_OK)
      status = arklt_encoder_configure(curve->encoders[s], &config, NULL);
  }
  return succeeded(status, error);
}

coder *coder_new(const experiment_settings *settings, const arklt_plane *model, gboolean is_audio,
                 GError **error) {
  coder *self = g_new0(coder, 1);
  self->n_curves = settings->n_curves;
  self->config = &settings->encoder;
  self->media = is_audio ? ARKLT_MEDIA_AUDIO : ARKLT_MEDIA_VIDEO;
  gboolean ready = succeeded(arklt_plane_range(model, &self->min, &self->max), error) &&
                   succeeded(arklt_quantizer_create(self->config->block_width,
                                                    self->config->block_height, &self->quantizer),
                             error);
  if (media_plane_is_float(model) && !is_audio)
    self->min = 0;
  self->is_float = media_plane_is_float(model);
  self->n_steps =
      study_steps(&settings->study, self->max - self->min + !self->is_float, self->steps);
  for (curve_kind kind = 0; ready && kind < self->n_curves; kind++)
    ready = set_up_curve(self, kind, error);
  if (!ready)
    g_clear_pointer(&self, coder_free);
  return self;
}

void coder_free(coder *self) {
  for (curve_totals *curve = self->curves; curve < self->curves + CURVE_COUNT; curve++) {
    for (guint s = 0; s < STUDY_MAX_STEPS; s++)
      arklt_encoder_destroy(curve->encoders[s]);
    arklt_decoder_destroy(curve->decoder);
    g_free(curve->energies);
  }
  arklt_quantizer_destroy(self->quantizer);
  g_free(self);
}

/* The rows of audio follow one another, and are read faster as one. */
static arklt_plane as_rows(const arklt_plane *plane) {
  arklt_plane rows = *plane;
  if (plane->length) {
    rows.width = (uint32_t)plane->length;
    rows.height = 1;
    rows.stride = (ptrdiff_t)(plane->step * plane->length);
  }
  return rows;
}

/* A decoder adds back what was taken off, and clamps the sum. */
static double squared_error(const coder *self, const job *work) {
  const arklt_plane original = as_rows(work->original);
  const arklt_plane samples = as_rows(work->samples);
  const arklt_plane decoded = as_rows(&work->decoded);
  const double min = self->is_float ? -INFINITY : self->min;
  const double max = self->is_float ? INFINITY : self->max;
  double whole[MEDIA_RUN];
  double before[MEDIA_RUN];
  double after[MEDIA_RUN];
  double sum = 0;
  for (uint32_t y = 0; y < samples.height; y++)
    for (uint32_t x = 0; x < samples.width; x += MEDIA_RUN) {
      const uint32_t count = MIN(MEDIA_RUN, samples.width - x);
      arklt_plane_read(&original, x, y, count, whole);
      arklt_plane_read(&samples, x, y, count, before);
      arklt_plane_read(&decoded, x, y, count, after);
      for (uint32_t i = 0; i < count; i++) {
        const double difference = CLAMP(after[i] - before[i], min - whole[i], max - whole[i]);
        sum += difference * difference;
      }
    }
  return sum;
}

/* The DST-VII keeps the offset that the DCT, which runs before it, left in the job. */
static arklt_status transform(const coder *self, curve_kind kind, guint s, job *work) {
  const curve_totals *curve = &self->curves[kind];
  arklt_transformed *exact = &work->exact;
  const arklt_grid *grid = &exact->coding.grid;
  arklt_status status = ARKLT_OK;
  /* A reset makes the blocks learn their rate tables again, on every frame. */
  if (kind == CURVE_BLOCK)
    arklt_encoder_reset(curve->encoders[s]);
  if (kind == CURVE_DST7)
    dst7_run(grid, work->samples, exact->offset, exact->coefficients, false);
  else
    status = arklt_encoder_transform(curve->encoders[s], self->media, work->samples, work->map,
                                     exact, NULL);
  if (status != ARKLT_OK)
    return status;
  return arklt_add_energies(grid, exact->coefficients, grid->size, curve->energies);
}

static arklt_status code_step(coder *self, curve_kind kind, guint s, const job *work) {
  curve_totals *curve = &self->curves[kind];
  const arklt_quantization quantization = {.step = self->steps[s],
                                           .rounding = ARKLT_DEFAULT_ROUNDING};
  const arklt_coding *coding = &work->exact.coding;
  const arklt_transformed quantized = {*coding, work->exact.offset, work->quantized};
  arklt_rate rate = {0};
  arklt_status status =
      arklt_quantize(self->quantizer, &quantization, coding, work->exact.coefficients,
                     work->quantized, coding->grid.size, &rate);
  if (status == ARKLT_OK && kind == CURVE_DST7)
    dst7_run(&coding->grid, &work->decoded, quantized.offset, work->quantized, true);
  else if (status == ARKLT_OK)
    status = arklt_decoder_invert(curve->decoder, &quantized, &work->decoded, NULL);
  curve->squared_error[s] += status == ARKLT_OK ? squared_error(self, work) : 0;
  curve->bits[s] += rate.bits;
  curve->map_bits[s] += rate.map_bits;
  return status;
}

static gboolean code_curve(coder *self, curve_kind kind, job *work, GError **error) {
  curve_totals *curve = &self->curves[kind];
  for (guint s = 0; s < self->n_steps; s++) {
    if (((s == 0 || kind == CURVE_BLOCK) && !succeeded(transform(self, kind, s, work), error)) ||
        !succeeded(code_step(self, kind, s, work), error))
      return FALSE;
    if (!isfinite(curve->squared_error[s]))
      return fail(error, "it has a sample that is infinite, not a number or too large");
  }
  const gboolean has_rho = kind != CURVE_DST7 && kind != CURVE_BLOCK;
  curve->rho_horizontal = has_rho ? work->exact.coding.rho_horizontal : NAN;
  curve->rho_vertical = has_rho ? work->exact.coding.rho_vertical : NAN;
  return TRUE;
}

static gboolean code_plane(coder *self, const arklt_plane *original, const arklt_plane *samples,
                           GError **error) {
  job work = {.original = original, .samples = samples};
  arklt_grid *grid = &work.exact.coding.grid;
  const gboolean narrow = arklt_sample_size(samples->type) <= 2;
  if (!succeeded(arklt_grid_init(grid, samples->width, samples->height, self->config->block_width,
                                 self->config->block_height,
                                 narrow ? ARKLT_PRECISION_FLOAT : ARKLT_PRECISION_DOUBLE),
                 error))
    return FALSE;
  work.exact.coefficients = g_malloc(grid->size);
  work.map = g_malloc_n(grid->rows, grid->columns);
  work.quantized = g_malloc(grid->size);
  work.decoded = media_plane_like(samples);
  gboolean done = TRUE;
  for (curve_kind kind = 0; done && kind < self->n_curves; kind++)
    done = code_curve(self, kind, &work, error);
  self->n_samples += samples->length ? samples->length : (guint64)samples->width * samples->height;
  g_free(work.exact.coefficients);
  g_free(work.map);
  g_free(work.quantized);
  g_free(work.decoded.data);
  return done;
}

static double mean_of(const arklt_plane *plane) {
  double values[MEDIA_RUN];
  double sum = 0;
  for (uint32_t y = 0; y < plane->height; y++)
    for (uint32_t x = 0; x < plane->width; x += MEDIA_RUN) {
      const uint32_t count = MIN(MEDIA_RUN, plane->width - x);
      arklt_plane_read(plane, x, y, count, values);
      for (uint32_t i = 0; i < count; i++)
        sum += values[i];
    }
  return sum / ((double)plane->width * plane->height);
}

/* A picture loses the mean of all its samples, as a whole number. The encoder's own offset is a
 * fraction, from a sample of the rows; it would put flat blocks on either side of a threshold of
 * the quantiser by chance, and the curves would jump with it. */
gboolean coder_add(coder *self, const arklt_plane *samples, const arklt_plane *prediction,
                   GError **error) {
  if (self->media == ARKLT_MEDIA_AUDIO)
    return code_plane(self, samples, samples, error);
  const double mean = mean_of(samples) - (prediction ? mean_of(prediction) : 0);
  const arklt_sample_type integers = samples->depth <= 14 ? ARKLT_SAMPLE_S16 : ARKLT_SAMPLE_S32;
  const arklt_plane residual =
      media_plane_like(&(arklt_plane){.width = samples->width,
                                      .height = samples->height,
                                      .type = self->is_float ? ARKLT_SAMPLE_F32 : integers});
  media_plane_convert(samples, prediction, self->is_float ? mean : floor(mean + 0.5), &residual);
  const gboolean done = code_plane(self, samples, &residual, error);
  g_free(residual.data);
  return done;
}

static gboolean is_flat(const coder *self) {
  for (size_t i = 0; i < block_area(self); i++)
    if (self->curves[CURVE_DCT].energies[i] > 0)
      return FALSE;
  return TRUE;
}

static void finish_curve(const coder *self, const curve_totals *totals, curve_result *curve) {
  const double count = (double)self->n_samples;
  for (guint s = 0; s < self->n_steps; s++) {
    curve->points[s].rate = totals->bits[s] / count;
    curve->points[s].psnr = arklt_psnr(totals->squared_error[s] / count, self->max - self->min);
    curve->map_rates[s] = totals->map_bits[s] / count;
  }
  curve->rho_horizontal = totals->rho_horizontal;
  curve->rho_vertical = totals->rho_vertical;
  if (arklt_measured_gain(totals->energies, block_area(self), &curve->gain) != ARKLT_OK)
    curve->gain = NAN;
}

void coder_finish(const coder *self, plane_result *result) {
  result->n_steps = self->n_steps;
  memcpy(result->steps, self->steps, sizeof self->steps);
  result->n_curves = self->n_curves;
  for (guint c = 0; c < self->n_curves; c++) {
    curve_result *curve = &result->curves[c];
    finish_curve(self, &self->curves[c], curve);
    curve->bd_rate = NAN;
    curve->bd_status = is_flat(self)
                           ? ARKLT_ERROR_FLAT
                           : arklt_bd_rate(result->curves[CURVE_DCT].points, self->n_steps,
                                           curve->points, self->n_steps, &curve->bd_rate);
  }
}
