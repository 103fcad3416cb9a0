/* Other libraries' 8x8 DCTs, called as their own codecs call them. */
#include "peers.h"

#include <libavutil/cpu.h>
#include <libavutil/mem.h>
#include <math.h>
#include <stdalign.h>
#include <stdlib.h>
#include <string.h>

#ifdef HAVE_AVDCT
#include <libavcodec/avdct.h>
#endif

#define BLOCK 64

struct peer {
  alignas(32) int16_t ones[BLOCK]; /* the dequantiser tables of a step of 1 */
  alignas(32) float factors[BLOCK];
  peer_kind kind;
  arklt_plane plane;
  void *coefficients;
  int16_t *levels; /* the input of the inverse, in the scale and order that it expects */
  void *context;
};

/* Transforms the blocks of eight rows, the first of which is block `first` of the plane. */
typedef void block_row(const peer *p, uint8_t **rows, size_t first);

#ifdef HAVE_JPEG_SIMD
void jsimd_convsamp_avx2(uint8_t **rows, unsigned column, int16_t *block);
void jsimd_fdct_islow_avx2(int16_t *block);
void jsimd_idct_islow_avx2(const void *table, int16_t *block, uint8_t **rows, unsigned column);
void jsimd_convsamp_float_sse2(uint8_t **rows, unsigned column, float *block);
void jsimd_fdct_float_sse(float *block);
void jsimd_idct_float_sse2(const void *table, int16_t *block, uint8_t **rows, unsigned column);

static void islow_forward(const peer *p, uint8_t **rows, size_t first) {
  int16_t *block = (int16_t *)p->coefficients + first * BLOCK;
  for (unsigned x = 0; x < p->plane.width; x += 8, block += BLOCK) {
    jsimd_convsamp_avx2(rows, x, block);
    jsimd_fdct_islow_avx2(block);
  }
}

static void islow_inverse(const peer *p, uint8_t **rows, size_t first) {
  for (unsigned x = 0; x < p->plane.width; x += 8)
    jsimd_idct_islow_avx2(p->ones, p->levels + (first + x / 8) * BLOCK, rows, x);
}

static void float_forward(const peer *p, uint8_t **rows, size_t first) {
  float *block = (float *)p->coefficients + first * BLOCK;
  for (unsigned x = 0; x < p->plane.width; x += 8, block += BLOCK) {
    jsimd_convsamp_float_sse2(rows, x, block);
    jsimd_fdct_float_sse(block);
  }
}

static void float_inverse(const peer *p, uint8_t **rows, size_t first) {
  for (unsigned x = 0; x < p->plane.width; x += 8)
    jsimd_idct_float_sse2(p->factors, p->levels + (first + x / 8) * BLOCK, rows, x);
}
#endif

#ifdef HAVE_AVDCT
static void avdct_forward(const peer *p, uint8_t **rows, size_t first) {
  const AVDCT *dct = p->context;
  int16_t *block = (int16_t *)p->coefficients + first * BLOCK;
  for (size_t x = 0; x < p->plane.width; x += 8, block += BLOCK) {
    dct->get_pixels(block, rows[0] + x, p->plane.stride);
    dct->fdct(block);
  }
}

/* AVDCT works in place and has no way to store pixels, so the copy and the clamp are ours. */
static void avdct_inverse(const peer *p, uint8_t **rows, size_t first) {
  const AVDCT *dct = p->context;
  for (size_t x = 0; x < p->plane.width; x += 8) {
    alignas(32) int16_t block[BLOCK];
    uint8_t pixels[BLOCK];
    memcpy(block, p->levels + (first + x / 8) * BLOCK, sizeof block);
    dct->idct(block);
    for (size_t i = 0; i < BLOCK; i++) {
      const int16_t positive = (int16_t)(block[i] < 0 ? 0 : block[i]);
      pixels[i] = (uint8_t)(positive > UINT8_MAX ? UINT8_MAX : positive);
    }
    for (size_t y = 0; y < 8; y++)
      memcpy(rows[y] + x, pixels + 8 * y, 8);
  }
}
#endif

static const struct {
  block_row *forward;
  block_row *inverse;
} functions[PEER_COUNT + 1] = {
#ifdef HAVE_JPEG_SIMD
    [PEER_JPEG_ISLOW] = {islow_forward, islow_inverse},
    [PEER_JPEG_FLOAT] = {float_forward, float_inverse},
#endif
#ifdef HAVE_AVDCT
    [PEER_AVDCT] = {avdct_forward, avdct_inverse},
#endif
    [PEER_COUNT] = {NULL, NULL},
};

const char *peer_name(peer_kind kind) {
  static const char *const names[] = {"libjpeg-turbo islow, AVX2", "libjpeg-turbo float, SSE2",
                                      "FFmpeg AVDCT"};
  return names[kind];
}

static void run(const peer *p, block_row *function) {
  for (size_t top = 0; top < p->plane.height; top += 8) {
    uint8_t *rows[8];
    for (size_t y = 0; y < 8; y++)
      rows[y] = (uint8_t *)p->plane.data + (top + y) * (size_t)p->plane.stride;
    function(p, rows, top * p->plane.width / BLOCK);
  }
}

void peer_forward(void *p) {
  run(p, functions[((peer *)p)->kind].forward);
}

void peer_inverse(void *p) {
  run(p, functions[((peer *)p)->kind].inverse);
}

/* Every forward DCT here is 8 times too large; the float one is a scaled DCT besides. */
static void make_levels(peer *p, const uint8_t *order) {
  for (size_t i = 0; i < BLOCK; i++) {
    const size_t row = i / 8;
    const size_t column = i % 8;
    p->ones[i] = 1;
    p->factors[i] = (float)((row ? M_SQRT2 * cos((double)row * M_PI / 16) : 1) *
                            (column ? M_SQRT2 * cos((double)column * M_PI / 16) : 1));
  }
  for (size_t i = 0; i < (size_t)p->plane.width * p->plane.height; i++) {
    const size_t mode = i % BLOCK;
    const float value = p->kind == PEER_JPEG_FLOAT
                            ? ((float *)p->coefficients)[i] / p->factors[mode]
                            : (float)((int16_t *)p->coefficients)[i];
    p->levels[i - mode + (order ? order[mode] : mode)] = (int16_t)lrintf(value / 8);
  }
}

static void check_round_trip(peer *p, size_t size) {
  uint8_t *before = memcpy(bench_memory(size), p->plane.data, size);
  memset(p->plane.data, 0, size);
  peer_inverse(p);
  for (size_t i = 0; i < size; i++)
    insist(abs(before[i] - ((uint8_t *)p->plane.data)[i]) <= 3, peer_name(p->kind));
  free(before);
}

peer *peer_new(peer_kind kind, arklt_plane plane) {
  if (!functions[kind].forward ||
      (kind == PEER_JPEG_ISLOW && !(av_get_cpu_flags() & AV_CPU_FLAG_AVX2))) {
    free(plane.data);
    return NULL;
  }
  const size_t size = (size_t)plane.width * plane.height;
  const uint8_t *order = NULL;
  peer *p = bench_memory(sizeof *p);
  p->kind = kind;
  p->plane = plane;
  p->coefficients = bench_memory(size * sizeof(float));
  p->levels = bench_memory(size * sizeof *p->levels);
#ifdef HAVE_AVDCT
  if (kind == PEER_AVDCT) {
    AVDCT *dct = p->context = avcodec_dct_alloc();
    insist(dct && avcodec_dct_init(dct) == 0, peer_name(kind));
    order = dct->idct_permutation;
  }
#endif
  peer_forward(p);
  make_levels(p, order);
  check_round_trip(p, size);
  return p;
}

void peer_free(peer *p) {
  if (!p)
    return;
  av_free(p->context);
  free(p->plane.data);
  free(p->coefficients);
  free(p->levels);
  free(p);
}
