/* Reads the packets of a file or a pipe in turn, in the memory of one. */
#include "packets.h"

#include "command.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#define CHUNK 65536

typedef struct packet_reader {
  FILE *file;
  const char *name;
  GByteArray *window; /* the bytes from packet.position on */
  gboolean show_progress;
  gboolean damaged;
  gboolean skipping;
  gboolean seen_magic;
  arklt_decoder *decoder;
  guint8 *values; /* of a coded packet */
  gsize capacity;
  file_packet packet;
} reader;

/* The window grows with the bytes that really come, not with what a header claims. */
static gboolean fill(reader *self, gsize size) {
  while (self->window->len < size && !feof(self->file) && !ferror(self->file)) {
    const guint held = self->window->len;
    const guint wanted = (guint)MIN(size - held, CHUNK);
    g_byte_array_set_size(self->window, held + wanted);
    const gsize got = fread(self->window->data + held, 1, wanted, self->file);
    g_byte_array_set_size(self->window, held + (guint)got);
  }
  if (ferror(self->file))
    report_error(STATUS_FAILED, "cannot read %s: %s", self->name, g_strerror(errno));
  return !ferror(self->file);
}

/* Returns whether to look for another packet. */
static gboolean report_damage(reader *self, arklt_status status, const arklt_packet_error *cause) {
  if (!self->skipping || status != ARKLT_ERROR_PACKET_MAGIC)
    report_error(STATUS_FAILED, "%s: at byte %" G_GUINT64_FORMAT ", %s", self->name,
                 self->packet.position, cause->text);
  self->damaged = TRUE;
  return arklt_packet_is_damage(status) &&
         (self->seen_magic || self->packet.position < ARKLT_PACKET_MAX_SEARCH);
}

/* A packet of a few bytes can claim a huge picture, so the memory may well be refused. */
static arklt_status reserve(reader *self, gsize size) {
  if (size > self->capacity) {
    g_free(self->values);
    self->values = g_try_malloc(size);
    self->capacity = self->values ? size : 0;
  }
  return self->values ? ARKLT_OK : ARKLT_ERROR_MEMORY;
}

static arklt_status unpack_levels(reader *self, guint plane, gsize *position,
                                  arklt_packet_error *cause) {
  const arklt_packet *header = self->packet.header;
  gsize count = 0;
  for (guint p = 0; p < header->plane_count; p++) {
    *position = p == plane ? count * sizeof(int64_t) : *position;
    count += header->planes[p].grid.size / arklt_precision_size(header->precision);
  }
  const arklt_status status = reserve(self, count * sizeof(int64_t));
  return status ? status : arklt_decoder_levels(self->decoder, (void *)self->values, count, cause);
}

static arklt_status unpack_coefficients(reader *self, guint plane, gsize *position,
                                        arklt_packet_error *cause) {
  arklt_packet floats = *self->packet.header;
  arklt_status status = arklt_packet_layout(&floats, cause);
  *position = floats.planes[plane].position;
  if (status == ARKLT_OK)
    status = reserve(self, floats.size);
  return status ? status
                : arklt_decoder_dequantize(self->decoder, self->values, self->capacity,
                                           &floats.size, cause);
}

const void *packet_plane_values(const file_packet *packet, guint plane, gboolean levels) {
  reader *self = packet->reader;
  if (!packet->report->coded && !levels)
    return packet->bytes + packet->header->planes[plane].position;
  arklt_packet_error cause = {""};
  gsize position = 0;
  const arklt_status status = levels ? unpack_levels(self, plane, &position, &cause)
                                     : unpack_coefficients(self, plane, &position, &cause);
  if (status != ARKLT_OK && !*cause.text)
    g_strlcpy(cause.text, arklt_strerror(status), sizeof cause.text);
  if (status != ARKLT_OK)
    report_damage(self, status, &cause);
  return status == ARKLT_OK || status == ARKLT_ERROR_PACKET_SLICE ? self->values + position : NULL;
}

static exit_status read_all(reader *self, packet_visitor visit, gpointer context) {
  file_packet *packet = &self->packet;
  gsize count = ARKLT_PACKET_PREFIX_SIZE;
  for (gboolean more = TRUE; more;) {
    if (!fill(self, count + ARKLT_PACKET_PREFIX_SIZE))
      return STATUS_FAILED;
    if (self->window->len == 0)
      break;
    const gboolean last = feof(self->file);
    arklt_packet_error cause;
    packet->bytes = self->window->data;
    const arklt_status status =
        arklt_decoder_next(self->decoder, packet->bytes, self->window->len, last, &count, &cause);
    if (!last && (status == ARKLT_ERROR_PACKET_TRUNCATED ||
                  (status == ARKLT_OK && self->window->len < count + ARKLT_PACKET_PREFIX_SIZE)))
      continue;
    self->seen_magic |= status != ARKLT_ERROR_PACKET_MAGIC;
    more = status == ARKLT_OK ? visit(packet, context) : report_damage(self, status, &cause);
    self->skipping = status != ARKLT_OK;
    packet->index += status == ARKLT_OK;
    packet->position += count;
    g_byte_array_remove_range(self->window, 0, (guint)count);
    count = self->skipping ? CHUNK : ARKLT_PACKET_PREFIX_SIZE;
    if (self->show_progress)
      report_progress("%s: %" G_GUINT64_FORMAT " packets", self->name, packet->index);
  }
  if (!self->damaged && packet->index == 0)
    return report_error(STATUS_FAILED, "%s is empty", self->name);
  return self->damaged ? STATUS_FAILED : STATUS_DONE;
}

exit_status read_packets(const char *path, gboolean show_progress, packet_visitor visit,
                         gpointer context) {
  const gboolean piped = strcmp(path, "-") == 0;
  FILE *file = piped ? stdin : fopen(path, "rb");
  if (!file)
    return report_error(STATUS_FAILED, "cannot open %s: %s", path, g_strerror(errno));
  g_autoptr(GByteArray) window = g_byte_array_new();
  reader self = {.file = file,
                 .name = piped ? "the standard input" : path,
                 .window = window,
                 .show_progress = show_progress};
  if (arklt_decoder_create(&self.decoder) != ARKLT_OK)
    g_error("out of memory");
  self.packet.report = arklt_decoder_report(self.decoder);
  self.packet.header = &self.packet.report->header;
  self.packet.reader = &self;
  const exit_status status = read_all(&self, visit, context);
  arklt_decoder_destroy(self.decoder);
  g_free(self.values);
  report_progress_end();
  if (!piped)
    fclose(file);
  return status;
}
