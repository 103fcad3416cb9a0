/* Seeded frames of every kind with a configuration of the coder, and what a decoder makes of them.
 * Each statement draws at most one random number, as C leaves the order of operands open. */
#include "clips.h"

#include "support/random.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define PICK(state, ...)                                                                           \
  (((const double[]){                                                                              \
      __VA_ARGS__})[random_below(state, sizeof((const double[]){__VA_ARGS__}) / sizeof(double))])

size_t frame_allocate(arklt_frame *frame) {
  const size_t size = arklt_frame_attach(frame, NULL);
  void *data = calloc(size, 1);
  REQUIRE(data != NULL);
  return arklt_frame_attach(frame, data);
}

/* From 0 to 1. The arithmetic is exact, so that no processor paints another picture. */
static double shade(uint64_t *state, uint32_t style, uint32_t x, uint32_t y) {
  const uint32_t noise = random_below(state, 4096);
  const uint32_t wave = (uint32_t)abs((int)((x * 53 + y * 31 + x * y) % 7168) - 3584);
  switch (style) {
  case 0:
    return (wave + (noise >> 6)) / 4096.0;
  case 1:
    return ((x / 5 + y / 11) % 3 * 1500 + (x / 24 % 2 ? noise / 8 : 0)) / 4096.0;
  case 2:
    return (wave + (noise >> (3 + (x / 16 + y / 8) % 8))) / 4096.0;
  case 3:
    return noise / 4096.0;
  case 4:
    return noise % 2;
  case 5:
    return (x / 8 + y / 8) % 2;
  default:
    return noise < 4 ? 1 : 0.25;
  }
}

void frame_paint(const arklt_frame *frame, uint64_t seed) {
  uint32_t style = random_below(&seed, 7);
  for (uint32_t i = 0; i < frame->plane_count; i++) {
    const arklt_plane *plane = &frame->planes[i];
    double min = 0;
    double max = 0;
    REQUIRE(arklt_plane_range(plane, &min, &max) == ARKLT_OK);
    for (uint32_t y = 0; y < plane->height; y++)
      for (uint32_t x = 0; x < plane->width; x++) {
        const double value = min + (max - min) * shade(&seed, style, x + 3 * i, y);
        REQUIRE(arklt_plane_write(plane, x, y, 1, &value) == ARKLT_OK);
      }
    if (random_below(&seed, 4) == 0)
      style = random_below(&seed, 7);
  }
}

static void shape_video(uint64_t *state, bool large, arklt_plane plane, arklt_frame *frame) {
  static const uint32_t limits[][2] = {{30, 20}, {90, 50}, {300, 26}, {50, 150}};
  const uint32_t *limit = limits[random_below(state, 4)];
  plane.width = large ? 250 + random_below(state, 7) : 1 + random_below(state, limit[0]);
  plane.height = large ? 263 + random_below(state, 20) : 1 + random_below(state, limit[1]);
  frame->plane_count = (uint32_t)PICK(state, 1, 2, 3, 3, 3, 4);
  frame->rgb = frame->plane_count >= 3 && random_below(state, 3) == 0;
  const uint32_t across = frame->rgb ? 1 : (uint32_t)PICK(state, 1, 2, 2, 4);
  const uint32_t down = frame->rgb ? 1 : (uint32_t)PICK(state, 1, 2, 2, 4);
  for (uint32_t i = 0; i < frame->plane_count; i++) {
    frame->planes[i] = plane;
    if (i == 1 || i == 2) {
      frame->planes[i].width = (plane.width + across - 1) / across;
      frame->planes[i].height = (plane.height + down - 1) / down;
    }
  }
  frame->caps = "video/x-raw, format=(string)I420, title=(string)\xc3\xa9\xff";
}

static void shape_audio(uint64_t *state, bool large, arklt_plane plane, arklt_frame *frame) {
  plane.width = (large ? 65537 : 1) + random_below(state, 2500);
  plane.height = 1;
  frame->media = ARKLT_MEDIA_AUDIO;
  frame->plane_count = (uint32_t)PICK(state, 1, 2, 2, large ? 1 : 5);
  for (uint32_t i = 0; i < frame->plane_count; i++)
    frame->planes[i] = plane;
  frame->caps = "audio/x-raw, rate=(int)48000, layout=(string)interleaved";
}

static void choose_rho(uint64_t *state, bool negative, arklt_encoder_config *config) {
  config->rho_mode = (arklt_rho_mode)PICK(state, ARKLT_RHO_AUTO, ARKLT_RHO_AUTO, ARKLT_RHO_FIXED,
                                          ARKLT_RHO_TRACK, ARKLT_RHO_BLOCK);
  config->rho_horizontal = PICK(state, 1, 0.95, 0.123456, 0, negative ? -0.6 : 0.6);
  config->rho_vertical = PICK(state, 1, 0.9, 0.654321, 0, negative ? -1 : 0.3);
  if (random_below(state, 3) == 0) {
    config->palette_size = (uint32_t)PICK(state, 1, 2, 5, 8, 16);
    for (uint32_t i = 0; i < config->palette_size; i++)
      config->palette[i] = 1 - i * (negative ? 0.125 : 0.0625);
  }
}

clip clip_create(uint64_t seed) {
  const bool lanes = seed % 2 == 0;
  const bool large = seed % CLIP_PERIOD < 2;
  uint64_t *state = &seed;
  clip made = {.frame = {.pts = seed, .duration = 40000000}};
  arklt_encoder_config *config = &made.config;
  arklt_encoder_coded_defaults(config, sizeof *config);
  config->effort = (arklt_effort)random_below(state, 3);
  choose_rho(state, !lanes, config);

  arklt_plane plane = {.type = lanes ? (arklt_sample_type)PICK(state, ARKLT_SAMPLE_U8,
                                                               ARKLT_SAMPLE_U8, ARKLT_SAMPLE_U16)
                                     : (arklt_sample_type)random_below(state, 10)};
  if (plane.type == ARKLT_SAMPLE_U16)
    plane.depth = (uint8_t)PICK(state, 10, 12, 16);
  if (lanes || random_below(state, 2)) {
    shape_video(state, large, plane, &made.frame);
    config->block_width = lanes ? 8 : (uint32_t)PICK(state, 1, 3, 4, 8, 16, 32);
    config->block_height = lanes ? 8 : (uint32_t)PICK(state, 1, 2, 5, 8, 16);
  } else {
    shape_audio(state, large, plane, &made.frame);
    config->block_width = (uint32_t)PICK(state, 1, 7, 16, 64, 200);
    config->block_height = (uint32_t)PICK(state, 1, 1, 1, 3);
  }
  double min = 0;
  double max = 0;
  REQUIRE(arklt_plane_range(&plane, &min, &max) == ARKLT_OK);
  config->step =
      (max - min + 1) * PICK(state, 1.0 / 1024, 1.0 / 256, 1.0 / 64, 1.0 / 32, 1.0 / 8, 1);
  if (!lanes && max > 1 && random_below(state, max > 1 << 24 ? 2 : 4) == 0)
    config->step = 1;
  frame_allocate(&made.frame);
  frame_paint(&made.frame, seed);
  return made;
}

void clip_destroy(clip *source) {
  free(source->frame.planes[0].data);
}

static void require_ok(arklt_status status, const arklt_packet_error *error) {
  require(status == ARKLT_OK, error->text, __FILE__, __LINE__);
}

bytes clip_encode(const clip *source, arklt_encoder *encoder) {
  arklt_packet_error error = {""};
  size_t room = 0;
  require_ok(arklt_encoder_configure(encoder, &source->config, &error), &error);
  require_ok(arklt_encoder_bound(encoder, &source->frame, &room, &error), &error);
  uint8_t *data = malloc(room);
  size_t size = 0;
  require_ok(arklt_encoder_encode(encoder, &source->frame, data, room, &size, &error), &error);
  REQUIRE(size <= room);
  return (bytes){realloc(data, size), size};
}

static size_t coefficient_count(const arklt_packet *header) {
  size_t count = 0;
  for (uint32_t i = 0; i < header->plane_count; i++)
    count += (size_t)header->planes[i].grid.columns * header->planes[i].grid.rows;
  return count * header->block_width * header->block_height;
}

bytes levels_of(arklt_decoder *decoder, arklt_status *status) {
  const size_t count = coefficient_count(&arklt_decoder_report(decoder)->header);
  REQUIRE(count > 0);
  int64_t *levels = malloc(count * sizeof *levels);
  *status = arklt_decoder_levels(decoder, levels, count, NULL);
  return (bytes){(uint8_t *)levels, count * sizeof *levels};
}

double sample_at(const arklt_plane *plane, size_t index) {
  double value = 0;
  REQUIRE(arklt_plane_read(plane, (uint32_t)(index % plane->width),
                           (uint32_t)(index / plane->width), 1, &value) == ARKLT_OK);
  return value;
}

double error_in_steps(const arklt_frame *source, const arklt_frame *decoded,
                      const arklt_report *report) {
  double squares = 0;
  for (uint32_t i = 0; i < source->plane_count; i++) {
    const arklt_plane *plane = &source->planes[i];
    const double rounding = plane->type < ARKLT_SAMPLE_F32 ? 0.5 : 0;
    for (size_t k = 0; k < (size_t)plane->width * plane->height; k++) {
      const double error = fabs(sample_at(plane, k) - sample_at(&decoded->planes[i], k));
      squares += error <= rounding ? 0 : (error - rounding) * (error - rounding);
    }
  }
  return sqrt(squares / (double)coefficient_count(&report->header)) / report->step;
}
