/* The libFuzzer target for the decoder behind the CRCs. */
#include "fuzz.h"

#include "clips.h"
#include "packet/seal.h"

#include <stdlib.h>
#include <string.h>

#define MAX_SAMPLES (1 << 14)
#define MAX_PAYLOAD (1 << 16)

typedef struct {
  const uint8_t *data;
  size_t at;
  size_t end;
} cursor;

static uint8_t take_byte(cursor *c) {
  return c->at++ < c->end ? c->data[c->at - 1] : 0;
}

static uint32_t take_number(cursor *c) {
  uint32_t value = 0;
  for (uint32_t shift = 0, byte = 128; byte >= 128 && shift < 32; shift += 7) {
    byte = take_byte(c);
    value |= (byte & 127) << shift;
  }
  return value;
}

/* False for the byte that stands for the palette. */
static bool skip_rho(cursor *c) {
  const uint8_t byte = take_byte(c);
  c->at += byte == 255 ? sizeof(double) : 0;
  return byte != 254;
}

/* Leaves the cursor at the list of slices, and returns their number. */
static uint32_t find_slices(cursor *c, bool video) {
  uint32_t numbers[5];
  c->at = ARKLT_PACKET_PREFIX_SIZE + 2;
  for (size_t i = 0; i < 5; i++)
    numbers[i] = take_number(c);
  c->at += sizeof(double);
  for (uint8_t entries = take_byte(c); entries > 0; entries--)
    skip_rho(c);
  for (uint32_t i = 0; i < numbers[2] && c->at < c->end; i++) {
    for (int side = 0; video && side < 2; side++)
      take_number(c);
    c->at += 2;
    if (skip_rho(c))
      skip_rho(c);
  }
  for (uint8_t byte; (byte = take_byte(c)) != 0;)
    c->at += byte == 255;
  return numbers[4];
}

/* The payload is cut, or filled up with zeros, to what the slices claim. */
static bytes mend(const uint8_t *data, size_t size) {
  uint8_t *packet = calloc(size + ARKLT_PACKET_PREFIX_SIZE + MAX_PAYLOAD, 1);
  REQUIRE(packet != NULL);
  memcpy(packet, data, size);
  memcpy(packet, (const char[14]){"\211ARKLT\r\n\032\n\0\377\2"}, 14);
  uint32_t sizes[2] = {0}; /* of the header and the payload */
  memcpy(sizes, packet + 16, sizeof *sizes);
  cursor c = {packet, 0, sizes[0] <= size ? sizes[0] : 0};
  for (uint32_t count = find_slices(&c, packet[14] == 0); count > 0; count--) {
    const uint32_t slice = take_number(&c);
    if (c.at + 4 > c.end || slice > MAX_PAYLOAD - sizes[1])
      break;
    store_crc(packet + c.at, packet + c.end + sizes[1], slice);
    c.at += 4;
    sizes[1] += slice;
  }
  memcpy(packet + 16, sizes, sizeof sizes);
  size = c.end > ARKLT_PACKET_PREFIX_SIZE ? c.end + sizes[1] : ARKLT_PACKET_PREFIX_SIZE;
  seal(packet, size);
  return (bytes){realloc(packet, size), size};
}

static void dequantize(arklt_decoder *decoder, arklt_status expected) {
  size_t size = 0;
  REQUIRE(arklt_decoder_dequantize(decoder, NULL, 0, &size, NULL) == ARKLT_OK && size > 0);
  uint8_t *floats = malloc(size);
  REQUIRE(arklt_decoder_dequantize(decoder, floats, size, &size, NULL) == expected);
  REQUIRE(arklt_packet_read(floats, size, &(arklt_packet){0}, NULL) == ARKLT_OK);
  free(floats);
}

/* Each plane has memory of its own, so that the sanitizer sees any access past it. */
static void decode(arklt_decoder *decoder, arklt_frame *frame, uint8_t options,
                   arklt_status expected) {
  arklt_decoder_set_rho(decoder, ARKLT_HORIZONTAL, options & 1 ? &(double){-0.5} : NULL);
  arklt_decoder_set_rho(decoder, ARKLT_VERTICAL, options & 2 ? &(double){1} : NULL);
  for (arklt_plane *plane = frame->planes; plane < frame->planes + frame->plane_count; plane++) {
    if (options & 4)
      *plane = (arklt_plane){.width = plane->width, .height = plane->height};
    plane->stride = (ptrdiff_t)(plane->width * arklt_sample_size(plane->type));
    plane->data = malloc((size_t)plane->stride * plane->height);
  }
  const arklt_status status = arklt_decoder_decode(decoder, frame, NULL);
  REQUIRE(status == expected || (status == ARKLT_ERROR_PALETTE && options & 3));
  for (uint32_t i = 0; i < frame->plane_count; i++)
    free(frame->planes[i].data);
}

arklt_status fuzz_packet(arklt_decoder *decoder, const uint8_t *data, size_t size) {
  const bytes packet = mend(data, size);
  arklt_packet_error error = {""};
  arklt_frame frame;
  arklt_decoder_set_limit(decoder, MAX_SAMPLES);
  arklt_status status = arklt_decoder_read(decoder, packet.data, packet.size, &frame, &error);
  REQUIRE(status == ARKLT_OK || (*error.text && status != ARKLT_ERROR_PACKET_CRC));
  if (status == ARKLT_OK) {
    free(levels_of(decoder, &status).data);
    REQUIRE(status == ARKLT_OK || status == ARKLT_ERROR_PACKET_SLICE);
    decode(decoder, &frame, packet.data[FUZZ_OPTIONS], status);
    dequantize(decoder, status);
  }
  free(packet.data);
  return status;
}

/* One decoder takes all the inputs, as it would a stream. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static arklt_decoder *decoder;
  REQUIRE(decoder || arklt_decoder_create(&decoder) == ARKLT_OK);
  fuzz_packet(decoder, data, size);
  return 0;
}
