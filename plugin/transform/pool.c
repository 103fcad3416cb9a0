/* Recycled, aligned buffers whose size may change from one to the next. */
#include "pool.h"

#include <arklt/packet.h>

static void grow(GstArkltPool *pool, gsize capacity) {
  const GstAllocationParams params = {.align = ARKLT_PACKET_ALIGNMENT - 1};
  gst_arklt_pool_clear(pool);
  pool->buffers = gst_buffer_pool_new();
  pool->capacity = capacity;
  GstStructure *config = gst_buffer_pool_get_config(pool->buffers);
  gst_buffer_pool_config_set_params(config, NULL, (guint)capacity, 0, 0);
  gst_buffer_pool_config_set_allocator(config, NULL, &params);
  gst_buffer_pool_set_config(pool->buffers, config);
  gst_buffer_pool_set_active(pool->buffers, TRUE);
}

GstBuffer *gst_arklt_pool_acquire(GstArkltPool *pool, gsize size) {
  if (size > pool->capacity)
    grow(pool, size);
  /* A pool of system memory that has no limit and never flushes cannot refuse. */
  GstBuffer *buffer = NULL;
  gst_buffer_pool_acquire_buffer(pool->buffers, &buffer, NULL);
  gst_buffer_set_size(buffer, (gssize)size);
  return buffer;
}

void gst_arklt_pool_clear(GstArkltPool *pool) {
  if (pool->buffers)
    gst_buffer_pool_set_active(pool->buffers, FALSE);
  gst_clear_object(&pool->buffers);
  pool->capacity = 0;
}
