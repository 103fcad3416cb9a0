/* The rules that the writer and the reader share: valid fields, and where each part lies. */
#pragma once

#include "packet/format.h"

/* Formats the message into `error`, unless that is NULL, and returns `status`. */
__attribute__((format(printf, 3, 4))) arklt_status
arklt_packet_refuse(arklt_packet_error *error, arklt_status status, const char *format, ...);

/* Checks media, flags and times. */
arklt_status arklt_packet_check_prefix(const arklt_packet_prefix *prefix,
                                       arklt_packet_error *error);

/* Checks sizes and types, and fills in grids and positions for a header of at least `header_size`
 * bytes. Reads neither the caps nor the palettes' values. */
arklt_status arklt_packet_place(arklt_packet *packet, size_t caps_size, size_t header_size,
                                size_t *caps_position, arklt_packet_error *error);

/* Checks the offsets, every rho, and the maps in `data`. */
arklt_status arklt_packet_check_values(const arklt_packet *packet, const uint8_t *data,
                                       arklt_packet_error *error);

/* As arklt_packet_peek(). Coded packets are refused if `coded` is NULL. */
arklt_status arklt_packet_read_prefix(const void *data, size_t size, arklt_packet_prefix *prefix,
                                      bool *coded, arklt_packet_error *error);

/* Writes the prefix of a header that is otherwise complete. */
void arklt_packet_write_prefix(const arklt_packet *packet, bool coded, uint8_t *data);
