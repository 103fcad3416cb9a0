/* Reads and writes the header of a coded packet, as docs/packets.md gives it. */
#include "packet/coded.h"

#include "plane/plane.h"

#include <inttypes.h>
#include <math.h>

#define TOOL_ROTATION 1
#define RHO_ZERO 100 /* a byte up to twice this is rho in hundredths, from -1 */
#define RHO_PALETTE 254
#define RHO_DOUBLE 255
#define MAX_RHO_BYTES (1 + sizeof(double))
#define MAX_NUMBER_BYTES ((size_t)5)

static uint8_t *put(uint8_t *to, const void *value, size_t size) {
  return (uint8_t *)memcpy(to, value, size) + size;
}

static uint8_t *put_number(uint8_t *to, uint32_t value) {
  for (; value >= 0x80; value >>= 7)
    *to++ = (uint8_t)(value | 0x80);
  *to++ = (uint8_t)value;
  return to;
}

static uint8_t *put_rho(uint8_t *to, double rho) {
  const double hundredths = round(rho * RHO_ZERO);
  const bool exact = hundredths / RHO_ZERO == rho;
  *to++ = exact ? (uint8_t)(hundredths + RHO_ZERO) : RHO_DOUBLE;
  return exact ? to : put(to, &rho, sizeof rho);
}

size_t arklt_coded_header_bound(const arklt_packet *packet, uint32_t slice_count) {
  return sizeof(stored_prefix) + 3 + 5 * MAX_NUMBER_BYTES + sizeof(double) +
         ARKLT_PACKET_MAX_PALETTE * MAX_RHO_BYTES +
         packet->plane_count * (2 + 2 * MAX_NUMBER_BYTES + 2 * MAX_RHO_BYTES) +
         2 * strlen(packet->caps) + 1 + slice_count * (MAX_NUMBER_BYTES + sizeof(uint32_t));
}

static uint8_t *put_plane(uint8_t *to, const arklt_packet_plane *plane, arklt_media media) {
  if (media == ARKLT_MEDIA_VIDEO)
    to = put_number(put_number(to, plane->width), plane->height);
  *to++ = (uint8_t)plane->type;
  *to++ = plane->depth;
  if (!plane->palette_size)
    return put_rho(put_rho(to, plane->rho_horizontal), plane->rho_vertical);
  *to++ = RHO_PALETTE;
  return to;
}

void arklt_coded_write(arklt_packet *packet, const arklt_coded_header *coded, uint8_t *data) {
  uint8_t *to = data + sizeof(stored_prefix);
  *to++ = (uint8_t)coded->scheme;
  *to++ = coded->rotated ? TOOL_ROTATION : 0;
  const uint32_t counts[] = {packet->block_width, packet->block_height, packet->plane_count,
                             packet->length, coded->slice_count};
  for (size_t i = 0; i < sizeof counts / sizeof *counts; i++)
    to = put_number(to, counts[i]);
  to = put(to, &coded->step, sizeof coded->step);
  const arklt_packet_plane *chooser = packet->planes;
  while (!chooser->palette_size && chooser + 1 < packet->planes + packet->plane_count)
    chooser++;
  *to++ = (uint8_t)chooser->palette_size;
  for (uint32_t i = 0; i < chooser->palette_size; i++)
    to = put_rho(to, chooser->palette[i]);
  for (uint32_t i = 0; i < packet->plane_count; i++)
    to = put_plane(to, &packet->planes[i], packet->media);
  to = arklt_caps_pack(packet->caps, to);
  size_t payload = 0;
  for (const arklt_slice *slice = coded->slices; slice < coded->slices + coded->slice_count;
       payload += slice++->size)
    to = put(put_number(to, slice->size), &slice->crc, sizeof slice->crc);
  packet->header_size = (size_t)(to - data);
  packet->size = packet->header_size + payload;
  arklt_packet_write_prefix(packet, true, data);
}

/* After the first fault, `fault` names it and the values that are read mean nothing. */
typedef struct {
  const uint8_t *at;
  const uint8_t *end;
  const char *fault;
} cursor;

static void require(cursor *c, bool condition, const char *fault) {
  if (!condition && !c->fault)
    c->fault = fault;
}

static void take(cursor *c, void *value, size_t size) {
  require(c, size <= (size_t)(c->end - c->at), "the fields run past the header size");
  memset(value, 0, size);
  if (c->fault)
    return;
  memcpy(value, c->at, size);
  c->at += size;
}

static uint8_t take_byte(cursor *c) {
  uint8_t byte = 0;
  take(c, &byte, 1);
  return byte;
}

static uint32_t take_number(cursor *c) {
  uint64_t value = 0;
  uint8_t byte = 0x80;
  for (size_t i = 0; i < MAX_NUMBER_BYTES && byte >= 0x80; i++) {
    byte = take_byte(c);
    value |= (uint64_t)(byte & 0x7f) << 7 * i;
  }
  require(c, byte < 0x80 && value <= UINT32_MAX, "a number has more than 32 bits");
  return (uint32_t)value;
}

static double take_rho(cursor *c, uint8_t first) {
  double rho = (double)(first - RHO_ZERO) / RHO_ZERO;
  if (first == RHO_DOUBLE)
    take(c, &rho, sizeof rho);
  require(c, fabs(rho) <= 1, "a rho is not from -1 to 1");
  return rho;
}

static void take_plane(cursor *c, const arklt_packet *packet, arklt_packet_plane *plane) {
  const bool video = packet->media == ARKLT_MEDIA_VIDEO;
  const uint32_t width = packet->block_width ? packet->block_width : 1;
  plane->width = video ? take_number(c) : width;
  plane->height = video ? take_number(c) : (packet->length - 1) / width + 1;
  plane->type = (arklt_sample_type)take_byte(c);
  plane->depth = take_byte(c);
  require(c, plane->depth > 0, "a plane's depth is 0");
  const uint8_t first = take_byte(c);
  if (first == RHO_PALETTE) {
    require(c, plane->palette_size > 0, "a plane uses a palette of 0 entries");
    return;
  }
  plane->palette_size = 0;
  plane->rho_horizontal = take_rho(c, first);
  plane->rho_vertical = take_rho(c, take_byte(c));
}

static void take_planes(cursor *c, arklt_packet *packet) {
  arklt_packet_plane model = {.palette_size = take_byte(c)};
  require(c, model.palette_size <= ARKLT_PACKET_MAX_PALETTE, "the palette has over 16 entries");
  for (uint32_t i = 0; !c->fault && i < model.palette_size; i++)
    model.palette[i] = take_rho(c, take_byte(c));
  for (uint32_t i = 0; !c->fault && i < packet->plane_count; i++) {
    packet->planes[i] = model;
    take_plane(c, packet, &packet->planes[i]);
  }
}

static void take_slices(cursor *c, const arklt_packet_prefix *prefix, arklt_coded_header *coded) {
  uint64_t position = prefix->header_size;
  for (uint32_t i = 0; !c->fault && i < coded->slice_count; i++) {
    arklt_slice *slice = &coded->slices[i];
    slice->position = (uint32_t)position;
    slice->size = take_number(c);
    take(c, &slice->crc, sizeof slice->crc);
    position += slice->size;
  }
  require(c, position == prefix->size, "the slices' sizes do not add up to the payload size");
}

bool arklt_lanes_fit(const arklt_packet *packet) {
  bool fit =
      packet->media == ARKLT_MEDIA_VIDEO && packet->block_width == 8 && packet->block_height == 8;
  for (const arklt_packet_plane *plane = packet->planes;
       plane < packet->planes + packet->plane_count; plane++) {
    fit &= plane->depth <= 16 && plane->palette_size <= ARKLT_MAX_LANE_PALETTE &&
           (plane->palette_size || (plane->rho_horizontal >= 0 && plane->rho_vertical >= 0));
    for (uint32_t i = 0; i < plane->palette_size; i++)
      fit &= plane->palette[i] >= 0;
  }
  return fit;
}

bool arklt_planes_can_rotate(const arklt_packet *packet) {
  const arklt_packet_plane *first = packet->planes;
  bool alike = packet->media == ARKLT_MEDIA_VIDEO && packet->plane_count >= 3;
  for (size_t i = 1; alike && i < 3; i++)
    alike = first[i].width == first->width && first[i].height == first->height;
  return alike;
}

static bool same_transform(const arklt_packet_plane *a, const arklt_packet_plane *b) {
  return a->palette_size == b->palette_size && a->rho_horizontal == b->rho_horizontal &&
         a->rho_vertical == b->rho_vertical;
}

/* The limits are those of the float packet that holds the same frame. */
static arklt_status measure(arklt_packet *packet, arklt_packet_error *error) {
  for (uint32_t i = 0; i < packet->plane_count; i++)
    if (packet->planes[i].depth > 16)
      packet->precision = ARKLT_PRECISION_DOUBLE;
  const arklt_status status = arklt_packet_layout(packet, error);
  for (uint32_t i = 0; status == ARKLT_OK && i < packet->plane_count; i++) {
    arklt_packet_plane *plane = &packet->planes[i];
    plane->offset = arklt_plane_mid(&(arklt_plane){.type = plane->type, .depth = plane->depth});
    plane->position = plane->map_position = 0;
  }
  return status;
}

static arklt_status check_counts(const arklt_packet *packet, const arklt_coded_header *coded,
                                 uint8_t tools, arklt_packet_error *error) {
  const uint32_t planes =
      packet->media == ARKLT_MEDIA_VIDEO ? ARKLT_MAX_CODED_VIDEO_PLANES : ARKLT_PACKET_MAX_PLANES;
  if (coded->scheme > ARKLT_SCHEME_LANES || tools & ~TOOL_ROTATION)
    return arklt_packet_refuse(error, ARKLT_ERROR_PACKET_FIELD,
                               "scheme %u with tools 0x%02x is newer than this library",
                               (unsigned)coded->scheme, tools);
  if (packet->plane_count > planes || coded->slice_count > ARKLT_MAX_SLICES)
    return arklt_packet_refuse(error, ARKLT_ERROR_PACKET_LIMIT,
                               "plane count %" PRIu32 " or slice count %" PRIu32
                               " is above the limit of %" PRIu32 " or %d",
                               packet->plane_count, coded->slice_count, planes, ARKLT_MAX_SLICES);
  return ARKLT_OK;
}

arklt_status arklt_coded_read(const uint8_t *data, const arklt_packet_prefix *prefix,
                              arklt_packet *packet, arklt_coded_header *coded,
                              arklt_packet_error *error) {
  cursor c = {data + sizeof(stored_prefix), data + prefix->header_size, NULL};
  coded->scheme = (arklt_scheme)take_byte(&c);
  const uint8_t tools = take_byte(&c);
  coded->rotated = tools & TOOL_ROTATION;
  uint32_t *const counts[] = {&packet->block_width, &packet->block_height, &packet->plane_count,
                              &packet->length, &coded->slice_count};
  for (size_t i = 0; i < sizeof counts / sizeof *counts; i++)
    *counts[i] = take_number(&c);
  arklt_status status = check_counts(packet, coded, tools, error);
  if (status != ARKLT_OK)
    return status;
  take(&c, &coded->step, sizeof coded->step);
  require(&c, coded->step >= ARKLT_MIN_STEP && coded->step <= ARKLT_MAX_STEP,
          "the step is not from 1e-300 to 1e300");
  take_planes(&c, packet);
  const uint8_t *after = c.fault ? c.at : arklt_caps_unpack(c.at, c.end, coded->caps);
  require(&c, after != NULL, "the caps are not valid");
  c.at = after ? after : c.end;
  packet->caps = coded->caps;
  take_slices(&c, prefix, coded);
  status = c.fault ? ARKLT_ERROR_PACKET_FIELD : measure(packet, error);
  if (status == ARKLT_OK) {
    require(&c, coded->slice_count - 1 < packet->planes[0].grid.rows,
            "the slice count is 0, or above the block rows");
    require(&c, coded->scheme == ARKLT_SCHEME_ADAPTIVE || arklt_lanes_fit(packet),
            "the scheme cannot hold these blocks, depths or values of rho");
    require(&c,
            !coded->rotated || (arklt_planes_can_rotate(packet) &&
                                same_transform(packet->planes, packet->planes + 1) &&
                                same_transform(packet->planes, packet->planes + 2)),
            "the rotated planes are not three alike");
  }
  packet->header_size = prefix->header_size;
  packet->size = prefix->size;
  return c.fault ? arklt_packet_refuse(error, ARKLT_ERROR_PACKET_FIELD, "%s", c.fault) : status;
}
