/* Reads the packets of a file or a pipe in turn, in the memory of one. */
#pragma once

#include "command.h"

#include <arklt/decoder.h>
#include <glib.h>

typedef struct {
  guint64 index;    /* among the whole packets */
  guint64 position; /* in the file */
  const guint8 *bytes;
  const arklt_report *report;
  const arklt_packet *header; /* the report's */
  struct packet_reader *reader;
} file_packet;

/* Returns whether to read on. */
typedef gboolean (*packet_visitor)(const file_packet *packet, gpointer context);

/* Returns a plane's coefficients, or the int64_t `levels` of a coded packet, until the next call.
 * Damaged slices are reported, and read as zeros. NULL follows any other error, which is reported
 * too. */
const void *packet_plane_values(const file_packet *packet, guint plane, gboolean levels);

/* Visits each whole packet of `path`, or of the standard input for "-". Reports damage and carries
 * on past it. STATUS_DONE means that there was a packet, and nothing to report. */
exit_status read_packets(const char *path, gboolean show_progress, packet_visitor visit,
                         gpointer context);
