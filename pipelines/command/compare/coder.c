/* Codes one plane of a stream with every transform at every step, and adds up the figures. */
#include "coder.h"

#include "command.h"
#include "media/frame.h"
#include "transform.h"

#include <math.h>
#include <string.h>

static const double steps_at_8_bits[] = {4, 8, 16, 32};

typedef struct {
  transform *method;
  double bits[MAX_STEPS];
  double map_bits[MAX_STEPS];
  double squared_error[MAX_STEPS];
  double *energies;
  double rho_horizontal;
  double rho_vertical;
} curve_totals;

struct coder {
  arklt_palette_config blocks;
  arklt_centering centering;
  guint n_steps;
  double steps[MAX_STEPS];
  double min;
  double max;
  arklt_quantizer *quantizer;
  guint64 n_samples;
  curve_totals curves[CURVE_COUNT];
};

/* One plane, and the memory that coding it takes. */
typedef struct {
  const arklt_plane *samples;
  const arklt_plane *prediction;
  transformed exact;
  void *quantized;
  arklt_plane decoded;
} job;

static void set_steps(coder *self, const experiment_settings *settings, gboolean is_float) {
  self->n_steps = settings->n_steps ? settings->n_steps : G_N_ELEMENTS(steps_at_8_bits);
  const double scale = (self->max - self->min + (is_float ? 0 : 1)) / 256;
  for (guint s = 0; s < self->n_steps; s++)
    self->steps[s] = settings->n_steps ? settings->steps[s] : steps_at_8_bits[s] * scale;
}

/* The rate criterion judges at 1/2 to 4 times its step: this centres that range on the steps. */
static double target_step(const coder *self) {
  double sum = 0;
  for (guint s = 0; s < self->n_steps; s++)
    sum += log2(self->steps[s]);
  return exp2(sum / self->n_steps - 0.5);
}

static size_t block_area(const coder *self) {
  return (size_t)self->blocks.block_width * self->blocks.block_height;
}

coder *coder_new(const experiment_settings *settings, const arklt_plane *model, gboolean is_audio,
                 GError **error) {
  coder *self = g_new0(coder, 1);
  const gboolean narrow = arklt_sample_size(model->type) <= 2;
  self->blocks = settings->palette;
  self->blocks.precision = narrow ? ARKLT_PRECISION_FLOAT : ARKLT_PRECISION_DOUBLE;
  self->centering = is_audio ? ARKLT_CENTERING_MID : ARKLT_CENTERING_MEAN;
  gboolean ready = succeeded(arklt_plane_range(model, &self->min, &self->max), error) &&
                   succeeded(arklt_quantizer_create(self->blocks.block_width,
                                                    self->blocks.block_height, &self->quantizer),
                             error);
  set_steps(self, settings, media_plane_is_float(model));
  for (curve_kind kind = 0; ready && kind < CURVE_COUNT; kind++) {
    curve_totals *curve = &self->curves[kind];
    curve->energies = g_new0(double, block_area(self));
    curve->method =
        transform_new(kind, settings, self->blocks.precision, is_audio, target_step(self), error);
    ready = curve->method != NULL;
  }
  if (!ready)
    g_clear_pointer(&self, coder_free);
  return self;
}

void coder_free(coder *self) {
  for (guint c = 0; c < CURVE_COUNT; c++) {
    g_clear_pointer(&self->curves[c].method, transform_free);
    g_free(self->curves[c].energies);
  }
  arklt_quantizer_destroy(self->quantizer);
  g_free(self);
}

arklt_plane plane_like(const arklt_plane *model) {
  arklt_plane plane = *model;
  plane.step = arklt_sample_size(model->type);
  plane.stride = (ptrdiff_t)(plane.step * plane.width);
  plane.data = g_malloc_n(plane.height, (gsize)plane.stride);
  return plane;
}

static guint64 count_samples(const arklt_plane *plane) {
  return plane->length ? plane->length : (guint64)plane->width * plane->height;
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

/* A decoder adds the prediction back, and clamps the sum. */
static arklt_status clamp_sum(const coder *self, const arklt_plane *prediction, uint32_t x,
                              uint32_t y, uint32_t count, double *decoded) {
  double predicted[MEDIA_RUN];
  const arklt_status status = arklt_plane_read(prediction, x, y, count, predicted);
  for (uint32_t i = 0; status == ARKLT_OK && i < count; i++)
    decoded[i] = CLAMP(decoded[i] + predicted[i], self->min, self->max) - predicted[i];
  return status;
}

static arklt_status add_squared_error(const coder *self, const job *work, double *total) {
  const arklt_plane samples = as_rows(work->samples);
  const arklt_plane decoded = as_rows(&work->decoded);
  double before[MEDIA_RUN];
  double after[MEDIA_RUN];
  double sum = 0;
  for (uint32_t y = 0; y < samples.height; y++)
    for (uint32_t x = 0; x < samples.width; x += MEDIA_RUN) {
      const uint32_t count = MIN(MEDIA_RUN, samples.width - x);
      arklt_status status = arklt_plane_read(&samples, x, y, count, before);
      if (status == ARKLT_OK)
        status = arklt_plane_read(&decoded, x, y, count, after);
      if (status == ARKLT_OK && work->prediction)
        status = clamp_sum(self, work->prediction, x, y, count, after);
      if (status != ARKLT_OK)
        return status;
      for (uint32_t i = 0; i < count; i++)
        sum += (after[i] - before[i]) * (after[i] - before[i]);
    }
  *total += sum;
  return ARKLT_OK;
}

static gboolean code_step(coder *self, curve_totals *curve, guint s, const job *work,
                          GError **error) {
  const arklt_quantization quantization = {.step = self->steps[s],
                                           .rounding = ARKLT_DEFAULT_ROUNDING};
  const transformed *exact = &work->exact;
  arklt_rate rate;
  if (!succeeded(arklt_quantize(self->quantizer, &quantization, &exact->coding, exact->coefficients,
                                work->quantized, exact->coding.grid.size, &rate),
                 error) ||
      !succeeded(transform_inverse(curve->method, exact, work->quantized, &work->decoded), error) ||
      !succeeded(add_squared_error(self, work, &curve->squared_error[s]), error))
    return FALSE;
  curve->bits[s] += rate.bits;
  curve->map_bits[s] += rate.map_bits;
  return isfinite(curve->squared_error[s]) ||
         fail(error, "it has a sample that is infinite, not a number or too large");
}

static gboolean code_curve(coder *self, curve_kind kind, job *work, GError **error) {
  curve_totals *curve = &self->curves[kind];
  const arklt_coding *coding = &work->exact.coding;
  for (guint s = 0; s < self->n_steps; s++) {
    if ((s == 0 || kind == CURVE_BLOCK) &&
        (!succeeded(
             transform_forward(curve->method, work->samples, s, self->steps[s], &work->exact),
             error) ||
         !succeeded(arklt_add_energies(&coding->grid, work->exact.coefficients, coding->grid.size,
                                       curve->energies),
                    error)))
      return FALSE;
    if (!code_step(self, curve, s, work, error))
      return FALSE;
  }
  const gboolean has_rho = kind != CURVE_DST7 && kind != CURVE_BLOCK;
  curve->rho_horizontal = has_rho ? coding->rho_horizontal : NAN;
  curve->rho_vertical = has_rho ? coding->rho_vertical : NAN;
  return TRUE;
}

gboolean coder_add(coder *self, const arklt_plane *samples, const arklt_plane *prediction,
                   GError **error) {
  job work = {.samples = samples, .prediction = prediction};
  arklt_grid *grid = &work.exact.coding.grid;
  if (!succeeded(arklt_grid_init(grid, samples->width, samples->height, self->blocks.block_width,
                                 self->blocks.block_height, self->blocks.precision),
                 error) ||
      !succeeded(arklt_plane_offset(samples, self->centering, &work.exact.offset), error))
    return FALSE;
  work.exact.coefficients = g_malloc(grid->size);
  work.exact.map = g_malloc_n(grid->rows, grid->columns);
  work.quantized = g_malloc(grid->size);
  work.decoded = plane_like(samples);
  gboolean done = TRUE;
  for (curve_kind kind = 0; done && kind < CURVE_COUNT; kind++)
    done = code_curve(self, kind, &work, error);
  self->n_samples += count_samples(samples);
  g_free(work.exact.coefficients);
  g_free(work.exact.map);
  g_free(work.quantized);
  g_free(work.decoded.data);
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
  for (guint c = 0; c < CURVE_COUNT; c++) {
    curve_result *curve = &result->curves[c];
    finish_curve(self, &self->curves[c], curve);
    curve->bd_rate = NAN;
    curve->bd_status = is_flat(self)
                           ? ARKLT_ERROR_FLAT
                           : arklt_bd_rate(result->curves[CURVE_DCT].points, self->n_steps,
                                           curve->points, self->n_steps, &curve->bd_rate);
  }
}
