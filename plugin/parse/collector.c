/* Puts each large packet of a pushed stream into one buffer. */
#include "collector.h"

#include <arklt/packet.h>

#define MIN_COLLECTED_SIZE 65536

static GstFlowReturn forward_to_base(const GstArkltCollector *collector, GstBuffer *buffer) {
  return collector->chain(collector->pad, GST_OBJECT_PARENT(collector->pad), buffer);
}

GstFlowReturn gst_arklt_collector_drain(GstArkltCollector *collector) {
  return collector->packet ? forward_to_base(collector, g_steal_pointer(&collector->packet))
                           : GST_FLOW_OK;
}

void gst_arklt_collector_clear(GstArkltCollector *collector) {
  gst_clear_buffer(&collector->packet);
}

static gsize length_of_stray_bytes(const guint8 *bytes, gsize size) {
  arklt_packet unread;
  gsize count = 0;
  arklt_packet_next(bytes, size, TRUE, &unread, &count, NULL);
  return MAX(count, 1);
}

/* Finds a large packet, from `at` on, that ends past the piece. Else returns the piece's size. */
static gsize find_large_packet(const GstMapInfo *piece, gsize at, gsize *size) {
  for (; at < piece->size; at += *size) {
    arklt_packet_prefix prefix;
    const gsize left = piece->size - at;
    *size = arklt_packet_peek(piece->data + at, left, &prefix, NULL) == ARKLT_OK
                ? prefix.size
                : length_of_stray_bytes(piece->data + at, left);
    if (*size > left && *size >= MIN_COLLECTED_SIZE)
      return at;
  }
  return piece->size;
}

/* Times, flags and metas belong to the first byte of a piece. */
static GstBuffer *part_of(GstBuffer *piece, gsize at, gsize count) {
  return gst_buffer_copy_region(piece, at ? GST_BUFFER_COPY_MEMORY : GST_BUFFER_COPY_ALL, at,
                                count);
}

/* Returns FALSE if there is no memory, as the packet's size is only a claim so far. */
static gboolean start(GstArkltCollector *collector, GstBuffer *piece, gsize at) {
  gpointer memory = g_try_malloc(collector->size);
  if (!memory)
    return FALSE;
  collector->packet = gst_buffer_new_wrapped_full(0, memory, collector->size, 0, 0, memory, g_free);
  if (at == 0)
    gst_buffer_copy_into(collector->packet, piece, GST_BUFFER_COPY_METADATA, 0, (gsize)-1);
  return TRUE;
}

/* Each of these two takes some of the piece from `at` on, and moves `at`. */
static GstFlowReturn collect(GstArkltCollector *collector, const GstMapInfo *bytes, gsize *at) {
  const gsize held = gst_buffer_get_size(collector->packet);
  const gsize count = MIN(collector->size - held, bytes->size - *at);
  gst_buffer_set_size(collector->packet, (gssize)(held + count));
  gst_buffer_fill(collector->packet, held, bytes->data + *at, count);
  *at += count;
  return held + count == collector->size ? gst_arklt_collector_drain(collector) : GST_FLOW_OK;
}

static GstFlowReturn pass(GstArkltCollector *collector, GstBuffer *piece, const GstMapInfo *bytes,
                          gsize *at) {
  const gsize from = *at;
  *at = find_large_packet(bytes, from, &collector->size);
  if (*at == from && start(collector, piece, from))
    return GST_FLOW_OK;
  if (*at == from)
    *at = bytes->size;
  return forward_to_base(collector, part_of(piece, from, *at - from));
}

GstFlowReturn gst_arklt_collector_chain(GstArkltCollector *collector, GstBuffer *input) {
  g_autoptr(GstBuffer) piece = input;
  GstFlowReturn flow =
      GST_BUFFER_IS_DISCONT(piece) ? gst_arklt_collector_drain(collector) : GST_FLOW_OK;
  GstMapInfo bytes;
  if (flow != GST_FLOW_OK)
    return flow;
  if (!gst_buffer_map(piece, &bytes, GST_MAP_READ))
    return forward_to_base(collector, g_steal_pointer(&piece));
  for (gsize at = 0; at < bytes.size && flow == GST_FLOW_OK;)
    flow =
        collector->packet ? collect(collector, &bytes, &at) : pass(collector, piece, &bytes, &at);
  gst_buffer_unmap(piece, &bytes);
  return flow;
}
