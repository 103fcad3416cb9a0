/* The `fast` form: a DCT-II on av_tx for each vector, and the corrections on several at once. */
#include "plane/plane.h"
#include "transform/fast/tables.h"

#include <libavutil/tx.h>
#include <stdlib.h>
#include <string.h>

/* A context of av_tx serves one thread. */
typedef struct {
  AVTXContext *context;
  av_tx_fn run;
} fft;

typedef struct {
  fft forward;
  fft inverse;
  size_t pitch; /* bytes of each row below */
  uint8_t *spectrum;
  uint8_t *coefficients; /* a row for each lane, which also holds its folded samples */
  void *work;
} fast_scratch;

static void destroy_scratch(void *self) {
  fast_scratch *scratch = self;
  av_tx_uninit(&scratch->forward.context);
  av_tx_uninit(&scratch->inverse.context);
  free(scratch->spectrum);
  free(scratch);
}

static bool create_fft(fft *made, const arklt_fast_tables *t, bool inverse) {
  const bool single = t->value_size == sizeof(float);
  const float float_scale = 1;
  const double double_scale = 1;
  return av_tx_init(&made->context, &made->run, single ? AV_TX_FLOAT_FFT : AV_TX_DOUBLE_FFT,
                    inverse, (int)(t->core.size / 2),
                    single ? (const void *)&float_scale : &double_scale, 0) >= 0;
}

static arklt_status create_scratch(const void *self, void **made) {
  const arklt_fast_tables *t = self;
  fast_scratch *scratch = calloc(1, sizeof *scratch);
  if (!scratch)
    return ARKLT_ERROR_MEMORY;
  const size_t pitch = scratch->pitch = (t->core.size + ARKLT_CORE_SPARE) * t->value_size;
  const size_t rows = (1 + t->kernels->lanes) * pitch;
  const size_t work = ARKLT_CORRECTION_WORK(t->correction.levels, t->correction.order);
  scratch->spectrum = aligned_alloc(ARKLT_CACHE_LINE, rows + work * t->kernels->vector_bytes);
  if (!scratch->spectrum || !create_fft(&scratch->forward, t, false) ||
      !create_fft(&scratch->inverse, t, true)) {
    destroy_scratch(scratch);
    return ARKLT_ERROR_MEMORY;
  }
  scratch->coefficients = scratch->spectrum + pitch;
  scratch->work = scratch->spectrum + rows;
  *made = scratch;
  return ARKLT_OK;
}

static size_t padding_bytes(const arklt_fast_tables *t) {
  return arklt_padding((uint32_t)t->correction.size, (uint32_t)t->core.size) * t->value_size;
}

static void forward_core(const arklt_fast_tables *t, const fast_scratch *s, const uint8_t *samples,
                         uint8_t *coefficients) {
  const size_t bytes = t->correction.size * t->value_size;
  const size_t core_bytes = t->core.size * t->value_size;
  const size_t point = 2 * t->value_size;
  if (bytes < core_bytes) {
    const size_t before = padding_bytes(t);
    memset(s->spectrum, 0, before);
    memcpy(s->spectrum + before, samples, bytes);
    memset(s->spectrum + before + bytes, 0, core_bytes - before - bytes);
    samples = s->spectrum;
  }
  t->core_kernels->fold(&t->core, samples, coefficients);
  s->forward.run(s->forward.context, s->spectrum, coefficients, (ptrdiff_t)point);
  memcpy(s->spectrum + core_bytes, s->spectrum, point);
  t->core_kernels->rotate(&t->core, s->spectrum, coefficients);
}

static void inverse_core(const arklt_fast_tables *t, const fast_scratch *s, uint8_t *coefficients,
                         uint8_t *samples) {
  const size_t bytes = t->correction.size * t->value_size;
  const size_t core_bytes = t->core.size * t->value_size;
  memset(coefficients + core_bytes, 0, t->value_size);
  t->core_kernels->unrotate(&t->core, coefficients, s->spectrum);
  s->inverse.run(s->inverse.context, coefficients, s->spectrum, (ptrdiff_t)(2 * t->value_size));
  t->core_kernels->unfold(&t->core, coefficients, bytes < core_bytes ? s->spectrum : samples);
  if (bytes < core_bytes)
    memcpy(samples, s->spectrum + padding_bytes(t), bytes);
}

static void run(const void *self, void *scratch, const void *in, void *out, size_t count,
                bool forward) {
  const arklt_fast_tables *t = self;
  const fast_scratch *s = scratch;
  const size_t bytes = t->correction.size * t->value_size;
  for (size_t done = 0; done < count; done += t->kernels->lanes) {
    const size_t lanes = arklt_min(count - done, t->kernels->lanes);
    const uint8_t *from = (const uint8_t *)in + done * bytes;
    uint8_t *to = (uint8_t *)out + done * bytes;
    if (forward) {
      for (size_t i = 0; i < lanes; i++)
        forward_core(t, s, from + i * bytes, s->coefficients + i * s->pitch);
      t->kernels->forward(&t->correction,
                          &(arklt_lanes){s->coefficients, s->pitch, to, bytes, lanes, s->work});
    } else {
      t->kernels->inverse(&t->correction,
                          &(arklt_lanes){from, bytes, s->coefficients, s->pitch, lanes, s->work});
      for (size_t i = 0; i < lanes; i++)
        inverse_core(t, s, s->coefficients + i * s->pitch, to + i * bytes);
    }
  }
}

const arklt_line_class arklt_fast_line = {
    .create = arklt_fast_tables_create,
    .destroy = arklt_fast_tables_destroy,
    .redesign = arklt_fast_tables_redesign,
    .create_scratch = create_scratch,
    .destroy_scratch = destroy_scratch,
    .run = run,
};
