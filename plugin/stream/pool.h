/* Recycled, aligned buffers whose size may change from one to the next. */
#pragma once

#include <gst/gst.h>

/* A zeroed struct is an empty pool. */
typedef struct {
  GstBufferPool *buffers;
  gsize capacity;
} GstArkltPool;

/* Returns a writable buffer of `size` bytes at packet alignment. It allocates only when the pool
 * has no buffer to spare, or when `size` is the largest since the pool was cleared. */
GstBuffer *gst_arklt_pool_acquire(GstArkltPool *pool, gsize size);

/* For sizes that vary: makes room for `size` bytes with some to spare, so the pool seldom grows. */
void gst_arklt_pool_reserve(GstArkltPool *pool, gsize size);

/* Empties the pool. Buffers that are still in use stay valid. */
void gst_arklt_pool_clear(GstArkltPool *pool);
