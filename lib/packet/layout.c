/* The rules that the writer and the reader share: valid fields, and where each part lies. */
#include "packet/layout.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>

arklt_status arklt_packet_refuse(arklt_packet_error *error, arklt_status status, const char *format,
                                 ...) {
  va_list values;
  va_start(values, format);
  if (error)
    (void)vsnprintf(error->text, sizeof error->text, format, values);
  va_end(values);
  return status;
}

arklt_status arklt_packet_plane_range(const arklt_packet_plane *plane, double *min, double *max) {
  if (!plane)
    return ARKLT_ERROR_ARGUMENT;
  const arklt_plane samples = {.type = plane->type, .depth = plane->depth};
  return arklt_plane_range(&samples, min, max);
}

arklt_status arklt_packet_check_prefix(const arklt_packet_prefix *prefix,
                                       arklt_packet_error *error) {
  if (prefix->media != ARKLT_MEDIA_VIDEO && prefix->media != ARKLT_MEDIA_AUDIO)
    return arklt_packet_refuse(error, ARKLT_ERROR_PACKET_FIELD,
                               "media type %u is neither 0 (video) nor 1 (audio)",
                               (unsigned)prefix->media);
  if (prefix->flags & BINDING_FLAGS)
    return arklt_packet_refuse(error, ARKLT_ERROR_PACKET_FIELD,
                               "flags 0x%08" PRIx32 " ask for a feature that this library lacks",
                               prefix->flags & BINDING_FLAGS);
  if (prefix->pts > INT64_MAX && prefix->pts != ARKLT_PACKET_NO_TIME)
    return arklt_packet_refuse(error, ARKLT_ERROR_PACKET_LIMIT,
                               "timestamp %" PRIu64 " is not below 2^63 ns", prefix->pts);
  if (prefix->duration > INT64_MAX && prefix->duration != ARKLT_PACKET_NO_TIME)
    return arklt_packet_refuse(error, ARKLT_ERROR_PACKET_LIMIT,
                               "duration %" PRIu64 " is not below 2^63 ns", prefix->duration);
  return ARKLT_OK;
}

static arklt_status check_count(const char *field, uint64_t value, uint64_t limit,
                                arklt_packet_error *error) {
  if (value < 1)
    return arklt_packet_refuse(error, ARKLT_ERROR_PACKET_FIELD, "%s is 0", field);
  if (value > limit)
    return arklt_packet_refuse(error, ARKLT_ERROR_PACKET_LIMIT,
                               "%s %" PRIu64 " is above the limit of %" PRIu64, field, value,
                               limit);
  return ARKLT_OK;
}

static arklt_status check_description(const arklt_packet *packet, size_t caps_size,
                                      arklt_packet_error *error) {
  const bool video = packet->media == ARKLT_MEDIA_VIDEO;
  const struct {
    const char *name;
    uint64_t value, limit;
  } counts[] = {
      {"plane count", packet->plane_count, ARKLT_PACKET_MAX_PLANES},
      {"block width", packet->block_width,
       video ? ARKLT_PACKET_MAX_VIDEO_BLOCK_WIDTH : ARKLT_MAX_BLOCK_WIDTH},
      {"block height", packet->block_height, ARKLT_MAX_BLOCK_HEIGHT},
      {"block area", (uint64_t)packet->block_width * packet->block_height, ARKLT_MAX_BLOCK_SAMPLES},
      {"caps size", caps_size, ARKLT_PACKET_MAX_CAPS + 1},
  };
  for (size_t i = 0; i < sizeof counts / sizeof *counts; i++) {
    const arklt_status status =
        check_count(counts[i].name, counts[i].value, counts[i].limit, error);
    if (status != ARKLT_OK)
      return status;
  }
  if (video != (packet->length == 0))
    return arklt_packet_refuse(error, ARKLT_ERROR_PACKET_FIELD,
                               "sample count %" PRIu32 " is not valid for %s", packet->length,
                               video ? "video" : "audio");
  return ARKLT_OK;
}

static arklt_status check_plane_size(const arklt_packet *packet, const arklt_packet_plane *plane,
                                     arklt_packet_error *error) {
  if (packet->media == ARKLT_MEDIA_VIDEO) {
    const arklt_status status =
        check_count("plane width", plane->width, ARKLT_PACKET_MAX_SIDE, error);
    return status != ARKLT_OK
               ? status
               : check_count("plane height", plane->height, ARKLT_PACKET_MAX_SIDE, error);
  }
  if (plane->width != packet->block_width ||
      plane->height != (packet->length - 1) / packet->block_width + 1)
    return arklt_packet_refuse(error, ARKLT_ERROR_PACKET_FIELD,
                               "plane size %" PRIu32 "x%" PRIu32 " is not that of %" PRIu32
                               " audio samples in rows of %" PRIu32,
                               plane->width, plane->height, packet->length, packet->block_width);
  return ARKLT_OK;
}

static arklt_status measure_plane(const arklt_packet *packet, arklt_packet_plane *plane,
                                  arklt_packet_error *error) {
  double min = 0;
  double max = 0;
  if (arklt_packet_plane_range(plane, &min, &max) != ARKLT_OK)
    return arklt_packet_refuse(error, ARKLT_ERROR_PACKET_FIELD,
                               "sample type %u with depth %u is unknown", (unsigned)plane->type,
                               plane->depth);
  if (plane->palette_size > ARKLT_PACKET_MAX_PALETTE)
    return check_count("palette size", plane->palette_size, ARKLT_PACKET_MAX_PALETTE, error);
  const arklt_status status = check_plane_size(packet, plane, error);
  if (status == ARKLT_OK &&
      arklt_grid_init(&plane->grid, plane->width, plane->height, packet->block_width,
                      packet->block_height, packet->precision) != ARKLT_OK)
    return arklt_packet_refuse(error, ARKLT_ERROR_PACKET_LIMIT,
                               "plane size %" PRIu32 "x%" PRIu32 " is too large for this machine",
                               plane->width, plane->height);
  return status;
}

static uint64_t round_up(uint64_t size, uint64_t unit) {
  return (size + unit - 1) / unit * unit;
}

/* The counts' limits keep a plane below 2^36 bytes, so these sums cannot overflow. */
arklt_status arklt_packet_place(arklt_packet *packet, size_t caps_size, size_t header_size,
                                size_t *caps_position, arklt_packet_error *error) {
  arklt_status status = check_description(packet, caps_size, error);
  for (uint32_t i = 0; status == ARKLT_OK && i < packet->plane_count; i++)
    status = measure_plane(packet, &packet->planes[i], error);
  if (status != ARKLT_OK)
    return status;

  uint64_t end = plane_record_position(packet->plane_count);
  for (uint32_t i = 0; i < packet->plane_count; i++) {
    arklt_packet_plane *plane = &packet->planes[i];
    end += palette_bytes(plane);
    plane->map_position = plane->palette_size ? (size_t)end : 0;
    end += round_up(map_bytes(plane), sizeof(double));
  }
  *caps_position = (size_t)end;
  end = round_up(end + caps_size, ARKLT_PACKET_ALIGNMENT);
  end = end > header_size ? end : header_size;
  packet->header_size = (size_t)end;
  for (uint32_t i = 0; i < packet->plane_count; i++) {
    packet->planes[i].position = (size_t)end;
    end += round_up(packet->planes[i].grid.size, ARKLT_PACKET_ALIGNMENT);
  }
  packet->size = (size_t)end;
  return check_count("packet size", end, ARKLT_PACKET_MAX_SIZE, error);
}

static arklt_status check_rho(const char *field, double rho, arklt_packet_error *error) {
  if (fabs(rho) <= 1)
    return ARKLT_OK;
  return arklt_packet_refuse(error, ARKLT_ERROR_PACKET_FIELD, "%s %.17g is not from -1 to 1", field,
                             rho);
}

static arklt_status check_choices(const arklt_packet_plane *plane, const uint8_t *map,
                                  arklt_packet_error *error) {
  uint8_t highest = 0;
  for (size_t i = 0, count = map_bytes(plane); i < count; i++) {
    const uint8_t horizontal = map[i] & 15;
    const uint8_t vertical = map[i] >> 4;
    highest = horizontal > highest ? horizontal : highest;
    highest = vertical > highest ? vertical : highest;
  }
  if (highest >= plane->palette_size)
    return arklt_packet_refuse(error, ARKLT_ERROR_PACKET_FIELD,
                               "map index %u is outside a palette of %" PRIu32, highest,
                               plane->palette_size);
  arklt_status status = ARKLT_OK;
  for (uint32_t i = 0; status == ARKLT_OK && i < plane->palette_size; i++)
    status = check_rho("palette rho", plane->palette[i], error);
  return status;
}

static arklt_status check_plane_values(const arklt_packet_plane *plane, const uint8_t *data,
                                       arklt_packet_error *error) {
  if (!isfinite(plane->offset))
    return arklt_packet_refuse(error, ARKLT_ERROR_PACKET_FIELD, "offset %g is not finite",
                               plane->offset);
  if (plane->palette_size)
    return check_choices(plane, data + plane->map_position, error);
  const arklt_status status = check_rho("horizontal rho", plane->rho_horizontal, error);
  return status != ARKLT_OK ? status : check_rho("vertical rho", plane->rho_vertical, error);
}

arklt_status arklt_packet_check_values(const arklt_packet *packet, const uint8_t *data,
                                       arklt_packet_error *error) {
  arklt_status status = ARKLT_OK;
  for (uint32_t i = 0; status == ARKLT_OK && i < packet->plane_count; i++)
    status = check_plane_values(&packet->planes[i], data, error);
  return status;
}
