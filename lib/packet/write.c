/* Writes packet headers. */
#include "packet/layout.h"

#include <string.h>

static arklt_status lay_out(arklt_packet *packet, size_t *caps_position,
                            arklt_packet_error *error) {
  if (!packet || !packet->caps)
    return arklt_packet_refuse(error, ARKLT_ERROR_ARGUMENT, "the packet or its caps are NULL");
  if (!arklt_precision_size(packet->precision))
    return arklt_packet_refuse(error, ARKLT_ERROR_PACKET_PAYLOAD_TYPE,
                               "precision %u is neither float nor double",
                               (unsigned)packet->precision);
  const arklt_packet_prefix prefix = {.media = packet->media,
                                      .flags = packet->flags,
                                      .pts = packet->pts,
                                      .duration = packet->duration};
  const arklt_status status = arklt_packet_check_prefix(&prefix, error);
  if (status != ARKLT_OK)
    return status;
  return arklt_packet_place(packet, strlen(packet->caps) + 1, 0, caps_position, error);
}

arklt_status arklt_packet_layout(arklt_packet *packet, arklt_packet_error *error) {
  size_t caps_position = 0;
  return lay_out(packet, &caps_position, error);
}

static void pad(uint8_t *data, size_t end, size_t unit) {
  memset(data + end, 0, (unit - end % unit) % unit);
}

static void write_plane(const arklt_packet_plane *plane, uint32_t index, uint8_t *data) {
  const stored_plane stored = {
      .width = plane->width,
      .height = plane->height,
      .offset = plane->offset,
      .rho_horizontal = plane->palette_size ? 0 : plane->rho_horizontal,
      .rho_vertical = plane->palette_size ? 0 : plane->rho_vertical,
      .position = (uint32_t)plane->position,
      .map_position = (uint32_t)plane->map_position,
      .palette_size = (uint8_t)plane->palette_size,
      .type = (uint8_t)plane->type,
      .depth = plane->depth ? plane->depth : (uint8_t)(8 * arklt_sample_size(plane->type)),
  };
  memcpy(data + plane_record_position(index), &stored, sizeof stored);
  memcpy(data + plane->map_position - palette_bytes(plane), plane->palette, palette_bytes(plane));
  pad(data, plane->map_position + map_bytes(plane), sizeof(double));
  pad(data, plane->position + plane->grid.size, ARKLT_PACKET_ALIGNMENT);
}

static void write_description(const arklt_packet *packet, size_t caps_position, uint8_t *data) {
  const stored_description stored = {
      .block_width = packet->block_width,
      .block_height = packet->block_height,
      .plane_count = packet->plane_count,
      .length = packet->length,
      .caps_position = (uint32_t)caps_position,
      .caps_size = (uint32_t)strlen(packet->caps) + 1,
  };
  /* The caps of a packet that is rewritten in place lie in `data`. */
  memmove(data + caps_position, packet->caps, stored.caps_size);
  pad(data, caps_position + stored.caps_size, ARKLT_PACKET_ALIGNMENT);
  memcpy(data + sizeof(stored_prefix), &stored, sizeof stored);
}

void arklt_packet_write_prefix(const arklt_packet *packet, bool coded, uint8_t *data) {
  const payload_type floats =
      packet->precision == ARKLT_PRECISION_FLOAT ? PAYLOAD_FLOAT32 : PAYLOAD_FLOAT64;
  stored_prefix stored = {
      .version = coded ? CODED_VERSION : ARKLT_PACKET_VERSION,
      .media = (uint8_t)packet->media,
      .payload_type = (uint8_t)(coded ? PAYLOAD_LEVELS : floats),
      .header_size = (uint32_t)packet->header_size,
      .payload_size = (uint32_t)(packet->size - packet->header_size),
      .pts = packet->pts,
      .duration = packet->duration,
      .flags = packet->flags,
      .header_crc = crc_of(data + sizeof stored, packet->header_size - sizeof stored),
  };
  memcpy(stored.magic, MAGIC, MAGIC_SIZE);
  stored.prefix_crc = crc_of(&stored, offsetof(stored_prefix, prefix_crc));
  memcpy(data, &stored, sizeof stored);
}

arklt_status arklt_packet_write(arklt_packet *packet, void *data, size_t size,
                                arklt_packet_error *error) {
  if (!data)
    return arklt_packet_refuse(error, ARKLT_ERROR_ARGUMENT, "the buffer is NULL");
  size_t caps_position = 0;
  arklt_status status = lay_out(packet, &caps_position, error);
  if (status != ARKLT_OK)
    return status;
  if (size < packet->size)
    return arklt_packet_refuse(error, ARKLT_ERROR_BUFFER_SIZE,
                               "a buffer of %zu bytes cannot hold a packet of %zu", size,
                               packet->size);
  status = arklt_packet_check_values(packet, data, error);
  if (status != ARKLT_OK)
    return status;
  write_description(packet, caps_position, data);
  for (uint32_t i = 0; i < packet->plane_count; i++)
    write_plane(&packet->planes[i], i, data);
  arklt_packet_write_prefix(packet, false, data);
  return ARKLT_OK;
}
