/* An application that takes packets from appsink and reads their coefficients through the library:
 *
 *   cc coefficients.c $(pkg-config --cflags --libs arklt gstreamer-app-1.0) */
#include <arklt/packet.h>
#include <gst/app/gstappsink.h>

#include <stdio.h>
#include <string.h>

#define USAGE                                                                                      \
  "Usage: coefficients CLIP\n"                                                                     \
  "Prints each frame's rho, and the share of its first plane's energy in the first mode.\n"

#define PIPELINE                                                                                   \
  "filesrc name=file ! decodebin ! videoconvert ! arklt-forward "                                  \
  "! appsink name=packets sync=false max-buffers=2"

/* Video has samples of at most 16 bits, and so coefficients of type float. */
static double first_mode_share(const float *coefficients, const arklt_grid *grid) {
  const size_t modes = (size_t)grid->block_width * grid->block_height;
  double first = 0;
  double total = 0;
  for (size_t i = 0; i < grid->size / sizeof *coefficients; i++) {
    const double energy = (double)coefficients[i] * coefficients[i];
    total += energy;
    if (i % modes == 0)
      first += energy;
  }
  return total > 0 ? first / total : 0;
}

static gboolean print_packet(GstBuffer *buffer) {
  GstMapInfo map;
  if (!gst_buffer_map(buffer, &map, GST_MAP_READ)) {
    g_printerr("coefficients: cannot map a buffer\n");
    return FALSE;
  }
  arklt_packet packet;
  arklt_packet_error error;
  const gboolean good = arklt_packet_read(map.data, map.size, &packet, &error) == ARKLT_OK;
  if (good) {
    const arklt_packet_plane *plane = &packet.planes[0];
    printf("rho %+.4f %+.4f  first mode %6.2f %%\n", plane->rho_horizontal, plane->rho_vertical,
           100 * first_mode_share((const float *)(map.data + plane->position), &plane->grid));
  } else {
    g_printerr("coefficients: %s\n", error.text);
  }
  gst_buffer_unmap(buffer, &map);
  return good;
}

/* appsink does not wake on an error, so the bus is asked between samples. */
static gboolean print_packets(GstElement *pipeline) {
  g_autoptr(GstElement) sink = gst_bin_get_by_name(GST_BIN(pipeline), "packets");
  g_autoptr(GstBus) bus = gst_element_get_bus(pipeline);
  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  for (;;) {
    g_autoptr(GstMessage) message = gst_bus_pop_filtered(bus, GST_MESSAGE_ERROR);
    if (message) {
      g_autoptr(GError) error = NULL;
      gst_message_parse_error(message, &error, NULL);
      g_printerr("coefficients: %s\n", error->message);
      return FALSE;
    }
    g_autoptr(GstSample) sample = gst_app_sink_try_pull_sample(GST_APP_SINK(sink), GST_SECOND / 10);
    if (sample && !print_packet(gst_sample_get_buffer(sample)))
      return FALSE;
    if (!sample && gst_app_sink_is_eos(GST_APP_SINK(sink)))
      return TRUE;
  }
}

int main(int argc, char **argv) {
  if (argc != 2 || strcmp(argv[1], "--help") == 0) {
    fputs(USAGE, argc == 2 ? stdout : stderr);
    return argc == 2 ? 0 : 2;
  }
  gst_init(NULL, NULL);
  g_autoptr(GError) error = NULL;
  g_autoptr(GstElement) pipeline = gst_parse_launch(PIPELINE, &error);
  if (error) {
    g_printerr("coefficients: %s\n", error->message);
    return 1;
  }
  g_autoptr(GstElement) file = gst_bin_get_by_name(GST_BIN(pipeline), "file");
  g_object_set(file, "location", argv[1], NULL);
  const gboolean good = print_packets(pipeline);
  gst_element_set_state(pipeline, GST_STATE_NULL);
  return good ? 0 : 1;
}
