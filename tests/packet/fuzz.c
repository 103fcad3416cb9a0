/* The libFuzzer target for the packet reader. */
#include "fuzz.h"

#include "seal.h"

#include <arklt/packet.h>
#include <arklt/palette.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define REQUIRE(condition) require(condition, #condition)

static void require(bool holds, const char *condition) {
  if (holds)
    return;
  fprintf(stderr, "broken promise: %s\n", condition);
  abort();
}

/* A copy of exactly `size` bytes, so that the sanitizer sees any read past them. */
static uint8_t *copy_of(const uint8_t *data, size_t size) {
  uint8_t *copy = malloc(size);
  REQUIRE(copy != NULL);
  return memcpy(copy, data, size);
}

static void invert_with_pair(const arklt_packet_plane *plane, const uint8_t *data,
                             const arklt_plane *samples) {
  const arklt_plan_config config = {.block_width = plane->grid.block_width,
                                    .block_height = plane->grid.block_height,
                                    .rho_horizontal = plane->rho_horizontal,
                                    .rho_vertical = plane->rho_vertical,
                                    .precision = plane->grid.precision};
  arklt_plan *plan = NULL;
  arklt_workspace *workspace = NULL;
  REQUIRE(arklt_plan_create(&config, &plan) == ARKLT_OK);
  REQUIRE(arklt_workspace_create(plan, &workspace) == ARKLT_OK);
  REQUIRE(arklt_inverse(plan, workspace, data + plane->position, plane->grid.size, plane->offset,
                        samples, ARKLT_ALL_ROWS) == ARKLT_OK);
  arklt_workspace_destroy(workspace);
  arklt_plan_destroy(plan);
}

static void invert_with_palette(const arklt_packet_plane *plane, const uint8_t *data,
                                const arklt_plane *samples) {
  arklt_palette_config config = {.block_width = plane->grid.block_width,
                                 .block_height = plane->grid.block_height,
                                 .size = plane->palette_size,
                                 .precision = plane->grid.precision};
  memcpy(config.rho, plane->palette, sizeof config.rho);
  arklt_palette *palette = NULL;
  arklt_palette_workspace *workspace = NULL;
  REQUIRE(arklt_palette_create(&config, &palette) == ARKLT_OK);
  REQUIRE(arklt_palette_workspace_create(palette, &workspace) == ARKLT_OK);
  REQUIRE(arklt_palette_inverse(palette, workspace, data + plane->position, plane->grid.size,
                                data + plane->map_position,
                                (size_t)plane->grid.columns * plane->grid.rows, plane->offset,
                                samples, ARKLT_ALL_ROWS) == ARKLT_OK);
  arklt_palette_workspace_destroy(workspace);
  arklt_palette_destroy(palette);
}

static void invert(const arklt_packet *packet, const arklt_packet_plane *plane,
                   const uint8_t *data) {
  const size_t size = arklt_sample_size(plane->type);
  const size_t count = packet->length ? packet->length : (size_t)plane->width * plane->height;
  const arklt_plane samples = {.data = malloc(count * size),
                               .stride = (ptrdiff_t)(plane->width * size),
                               .width = plane->width,
                               .height = plane->height,
                               .length = packet->length,
                               .type = plane->type,
                               .depth = plane->depth};
  if (plane->palette_size)
    invert_with_palette(plane, data, &samples);
  else
    invert_with_pair(plane, data, &samples);
  free(samples.data);
}

static size_t use_packet(const uint8_t *data, size_t size) {
  uint8_t *alone = copy_of(data, size);
  arklt_packet packet;
  REQUIRE(arklt_packet_read(alone, size, &packet, NULL) == ARKLT_OK);
  for (uint32_t i = 0; i < packet.plane_count; i++)
    invert(&packet, &packet.planes[i], alone);
  REQUIRE(arklt_packet_write(&packet, alone, size, NULL) == ARKLT_OK);
  REQUIRE(arklt_packet_read(alone, size, &packet, NULL) == ARKLT_OK);
  free(alone);
  return packet.plane_count;
}

static size_t walk(const uint8_t *data, size_t size) {
  size_t planes = 0;
  for (size_t at = 0, count = 0; at < size; at += count) {
    arklt_packet packet;
    arklt_packet_error error = {""};
    if (arklt_packet_next(data + at, size - at, false, &packet, &count, NULL) ==
        ARKLT_ERROR_PACKET_TRUNCATED)
      REQUIRE(count > size - at && count <= ARKLT_PACKET_MAX_SIZE);
    const arklt_status status =
        arklt_packet_next(data + at, size - at, true, &packet, &count, &error);
    REQUIRE(status == ARKLT_OK || *error.text);
    if (status != ARKLT_OK && !arklt_packet_is_damage(status))
      break;
    REQUIRE(count > 0 && count <= size - at);
    if (status == ARKLT_OK)
      planes += use_packet(data + at, count);
  }
  return planes;
}

size_t fuzz_stream(const uint8_t *data, size_t size) {
  if (size == 0)
    return 0;
  uint8_t *sealed = copy_of(data, size);
  seal(sealed, size);
  const size_t planes = walk(data, size) + (memcmp(sealed, data, size) ? walk(sealed, size) : 0);
  free(sealed);
  return planes;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  fuzz_stream(data, size);
  return 0;
}
