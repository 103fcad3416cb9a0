/* Finds the packets in a stream of bytes, and the way past damage. */
#include "packet/coded.h"

/* The first place from `at` on where a packet could start, or `size`. */
static size_t find_magic(const uint8_t *data, size_t at, size_t size) {
  for (; at < size; at++) {
    const uint8_t *first = memchr(data + at, (uint8_t)MAGIC[0], size - at);
    if (!first)
      break;
    at = (size_t)(first - data);
    if (could_start_packet(first, size - at))
      return at;
  }
  return size;
}

/* Where a packet really ends. A payload may hold any bits, so a prefix inside it counts only if
 * what follows the packet is not another one. */
static size_t find_end(const uint8_t *data, size_t size, const arklt_packet *packet) {
  if (could_start_packet(data + packet->size, size - packet->size))
    return packet->size;
  arklt_packet_prefix prefix;
  for (size_t at = find_magic(data, packet->header_size, size); at < packet->size;
       at = find_magic(data, at + 1, size))
    if (arklt_packet_read_prefix(data + at, size - at, &prefix, &(bool){0}, NULL) == ARKLT_OK)
      return at;
  return packet->size;
}

static size_t bytes_needed(const void *data, size_t size) {
  arklt_packet_prefix prefix;
  if (arklt_packet_read_prefix(data, size, &prefix, &(bool){0}, NULL) != ARKLT_OK)
    return ARKLT_PACKET_PREFIX_SIZE;
  return size < prefix.header_size ? prefix.header_size : prefix.size;
}

bool arklt_packet_is_damage(arklt_status status) {
  return status == ARKLT_ERROR_PACKET_MAGIC || status == ARKLT_ERROR_PACKET_CRC ||
         status == ARKLT_ERROR_PACKET_TRUNCATED;
}

arklt_status arklt_packet_next_any(const void *data, size_t size, bool last, arklt_packet *packet,
                                   arklt_coded_header *coded, size_t *count,
                                   arklt_packet_error *error) {
  if (!count)
    return arklt_packet_refuse(error, ARKLT_ERROR_ARGUMENT, "the count is NULL");
  *count = 0;
  const arklt_status status = arklt_packet_read_any(data, size, true, packet, coded, error);
  if (status == ARKLT_ERROR_PACKET_TRUNCATED && !last)
    *count = bytes_needed(data, size);
  else if (arklt_packet_is_damage(status))
    *count = find_magic(data, 1, size);
  if (status != ARKLT_OK)
    return status;
  *count = find_end(data, size, packet);
  if (*count < packet->size)
    return arklt_packet_refuse(error, ARKLT_ERROR_PACKET_MAGIC,
                               "the packet is truncated: another starts after %zu of its %zu bytes",
                               *count, packet->size);
  return ARKLT_OK;
}

arklt_status arklt_packet_next(const void *data, size_t size, bool last, arklt_packet *packet,
                               size_t *count, arklt_packet_error *error) {
  return arklt_packet_next_any(data, size, last, packet, NULL, count, error);
}
