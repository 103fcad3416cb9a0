/* The work that the library's benchmarks time. */
#include "work.h"

#include "photos.h"
#include "traffic.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define OFFSET 120.5

void insist(bool holds, const char *what) {
  if (holds)
    return;
  fprintf(stderr, "benchmark failed: %s\n", what);
  exit(EXIT_FAILURE);
}

arklt_plane make_picture(uint32_t width, uint32_t height, arklt_sample_type type, uint8_t depth,
                         uint8_t shift, size_t components) {
  const size_t size = arklt_sample_size(type);
  const size_t across = width * components;
  arklt_plane plane = {bench_memory(across * height * size),
                       (ptrdiff_t)(across * size),
                       size,
                       (uint32_t)across,
                       height,
                       0,
                       type,
                       depth,
                       shift,
                       false};
  const photo source = photo_tiled(width > 1920 ? width : 1920, width > 1920 ? height : 1088);
  const arklt_plane *luma = &source.planes[0];
  double *row = bench_memory(across * sizeof *row);
  double min;
  double max;
  insist(arklt_plane_range(&plane, &min, &max) == ARKLT_OK, "sample type");
  for (uint32_t y = 0; y < height; y++) {
    for (size_t x = 0; x < across; x++) {
      const size_t at = (y * across + x) % ((size_t)luma->width * luma->height);
      row[x] = min + (max - min) * source.data[at] / UINT8_MAX;
    }
    insist(!arklt_plane_write(&plane, 0, y, plane.width, row), "picture");
  }
  free(row);
  free(source.data);
  plane.width = width;
  plane.step *= components;
  return plane;
}

const char *const *work_sets(void) {
  static const char *sets[3];
  arklt_plan *plan;
  if (sets[0])
    return sets;
  insist(!arklt_plan_create(&(arklt_plan_config){.block_width = 8, .block_height = 8}, &plan),
         "plan");
  sets[0] = arklt_plan_kernel(plan);
  sets[1] = strcmp(sets[0], "avx512") == 0 ? "avx2" : NULL;
  arklt_plan_destroy(plan);
  return sets;
}

void work_announce(const char *cpu) {
  setenv("ARKLT_CPU", cpu, 1);
  printf("\nWith %s:\n\n", cpu);
}

work *work_new(const char *cpu, uint32_t block_width, uint32_t block_height, arklt_plane plane) {
  work *w = bench_memory(sizeof *w);
  const arklt_plan_config config = {
      block_width, block_height, .rho_horizontal = 0.95, .rho_vertical = 0.9,
      .precision = plane.depth > 16 ? ARKLT_PRECISION_DOUBLE : ARKLT_PRECISION_FLOAT};
  w->plane = plane;
  w->components = plane.step / arklt_sample_size(plane.type);
  if (cpu)
    setenv("ARKLT_CPU", cpu, 1);
  insist(arklt_plan_create(&config, &w->plan) == ARKLT_OK, "plan");
  if (cpu)
    unsetenv("ARKLT_CPU");
  if (cpu && strcmp(cpu, arklt_plan_kernel(w->plan)) != 0) {
    work_free(w);
    return NULL;
  }
  insist(!arklt_grid_init(&w->grid, plane.width, plane.height, block_width, block_height,
                          config.precision),
         "grid");
  w->coefficients = bench_memory(w->components * w->grid.size);
  work_forward(w);
  return w;
}

void work_free(work *w) {
  if (!w)
    return;
  arklt_plan_destroy(w->plan);
  free(w->plane.data);
  free(w->coefficients);
  free(w);
}

static void run(const work *w, bool forward) {
  const uint32_t band = w->band ? w->band : w->grid.rows;
  for (arklt_rows rows = {0, band}; rows.first < w->grid.rows; rows.first += band)
    for (size_t c = 0; c < w->components; c++) {
      arklt_plane plane = w->plane;
      plane.data = (uint8_t *)plane.data + c * arklt_sample_size(plane.type);
      void *coefficients = w->coefficients + c * w->grid.size;
      const size_t size = w->grid.size;
      insist(!(forward ? arklt_forward(w->plan, NULL, &plane, OFFSET, coefficients, size, &rows)
                       : arklt_inverse(w->plan, NULL, coefficients, size, OFFSET, &plane, &rows)),
             "transform");
    }
}

void work_forward(void *w) {
  run(w, true);
}

void work_inverse(void *w) {
  run(w, false);
}

void work_widen(void *context) {
  const work *w = context;
  widen(w->plane.data, (float *)(void *)w->coefficients, w->grid.size / sizeof(float));
}

void work_narrow(void *context) {
  const work *w = context;
  narrow((float *)(void *)w->coefficients, w->plane.data, w->grid.size / sizeof(float));
}
