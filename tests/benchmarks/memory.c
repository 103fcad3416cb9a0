/* The 8x8 kernels at 4K, beside a loop that only widens the bytes to floats and stores them. */
#include "work.h"

#include <stdio.h>

#define WIDTH 3840
#define HEIGHT 2160

int main(void) {
  static const char *const sets[] = {"avx512", "avx2"};
  puts("| 8x8, 4K 8-bit plane | Forward, ms | Inverse | Widening loop | Forward time | "
       "Inverse time |\n|---|--:|--:|--:|--:|--:|");
  for (size_t i = 0; i < sizeof sets / sizeof *sets; i++) {
    work *w = work_new(sets[i], 8, 8, make_picture(WIDTH, HEIGHT, ARKLT_SAMPLE_U8, 8, 0, 1));
    if (!w)
      continue;
    contender times[] = {{work_forward, w, 0}, {work_inverse, w, 0}, {work_widen, w, 0}};
    race(times, 3, 1.5);
    printf("| arklt, %s | %.2f | %.2f | %.2f | %.2fx | %.2fx |\n", sets[i], times[0].seconds * 1e3,
           times[1].seconds * 1e3, times[2].seconds * 1e3, times[0].seconds / times[2].seconds,
           times[1].seconds / times[2].seconds);
    work_free(w);
  }
  return 0;
}
