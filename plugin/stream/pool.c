/* Recycled, aligned buffers whose size may change from one to the next. */
#define _DEFAULT_SOURCE /* for madvise */
#include "pool.h"

#include <arklt/packet.h>
#include <sys/mman.h>

#define HUGE_PAGE ((gsize)2 << 20)

/* A frame's coefficients span thousands of small pages, which cost faults and TLB misses. */
static void ask_for_huge_pages(GstBuffer *buffer) {
  const GQuark seen = g_quark_from_static_string("arklt-pool-seen");
  GstMiniObject *object = GST_MINI_OBJECT(buffer);
  GstMapInfo map;
  if (gst_mini_object_get_qdata(object, seen) || !gst_buffer_map(buffer, &map, GST_MAP_READ))
    return;
  gst_mini_object_set_qdata(object, seen, buffer, NULL);
#ifdef MADV_HUGEPAGE
  const gsize lead = -(guintptr)map.data % HUGE_PAGE;
  if (map.size >= lead + HUGE_PAGE)
    madvise(map.data + lead, (map.size - lead) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#endif
  gst_buffer_unmap(buffer, &map);
}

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

void gst_arklt_pool_reserve(GstArkltPool *pool, gsize size) {
  if (size > pool->capacity)
    grow(pool, MIN(2 * size, ARKLT_PACKET_MAX_SIZE));
}

GstBuffer *gst_arklt_pool_acquire(GstArkltPool *pool, gsize size) {
  if (size > pool->capacity)
    grow(pool, size);
  /* A pool of system memory that has no limit and never flushes cannot refuse. */
  GstBuffer *buffer = NULL;
  gst_buffer_pool_acquire_buffer(pool->buffers, &buffer, NULL);
  gst_buffer_set_size(buffer, (gssize)size);
  if (size >= HUGE_PAGE)
    ask_for_huge_pages(buffer);
  return buffer;
}

void gst_arklt_pool_clear(GstArkltPool *pool) {
  if (pool->buffers)
    gst_buffer_pool_set_active(pool->buffers, FALSE);
  gst_clear_object(&pool->buffers);
  pool->capacity = 0;
}
