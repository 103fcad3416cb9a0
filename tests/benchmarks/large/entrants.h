/* The contenders of this benchmark. Each transforms BLOCKS vectors from one array to another. */
#pragma once

#include "support/timing.h"

#include <arklt/plan.h>

#define BLOCKS 256
#define RHO 0.95
#define TOLERANCE 1e-6
#define MAX_DENSE_SIZE 4099

typedef struct {
  void *in;
  void *out;
} arrays;

/* Noise, for sizes up to `size`. */
arrays arrays_new(uint32_t size, arklt_precision precision);
void arrays_free(arrays data);

arklt_plan_config vector_config(uint32_t size, arklt_form form);

/* A contender has no `run` if it is not installed or does not take the size. */
contender enter_plan(arklt_plan_config config, bool inverse, arrays data);
contender enter_redesign(arklt_plan_config config);
contender enter_fftw(uint32_t size, arrays data);
contender enter_sgemm(uint32_t size, arrays data);
void withdraw(contender *contenders, size_t count);

/* The plan of a contender from enter_plan(). */
const arklt_plan *plan_of(const contender *c);

double nanoseconds_a_sample(const contender *c, uint32_t size);

/* The kernels that OpenBLAS chose. */
const char *openblas_core(void);
