/* Regroups audio buffers into whole blocks, with their times, flags and metas.
 *
 * Where a cut falls on the edge of an input buffer, it keeps upstream's own time. */
#include "adapter.h"

#include "../stream/element.h"
#include "../stream/format.h"
#include "../stream/packet.h"

/* A larger input makes several packets. Counted over all channels; one block always fits. */
#define PACKET_SAMPLES (4 << 20)

/* A smaller jump in time is jitter, as it is to GStreamer's audio sinks. */
#define JITTER (40 * GST_MSECOND)

void gst_arklt_adapter_clear(GstArkltAdapter *adapter) {
  gst_clear_buffer(&adapter->waiting);
  gst_clear_buffer(&adapter->input);
  gst_arklt_pool_clear(&adapter->pool);
  *adapter = (GstArkltAdapter){.origin = GST_CLOCK_TIME_NONE};
}

/* Computes the time of the input's sample `index` from the sample count. */
static GstClockTime count_time(const GstArkltAdapter *adapter, gsize index) {
  if (!GST_CLOCK_TIME_IS_VALID(adapter->origin))
    return GST_CLOCK_TIME_NONE;
  return adapter->origin +
         gst_util_uint64_scale_int(adapter->elapsed + index, GST_SECOND, adapter->info->rate);
}

static gboolean is_near(GstClockTime a, GstClockTime b, GstClockTime distance) {
  return MAX(a, b) - MIN(a, b) <= distance;
}

gboolean gst_arklt_adapter_continues(const GstArkltAdapter *adapter, const GstBuffer *buffer) {
  const GstClockTime expected = count_time(adapter, adapter->input_length);
  if (GST_BUFFER_IS_DISCONT(buffer))
    return FALSE;
  return !GST_CLOCK_TIME_IS_VALID(expected) || !GST_BUFFER_PTS_IS_VALID(buffer) ||
         is_near(GST_BUFFER_PTS(buffer), expected, JITTER);
}

void gst_arklt_adapter_push(GstArkltAdapter *adapter, const GstAudioInfo *info, gsize block,
                            GstBuffer *buffer) {
  gst_clear_buffer(&adapter->input); /* still here only if downstream has refused a packet */
  adapter->info = info;
  adapter->block = block;
  adapter->elapsed += adapter->input_length;
  adapter->input = buffer;
  adapter->input_length = gst_arklt_audio_length(info, buffer);
  adapter->taken = 0;

  const gboolean timed = GST_BUFFER_PTS_IS_VALID(buffer);
  if (timed && !is_near(GST_BUFFER_PTS(buffer), count_time(adapter, 0), GST_NSECOND)) {
    adapter->origin = GST_BUFFER_PTS(buffer);
    adapter->elapsed = 0;
  }
  adapter->input_end = timed && GST_BUFFER_DURATION_IS_VALID(buffer)
                           ? GST_BUFFER_PTS(buffer) + GST_BUFFER_DURATION(buffer)
                           : count_time(adapter, adapter->input_length);
  if (!adapter->waiting) {
    adapter->next_time = timed ? GST_BUFFER_PTS(buffer) : count_time(adapter, 0);
    adapter->next_offset = GST_BUFFER_OFFSET(buffer);
  }
}

/* Starts flagged GAP; append() clears the flag on other input. */
static GstBuffer *acquire(GstArkltAdapter *adapter, gsize length) {
  GstBuffer *buffer = gst_arklt_pool_acquire(&adapter->pool, length * (gsize)adapter->info->bpf);
  GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_GAP);
  return buffer;
}

/* The flags and metas that mark the start of a buffer go with its first sample. */
static gboolean append(const GstAudioInfo *info, GstBuffer *to, gsize to_start, GstBuffer *from,
                       gsize from_start, gsize count) {
  const guint marks = GST_BUFFER_FLAG_DISCONT | GST_BUFFER_FLAG_RESYNC | GST_BUFFER_FLAG_MARKER;
  const guint kept = GST_BUFFER_FLAG_CORRUPTED | GST_BUFFER_FLAG_LIVE | (from_start ? 0 : marks);
  GST_BUFFER_FLAG_SET(to, GST_BUFFER_FLAGS(from) & kept);
  if (!GST_BUFFER_FLAG_IS_SET(from, GST_BUFFER_FLAG_GAP))
    GST_BUFFER_FLAG_UNSET(to, GST_BUFFER_FLAG_GAP);
  if (from_start == 0)
    gst_arklt_copy_metas(to, from);
  return gst_arklt_audio_copy(info, to, to_start, from, from_start, count);
}

static gboolean append_input(GstArkltAdapter *adapter, GstBuffer *to, gsize start, gsize count) {
  if (count == 0)
    return TRUE;
  const gboolean copied = append(adapter->info, to, start, adapter->input, adapter->taken, count);
  adapter->taken += count;
  if (adapter->taken == adapter->input_length)
    gst_clear_buffer(&adapter->input);
  return copied;
}

static void set_times(GstArkltAdapter *adapter, GstBuffer *blocks, gsize length) {
  const GstClockTime start = adapter->next_time;
  const GstClockTime end = adapter->taken == adapter->input_length
                               ? adapter->input_end
                               : count_time(adapter, adapter->taken);
  GST_BUFFER_PTS(blocks) = start;
  GST_BUFFER_DURATION(blocks) =
      GST_CLOCK_TIME_IS_VALID(end) && start <= end
          ? end - start
          : gst_util_uint64_scale_int(length, GST_SECOND, adapter->info->rate);
  adapter->next_time = end;
  GST_BUFFER_OFFSET(blocks) = adapter->next_offset;
  if (adapter->next_offset != GST_BUFFER_OFFSET_NONE)
    adapter->next_offset += length;
  GST_BUFFER_OFFSET_END(blocks) = adapter->next_offset;
}

static gboolean gather(GstArkltAdapter *adapter, GstBuffer *blocks, gsize length) {
  g_autoptr(GstBuffer) waiting = g_steal_pointer(&adapter->waiting);
  const gsize waited = adapter->waiting_length;
  adapter->waiting_length = 0;
  if (waiting && !append(adapter->info, blocks, 0, waiting, 0, waited))
    return FALSE;
  const gboolean copied = append_input(adapter, blocks, waited, length - waited);
  set_times(adapter, blocks, length);
  return copied;
}

static gboolean hold(GstArkltAdapter *adapter, gsize count) {
  if (!adapter->waiting)
    adapter->waiting = acquire(adapter, adapter->block);
  adapter->waiting_length += count;
  return append_input(adapter, adapter->waiting, adapter->waiting_length - count, count);
}

gboolean gst_arklt_adapter_take(GstArkltAdapter *adapter, gboolean drain, GstBuffer **blocks,
                                GError **error) {
  *blocks = NULL;
  const gsize fresh = adapter->input ? adapter->input_length - adapter->taken : 0;
  const gsize available = adapter->waiting_length + fresh;
  if (available == 0)
    return TRUE;
  const gsize max_blocks = MAX(PACKET_SAMPLES / (gsize)adapter->info->channels / adapter->block, 1);
  const gsize length =
      MIN(drain ? available : available - available % adapter->block, max_blocks * adapter->block);
  if (length)
    *blocks = acquire(adapter, length);
  if (length ? gather(adapter, *blocks, length) : hold(adapter, fresh))
    return TRUE;
  gst_clear_buffer(blocks);
  return gst_arklt_bad_stream(error, "an audio buffer cannot be read");
}
