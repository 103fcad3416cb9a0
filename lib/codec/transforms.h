/* The plans and palettes that a header asks for, kept between packets and run over the planes. */
#pragma once

#include <arklt/frame.h>
#include <arklt/palette.h>

/* Transforms one plane: a plan, or else a palette. */
typedef struct {
  arklt_plan *plan;
  arklt_palette *palette;
} arklt_plane_transform;

/* All zeros is empty. Planes with the same rho share the transform of the first of them. */
typedef struct {
  arklt_plan_config shape; /* without rho */
  uint32_t plane_count;
  bool coded;
  arklt_packet_plane requests[ARKLT_PACKET_MAX_PLANES];
  arklt_plane_transform owned[ARKLT_PACKET_MAX_PLANES];
  arklt_plane_transform planes[ARKLT_PACKET_MAX_PLANES];
  arklt_workspace *workspaces[ARKLT_MAX_THREADS];
  arklt_palette_workspace *palette_workspaces[ARKLT_MAX_THREADS][ARKLT_MAX_PALETTE_SIZE];
} arklt_transforms;

/* The state that the encoder and the decoder share. The arrays describe the packet in hand. */
typedef struct {
  arklt_report report;
  arklt_transforms transforms;
  arklt_parallel_for *parallel_for;
  void *user;
  arklt_plane samples[ARKLT_PACKET_MAX_PLANES];
  uint8_t *coefficients[ARKLT_PACKET_MAX_PLANES];
  uint8_t *maps[ARKLT_PACKET_MAX_PLANES];
} arklt_codec;

/* Runs the tasks on the caller's threads, or in turn if it gave none. */
arklt_status arklt_codec_run(const arklt_codec *codec, arklt_task *task, void *job, uint32_t count);

/* Copies the frame's planes to `samples`, folding audio into rows of the header's block width. */
arklt_status arklt_codec_take_planes(arklt_codec *codec, const arklt_frame *frame,
                                     arklt_packet_error *error);

/* Points `coefficients` and `maps` into the bytes of a float packet. */
void arklt_codec_place(arklt_codec *codec, const arklt_packet *header, uint8_t *bytes);

/* Sets the bytes of the pixels that lie in some block rows to 255; see arklt_frame. */
void arklt_codec_fill_pixels(const arklt_codec *codec, uint8_t *padded_pixels, arklt_rows rows);

/* Brings the transforms and the report up to date with the header. Those of a coded packet are in
 * double precision. */
arklt_status arklt_codec_design(arklt_codec *codec, arklt_form form, arklt_packet_error *error);

/* Transforms contiguous blocks of doubles, each by its choice if the plane has a palette. `in` and
 * `out` do not overlap. Errors: MEMORY. */
arklt_status arklt_codec_transform_blocks(arklt_codec *codec, uint32_t plane, uint32_t thread,
                                          const uint8_t *choices, size_t count, const double *in,
                                          double *out, bool forward);

/* A thread's workspace for a plane's palette, made at its first use. NULL without memory. */
arklt_palette_workspace *arklt_codec_palette_workspace(arklt_codec *codec, uint32_t plane,
                                                       uint32_t thread);

/* Transform every plane. `costs` serve the planes with a palette; for `padded_pixels`, see
 * arklt_frame. */
arklt_status arklt_codec_forward(arklt_codec *codec, arklt_costs *const *costs);
arklt_status arklt_codec_inverse(arklt_codec *codec, void *padded_pixels);

void arklt_transforms_clear(arklt_transforms *transforms);

/* Puts arklt_strerror() into `error` unless the status is ARKLT_OK, and returns the status. */
arklt_status arklt_explain(arklt_status status, arklt_packet_error *error);

static inline size_t arklt_block_count(const arklt_grid *grid) {
  return (size_t)grid->columns * grid->rows;
}

/* Parts `first` to `end` of `count` even parts of `rows` block rows. */
static inline arklt_rows arklt_share_rows(uint64_t rows, uint32_t first, uint32_t end,
                                          uint32_t count) {
  const uint32_t top = (uint32_t)(rows * first / count);
  return (arklt_rows){top, (uint32_t)(rows * end / count) - top};
}
