/* Recomputes the CRCs of a packet whose bytes were changed, sharing no code with the library. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* Sets each CRC whose bytes lie within `size`. */
void seal(uint8_t *packet, size_t size);

/* Writes the CRC of `data` to the four bytes at `to`. */
void store_crc(uint8_t *to, const uint8_t *data, size_t size);
