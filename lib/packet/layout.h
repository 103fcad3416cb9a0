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
