/* Harnesses around the elements, and a look at what comes out of them. */
#pragma once

#include "support/random.h"
#include "support/suite.h"

#include <arklt/packet.h>
#include <gst/check/gstharness.h>

#define BOTH "arklt-forward ! arklt-inverse"

/* Starts GStreamer, with GLib's warnings fatal. Returns NULL, for add_tests() to return. */
const char *rig_init(void);

/* The elements of a gst-launch description, playing, with a bus. `caps` may be NULL. */
GstHarness *rig_new(const char *caps, const char *description, ...) G_GNUC_PRINTF(2, 3);
void rig_free(GstHarness *harness);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GstHarness, rig_free)

/* The element that `factory` made. It belongs to the harness. */
GstElement *rig_element(GstHarness *harness, const char *factory);
void rig_set(GstHarness *harness, const char *factory, const char *property, const char *value);
guint64 rig_count(GstHarness *harness, const char *factory, const char *statistic);

/* These fail the test unless the buffer is accepted, or one is waiting. */
void rig_push(GstHarness *harness, GstBuffer *buffer);
GstBuffer *rig_pull(GstHarness *harness);
GstBuffer *rig_pass(GstHarness *harness, GstBuffer *buffer);

void rig_end(GstHarness *harness);
void rig_segment(GstHarness *harness, GstClockTime start, double rate);
void rig_flush(GstHarness *harness);

/* The next message of a type, or NULL. */
GstMessage *rig_message(GstHarness *harness, GstMessageType type);

/* Fails the test unless the buffer ends in an error that holds `words`. */
void rig_assert_refused(GstHarness *harness, GstBuffer *buffer, const char *words);
void rig_assert_caps(GstHarness *harness, const char *expected);

void assert_same_bytes(GstBuffer *a, GstBuffer *b);

/* A copy of a packet, with its header read. */
typedef struct {
  arklt_packet header;
  guint8 *data;
} Packet;

Packet *packet_take(GstBuffer *buffer);
double packet_coefficient(const Packet *packet, guint plane, size_t index);
void packet_free(Packet *packet);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Packet, packet_free)
