/* Float blocks, each through its own pair of matrices. */
#include "kernels/analysis/lanes.h"

#include <stdalign.h>

#define PREFETCH_BYTES 2048
#define ROWS 4

/* Defines the product of `height` by `inner` and `inner` by `width` matrices, where the height is a
 * multiple of ROWS and the width one of `lanes`. Even and odd terms are summed apart, which halves
 * the chains of dependent instructions. */
#define DEFINE_MULTIPLY(name, lanes)                                                               \
  ARKLT_INLINE void name(const float *restrict left, const float *restrict right, size_t height,   \
                         size_t inner, size_t width, float *restrict product) {                    \
    typedef float vector                                                                           \
        __attribute__((vector_size((lanes) * sizeof(float)), aligned(4), may_alias));              \
    for (size_t y = 0; y < height; y += ROWS)                                                      \
      for (size_t x = 0; x < width; x += (lanes)) {                                                \
        vector sums[2 * ROWS] = {0};                                                               \
        _Pragma("GCC unroll 4") for (size_t k = 0; k < inner; k += 2) {                            \
          ARKLT_UNROLL                                                                             \
          for (size_t i = 0; i < (size_t)2 * ROWS; i++)                                            \
            sums[i] += left[(y + i / 2) * inner + k + i % 2] *                                     \
                       *(const vector *)(right + (k + i % 2) * width + x);                         \
        }                                                                                          \
        ARKLT_UNROLL                                                                               \
        for (size_t i = 0; i < ROWS; i++)                                                          \
          *(vector *)(product + (y + i) * width + x) = sums[2 * i] + sums[2 * i + 1];              \
      }                                                                                            \
  }
DEFINE_MULTIPLY(multiply_4, 4)
DEFINE_MULTIPLY(multiply_wide, FLOAT_LANES)

ARKLT_INLINE void multiply(const float *left, const float *right, size_t height, size_t inner,
                           size_t width, float *product) {
  if (width % FLOAT_LANES == 0)
    multiply_wide(left, right, height, inner, width, product);
  else
    multiply_4(left, right, height, inner, width, product);
}

ARKLT_INLINE void transform(const arklt_mixed *m, size_t width, size_t height) {
  const size_t area = width * height;
  for (size_t i = 0; i < m->count; i++) {
    alignas(ARKLT_CACHE_LINE) float between[ARKLT_MAX_MIXED_SIZE * ARKLT_MAX_MIXED_SIZE];
    const size_t block = m->listed ? m->listed[i] : i;
    const float *in = m->in + block * area;
    float *out = m->out + block * area;
    if (!m->listed) {
      prefetch_span(in, PREFETCH_BYTES, area * sizeof *in);
      prefetch_span(out, PREFETCH_BYTES, area * sizeof *out);
    }
    multiply(m->left + m->choices[block] / 16 * height * height, in, height, height, width,
             between);
    multiply(between, m->right + m->choices[block] % 16 * width * width, height, width, width, out);
  }
}

void ARKLT_FOR_SET(arklt_mixed)(const arklt_mixed *m) {
  if (m->width == 8 && m->height == 8)
    transform(m, 8, 8);
  else if (m->width == 16 && m->height == 16)
    transform(m, 16, 16);
  else if (m->width == 4 && m->height == 4)
    transform(m, 4, 4);
  else
    transform(m, m->width, m->height);
}
