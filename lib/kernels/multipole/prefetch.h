/* Fetches memory ahead of its use: at large sizes the constants and the tree outgrow the cache. */
#pragma once

#include "kernels/vector.h"

#define LINE_BYTES 64

ARKLT_INLINE void prefetch_span(const void *base, size_t first, size_t bytes) {
  ARKLT_UNROLL
  for (size_t at = 0; at < bytes; at += LINE_BYTES)
    prefetch_at(base, (ptrdiff_t)(first + at));
}
