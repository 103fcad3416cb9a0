/* Cuts packets out of bytes that are pushed or pulled, and skips damage with a warning. */
#pragma once

#include "../stream/caps.h"

#include <arklt/decoder.h>

GST_DEBUG_CATEGORY_EXTERN(gst_arklt_parse_debug);
#define GST_CAT_DEFAULT gst_arklt_parse_debug

/* A mapped buffer, of which the bytes from `at` to `end` are unread. */
typedef struct {
  GstBuffer *buffer; /* NULL when there are none */
  GstMapInfo map;
  gsize at;
  gsize end;
} GstArkltBytes;

/* A run of bytes that is being skipped. */
typedef struct {
  guint64 offset;
  guint64 size; /* 0 while there is none */
  arklt_status status;
  arklt_packet_error cause;
} GstArkltDamage;

/* A zeroed struct with `element` and `decoder` set reads from offset 0. */
typedef struct {
  GstElement *element;
  arklt_decoder *decoder; /* only reads headers; its report describes the latest packet */
  GstArkltBytes input;    /* pushed, and not yet moved to `bytes` */
  GstArkltBytes bytes;    /* contiguous, from `offset` on */
  guint64 offset;
  gsize wanted;  /* the bytes that the next step needs */
  gboolean last; /* no bytes will follow; the caller sets this to drain */
  gboolean pulled;
  gboolean found_packet;
  gboolean continuous; /* the next packet directly follows the latest */
  GstArkltDamage damage;

  GstArkltHeaderCaps caps;
} GstArkltReader;

static inline const arklt_packet *gst_arklt_reader_header(const GstArkltReader *reader) {
  return &arklt_decoder_report(reader->decoder)->header;
}

/* Discards the unread bytes. The next ones come from `offset`. */
void gst_arklt_reader_restart(GstArkltReader *reader, guint64 offset);
void gst_arklt_reader_clear(GstArkltReader *reader);

/* These two supply bytes, once gst_arklt_reader_next() has given NULL. The first takes ownership of
 * `buffer`. The second returns GST_FLOW_EOS when every byte has been read. */
gboolean gst_arklt_reader_push(GstArkltReader *reader, GstBuffer *buffer, GError **error);
GstFlowReturn gst_arklt_reader_pull(GstArkltReader *reader, GstPad *pad, GError **error);

/* Gives the next packet, which ends at `offset`, or NULL when it needs more bytes. A packet that
 * starts a pushed buffer has that buffer's times, flags and metas. */
gboolean gst_arklt_reader_next(GstArkltReader *reader, GstBuffer **packet, GError **error);

/* At the end of the stream, fails unless it held a packet. */
gboolean gst_arklt_reader_finish(const GstArkltReader *reader, GError **error);
