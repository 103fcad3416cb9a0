/* Times the ways of choosing rho, and the quantiser, against a fixed rho on 1080p I420 frames. */
#include "benchmarks/work.h"
#include "support/random.h"

#include <arklt/estimate.h>
#include <arklt/palette.h>
#include <arklt/quantize.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define PLANES 3
#define STEP 8
#define PATCH 48
#define STREAM_FRAMES 600
#define BUDGET 2.0

typedef struct {
  arklt_plane plane;
  arklt_grid grid;
  double offset;
  void *coefficients;
  void *quantized;
  uint8_t *map;
  arklt_quantizer *quantizer;
  arklt_costs *costs;
} component;

typedef struct {
  component planes[PLANES];
  arklt_plan *plan;
  arklt_palette *palette;
  arklt_palette_workspace *workspace;
} frame;

static void must(arklt_status status) {
  insist(status == ARKLT_OK, arklt_strerror(status));
}

/* Smooth shading, patches of texture from none to strong, and a little sensor noise. */
static void paint(const arklt_plane *plane, double contrast, uint64_t seed) {
  const size_t width = plane->width;
  double *shading = bench_memory(2 * width * plane->height * sizeof *shading);
  double *texture = shading + width * plane->height;
  random_field(&seed, width, plane->height, 0.9995, 0.9995, shading);
  random_field(&seed, width, plane->height, 0.85, 0.85, texture);
  for (size_t i = 0; i < width * plane->height; i++) {
    uint64_t patch = i / width / PATCH * width + i % width / PATCH;
    const double strength = 30 * pow(random_uniform(&patch), 3);
    const double value = 40 * shading[i] + strength * texture[i] + 1.5 * random_normal(&seed);
    ((uint8_t *)plane->data)[i] = (uint8_t)fmin(fmax(128 + contrast * value, 0), 255);
  }
  free(shading);
}

static void open_frame(frame *f, bool snow) {
  for (uint64_t i = 0, seed = 1; i < PLANES; i++) {
    component *c = &f->planes[i];
    const uint32_t width = i ? 960 : 1920;
    const uint32_t height = i ? 540 : 1080;
    c->plane = (arklt_plane){
        bench_memory((size_t)width * height), width, 1, width, height, .type = ARKLT_SAMPLE_U8};
    if (snow)
      random_bytes(&seed, c->plane.data, (size_t)width * height);
    else
      paint(&c->plane, i ? 0.4 : 1, i);
    must(arklt_grid_init(&c->grid, width, height, 8, 8, ARKLT_PRECISION_FLOAT));
    must(arklt_plane_offset(&c->plane, ARKLT_CENTERING_MEAN, &c->offset));
    must(arklt_quantizer_create(8, 8, &c->quantizer));
    c->coefficients = bench_memory(c->grid.size);
    c->quantized = bench_memory(c->grid.size);
    c->map = bench_memory((size_t)c->grid.columns * c->grid.rows);
  }
  arklt_palette_config palette = {.block_width = 8, .block_height = 8};
  arklt_palette_default(&palette);
  must(arklt_palette_create(&palette, &f->palette));
  must(arklt_palette_workspace_create(f->palette, &f->workspace));
  for (size_t i = 0; i < PLANES; i++)
    must(arklt_costs_create(f->palette, &f->planes[i].costs));
  must(arklt_plan_create(&(arklt_plan_config){8, 8, 0.95, .rho_vertical = 0.95}, &f->plan));
}

static void close_frame(frame *f) {
  for (component *c = f->planes; c < f->planes + PLANES; c++) {
    free(c->plane.data);
    free(c->coefficients);
    free(c->quantized);
    free(c->map);
    arklt_quantizer_destroy(c->quantizer);
    arklt_costs_destroy(c->costs);
  }
  arklt_plan_destroy(f->plan);
  arklt_palette_destroy(f->palette);
  arklt_palette_workspace_destroy(f->workspace);
}

static void fixed_forward(frame *f, component *c) {
  must(arklt_forward(f->plan, NULL, &c->plane, c->offset, c->coefficients, c->grid.size, NULL));
}

static void fixed_round_trip(frame *f, component *c) {
  fixed_forward(f, c);
  must(arklt_inverse(f->plan, NULL, c->coefficients, c->grid.size, c->offset, &c->plane, NULL));
}

static void block_forward(frame *f, component *c) {
  must(arklt_palette_learn(f->palette, f->workspace, &c->plane, c->offset, STEP, c->costs));
  must(arklt_palette_forward(f->palette, f->workspace, c->costs, &c->plane, c->offset,
                             c->coefficients, c->grid.size, c->map, SIZE_MAX, NULL));
}

static void block_first_frame(frame *f, component *c) {
  arklt_costs_destroy(c->costs);
  must(arklt_costs_create(f->palette, &c->costs));
  block_forward(f, c);
}

static void block_inverse(frame *f, component *c) {
  must(arklt_palette_inverse(f->palette, f->workspace, c->coefficients, c->grid.size, c->map,
                             SIZE_MAX, c->offset, &c->plane, NULL));
}

static void quantize_with(component *c, uint32_t keep, arklt_rate *rate) {
  must(arklt_quantize(c->quantizer, &(arklt_quantization){STEP, ARKLT_DEFAULT_ROUNDING, keep},
                      &(arklt_coding){c->grid, 0.95, .rho_vertical = 0.95}, c->coefficients,
                      c->quantized, c->grid.size, rate));
}

static void quantize(frame *f, component *c) {
  (void)f;
  quantize_with(c, 0, NULL);
}

static void quantize_and_rate(frame *f, component *c) {
  (void)f;
  quantize_with(c, 0, &(arklt_rate){0});
}

static void keep_and_rate(frame *f, component *c) {
  (void)f;
  quantize_with(c, 16, &(arklt_rate){0});
}

static void find_offset(frame *f, component *c) {
  (void)f;
  must(arklt_plane_offset(&c->plane, ARKLT_CENTERING_MEAN, &c->offset));
}

/* An estimator is timed over a whole stream, its costly start included. */
typedef struct {
  const char *name;
  void (*run)(frame *f, component *c);
  arklt_memory memory;
  arklt_criterion criterion;
  frame *frame;
  arklt_estimator *estimators[PLANES];
} task;

static void run_task(void *context) {
  task *t = context;
  for (size_t i = 0; i < PLANES; i++) {
    component *c = &t->frame->planes[i];
    if (t->run)
      t->run(t->frame, c);
    arklt_estimator_reset(t->estimators[i]);
    for (int k = 0; !t->run && k < STREAM_FRAMES; k++)
      must(arklt_estimator_update(t->estimators[i], &c->plane, c->offset, ARKLT_DEFAULT_THRESHOLD,
                                  &(arklt_estimate){0}));
  }
}

static void time_content(const char *content, bool snow) {
  /* The first task only brings the frame back into the caches, or the references would be slow. The
   * block inverse follows its forward, whose coefficients and map it needs. */
  task tasks[] = {
      {NULL, .run = fixed_round_trip},
      {"fixed, forward", .run = fixed_forward},
      {"fixed, forward and inverse", .run = fixed_round_trip},
      {"block, forward and learning (1 frame in 64)", .run = block_first_frame},
      {"block, forward", .run = block_forward},
      {"block, inverse", .run = block_inverse},
      {"mean offset", .run = find_offset},
      {"stream, correlation", .memory = ARKLT_MEMORY_STREAM},
      {"track, correlation", .memory = ARKLT_MEMORY_TRACK},
      {"stream, rate", .memory = ARKLT_MEMORY_STREAM, .criterion = ARKLT_CRITERION_RATE},
      {"track, rate", .memory = ARKLT_MEMORY_TRACK, .criterion = ARKLT_CRITERION_RATE},
      {"quantise", .run = quantize},
      {"quantise, with rate", .run = quantize_and_rate},
      {"keep 16, with rate", .run = keep_and_rate},
  };
  enum {
    TASKS = sizeof tasks / sizeof *tasks
  };
  frame f;
  open_frame(&f, snow);
  contender contenders[TASKS];
  for (size_t i = 0; i < TASKS; i++) {
    const arklt_estimator_config config = {8, 8, tasks[i].memory, .criterion = tasks[i].criterion};
    for (size_t p = 0; !tasks[i].run && p < PLANES; p++)
      must(arklt_estimator_create(&config, &tasks[i].estimators[p]));
    tasks[i].frame = &f;
    contenders[i] = (contender){run_task, &tasks[i], 0};
  }
  race(contenders, TASKS, BUDGET);
  for (size_t i = 0; i < TASKS; i++) {
    const double seconds = contenders[i].seconds / (tasks[i].run ? 1 : STREAM_FRAMES);
    if (tasks[i].name)
      printf("| %s | %s | %s | %.3f | %.2f | %.3f |\n", content, arklt_plan_kernel(f.plan),
             tasks[i].name, 1e3 * seconds, seconds / contenders[1].seconds,
             seconds / contenders[2].seconds);
    for (size_t p = 0; p < PLANES; p++)
      arklt_estimator_destroy(tasks[i].estimators[p]);
  }
  close_frame(&f);
}

int main(void) {
  printf("| 1080p I420 | Kernel | Work | ms a frame | Times fixed forward | Times fixed forward "
         "and inverse |\n|---|---|---|---|---|---|\n");
  time_content("picture", false);
  time_content("noise", true);
  return EXIT_SUCCESS;
}
