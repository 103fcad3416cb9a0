/* Recomputes the CRCs of a packet whose bytes were changed, sharing no code with the library. */
#include "seal.h"

#include <string.h>

void store_crc(uint8_t *to, const uint8_t *data, size_t size) {
  uint32_t crc = UINT32_MAX;
  for (size_t i = 0; i < size; i++) {
    crc ^= data[i];
    for (int bit = 0; bit < 8; bit++)
      crc = crc >> 1 ^ (crc & 1) * 0xedb88320U;
  }
  crc = ~crc;
  memcpy(to, &crc, sizeof crc);
}

void seal(uint8_t *packet, size_t size) {
  if (size < 64)
    return;
  uint32_t header_size = 0;
  memcpy(&header_size, packet + 16, sizeof header_size);
  if (header_size >= 64 && header_size <= size)
    store_crc(packet + 56, packet + 64, header_size - 64);
  store_crc(packet + 60, packet, 60);
}
