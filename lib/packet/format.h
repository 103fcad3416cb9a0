/* The bytes of the prefix and of format version 1, as docs/packets.md gives them. */
#pragma once

#include <arklt/packet.h>

#include <libavutil/avconfig.h>
#include <libavutil/crc.h>
#include <string.h>

#if AV_HAVE_BIGENDIAN
#error "Packets are little-endian, and their coefficients are used in place."
#endif

#define MAGIC "\211ARKLT\r\n\032\n\000\377"
#define MAGIC_SIZE (sizeof MAGIC - 1)
#define CODED_VERSION 2
#define BINDING_FLAGS 0xff000000U

typedef enum {
  PAYLOAD_FLOAT32 = 1,
  PAYLOAD_FLOAT64 = 2,
  PAYLOAD_LEVELS = 3, /* in version 2 only */
} payload_type;

/* No version moves `magic`, `version` or `prefix_crc`. */
typedef struct {
  uint8_t magic[MAGIC_SIZE];
  uint16_t version;
  uint8_t media;
  uint8_t payload_type;
  uint32_t header_size;
  uint32_t payload_size;
  uint64_t pts;
  uint64_t duration;
  uint32_t flags;
  uint8_t reserved[12];
  uint32_t header_crc; /* of the bytes from the end of the prefix to the payload */
  uint32_t prefix_crc; /* of the bytes before it */
} stored_prefix;

typedef struct {
  uint32_t block_width;
  uint32_t block_height;
  uint32_t plane_count;
  uint32_t length;
  uint32_t caps_position;
  uint32_t caps_size;
  uint8_t reserved[8];
} stored_description;

typedef struct {
  uint32_t width;
  uint32_t height;
  double offset;
  double rho_horizontal;
  double rho_vertical;
  uint32_t position;
  uint32_t map_position; /* the palette lies just before the map */
  uint8_t palette_size;
  uint8_t type;
  uint8_t depth;
  uint8_t reserved[5];
} stored_plane;

_Static_assert(sizeof(stored_prefix) == ARKLT_PACKET_PREFIX_SIZE &&
                   sizeof(stored_description) == 32 && sizeof(stored_plane) == 48,
               "the stored structures have no padding");

static inline bool could_start_packet(const uint8_t *data, size_t size) {
  return memcmp(data, MAGIC, size < MAGIC_SIZE ? size : MAGIC_SIZE) == 0;
}

static inline size_t plane_record_position(uint32_t index) {
  return sizeof(stored_prefix) + sizeof(stored_description) + index * sizeof(stored_plane);
}

static inline size_t palette_bytes(const arklt_packet_plane *plane) {
  return plane->palette_size * sizeof *plane->palette;
}

static inline size_t map_bytes(const arklt_packet_plane *plane) {
  return plane->palette_size ? (size_t)plane->grid.columns * plane->grid.rows : 0;
}

/* The CRC-32 of zlib and PNG. */
static inline uint32_t crc_of(const void *data, size_t size) {
  return ~av_crc(av_crc_get_table(AV_CRC_32_IEEE_LE), UINT32_MAX, data, size);
}
