/* What a rho for each block saves against the DCT, as the BD-rate of the photographs' luma. */
#include "benchmarks/photos.h"
#include "benchmarks/work.h"

#include <arklt/arklt.h>
#include <stdio.h>
#include <stdlib.h>

#define SCENE_FRAMES 19
#define STEPS 4
static const double steps[STEPS] = {4, 8, 16, 32};

typedef struct {
  uint32_t side;
  arklt_plan *dct;
  arklt_palette *palette;
  arklt_palette_workspace *workspace;
  arklt_quantizer *quantizer;
  arklt_costs *costs[STEPS];
} coder;

static void must(arklt_status status) {
  insist(status == ARKLT_OK, arklt_strerror(status));
}

static void forget(coder *c) {
  for (size_t i = 0; i < STEPS; i++) {
    arklt_costs_destroy(c->costs[i]);
    must(arklt_costs_create(c->palette, &c->costs[i]));
  }
}

static coder open_coder(uint32_t side) {
  coder c = {.side = side};
  arklt_palette_config palette = {.block_width = side, .block_height = side};
  arklt_palette_default(&palette);
  must(arklt_plan_create(&(arklt_plan_config){side, side, 1, .rho_vertical = 1}, &c.dct));
  must(arklt_palette_create(&palette, &c.palette));
  must(arklt_palette_workspace_create(c.palette, &c.workspace));
  must(arklt_quantizer_create(side, side, &c.quantizer));
  return c;
}

static void close_coder(coder *c) {
  for (size_t i = 0; i < STEPS; i++)
    arklt_costs_destroy(c->costs[i]);
  arklt_quantizer_destroy(c->quantizer);
  arklt_palette_workspace_destroy(c->workspace);
  arklt_palette_destroy(c->palette);
  arklt_plan_destroy(c->dct);
}

static arklt_curve_point point_of(const coder *c, const arklt_coding *coding, double step,
                                  void *coefficients) {
  arklt_rate rate;
  must(arklt_quantize(c->quantizer, &(arklt_quantization){step, ARKLT_DEFAULT_ROUNDING, 0}, coding,
                      coefficients, coefficients, coding->grid.size, &rate));
  return (arklt_curve_point){.rate = rate.bits,
                             .psnr = arklt_psnr(rate.mean_squared_error, UINT8_MAX)};
}

static double bd_rate(const coder *c, const arklt_plane *plane) {
  const arklt_palette_config *palette = arklt_palette_get_config(c->palette);
  arklt_grid grid;
  double offset;
  must(arklt_grid_init(&grid, plane->width, plane->height, c->side, c->side, palette->precision));
  must(arklt_plane_offset(plane, ARKLT_CENTERING_MEAN, &offset));
  const size_t blocks = (size_t)grid.columns * grid.rows;
  void *coefficients = bench_memory(grid.size);
  uint8_t *map = bench_memory(blocks);
  arklt_curve_point dct[STEPS];
  arklt_curve_point chosen[STEPS];
  for (size_t i = 0; i < STEPS; i++) {
    must(arklt_forward(c->dct, NULL, plane, offset, coefficients, grid.size, NULL));
    dct[i] = point_of(c, &(arklt_coding){grid, 1, .rho_vertical = 1}, steps[i], coefficients);
    must(arklt_palette_learn(c->palette, c->workspace, plane, offset, steps[i], c->costs[i]));
    must(arklt_palette_forward(c->palette, c->workspace, c->costs[i], plane, offset, coefficients,
                               grid.size, map, blocks, NULL));
    chosen[i] = point_of(c, &(arklt_coding){grid, 0, 0, map, palette->rho, palette->size}, steps[i],
                         coefficients);
  }
  free(coefficients);
  free(map);
  double percent;
  must(arklt_bd_rate(dct, STEPS, chosen, STEPS, &percent));
  return percent;
}

static void learn_scene(const coder *c, const arklt_plane *plane) {
  double offset;
  must(arklt_plane_offset(plane, ARKLT_CENTERING_MEAN, &offset));
  for (size_t i = 0; i < (size_t)SCENE_FRAMES * STEPS; i++)
    must(arklt_palette_learn(c->palette, c->workspace, plane, offset, steps[i % STEPS],
                             c->costs[i % STEPS]));
}

static void print_row(uint32_t side, const photo *photos, size_t count, const photo *tiled) {
  coder c = open_coder(side);
  double alone = 0;
  for (size_t i = 0; i < count; i++) {
    forget(&c);
    alone += bd_rate(&c, &photos[i].planes[0]) / (double)count;
  }
  double at_cut = 0;
  double later = 0;
  learn_scene(&c, &photos[count - 1].planes[0]);
  for (size_t i = 0; i < count; i++) {
    at_cut += bd_rate(&c, &photos[i].planes[0]) / (double)count;
    learn_scene(&c, &photos[i].planes[0]);
    later += bd_rate(&c, &photos[i].planes[0]) / (double)count;
  }
  forget(&c);
  printf("| %ux%u | %.2f %% | %.2f %% | %.2f %% | %.2f %% |\n", side, side, alone, at_cut, later,
         bd_rate(&c, &tiled->planes[0]));
  close_coder(&c);
}

/* An argument names one side of a block. */
int main(int argc, char **argv) {
  const size_t count = photo_count();
  photo *photos = bench_memory(count * sizeof *photos);
  for (size_t i = 0; i < count; i++)
    photos[i] = photo_load(i);
  const photo tiled = photo_tiled(1920, 1080);
  puts("| Blocks | Each photograph alone | At a cut to it | 20 frames later | The tiled frame |\n"
       "|---|--:|--:|--:|--:|");
  for (uint32_t side = 4; side <= 32; side *= 2)
    if (argc < 2 || strtoul(argv[1], NULL, 10) == side)
      print_row(side, photos, count, &tiled);
  for (size_t i = 0; i < count; i++)
    free(photos[i].data);
  free(photos);
  free(tiled.data);
  return EXIT_SUCCESS;
}
