/* Recycled, aligned buffers whose size may change from one to the next. */
#pragma once

#include <gst/gst.h>

/* All zeros is an empty pool. */
typedef struct {
  GstBufferPool *buffers;
  gsize capacity;
} GstArkltPool;

/* A writable buffer of `size` bytes on a packet boundary. It allocates only when the pool has no
 * buffer to spare, or when `size` is the greatest since the pool was cleared. */
GstBuffer *gst_arklt_pool_acquire(GstArkltPool *pool, gsize size);

/* Buffers that are still in use stay valid. */
void gst_arklt_pool_clear(GstArkltPool *pool);
