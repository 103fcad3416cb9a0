/* Seeded frames of every kind with a configuration of the coder, and what a decoder makes of them.
 * Nothing here needs Check, so that it also builds for another processor. */
#pragma once

#include <arklt/arklt.h>
#include <stdio.h>
#include <stdlib.h>

/* Aborts with the condition's text. */
#define REQUIRE(condition) require(condition, #condition, __FILE__, __LINE__)
static inline void require(bool holds, const char *condition, const char *file, int line) {
  if (holds)
    return;
  fprintf(stderr, "%s:%d: broken promise: %s\n", file, line, condition);
  abort();
}

typedef struct {
  arklt_encoder_config config;
  arklt_frame frame; /* its first plane's data is one allocation for all */
} clip;

#define CLIP_PERIOD 32

/* The same seed gives the same clip on every processor. Even seeds give what the lane scheme is
 * for: video of up to 16 bits in 8x8 blocks. Odd seeds give any video or audio. The first two
 * seeds of each period give frames large enough for two slices. */
clip clip_create(uint64_t seed);
void clip_destroy(clip *source);

/* Gives the planes of `frame` one new allocation, which starts at the first plane's data. */
size_t frame_allocate(arklt_frame *frame);

/* Fills the planes with content that depends on the seed: smooth, edged, noisy or extreme. */
void frame_paint(const arklt_frame *frame, uint64_t seed);

typedef struct {
  uint8_t *data; /* exactly `size` bytes, so that a sanitizer sees any access past them */
  size_t size;
} bytes;

bytes clip_encode(const clip *source, arklt_encoder *encoder);

/* The levels of the packet that `decoder` last read, in new memory. */
bytes levels_of(arklt_decoder *decoder, arklt_status *status);

/* `index` counts in raster order. */
double sample_at(const arklt_plane *plane, size_t index);

/* The root of the squared error for each coefficient, in steps, once the error of rounding to the
 * sample type is allowed for. The transform is orthonormal, so this is at most 1 if every level is
 * within a step. `report` describes the packet that `decoded` came from. */
double error_in_steps(const arklt_frame *source, const arklt_frame *decoded,
                      const arklt_report *report);
