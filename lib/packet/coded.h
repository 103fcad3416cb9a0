/* The header of a coded packet, format version 2, and the readers that take either version. */
#pragma once

#include "packet/layout.h"

#define ARKLT_MAX_SLICES 1024
#define ARKLT_MAX_CODED_VIDEO_PLANES 4
#define ARKLT_MAX_LANE_PALETTE 8
#define ARKLT_MIN_STEP 1e-300
#define ARKLT_MAX_STEP 1e300

typedef enum {
  ARKLT_SCHEME_ADAPTIVE = 0, /* any blocks and levels, by adaptive arithmetic coding */
  ARKLT_SCHEME_LANES = 1,    /* 8x8 video blocks, sixteen at a time, by rANS */
} arklt_scheme;

typedef struct {
  uint32_t position; /* from the start of the packet */
  uint32_t size;
  uint32_t crc;
} arklt_slice;

/* What a coded header holds beside an arklt_packet. */
typedef struct {
  bool present; /* false for a float packet */
  arklt_scheme scheme;
  bool rotated;
  double step;
  uint32_t slice_count;
  arklt_slice slices[ARKLT_MAX_SLICES];
  char caps[ARKLT_PACKET_MAX_CAPS + 1]; /* as read */
} arklt_coded_header;

/* The max size of a header with these planes, caps and slices. */
size_t arklt_coded_header_bound(const arklt_packet *packet, uint32_t slice_count);

/* Writes the header and sets the packet's sizes. Planes that have a palette have the same one. */
void arklt_coded_write(arklt_packet *packet, const arklt_coded_header *coded, uint8_t *data);

/* Reads and checks what follows the prefix. Offsets and grids are filled in, and positions are 0.
 */
arklt_status arklt_coded_read(const uint8_t *data, const arklt_packet_prefix *prefix,
                              arklt_packet *packet, arklt_coded_header *coded,
                              arklt_packet_error *error);

/* Whether the lane scheme can hold a packet with these blocks and values of rho. */
bool arklt_lanes_fit(const arklt_packet *packet);

/* Whether the packet is video whose first three planes have one size. */
bool arklt_planes_can_rotate(const arklt_packet *packet);

/* As arklt_packet_read_header(), or with `whole` as arklt_packet_read(); and arklt_packet_next().
 * Coded packets are refused if `coded` is NULL. */
arklt_status arklt_packet_read_any(const void *data, size_t size, bool whole, arklt_packet *packet,
                                   arklt_coded_header *coded, arklt_packet_error *error);
arklt_status arklt_packet_next_any(const void *data, size_t size, bool last, arklt_packet *packet,
                                   arklt_coded_header *coded, size_t *count,
                                   arklt_packet_error *error);

/* Shortens caps by the format's phrases, to at most twice their length and a terminating zero.
 * Returns the end. */
uint8_t *arklt_caps_pack(const char *caps, uint8_t *to);

/* The reverse, into ARKLT_PACKET_MAX_CAPS + 1 bytes. Returns the end of the packed caps, or NULL if
 * they are invalid, too long or not ended before `end`. */
const uint8_t *arklt_caps_unpack(const uint8_t *from, const uint8_t *end, char *caps);
