/* arklt info: describes the packets of a file, as each is read. */
#include "command.h"
#include "media/packets.h"

#include <gst/gst.h>
#include <stdio.h>
#include <unistd.h>

static const struct {
  guint32 flag;
  const char *name;
} flag_names[] = {
    {ARKLT_PACKET_START, "start"},
    {ARKLT_PACKET_DISCONT, "discont"},
    {ARKLT_PACKET_GAP, "gap"},
    {ARKLT_PACKET_RESYNC, "resync"},
    {ARKLT_PACKET_CORRUPTED, "corrupted"},
    {ARKLT_PACKET_MARKER, "marker"},
    {ARKLT_PACKET_INTERLACED, "interlaced"},
    {ARKLT_PACKET_TOP_FIELD_FIRST, "top-field-first"},
    {ARKLT_PACKET_REPEAT_FIRST_FIELD, "repeat-first-field"},
    {ARKLT_PACKET_ONE_FIELD, "one-field"},
    {ARKLT_PACKET_MULTIPLE_VIEW, "multiple-view"},
    {ARKLT_PACKET_FIRST_IN_BUNDLE, "first-in-bundle"},
};

typedef struct {
  gboolean json;
  guint64 packets;
  guint64 bytes;
  char *caps; /* as last printed */
} listing;

static const char *payload_name(const file_packet *packet) {
  if (packet->report->coded)
    return "coded";
  return packet->header->precision == ARKLT_PRECISION_FLOAT ? "float32" : "float64";
}

static void print_time(const char *label, guint64 time) {
  if (time != ARKLT_PACKET_NO_TIME)
    printf(", %s %" G_GUINT64_FORMAT ".%09" G_GUINT64_FORMAT " s", label, time / GST_SECOND,
           time % GST_SECOND);
}

static void print_plane(const arklt_packet_plane *plane, guint index) {
  printf("  plane %u: %ux%u, offset %g, ", index, plane->width, plane->height, plane->offset);
  if (plane->palette_size)
    fputs("rho for each block from", stdout);
  else
    printf("rho %g horizontal, %g vertical", plane->rho_horizontal, plane->rho_vertical);
  for (guint i = 0; i < plane->palette_size; i++)
    printf(" %g", plane->palette[i]);
  putchar('\n');
}

static void print_coding(const arklt_report *report) {
  printf(", step %g, %zu bytes in %u slice%s", report->step, report->header.size,
         report->slice_count, report->slice_count == 1 ? "" : "s");
  if (report->damaged_slices)
    printf(" (%u damaged)", report->damaged_slices);
  if (report->rotated)
    fputs(", RGB decorrelated", stdout);
}

static void print_text(listing *self, const file_packet *packet) {
  const arklt_packet *header = packet->header;
  if (g_strcmp0(self->caps, header->caps) != 0) {
    g_autofree char *printable = g_strescape(header->caps, "\"\\");
    puts(printable);
    g_free(self->caps);
    self->caps = g_strdup(header->caps);
  }
  printf("packet %" G_GUINT64_FORMAT ": %ux%u blocks of %s", packet->index, header->block_width,
         header->block_height, packet->report->coded ? "coded levels" : payload_name(packet));
  if (packet->report->coded)
    print_coding(packet->report);
  if (header->length)
    printf(", %u samples", header->length);
  print_time("pts", header->pts);
  print_time("duration", header->duration);
  for (gsize i = 0; i < G_N_ELEMENTS(flag_names); i++)
    if (header->flags & flag_names[i].flag)
      printf(", %s", flag_names[i].name);
  putchar('\n');
  for (guint i = 0; i < header->plane_count; i++)
    print_plane(&header->planes[i], i);
}

static void set_time(JsonObject *object, const char *name, guint64 time) {
  if (time == ARKLT_PACKET_NO_TIME)
    json_object_set_null_member(object, name);
  else
    json_object_set_int_member(object, name, (gint64)time);
}

static JsonObject *describe_plane(const arklt_packet_plane *plane) {
  JsonObject *object = json_object_new();
  json_object_set_int_member(object, "width", plane->width);
  json_object_set_int_member(object, "height", plane->height);
  json_object_set_int_member(object, "depth", plane->depth);
  json_object_set_double_member(object, "offset", plane->offset);
  if (!plane->palette_size) {
    json_object_set_double_member(object, "rho_horizontal", plane->rho_horizontal);
    json_object_set_double_member(object, "rho_vertical", plane->rho_vertical);
    return object;
  }
  JsonArray *palette = json_array_new();
  for (guint i = 0; i < plane->palette_size; i++)
    json_array_add_double_element(palette, plane->palette[i]);
  json_object_set_null_member(object, "rho_horizontal");
  json_object_set_null_member(object, "rho_vertical");
  json_object_set_array_member(object, "palette", palette);
  return object;
}

static void describe_coding(const arklt_report *report, JsonObject *object) {
  json_object_set_double_member(object, "step", report->step);
  json_object_set_int_member(object, "slices", report->slice_count);
  json_object_set_int_member(object, "damaged_slices", report->damaged_slices);
  json_object_set_boolean_member(object, "rotated", report->rotated);
}

static JsonObject *describe_packet(const file_packet *packet) {
  const arklt_packet *header = packet->header;
  g_autofree char *caps = g_utf8_make_valid(header->caps, -1);
  JsonObject *object = json_object_new();
  JsonArray *flags = json_array_new();
  JsonArray *planes = json_array_new();
  for (gsize i = 0; i < G_N_ELEMENTS(flag_names); i++)
    if (header->flags & flag_names[i].flag)
      json_array_add_string_element(flags, flag_names[i].name);
  for (guint i = 0; i < header->plane_count; i++)
    json_array_add_object_element(planes, describe_plane(&header->planes[i]));
  json_object_set_int_member(object, "position", (gint64)packet->position);
  json_object_set_int_member(object, "size", (gint64)header->size);
  set_time(object, "pts", header->pts);
  set_time(object, "duration", header->duration);
  json_object_set_array_member(object, "flags", flags);
  json_object_set_string_member(object, "caps", caps);
  json_object_set_string_member(object, "payload", payload_name(packet));
  if (packet->report->coded)
    describe_coding(packet->report, object);
  if (header->length)
    json_object_set_int_member(object, "samples", header->length);
  json_object_set_int_member(object, "block_width", header->block_width);
  json_object_set_int_member(object, "block_height", header->block_height);
  json_object_set_array_member(object, "planes", planes);
  return object;
}

/* One packet a line, so that memory does not grow with the file. */
static void print_json(const file_packet *packet) {
  g_autoptr(JsonNode) node = json_node_new(JSON_NODE_OBJECT);
  json_node_take_object(node, describe_packet(packet));
  g_autofree char *text = json_to_string(node, FALSE);
  printf("%s\n%s", packet->index ? "," : "{\"packets\": [", text);
}

static gboolean list_packet(const file_packet *packet, gpointer context) {
  listing *self = context;
  packet_plane_values(packet, 0, FALSE); /* finds the damaged slices */
  if (self->json)
    print_json(packet);
  else
    print_text(self, packet);
  self->packets++;
  self->bytes += packet->header->size;
  return !ferror(stdout);
}

exit_status command_info(int argc, char **argv) {
  listing self = {0};
  const GOptionEntry options[] = {
      {"json", 0, 0, G_OPTION_ARG_NONE, &self.json, "Print JSON", NULL},
      G_OPTION_ENTRY_NULL,
  };
  if (!report_parse_options("FILE", "Describes the packets of an .arklt file; - is a pipe.",
                            options, &argc, &argv))
    return STATUS_USAGE;
  if (argc != 2)
    return report_error(STATUS_USAGE, "give one file, not %d; try --help", argc - 1);
  /* On a terminal the listing itself shows the progress. */
  const exit_status status = read_packets(argv[1], !isatty(STDOUT_FILENO), list_packet, &self);
  if (self.packets && self.json)
    puts("\n]}");
  else if (self.packets)
    printf("%" G_GUINT64_FORMAT " %s, %" G_GUINT64_FORMAT " bytes\n", self.packets,
           self.packets == 1 ? "packet" : "packets", self.bytes);
  g_free(self.caps);
  return status;
}
