/* Blocks from 4x4 to 64x64 beside FFTW's 2-D DCT-II and DCT-III.
 *
 * arklt goes from 8-bit pixels and back to them. FFTW is spared that: it gets the blocks as
 * contiguous floats. */
#include "work.h"

#include <fftw3.h>
#include <stdio.h>
#include <stdlib.h>

#define WIDTH 1920
#define HEIGHT 1088
#define SAMPLES ((size_t)WIDTH * HEIGHT)

static void execute(void *plan) {
  fftwf_execute(plan);
}

static fftwf_plan plan_blocks(int width, int height, fftwf_r2r_kind kind, float *in, float *out) {
  const int area = width * height;
  fftwf_plan plan =
      fftwf_plan_many_r2r(2, (int[]){height, width}, (int)SAMPLES / area, in, NULL, 1, area, out,
                          NULL, 1, area, (fftwf_r2r_kind[]){kind, kind}, FFTW_MEASURE);
  insist(plan != NULL, "FFTW's plan");
  return plan;
}

/* Prints one cell of the table, with a line for each instruction set. */
static void measure(int width, int height, float *in, float *out) {
  fftwf_plan forward = plan_blocks(width, height, FFTW_REDFT10, in, out);
  fftwf_plan inverse = plan_blocks(width, height, FFTW_REDFT01, in, out);
  for (const char *const *set = work_sets(); *set; set++) {
    work *w = work_new(*set, (uint32_t)width, (uint32_t)height,
                       make_picture(WIDTH, HEIGHT, ARKLT_SAMPLE_U8, 8, 0, 1));
    for (size_t i = 0; i < SAMPLES; i++)
      in[i] = ((uint8_t *)w->plane.data)[i];
    contender times[] = {
        {work_forward, w, 0}, {work_inverse, w, 0}, {execute, forward, 0}, {execute, inverse, 0}};
    race(times, 4, 0.3);
    printf(" %.1fx, %.1fx (%.2f, %.2f) %s", times[2].seconds / times[0].seconds,
           times[3].seconds / times[1].seconds, times[0].seconds * 1e9 / SAMPLES,
           times[1].seconds * 1e9 / SAMPLES, set[1] ? "<br>" : "|");
    work_free(w);
  }
  fftwf_destroy_plan(forward);
  fftwf_destroy_plan(inverse);
}

int main(void) {
  float *in = bench_memory(SAMPLES * sizeof *in);
  float *out = bench_memory(SAMPLES * sizeof *out);
  printf("Forward and inverse speed against FFTW (ns a sample), with");
  for (const char *const *set = work_sets(); *set; set++)
    printf(" %s%s", *set, set[1] ? " above" : ":\n\n");
  printf("| Height | Width 4 | Width 8 | Width 16 | Width 32 | Width 64 |\n"
         "|--:|--:|--:|--:|--:|--:|\n");
  for (int height = 4; height <= 64; height *= 2) {
    printf("| %d |", height);
    for (int width = 4; width <= 64; width *= 2)
      measure(width, height, in, out);
    puts("");
  }
  free(in);
  free(out);
  fftwf_cleanup();
  return 0;
}
