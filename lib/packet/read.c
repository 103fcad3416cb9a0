/* Reads packet headers from bytes that may come from anywhere. */
#include "packet/coded.h"

#include <inttypes.h>
#include <string.h>

static arklt_status refuse_truncated(size_t size, size_t needed, const char *part,
                                     arklt_packet_error *error) {
  return arklt_packet_refuse(error, ARKLT_ERROR_PACKET_TRUNCATED,
                             "the packet is truncated: %zu of its %s%zu bytes are there", size,
                             part, needed);
}

/* Adds to the CRCs what else is wrong, which shows where the damage lies. */
static arklt_status refuse_damaged(uint32_t stored, uint32_t computed, arklt_status fields,
                                   arklt_packet_error *error) {
  const arklt_packet_error also = error && fields != ARKLT_OK ? *error : (arklt_packet_error){""};
  return arklt_packet_refuse(error, ARKLT_ERROR_PACKET_CRC,
                             "the header is damaged: its CRC is %08" PRIx32 ", not %08" PRIx32
                             "%s%s",
                             computed, stored, *also.text ? ", and " : "", also.text);
}

static arklt_status check_version(const stored_prefix *stored, bool takes_coded,
                                  arklt_packet_error *error) {
  const bool coded = stored->version == CODED_VERSION;
  if (coded && !takes_coded)
    return arklt_packet_refuse(error, ARKLT_ERROR_PACKET_VERSION,
                               "format version 2 is newer than this reader of float packets: it is "
                               "a coded packet, which arklt_decoder reads");
  if (!coded && stored->version != ARKLT_PACKET_VERSION)
    return arklt_packet_refuse(error, ARKLT_ERROR_PACKET_VERSION,
                               "format version %u is %s: this library reads versions 1 and 2",
                               stored->version, stored->version ? "newer" : "unknown");
  if (coded ? stored->payload_type != PAYLOAD_LEVELS
            : stored->payload_type != PAYLOAD_FLOAT32 && stored->payload_type != PAYLOAD_FLOAT64)
    return arklt_packet_refuse(error, ARKLT_ERROR_PACKET_PAYLOAD_TYPE,
                               "payload type %u is unknown: %s", stored->payload_type,
                               coded ? "version 2 has 3, coded levels"
                                     : "1 is float32 and 2 is float64");
  return ARKLT_OK;
}

static arklt_status decode_prefix(const stored_prefix *stored, bool takes_coded,
                                  arklt_packet_prefix *prefix, arklt_packet_error *error) {
  const uint64_t size = (uint64_t)stored->header_size + stored->payload_size;
  const bool coded = stored->version == CODED_VERSION;
  const arklt_status status = check_version(stored, takes_coded, error);
  if (status != ARKLT_OK)
    return status;
  if (size > ARKLT_PACKET_MAX_SIZE)
    return arklt_packet_refuse(error, ARKLT_ERROR_PACKET_LIMIT,
                               "packet size %" PRIu64 " is above the limit of %u", size,
                               ARKLT_PACKET_MAX_SIZE);
  if (stored->header_size <= (coded ? sizeof *stored : plane_record_position(1)) ||
      (!coded && stored->header_size % ARKLT_PACKET_ALIGNMENT))
    return arklt_packet_refuse(error, ARKLT_ERROR_PACKET_FIELD,
                               "header size %" PRIu32 " is too small or not a multiple of %d",
                               stored->header_size, ARKLT_PACKET_ALIGNMENT);
  *prefix = (arklt_packet_prefix){
      .media = (arklt_media)stored->media,
      .precision =
          stored->payload_type == PAYLOAD_FLOAT64 ? ARKLT_PRECISION_DOUBLE : ARKLT_PRECISION_FLOAT,
      .flags = stored->flags,
      .pts = stored->pts,
      .duration = stored->duration,
      .header_size = stored->header_size,
      .size = (size_t)size,
  };
  return arklt_packet_check_prefix(prefix, error);
}

arklt_status arklt_packet_read_prefix(const void *data, size_t size, arklt_packet_prefix *prefix,
                                      bool *coded, arklt_packet_error *error) {
  if ((size && !data) || !prefix)
    return arklt_packet_refuse(error, ARKLT_ERROR_ARGUMENT, "the data or the result is NULL");
  if (size && !could_start_packet(data, size))
    return arklt_packet_refuse(error, ARKLT_ERROR_PACKET_MAGIC,
                               "not an arklt packet: the magic is missing");
  stored_prefix stored;
  if (size < sizeof stored)
    return refuse_truncated(size, sizeof stored, "prefix's ", error);
  memcpy(&stored, data, sizeof stored);
  if (coded)
    *coded = stored.version == CODED_VERSION;
  const arklt_status status = decode_prefix(&stored, coded != NULL, prefix, error);
  const uint32_t crc = crc_of(data, offsetof(stored_prefix, prefix_crc));
  return crc == stored.prefix_crc ? status : refuse_damaged(stored.prefix_crc, crc, status, error);
}

arklt_status arklt_packet_peek(const void *data, size_t size, arklt_packet_prefix *prefix,
                               arklt_packet_error *error) {
  return arklt_packet_read_prefix(data, size, prefix, NULL, error);
}

static stored_plane plane_record(const uint8_t *data, uint32_t index) {
  stored_plane stored;
  memcpy(&stored, data + plane_record_position(index), sizeof stored);
  return stored;
}

static arklt_status decode_planes(const uint8_t *data, size_t header_size, arklt_packet *packet,
                                  arklt_packet_error *error) {
  if (packet->plane_count > ARKLT_PACKET_MAX_PLANES)
    return ARKLT_OK; /* arklt_packet_place() names the limit */
  if (plane_record_position(packet->plane_count) > header_size)
    return arklt_packet_refuse(error, ARKLT_ERROR_PACKET_FIELD,
                               "plane count %" PRIu32 " does not fit a header of %zu bytes",
                               packet->plane_count, header_size);
  for (uint32_t i = 0; i < packet->plane_count; i++) {
    const stored_plane stored = plane_record(data, i);
    packet->planes[i] = (arklt_packet_plane){
        .width = stored.width,
        .height = stored.height,
        .type = (arklt_sample_type)stored.type,
        .depth = stored.depth,
        .offset = stored.offset,
        .rho_horizontal = stored.palette_size ? 0 : stored.rho_horizontal,
        .rho_vertical = stored.palette_size ? 0 : stored.rho_vertical,
        .palette_size = stored.palette_size,
    };
  }
  return ARKLT_OK;
}

static bool differs(const char *field, size_t stored, size_t placed, arklt_packet_error *error) {
  if (stored != placed)
    arklt_packet_refuse(error, ARKLT_ERROR_PACKET_FIELD,
                        "%s is %zu, where the planes' sizes call for %zu", field, stored, placed);
  return stored != placed;
}

/* The stored positions are there for simpler readers; this one works them out and compares. */
static bool misplaced(const uint8_t *data, const arklt_packet_prefix *prefix,
                      const arklt_packet *packet, arklt_packet_error *error) {
  if (differs("header size", prefix->header_size, packet->header_size, error) ||
      differs("packet size", prefix->size, packet->size, error))
    return true;
  for (uint32_t i = 0; i < packet->plane_count; i++) {
    const stored_plane stored = plane_record(data, i);
    if (differs("coefficient position", stored.position, packet->planes[i].position, error) ||
        differs("map position", stored.map_position, packet->planes[i].map_position, error))
      return true;
  }
  return false;
}

static arklt_status decode_header(const uint8_t *data, const arklt_packet_prefix *prefix,
                                  arklt_packet *packet, arklt_packet_error *error) {
  stored_description stored;
  memcpy(&stored, data + sizeof(stored_prefix), sizeof stored);
  packet->block_width = stored.block_width;
  packet->block_height = stored.block_height;
  packet->plane_count = stored.plane_count;
  packet->length = stored.length;
  size_t caps_position = 0;
  arklt_status status = decode_planes(data, prefix->header_size, packet, error);
  if (status == ARKLT_OK)
    status =
        arklt_packet_place(packet, stored.caps_size, prefix->header_size, &caps_position, error);
  if (status != ARKLT_OK)
    return status;
  if (misplaced(data, prefix, packet, error) ||
      differs("caps position", stored.caps_position, caps_position, error))
    return ARKLT_ERROR_PACKET_FIELD;
  packet->caps = (const char *)data + caps_position;
  if (strnlen(packet->caps, stored.caps_size) + 1 != stored.caps_size)
    return arklt_packet_refuse(error, ARKLT_ERROR_PACKET_FIELD,
                               "caps size %" PRIu32 " is not that of the caps", stored.caps_size);
  for (uint32_t i = 0; i < packet->plane_count; i++) {
    arklt_packet_plane *plane = &packet->planes[i];
    memcpy(plane->palette, data + plane->map_position - palette_bytes(plane), palette_bytes(plane));
  }
  return arklt_packet_check_values(packet, data, error);
}

arklt_status arklt_packet_read_any(const void *data, size_t size, bool whole, arklt_packet *packet,
                                   arklt_coded_header *coded, arklt_packet_error *error) {
  if (!packet)
    return arklt_packet_refuse(error, ARKLT_ERROR_ARGUMENT, "the result is NULL");
  arklt_packet_prefix prefix = {0};
  arklt_status status =
      arklt_packet_read_prefix(data, size, &prefix, coded ? &coded->present : NULL, error);
  if (status != ARKLT_OK)
    return status;
  if (size < prefix.header_size)
    return refuse_truncated(size, prefix.size, "", error);
  packet->media = prefix.media;
  packet->precision = prefix.precision;
  packet->flags = prefix.flags;
  packet->pts = prefix.pts;
  packet->duration = prefix.duration;
  status = coded && coded->present ? arklt_coded_read(data, &prefix, packet, coded, error)
                                   : decode_header(data, &prefix, packet, error);
  stored_prefix stored;
  memcpy(&stored, data, sizeof stored);
  const uint32_t crc =
      crc_of((const uint8_t *)data + sizeof stored, prefix.header_size - sizeof stored);
  if (crc != stored.header_crc)
    return refuse_damaged(stored.header_crc, crc, status, error);
  if (status == ARKLT_OK && whole && size < packet->size)
    return refuse_truncated(size, packet->size, "", error);
  return status;
}

arklt_status arklt_packet_read_header(const void *data, size_t size, arklt_packet *packet,
                                      arklt_packet_error *error) {
  return arklt_packet_read_any(data, size, false, packet, NULL, error);
}

arklt_status arklt_packet_read(const void *data, size_t size, arklt_packet *packet,
                               arklt_packet_error *error) {
  return arklt_packet_read_any(data, size, true, packet, NULL, error);
}
