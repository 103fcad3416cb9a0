/* Times the estimators of rho against a forward at a fixed rho, on 1080p I420. */
#include "benchmarks/photos.h"
#include "benchmarks/work.h"

#include <arklt/estimate.h>
#include <stdio.h>
#include <stdlib.h>

/* An estimator is timed over a whole stream, its costly start included. */
#define STREAM_FRAMES 600

typedef struct {
  photo picture;
  arklt_plan *plan;
  double offsets[PHOTO_PLANES];
  arklt_grid grids[PHOTO_PLANES];
  void *coefficients[PHOTO_PLANES];
} frame;

typedef struct {
  const char *name;
  arklt_memory memory;
  arklt_criterion criterion;
  const frame *frame;
  arklt_estimator *estimator;
} stream;

static void must(arklt_status status) {
  insist(status == ARKLT_OK, arklt_strerror(status));
}

static void forward(void *context) {
  const frame *f = context;
  for (size_t i = 0; i < PHOTO_PLANES; i++)
    must(arklt_forward(f->plan, NULL, &f->picture.planes[i], f->offsets[i], f->coefficients[i],
                       f->grids[i].size, NULL));
}

static void find_offsets(void *context) {
  frame *f = context;
  for (size_t i = 0; i < PHOTO_PLANES; i++)
    must(arklt_plane_offset(&f->picture.planes[i], ARKLT_CENTERING_MEAN, &f->offsets[i]));
}

static void estimate(void *context) {
  const stream *s = context;
  for (size_t i = 0; i < PHOTO_PLANES; i++) {
    arklt_estimator_reset(s->estimator);
    for (int k = 0; k < STREAM_FRAMES; k++)
      must(arklt_estimator_update(s->estimator, &s->frame->picture.planes[i], s->frame->offsets[i],
                                  ARKLT_DEFAULT_THRESHOLD, &(arklt_estimate){0}));
  }
}

static void open_frame(frame *f) {
  f->picture = photo_tiled(1920, 1080);
  must(arklt_plan_create(&(arklt_plan_config){8, 8, 0.95, .rho_vertical = 0.95}, &f->plan));
  for (size_t i = 0; i < PHOTO_PLANES; i++) {
    const arklt_plane *plane = &f->picture.planes[i];
    must(arklt_grid_init(&f->grids[i], plane->width, plane->height, 8, 8, ARKLT_PRECISION_FLOAT));
    f->coefficients[i] = bench_memory(f->grids[i].size);
  }
  find_offsets(f);
}

static void close_frame(frame *f) {
  for (size_t i = 0; i < PHOTO_PLANES; i++)
    free(f->coefficients[i]);
  arklt_plan_destroy(f->plan);
  free(f->picture.data);
}

static void print_row(const char *name, double seconds, double fixed) {
  printf("| %s | %.3f | %.2fx |\n", name, 1e3 * seconds, seconds / fixed);
}

int main(void) {
  stream streams[] = {
      {"`rho-mode=stream`", .memory = ARKLT_MEMORY_STREAM},
      {"`rho-mode=track`", .memory = ARKLT_MEMORY_TRACK},
      {"`rho-mode=stream estimator=rate`", ARKLT_MEMORY_STREAM, .criterion = ARKLT_CRITERION_RATE},
      {"`rho-mode=track estimator=rate`", ARKLT_MEMORY_TRACK, .criterion = ARKLT_CRITERION_RATE},
  };
  enum {
    STREAMS = sizeof streams / sizeof *streams
  };
  frame f;
  open_frame(&f);
  contender times[2 + STREAMS] = {{forward, &f, 0}, {find_offsets, &f, 0}};
  for (size_t i = 0; i < STREAMS; i++) {
    const arklt_estimator_config config = {8, 8, streams[i].memory,
                                           .criterion = streams[i].criterion};
    must(arklt_estimator_create(&config, &streams[i].estimator));
    streams[i].frame = &f;
    times[2 + i] = (contender){estimate, &streams[i], 0};
  }
  race(times, 2 + STREAMS, 4);
  puts("| Library call | ms a frame | Time |\n|---|--:|--:|");
  print_row("The forward, at a fixed rho", times[0].seconds, times[0].seconds);
  print_row("The mean, as offset", times[1].seconds, times[0].seconds);
  for (size_t i = 0; i < STREAMS; i++) {
    print_row(streams[i].name, times[2 + i].seconds / STREAM_FRAMES, times[0].seconds);
    arklt_estimator_destroy(streams[i].estimator);
  }
  close_frame(&f);
  return EXIT_SUCCESS;
}
