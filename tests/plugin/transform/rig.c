/* Harnesses around the elements, and a look at what comes out of them. */
#include "rig.h"

#include <string.h>

const char *rig_init(void) {
  gst_init(NULL, NULL);
  g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
  return NULL;
}

GstHarness *rig_new(const char *caps, const char *description, ...) {
  va_list values;
  va_start(values, description);
  g_autofree char *launch = g_strdup_vprintf(description, values);
  va_end(values);
  GstHarness *harness = gst_harness_new_parse(launch);
  g_autoptr(GstBus) bus = gst_bus_new();
  gst_element_set_bus(harness->element, bus);
  if (caps)
    gst_harness_set_src_caps_str(harness, caps);
  return harness;
}

/* Messages on the bus would keep the elements alive, and they the bus. */
void rig_free(GstHarness *harness) {
  gst_bus_set_flushing(GST_ELEMENT_BUS(harness->element), TRUE);
  gst_harness_teardown(harness);
}

GstElement *rig_element(GstHarness *harness, const char *factory) {
  GstElement *element = gst_harness_find_element(harness, factory);
  ck_assert_ptr_nonnull(element);
  gst_object_unref(element);
  return element;
}

void rig_set(GstHarness *harness, const char *factory, const char *property, const char *value) {
  gst_util_set_object_arg(G_OBJECT(rig_element(harness, factory)), property, value);
}

guint64 rig_count(GstHarness *harness, const char *factory, const char *statistic) {
  g_autoptr(GstStructure) stats = NULL;
  g_object_get(rig_element(harness, factory), "stats", &stats, NULL);
  guint64 count = 0;
  ck_assert(gst_structure_get_uint64(stats, statistic, &count));
  return count;
}

GstMessage *rig_message(GstHarness *harness, GstMessageType type) {
  return gst_bus_pop_filtered(GST_ELEMENT_BUS(harness->element), type);
}

static char *pop_error(GstHarness *harness) {
  g_autoptr(GstMessage) message = rig_message(harness, GST_MESSAGE_ERROR);
  g_autoptr(GError) error = NULL;
  if (message)
    gst_message_parse_error(message, &error, NULL);
  return g_strdup(error ? error->message : "no error message");
}

void rig_push(GstHarness *harness, GstBuffer *buffer) {
  const GstFlowReturn flow = gst_harness_push(harness, buffer);
  if (flow != GST_FLOW_OK)
    ck_abort_msg("%s: %s", gst_flow_get_name(flow), pop_error(harness));
}

GstBuffer *rig_pull(GstHarness *harness) {
  GstBuffer *buffer = gst_harness_try_pull(harness);
  ck_assert_ptr_nonnull(buffer);
  return buffer;
}

GstBuffer *rig_pass(GstHarness *harness, GstBuffer *buffer) {
  rig_push(harness, buffer);
  return rig_pull(harness);
}

void rig_end(GstHarness *harness) {
  ck_assert(gst_harness_push_event(harness, gst_event_new_eos()));
}

void rig_segment(GstHarness *harness, GstClockTime start, double rate) {
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  segment.start = start;
  segment.stop = rate < 0 ? start + 100 * GST_SECOND : GST_CLOCK_TIME_NONE;
  segment.rate = rate;
  ck_assert(gst_harness_push_event(harness, gst_event_new_segment(&segment)));
}

void rig_flush(GstHarness *harness) {
  ck_assert(gst_harness_push_event(harness, gst_event_new_flush_start()));
  ck_assert(gst_harness_push_event(harness, gst_event_new_flush_stop(TRUE)));
  rig_segment(harness, 0, 1);
}

void rig_assert_refused(GstHarness *harness, GstBuffer *buffer, const char *words) {
  ck_assert_int_eq(gst_harness_push(harness, buffer), GST_FLOW_ERROR);
  g_autofree char *error = pop_error(harness);
  ck_assert_msg(strstr(error, words), "\"%s\" lacks \"%s\"", error, words);
}

void rig_assert_caps(GstHarness *harness, const char *expected) {
  g_autoptr(GstCaps) wanted = gst_caps_from_string(expected);
  g_autoptr(GstCaps) caps = gst_pad_get_current_caps(harness->sinkpad);
  g_autofree char *text = gst_caps_to_string(caps);
  ck_assert_msg(caps && gst_caps_is_strictly_equal(caps, wanted), "%s is not %s", text, expected);
}

void assert_same_bytes(GstBuffer *a, GstBuffer *b) {
  GstMapInfo map;
  ck_assert_uint_eq(gst_buffer_get_size(a), gst_buffer_get_size(b));
  ck_assert(gst_buffer_map(a, &map, GST_MAP_READ));
  ck_assert_int_eq(gst_buffer_memcmp(b, 0, map.data, map.size), 0);
  gst_buffer_unmap(a, &map);
}

Packet *packet_take(GstBuffer *buffer) {
  Packet *packet = g_new0(Packet, 1);
  gsize size = 0;
  gst_buffer_extract_dup(buffer, 0, gst_buffer_get_size(buffer), (gpointer *)&packet->data, &size);
  gst_buffer_unref(buffer);
  ck_assert_int_eq(arklt_packet_read(packet->data, size, &packet->header, NULL), ARKLT_OK);
  ck_assert_uint_eq(packet->header.size, size);
  return packet;
}

double packet_coefficient(const Packet *packet, guint plane, size_t index) {
  const void *values = packet->data + packet->header.planes[plane].position;
  return packet->header.precision == ARKLT_PRECISION_FLOAT ? ((const float *)values)[index]
                                                           : ((const double *)values)[index];
}

void packet_free(Packet *packet) {
  g_free(packet->data);
  g_free(packet);
}
