/* Every block kernel against a double-precision reference, with guard bytes around its output and
 * unmapped pages around its input. ARKLT_CPU picks the instruction set. */
#include "support/cpu.h"
#include "support/random.h"
#include "support/reference.h"

#include <arklt/plan.h>

#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define GUARD 0xa5

typedef struct {
  arklt_sample_type type;
  size_t size;
  size_t step;
  uint8_t depth;
  uint8_t shift;
  bool swapped;
} format;

static const format formats[] = {
    {ARKLT_SAMPLE_U8, 1, 1, 8, 0, false},   {ARKLT_SAMPLE_U8, 1, 2, 8, 0, false},
    {ARKLT_SAMPLE_U8, 1, 3, 8, 0, false},   {ARKLT_SAMPLE_U8, 1, 4, 8, 0, true},
    {ARKLT_SAMPLE_U8, 1, 5, 8, 0, false},   {ARKLT_SAMPLE_S8, 1, 1, 8, 0, false},
    {ARKLT_SAMPLE_U8, 1, 1, 5, 2, false},   {ARKLT_SAMPLE_U16, 2, 2, 16, 0, false},
    {ARKLT_SAMPLE_U16, 2, 2, 10, 0, false}, {ARKLT_SAMPLE_U16, 2, 2, 12, 0, true},
    {ARKLT_SAMPLE_U16, 2, 2, 10, 6, false}, {ARKLT_SAMPLE_U16, 2, 4, 10, 6, true},
    {ARKLT_SAMPLE_U16, 2, 8, 16, 0, false}, {ARKLT_SAMPLE_U16, 2, 3, 16, 0, false},
    {ARKLT_SAMPLE_S16, 2, 2, 16, 0, false}, {ARKLT_SAMPLE_S16, 2, 4, 16, 0, false},
    {ARKLT_SAMPLE_S16, 2, 4, 9, 3, true},   {ARKLT_SAMPLE_S16, 2, 2, 9, 3, false},
    {ARKLT_SAMPLE_S24, 3, 3, 24, 0, false}, {ARKLT_SAMPLE_U24, 3, 6, 20, 0, true},
    {ARKLT_SAMPLE_S32, 4, 4, 32, 0, false}, {ARKLT_SAMPLE_S32, 4, 8, 24, 0, true},
    {ARKLT_SAMPLE_U32, 4, 8, 32, 0, false}, {ARKLT_SAMPLE_F32, 4, 4, 32, 0, false},
    {ARKLT_SAMPLE_F32, 4, 8, 32, 0, false}, {ARKLT_SAMPLE_F32, 4, 4, 32, 0, true},
    {ARKLT_SAMPLE_F64, 8, 8, 64, 0, false}, {ARKLT_SAMPLE_F64, 8, 24, 64, 0, true},
};

static const double rhos[] = {0.95, -0.6, 1, 0, 0.3, -1};

/* Memory that touches an unmapped page at one end, with guard bytes at the other. */
typedef struct {
  uint8_t *map;
  size_t mapped;
  uint8_t *data;
  size_t size;
} fenced;

typedef struct {
  const format *format;
  arklt_plan_config config;
  arklt_plane plane;
  arklt_grid grid;
  double offset;
  double *matrices[2];
  fenced samples;
  fenced coefficients;
} trial;

static uint64_t seed = 1;
static size_t page;

static void require(bool holds, const trial *t, const char *what) {
  if (holds)
    return;
  printf("FAIL %s: format %td, block %ux%u, precision %d, rho %g %g, plane %ux%u\n", what,
         t->format - formats, t->config.block_width, t->config.block_height, t->config.precision,
         t->config.rho_horizontal, t->config.rho_vertical, t->plane.width, t->plane.height);
  exit(EXIT_FAILURE);
}

static fenced fence(size_t size) {
  const size_t mapped = (size / page + 3) * page;
  const int zeros = open("/dev/zero", O_RDWR);
  uint8_t *map = mmap(NULL, mapped, PROT_NONE, MAP_PRIVATE, zeros, 0);
  close(zeros);
  if (map == MAP_FAILED || mprotect(map + page, mapped - 2 * page, PROT_READ | PROT_WRITE))
    abort();
  memset(map + page, GUARD, mapped - 2 * page);
  return (fenced){map, mapped, random_below(&seed, 2) ? map + page : map + mapped - page - size,
                  size};
}

static bool guards_hold(const fenced *f) {
  for (const uint8_t *at = f->map + page; at < f->map + f->mapped - page; at++)
    if ((at < f->data || at >= f->data + f->size) && *at != GUARD)
      return false;
  return true;
}

static bool is_floating(const format *f) {
  return f->type == ARKLT_SAMPLE_F32 || f->type == ARKLT_SAMPLE_F64;
}

static double min_of(const format *f) {
  return f->type % 2 && !is_floating(f) ? -ldexp(1, f->depth - 1) : 0;
}

static double range_of(const format *f) {
  return is_floating(f) ? 1 : ldexp(1, f->depth) - 1;
}

static size_t samples_in(const trial *t) {
  return t->plane.length ? t->plane.length : (size_t)t->plane.width * t->plane.height;
}

static uint8_t *sample_at(const trial *t, size_t index) {
  return (uint8_t *)t->plane.data + (ptrdiff_t)(index / t->plane.width) * t->plane.stride +
         index % t->plane.width * t->format->step;
}

static size_t shift_of_byte(const format *f, size_t byte) {
  return 8 * (f->swapped != (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__) ? f->size - 1 - byte : byte);
}

static double get(const format *f, const uint8_t *at) {
  union {
    uint64_t bits;
    double value;
  } word = {0};
  for (size_t i = 0; i < f->size; i++)
    word.bits |= (uint64_t)at[i] << shift_of_byte(f, i);
  float narrow;
  memcpy(&narrow, &(uint32_t){(uint32_t)word.bits}, sizeof narrow);
  if (is_floating(f))
    return f->size == 4 ? narrow : word.value;
  const double level = (double)((word.bits >> f->shift) % (UINT64_C(1) << f->depth));
  return level > min_of(f) + range_of(f) ? level - range_of(f) - 1 : level;
}

static void put(const format *f, uint8_t *at, double value) {
  uint32_t narrow;
  uint64_t bits;
  memcpy(&narrow, &(float){(float)value}, sizeof narrow);
  memcpy(&bits, &value, sizeof bits);
  if (f->type != ARKLT_SAMPLE_F64)
    bits = is_floating(f) ? narrow : (uint64_t)(int64_t)value << f->shift;
  for (size_t i = 0; i < f->size; i++)
    at[i] = (uint8_t)(bits >> shift_of_byte(f, i));
}

static double coefficient(const trial *t, size_t index) {
  const void *data = t->coefficients.data;
  return t->config.precision ? ((const double *)data)[index] : ((const float *)data)[index];
}

static void set_coefficient(const trial *t, size_t index, double value) {
  void *data = t->coefficients.data;
  if (t->config.precision)
    ((double *)data)[index] = value;
  else
    ((float *)data)[index] = (float)value;
}

/* The sample that stands at place `i` of block `block`, and whether it is real or padding. */
static size_t sample_index(const trial *t, size_t block, size_t i, bool *real) {
  const size_t width = t->plane.width;
  const size_t x = block % t->grid.columns * t->grid.block_width + i % t->grid.block_width;
  const size_t y = block / t->grid.columns * t->grid.block_height + i / t->grid.block_width;
  const size_t row = y < t->plane.height || t->plane.length ? y : t->plane.height - 1;
  const size_t index = row * width + (x < width ? x : width - 1);
  *real = x < width && y < t->plane.height && index < samples_in(t);
  return index < samples_in(t) ? index : samples_in(t) - 1;
}

static void lay_out(trial *t, bool audio) {
  const format *f = t->format;
  const uint32_t block_width = t->config.block_width;
  const uint32_t block_height = t->config.block_height;
  const uint32_t most = block_width * block_height > 256 ? 3 : random_below(&seed, 4) ? 6 : 80;
  const uint32_t width = audio ? block_width : 1 + random_below(&seed, most * block_width);
  const uint32_t height = 1 + random_below(&seed, (audio ? most : 3) * block_height);
  const size_t last_row = audio ? 1 + random_below(&seed, width) : width;
  const size_t stride = width * f->step + (audio ? 0 : random_below(&seed, 9));
  const bool upwards = !audio && random_below(&seed, 4) == 0;
  t->samples = fence((height - 1) * stride + (last_row - 1) * f->step + f->size);
  t->plane = (arklt_plane){t->samples.data + (upwards ? (height - 1) * stride : 0),
                           upwards ? -(ptrdiff_t)stride : (ptrdiff_t)stride,
                           f->step,
                           width,
                           height,
                           audio ? (size_t)(height - 1) * width + last_row : 0,
                           f->type,
                           f->depth,
                           f->shift,
                           f->swapped};
  require(!arklt_grid_init(&t->grid, width, height, block_width, block_height, t->config.precision),
          t, "grid");
  t->coefficients = fence(t->grid.size);
}

/* Random bits, those outside the depth included, with many samples at the ends of the range. */
static void fill(const trial *t) {
  const format *f = t->format;
  random_bytes(&seed, t->samples.data, t->samples.size);
  for (size_t i = 0; i < samples_in(t); i++)
    if (is_floating(f))
      put(f, sample_at(t, i), 2 * random_uniform(&seed) - 1);
    else if (random_below(&seed, 2))
      put(f, sample_at(t, i), min_of(f) + range_of(f) * random_below(&seed, 2));
}

static double tolerance(const trial *t) {
  return range_of(t->format) * (t->config.precision ? 3e-14 : 2e-6);
}

static void check_forward(const trial *t) {
  const size_t area = (size_t)t->grid.block_width * t->grid.block_height;
  double block[64 * 64];
  double expected[64 * 64];
  bool real;
  for (size_t b = 0; b < (size_t)t->grid.columns * t->grid.rows; b++) {
    for (size_t i = 0; i < area; i++)
      block[i] = get(t->format, sample_at(t, sample_index(t, b, i, &real))) - t->offset;
    reference_forward(t->matrices[0], t->grid.block_width, t->matrices[1], t->grid.block_height,
                      block, expected);
    for (size_t i = 0; i < area; i++)
      require(fabs(coefficient(t, b * area + i) - expected[i]) <=
                  tolerance(t) + 1e-6 * !t->config.precision * fabs(expected[i]) +
                      1e-14 * fabs(expected[i]),
              t, "forward");
  }
  require(guards_hold(&t->coefficients), t, "guard bytes of the coefficients");
}

/* Checks each sample and then puts the guard value in its place, so that only that should
 * remain. */
static void check_inverse(const trial *t) {
  const format *f = t->format;
  const size_t area = (size_t)t->grid.block_width * t->grid.block_height;
  double block[64 * 64];
  double expected[64 * 64];
  bool real;
  for (size_t b = 0; b < (size_t)t->grid.columns * t->grid.rows; b++) {
    for (size_t i = 0; i < area; i++)
      block[i] = coefficient(t, b * area + i);
    reference_inverse(t->matrices[0], t->grid.block_width, t->matrices[1], t->grid.block_height,
                      block, expected);
    for (size_t i = 0; i < area; i++) {
      uint8_t *at = sample_at(t, sample_index(t, b, i, &real));
      double value = expected[i] + t->offset;
      if (!real)
        continue;
      if (!is_floating(f))
        value = fmin(fmax(value, min_of(f)), min_of(f) + range_of(f));
      const double rounding = !is_floating(f) ? 0.5 : f->size == 4 ? 3e-7 : 0;
      require(fabs(get(f, at) - value) <= rounding + 2 * tolerance(t), t, "inverse");
      uint8_t clean[8];
      put(f, clean, get(f, at));
      require(memcmp(clean, at, f->size) == 0, t, "bits outside the depth");
      memset(at, GUARD, f->size);
    }
  }
  for (size_t i = 0; i < t->samples.size; i++)
    require(t->samples.data[i] == GUARD, t, "bytes between the samples");
  require(guards_hold(&t->samples), t, "guard bytes of the samples");
}

/* Runs in two ranges of block rows, the later one first. */
static void run(const trial *t, const arklt_plan *plan, bool forward) {
  const uint32_t cut = random_below(&seed, t->grid.rows + 1);
  const arklt_rows ranges[] = {{cut, UINT32_MAX}, {0, cut}};
  for (size_t i = 0; i < 2; i++)
    require((forward ? arklt_forward(plan, NULL, &t->plane, t->offset, t->coefficients.data,
                                     t->grid.size, &ranges[i])
                     : arklt_inverse(plan, NULL, t->coefficients.data, t->grid.size, t->offset,
                                     &t->plane, &ranges[i])) == ARKLT_OK,
            t, "status");
}

static void check_round_trip(const trial *t, const arklt_plan *plan) {
  if (is_floating(t->format) || (t->format->depth > 16 && !t->config.precision))
    return;
  uint8_t *before = malloc(t->samples.size);
  require(before, t, "memory");
  memcpy(before, t->samples.data, t->samples.size);
  memset(t->samples.data, GUARD, t->samples.size);
  run(t, plan, false);
  for (size_t i = 0; i < samples_in(t); i++)
    require(get(t->format, sample_at(t, i)) ==
                get(t->format, before + (sample_at(t, i) - t->samples.data)),
            t, "round trip");
  free(before);
}

/* A first mode far beyond every integer takes its whole block to one end of the range. That mode is
 * positive everywhere when rho is. */
static void check_overflow(const trial *t, const arklt_plan *plan) {
  const format *f = t->format;
  const size_t area = (size_t)t->grid.block_width * t->grid.block_height;
  const size_t blocks = (size_t)t->grid.columns * t->grid.rows;
  if (is_floating(f) || t->config.rho_horizontal <= 0 || t->config.rho_vertical <= 0)
    return;
  for (size_t b = 0; b < blocks; b++)
    set_coefficient(t, b * area, b % 3 ? 1e20 : -1e20);
  run(t, plan, false);
  for (size_t i = 0; i < blocks * area; i++) {
    bool real;
    const uint8_t *at = sample_at(t, sample_index(t, i / area, i % area, &real));
    require(!real || get(f, at) == min_of(f) + (i / area % 3 ? range_of(f) : 0), t, "overflow");
  }
}

static void try(const format *f, uint32_t width, uint32_t height, arklt_precision precision) {
  trial t = {.format = f,
             .config = {width, height, rhos[random_below(&seed, COUNT_OF(rhos))],
                        rhos[random_below(&seed, COUNT_OF(rhos))], .precision = precision},
             .offset = min_of(f) + range_of(f) * random_uniform(&seed)};
  arklt_plan *plan;
  require(arklt_plan_create(&t.config, &plan) == ARKLT_OK, &t, "plan");
  t.matrices[0] = reference_matrix(width, t.config.rho_horizontal);
  t.matrices[1] = reference_matrix(height, t.config.rho_vertical);
  lay_out(&t, random_below(&seed, 3) == 0);
  fill(&t);
  run(&t, plan, true);
  check_forward(&t);
  check_round_trip(&t, plan);
  /* Coefficients that no plane gave, so that rounding and both clamps are at work. */
  for (size_t i = 0; i < t.grid.size / arklt_precision_size(precision); i++)
    set_coefficient(&t, i, 0.5 * range_of(f) * random_normal(&seed));
  memset(t.samples.data, GUARD, t.samples.size);
  run(&t, plan, false);
  check_inverse(&t);
  check_overflow(&t, plan);
  munmap(t.samples.map, t.samples.mapped);
  munmap(t.coefficients.map, t.coefficients.mapped);
  free(t.matrices[0]);
  free(t.matrices[1]);
  arklt_plan_destroy(plan);
}

/* Packed formats, which the dyadic kernels take directly, get more trials. Returns the number. */
static int try_every_format(uint32_t width, uint32_t height, uint32_t max) {
  if (width > max || height > max)
    return 0;
  int trials = 0;
  for (const format *f = formats; f < formats + COUNT_OF(formats); f++)
    for (int i = 0; i < (f->step == f->size ? 4 : 1); i++, trials++)
      try(f, width, height, ARKLT_PRECISION_FLOAT);
  return trials;
}

/* Whether the kernels that ARKLT_CPU asks for are the ones that would run. */
static bool runs_as_asked(void) {
  const char *asked = getenv("ARKLT_CPU");
  arklt_plan *plan;
  if (arklt_plan_create(&(arklt_plan_config){.block_width = 8, .block_height = 8}, &plan))
    abort();
  const bool same = !asked || !*asked || strcmp(asked, arklt_plan_kernel(plan)) == 0;
  arklt_plan_destroy(plan);
  return same;
}

/* An argument limits the block size, since the reference is slow under emulation. */
int main(int argc, char **argv) {
  const uint32_t max = argc > 1 ? (uint32_t)strtoul(argv[1], NULL, 10) : 64;
  page = (size_t)sysconf(_SC_PAGESIZE);
  const char *skipped = missing_instruction_set();
  if (skipped) {
    printf("skipped: %s\n", skipped);
    return EXIT_SKIPPED;
  }
  if (!runs_as_asked()) {
    puts("FAIL: the library did not choose the instruction set of ARKLT_CPU");
    return EXIT_FAILURE;
  }
  int trials = 0;
  for (size_t f = 0; f < COUNT_OF(formats); f++)
    for (int i = 0; i < 24; i++, trials++)
      try(&formats[f], 8, 8, i % 8 == 7);
  for (uint32_t i = 0; i < 16; i++)
    trials += try_every_format(4U << i % 4, 4U << i / 4, max);
  for (uint32_t size = 1; size <= max; size++)
    for (int i = 0; i < (size <= 16 ? 12 : 2); i++, trials++) {
      const uint32_t other = size % 16 == 0 ? size : 1 + random_below(&seed, 12);
      const bool wide = random_below(&seed, 2);
      try(&formats[random_below(&seed, COUNT_OF(formats))], wide ? size : other,
          wide ? other : size, i % 2);
    }
  printf("%d trials agree with the reference\n", trials);
  return EXIT_SUCCESS;
}
