/* Sets up the library's plans, FFTW's DCT-II and OpenBLAS's matrix product as contenders. */
#include "entrants.h"

#include "support/random.h"

#include <stdio.h>
#include <stdlib.h>

#ifdef HAVE_FFTW
#include <fftw3.h>
#endif
#ifdef HAVE_OPENBLAS
#include <cblas.h>
#endif

/* FFTW plans as many vectors at once as make up so many samples: it gains nothing from more, and
 * takes long to measure them. Four keep every batch aligned. */
#define FFTW_BATCH_SAMPLES 65536
#define FFTW_MIN_BATCH 4

typedef struct {
  uint32_t size;
  arrays data;
  arklt_plan *plan;
  arklt_workspace *workspace;
  float *matrix;
#ifdef HAVE_FFTW
  fftwf_plan dct;
  size_t batch;
#endif
} entrant;

static void check(arklt_status status) {
  if (status != ARKLT_OK) {
    fprintf(stderr, "%s\n", arklt_strerror(status));
    exit(EXIT_FAILURE);
  }
}

arrays arrays_new(uint32_t size, arklt_precision precision) {
  const size_t count = (size_t)BLOCKS * size;
  const size_t bytes = count * arklt_precision_size(precision);
  const arrays data = {bench_memory(bytes), bench_memory(bytes)};
  uint64_t seed = 1;
  for (size_t i = 0; i < count; i++)
    if (precision == ARKLT_PRECISION_FLOAT)
      ((float *)data.in)[i] = (float)(random_uniform(&seed) - 0.5);
    else
      ((double *)data.in)[i] = random_uniform(&seed) - 0.5;
  return data;
}

void arrays_free(arrays data) {
  free(data.in);
  free(data.out);
}

arklt_plan_config vector_config(uint32_t size, arklt_form form) {
  return (arklt_plan_config){size, 1, RHO, .form = form, .tolerance = TOLERANCE};
}

static entrant *entrant_new(uint32_t size, arrays data) {
  entrant *e = bench_memory(sizeof *e);
  e->size = size;
  e->data = data;
  return e;
}

static void run_forward(void *context) {
  const entrant *e = context;
  check(arklt_forward_blocks(e->plan, e->workspace, e->data.in, e->data.out, BLOCKS));
}

static void run_inverse(void *context) {
  const entrant *e = context;
  check(arklt_inverse_blocks(e->plan, e->workspace, e->data.in, e->data.out, BLOCKS));
}

contender enter_plan(arklt_plan_config config, bool inverse, arrays data) {
  entrant *e = entrant_new(config.block_width, data);
  const arklt_status status = arklt_plan_create(&config, &e->plan);
  if (status == ARKLT_ERROR_FORM_PARITY || status == ARKLT_ERROR_FORM_SIZE)
    return (contender){.context = e};
  check(status);
  check(arklt_workspace_create(e->plan, &e->workspace));
  return (contender){.run = inverse ? run_inverse : run_forward, .context = e};
}

static void run_redesign(void *context) {
  const entrant *e = context;
  const arklt_plan_config *config = arklt_plan_get_config(e->plan);
  check(arklt_plan_set_rho(e->plan, config->rho_horizontal == RHO ? 0.6 : RHO, 0));
}

contender enter_redesign(arklt_plan_config config) {
  contender c = enter_plan(config, false, (arrays){0});
  c.run = run_redesign;
  return c;
}

#ifdef HAVE_FFTW
static void run_fftw(void *context) {
  const entrant *e = context;
  for (size_t at = 0; at < (size_t)BLOCKS * e->size; at += e->batch * e->size)
    fftwf_execute_r2r(e->dct, (float *)e->data.in + at, (float *)e->data.out + at);
}
#endif

contender enter_fftw(uint32_t size, arrays data) {
  contender c = {.context = entrant_new(size, data)};
#ifdef HAVE_FFTW
  entrant *e = c.context;
  e->batch = BLOCKS;
  while (e->batch > FFTW_MIN_BATCH && e->batch * size > FFTW_BATCH_SAMPLES)
    e->batch /= 2;
  const int length = (int)size;
  const fftwf_r2r_kind kind = FFTW_REDFT10;
  const arrays overwritten = {bench_memory(e->batch * size * sizeof(float)),
                              bench_memory(e->batch * size * sizeof(float))};
  e->dct = fftwf_plan_many_r2r(1, &length, (int)e->batch, overwritten.in, NULL, 1, length,
                               overwritten.out, NULL, 1, length, &kind, FFTW_MEASURE);
  arrays_free(overwritten);
  c.run = e->dct ? run_fftw : NULL;
#endif
  return c;
}

#ifdef HAVE_OPENBLAS
static void run_sgemm(void *context) {
  const entrant *e = context;
  const int size = (int)e->size;
  cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, BLOCKS, size, size, 1, e->data.in, size,
              e->matrix, size, 0, e->data.out, size);
}
#endif

contender enter_sgemm(uint32_t size, arrays data) {
#ifdef HAVE_OPENBLAS
  if (size <= MAX_DENSE_SIZE) {
    contender c = enter_plan(vector_config(size, ARKLT_FORM_AUTO), false, data);
    entrant *e = c.context;
    e->matrix = bench_memory((size_t)size * size * sizeof(float));
    for (size_t k = 0; k < size; k++)
      e->matrix[k * size + k] = 1;
    check(arklt_forward_blocks(e->plan, e->workspace, e->matrix, e->matrix, size));
    openblas_set_num_threads(1);
    c.run = run_sgemm;
    return c;
  }
#endif
  return (contender){.context = entrant_new(size, data)};
}

void withdraw(contender *contenders, size_t count) {
  for (size_t i = 0; i < count; i++) {
    entrant *e = contenders[i].context;
#ifdef HAVE_FFTW
    if (e->dct)
      fftwf_destroy_plan(e->dct);
#endif
    arklt_workspace_destroy(e->workspace);
    arklt_plan_destroy(e->plan);
    free(e->matrix);
    free(e);
  }
}

const arklt_plan *plan_of(const contender *c) {
  return ((const entrant *)c->context)->plan;
}

double nanoseconds_a_sample(const contender *c, uint32_t size) {
  return c->seconds * 1e9 / BLOCKS / size;
}

const char *openblas_core(void) {
#ifdef HAVE_OPENBLAS
  return openblas_get_corename();
#else
  return "not installed";
#endif
}
