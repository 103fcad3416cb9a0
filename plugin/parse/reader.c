/* Cuts packets out of bytes that are pushed or pulled, and skips damage with a warning.
 *
 * A packet that lies within one input buffer shares its memory. One that spans several is collected
 * in a buffer of its final size, so it is copied once. */
#include "reader.h"

#include "../stream/element.h"
#include "../stream/packet.h"

#include <string.h>

#define MIN_PULL_SIZE 65536

/* The bytes after a packet show whether it was cut short and has another stream joined to it. */
#define LOOKAHEAD ARKLT_PACKET_PREFIX_SIZE

static gsize unread(const GstArkltBytes *bytes) {
  return bytes->end - bytes->at;
}

static void release(GstArkltBytes *bytes) {
  if (bytes->buffer)
    gst_buffer_unmap(bytes->buffer, &bytes->map);
  gst_clear_buffer(&bytes->buffer);
  bytes->at = bytes->end = 0;
}

static void consume(GstArkltBytes *bytes, gsize count) {
  bytes->at += count;
  if (unread(bytes) == 0)
    release(bytes);
}

/* Takes ownership of `buffer`. */
static gboolean hold(GstArkltBytes *bytes, GstBuffer *buffer, GError **error) {
  release(bytes);
  if (!gst_arklt_map_packet(buffer, &bytes->map, GST_MAP_READ, error)) {
    gst_buffer_unref(buffer);
    return FALSE;
  }
  bytes->buffer = buffer;
  bytes->end = bytes->map.size;
  consume(bytes, 0);
  return TRUE;
}

void gst_arklt_reader_restart(GstArkltReader *reader, guint64 offset) {
  release(&reader->input);
  release(&reader->bytes);
  reader->offset = offset;
  reader->wanted = 0;
  reader->last = reader->continuous = FALSE;
  if (reader->found_packet)
    reader->damage.size = 0;
}

void gst_arklt_reader_clear(GstArkltReader *reader) {
  gst_arklt_reader_restart(reader, 0);
  gst_arklt_header_caps_clear(&reader->caps);
  reader->found_packet = reader->pulled = FALSE;
  reader->damage.size = 0;
}

gboolean gst_arklt_reader_push(GstArkltReader *reader, GstBuffer *buffer, GError **error) {
  reader->last = FALSE;
  return hold(&reader->input, buffer, error);
}

GstFlowReturn gst_arklt_reader_pull(GstArkltReader *reader, GstPad *pad, GError **error) {
  if (reader->last)
    return GST_FLOW_EOS;
  const guint size = (guint)MAX(reader->wanted, MIN_PULL_SIZE);
  GstBuffer *buffer = NULL;
  release(&reader->bytes);
  const GstFlowReturn flow = gst_pad_pull_range(pad, reader->offset, size, &buffer);
  if (flow != GST_FLOW_OK && flow != GST_FLOW_EOS)
    return flow;
  reader->pulled = TRUE;
  reader->last = !buffer || gst_buffer_get_size(buffer) < size;
  return !buffer || hold(&reader->bytes, buffer, error) ? GST_FLOW_OK : GST_FLOW_ERROR;
}

/* Moves the unread bytes to a buffer with room for `capacity`. That size is only a header's claim,
 * so the allocation may fail. */
static gboolean make_room(GstArkltBytes *bytes, gsize capacity, GError **error) {
  guint8 *memory = g_try_malloc(capacity);
  if (!memory)
    return gst_arklt_bad_stream(error, "there is no memory for a packet of %zu bytes", capacity);
  const gsize count = unread(bytes);
  GstBuffer *room = gst_buffer_new_wrapped(memory, capacity);
  memcpy(memory, bytes->map.data + bytes->at, count);
  if (bytes->at == 0)
    gst_buffer_copy_into(room, bytes->buffer, GST_BUFFER_COPY_METADATA, 0, (gsize)-1);
  const gboolean held = hold(bytes, room, error);
  bytes->end = count;
  return held;
}

/* Moves pushed input to the contiguous bytes, as far as the next step needs it. */
static gboolean collect(GstArkltReader *reader, GError **error) {
  GstArkltBytes *bytes = &reader->bytes;
  GstArkltBytes *input = &reader->input;
  if (!bytes->buffer) {
    *bytes = *input;
    *input = (GstArkltBytes){0};
  }
  if (!input->buffer || unread(bytes) >= reader->wanted)
    return TRUE;
  /* Only a buffer from make_room() has spare bytes after `end`. */
  if (bytes->map.size - bytes->at < reader->wanted &&
      !make_room(bytes, reader->wanted + LOOKAHEAD, error))
    return FALSE;
  const gsize count = MIN(bytes->map.size - bytes->end, unread(input));
  memcpy(bytes->map.data + bytes->end, input->map.data + input->at, count);
  bytes->end += count;
  consume(input, count);
  return TRUE;
}

static gboolean refuse(guint64 offset, const gchar *cause, GError **error) {
  return gst_arklt_bad_stream(error, "at byte %" G_GUINT64_FORMAT ", %s", offset, cause);
}

static void report_damage(GstArkltReader *reader) {
  GstArkltDamage *damage = &reader->damage;
  if (damage->size)
    GST_ELEMENT_WARNING(reader->element, STREAM, DECODE,
                        ("at byte %" G_GUINT64_FORMAT ", %s; skipped %" G_GUINT64_FORMAT " bytes",
                         damage->offset, damage->cause.text, damage->size),
                        (NULL));
  damage->size = 0;
}

/* A damaged packet and the stray bytes after it make one warning. */
static gboolean skip_damage(GstArkltReader *reader, const GstArkltDamage *found, GError **error) {
  GstArkltDamage *damage = &reader->damage;
  const gboolean stray = found->status == ARKLT_ERROR_PACKET_MAGIC;
  if (!stray && reader->found_packet)
    report_damage(reader);
  if (!damage->size || (damage->status == ARKLT_ERROR_PACKET_MAGIC && !stray))
    *damage = (GstArkltDamage){found->offset, 0, found->status, found->cause};
  GST_DEBUG_OBJECT(reader->element, "resynchronising: skipping %zu bytes, as %s",
                   (gsize)found->size, found->cause.text);
  damage->size += found->size;
  reader->offset += found->size;
  reader->continuous = FALSE;
  consume(&reader->bytes, found->size);
  const gboolean foreign = !reader->found_packet && damage->status == ARKLT_ERROR_PACKET_MAGIC &&
                           damage->size > ARKLT_PACKET_MAX_SEARCH;
  return !foreign || refuse(damage->offset, damage->cause.text, error);
}

static gboolean cut_packet(GstArkltReader *reader, GstBuffer **packet, GError **error) {
  GstArkltBytes *bytes = &reader->bytes;
  const arklt_report *report = arklt_decoder_report(reader->decoder);
  const gsize size = report->header.size;
  g_autoptr(GError) cause = NULL;
  if (!gst_arklt_header_caps_update(&reader->caps, report, &cause))
    return refuse(reader->offset, cause->message, error);
  reader->found_packet = TRUE;
  report_damage(reader);
  *packet = gst_buffer_copy_region(bytes->buffer, GST_BUFFER_COPY_MEMORY, bytes->at, size);
  if (bytes->at == 0 && !reader->pulled)
    gst_buffer_copy_into(*packet, bytes->buffer, GST_BUFFER_COPY_METADATA, 0, (gsize)-1);
  if (gst_buffer_get_size(bytes->buffer) != size)
    GST_BUFFER_DURATION(*packet) = GST_CLOCK_TIME_NONE;
  if (!reader->continuous)
    GST_BUFFER_FLAG_SET(*packet, GST_BUFFER_FLAG_DISCONT);
  reader->continuous = TRUE;
  reader->offset += size;
  consume(bytes, size);
  if (!report->coded)
    gst_arklt_align_packet(*packet);
  return TRUE;
}

static gboolean step(GstArkltReader *reader, GstBuffer **packet, GError **error) {
  const GstArkltBytes *bytes = &reader->bytes;
  gsize count = 0;
  GstArkltDamage found = {.offset = reader->offset};
  found.status = arklt_decoder_next(reader->decoder, bytes->map.data + bytes->at, unread(bytes),
                                    reader->last, &count, &found.cause);
  found.size = count;
  /* Waiting for the lookahead costs nothing in a file, but would delay a live stream. */
  const gsize wanted = count + (reader->pulled ? LOOKAHEAD : 0);
  const gboolean waits = !reader->last && unread(bytes) < wanted &&
                         (found.status == ARKLT_OK || found.status == ARKLT_ERROR_PACKET_TRUNCATED);
  reader->wanted = waits ? wanted : 0;
  if (waits)
    return TRUE;
  if (found.status == ARKLT_OK)
    return cut_packet(reader, packet, error);
  return arklt_packet_is_damage(found.status) ? skip_damage(reader, &found, error)
                                              : refuse(reader->offset, found.cause.text, error);
}

gboolean gst_arklt_reader_next(GstArkltReader *reader, GstBuffer **packet, GError **error) {
  *packet = NULL;
  while (!*packet) {
    if (!collect(reader, error))
      return FALSE;
    if (!reader->bytes.buffer || (unread(&reader->bytes) < reader->wanted && !reader->last))
      break;
    if (!step(reader, packet, error))
      return FALSE;
  }
  if (!*packet && reader->last && reader->found_packet)
    report_damage(reader);
  return TRUE;
}

gboolean gst_arklt_reader_finish(const GstArkltReader *reader, GError **error) {
  if (reader->found_packet)
    return TRUE;
  return reader->damage.size ? refuse(reader->damage.offset, reader->damage.cause.text, error)
                             : gst_arklt_bad_stream(error, "the stream is empty");
}
