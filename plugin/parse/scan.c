/* Reads the headers of a whole file, for its duration and an index to seek by.
 *
 * Bisection would not do: packets vary in size, may lack timestamps, and start them anew in files
 * that were joined. */
#include "timeline.h"

#include "../stream/caps.h"

#define HEADER_WINDOW 1024
#define SEARCH_WINDOW 65536

typedef struct {
  GstPad *pad;
  guint64 size;
  guint64 offset;
  GstFlowReturn flow;
  GstBuffer *window; /* bytes from `offset` on */
  GstMapInfo bytes;
  arklt_decoder *decoder;
} Scan;

static void close_window(Scan *scan) {
  if (scan->window)
    gst_buffer_unmap(scan->window, &scan->bytes);
  gst_clear_buffer(&scan->window);
}

static gboolean open_window(Scan *scan, gsize size) {
  close_window(scan);
  scan->flow = gst_pad_pull_range(scan->pad, scan->offset, (guint)size, &scan->window);
  if (scan->window && !gst_buffer_map(scan->window, &scan->bytes, GST_MAP_READ))
    gst_clear_buffer(&scan->window);
  return scan->window && scan->bytes.size > 0;
}

/* Whether the file ends at `offset`, or has a packet there. */
static gboolean is_boundary(const Scan *scan, guint64 offset) {
  if (offset >= scan->size)
    return offset == scan->size;
  guint8 bytes[ARKLT_PACKET_PREFIX_SIZE];
  g_autoptr(GstBuffer) buffer = NULL;
  arklt_packet_prefix prefix;
  return gst_pad_pull_range(scan->pad, offset, sizeof bytes, &buffer) == GST_FLOW_OK &&
         arklt_decoder_peek(bytes, gst_buffer_extract(buffer, 0, bytes, sizeof bytes), &prefix,
                            NULL, NULL) == ARKLT_OK;
}

/* arklt_decoder_next() at the scan's offset, without reading a payload unless it may be cut short.
 * `count` is 0 where the scan cannot go on. */
static arklt_status step(Scan *scan, gsize window, gsize *count) {
  while (open_window(scan, window)) {
    const gboolean last = scan->bytes.size < window;
    const arklt_status status =
        arklt_decoder_next(scan->decoder, scan->bytes.data, scan->bytes.size, last, count, NULL);
    if (status != ARKLT_ERROR_PACKET_TRUNCATED || last)
      return status;
    if (arklt_decoder_read_header(scan->decoder, scan->bytes.data, scan->bytes.size, NULL) ==
            ARKLT_OK &&
        is_boundary(scan, scan->offset + *count))
      return ARKLT_OK;
    window = *count + ARKLT_PACKET_PREFIX_SIZE;
  }
  *count = 0;
  return ARKLT_ERROR_PACKET_TRUNCATED;
}

gboolean gst_arklt_index_scan(GstArkltIndex *index, GstPad *pad, arklt_decoder *decoder) {
  GstArkltTimeline timeline = {0};
  gst_arklt_index_reset(index, 0, &timeline);
  gint64 size = 0;
  if (!gst_pad_peer_query_duration(pad, GST_FORMAT_BYTES, &size) || size <= 0)
    return TRUE;
  Scan scan = {.pad = pad, .size = (guint64)size, .decoder = decoder};
  const arklt_report *report = arklt_decoder_report(decoder);
  GstArkltHeaderCaps caps = {0};
  arklt_status status = ARKLT_OK;
  for (gsize count = 1; count > 0 && scan.offset < scan.size; scan.offset += count) {
    status = step(&scan, status == ARKLT_OK ? HEADER_WINDOW : SEARCH_WINDOW, &count);
    if (status == ARKLT_ERROR_PACKET_MAGIC && !index->size && scan.offset > ARKLT_PACKET_MAX_SEARCH)
      break;
    if (status != ARKLT_OK)
      continue;
    if (!gst_arklt_header_caps_update(&caps, report, NULL))
      break;
    GstArkltEntry entry = {.offset = scan.offset, .before = timeline};
    gst_arklt_timeline_place(&timeline, &report->header, caps.caps);
    entry.time = timeline.time;
    gst_arklt_index_add(index, &entry, count, timeline.end);
  }
  close_window(&scan);
  gst_arklt_header_caps_clear(&caps);
  index->complete = index->size && scan.flow != GST_FLOW_FLUSHING;
  return scan.flow != GST_FLOW_FLUSHING;
}
