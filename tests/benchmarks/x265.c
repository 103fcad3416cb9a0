/* Square blocks beside x265's DCT and IDCT, with the same instruction set on both sides.
 *
 * x265's transform is HEVC's integer approximation, with 16-bit coefficients. arklt goes from 8-bit
 * pixels and back to them. x265 is spared that: it gets and returns a plane of 16-bit residuals. */
#include "work.h"

#include <immintrin.h>
#include <stdio.h>
#include <stdlib.h>

#define WIDTH 1920
#define HEIGHT 1088
#define SAMPLES ((size_t)WIDTH * HEIGHT)
#define MID 128
#define CHAINS 12

/* HEVC's matrices are only nearly orthogonal. */
#define MAX_ERROR 6

/* `stride` counts residuals. */
typedef void x265_transform(const int16_t *from, int16_t *to, intptr_t stride);
x265_transform x265_dct4_avx2, x265_dct8_avx2, x265_dct16_avx2, x265_dct32_avx2;
x265_transform x265_idct4_avx2, x265_idct8_avx2, x265_idct16_avx2, x265_idct32_avx2;
x265_transform x265_dct8_avx512, x265_dct16_avx512, x265_dct32_avx512;
x265_transform x265_idct8_avx512, x265_idct16_avx512, x265_idct32_avx512;

typedef struct {
  const char *cpu;
  uint32_t size;
  x265_transform *forward;
  x265_transform *inverse;
} pairing;

/* x265 has no 4x4 for AVX-512. */
static const pairing pairings[] = {
    {"avx2", 4, x265_dct4_avx2, x265_idct4_avx2},
    {"avx2", 8, x265_dct8_avx2, x265_idct8_avx2},
    {"avx2", 16, x265_dct16_avx2, x265_idct16_avx2},
    {"avx2", 32, x265_dct32_avx2, x265_idct32_avx2},
    {"avx512", 4, x265_dct4_avx2, x265_idct4_avx2},
    {"avx512", 8, x265_dct8_avx512, x265_idct8_avx512},
    {"avx512", 16, x265_dct16_avx512, x265_idct16_avx512},
    {"avx512", 32, x265_dct32_avx512, x265_idct32_avx512},
};

typedef struct {
  pairing functions;
  int16_t *residuals;
  int16_t *coefficients;
  int16_t *returned;
} peer;

static void peer_forward(void *context) {
  const peer p = *(peer *)context;
  const size_t size = p.functions.size;
  for (size_t y = 0; y < HEIGHT; y += size)
    for (size_t x = 0; x < WIDTH; x += size)
      p.functions.forward(p.residuals + y * WIDTH + x, p.coefficients + y * WIDTH + x * size,
                          WIDTH);
}

static void peer_inverse(void *context) {
  const peer p = *(peer *)context;
  const size_t size = p.functions.size;
  for (size_t y = 0; y < HEIGHT; y += size)
    for (size_t x = 0; x < WIDTH; x += size)
      p.functions.inverse(p.coefficients + y * WIDTH + x * size, p.returned + y * WIDTH + x, WIDTH);
}

/* As many multiply-adds as the plane's transform has, `size` a sample, in twelve registers. */
__attribute__((target("avx2,fma"))) static void multiply_only(void *context) {
  const peer *p = context;
  const __m256 factor = _mm256_set1_ps(0.95F);
  __m256 sums[CHAINS];
#pragma GCC unroll 12
  for (size_t i = 0; i < CHAINS; i++)
    sums[i] = _mm256_set1_ps(p->residuals[i]);
  for (size_t left = SAMPLES * p->functions.size / 8 / CHAINS; left; left--) {
#pragma GCC unroll 12
    for (size_t i = 0; i < CHAINS; i++) {
      sums[i] = _mm256_fmadd_ps(sums[i], factor, factor);
      __asm__ volatile("" : "+x"(sums[i]));
    }
  }
}

static void measure(peer *p) {
  const uint32_t size = p->functions.size;
  work *w =
      work_new(p->functions.cpu, size, size, make_picture(WIDTH, HEIGHT, ARKLT_SAMPLE_U8, 8, 0, 1));
  if (!w)
    return;
  for (size_t i = 0; i < SAMPLES; i++)
    p->residuals[i] = (int16_t)(((uint8_t *)w->plane.data)[i] - MID);
  contender times[] = {{work_forward, w, 0}, {work_inverse, w, 0}, {peer_forward, p, 0},
                       {peer_inverse, p, 0}, {work_widen, w, 0},   {work_narrow, w, 0},
                       {multiply_only, p, 0}};
  race(times, sizeof times / sizeof *times, 0.6);
  for (size_t i = 0; i < SAMPLES; i++)
    insist(abs(p->returned[i] - p->residuals[i]) <= MAX_ERROR, "x265's round trip");
  printf("| %ux%u | %s |", size, size, p->functions.cpu);
  for (size_t i = 0; i < 6; i += 2)
    printf(" %.3f, %.3f |", times[i].seconds * 1e9 / SAMPLES, times[i + 1].seconds * 1e9 / SAMPLES);
  printf(" %.3f | %.2fx | %.2fx |\n", times[6].seconds * 1e9 / SAMPLES,
         times[2].seconds / times[0].seconds, times[3].seconds / times[1].seconds);
  work_free(w);
}

int main(void) {
  int16_t *planes = bench_memory(3 * SAMPLES * sizeof *planes);
  puts("| Block | Set | arklt, ns a sample | x265 | Moving the bytes only | Multiplying only, AVX2 "
       "| "
       "Forward speed | Inverse speed |\n|---|---|--:|--:|--:|--:|--:|--:|");
  for (size_t i = 0; i < sizeof pairings / sizeof *pairings; i++)
    measure(&(peer){pairings[i], planes, planes + SAMPLES, planes + 2 * SAMPLES});
  free(planes);
  return 0;
}
