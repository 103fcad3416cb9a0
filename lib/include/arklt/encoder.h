/* The encoder: frames to packets, with the same bytes as the elements write.
 *
 * For each frame, ask arklt_encoder_bound() for the room and call arklt_encoder_encode(). Packets
 * end to end are a .arklt file. One thread at a time may use an encoder. Every `error` may be NULL.
 */
#pragma once

#include <arklt/estimate.h>
#include <arklt/frame.h>
#include <arklt/palette.h>
#include <arklt/quantize.h>

ARKLT_BEGIN_DECLS

typedef enum {
  ARKLT_RHO_AUTO = 0,   /* ARKLT_RHO_STREAM; for coded packets, as the effort says */
  ARKLT_RHO_FIXED = 1,  /* the configured pair */
  ARKLT_RHO_STREAM = 2, /* estimated over the stream so far */
  ARKLT_RHO_TRACK = 3,  /* estimated over the recent content */
  ARKLT_RHO_BLOCK = 4,  /* chosen from the palette for each block */
} arklt_rho_mode;

/* What is taken off the samples; see arklt_centering. */
typedef enum {
  ARKLT_OFFSET_AUTO = 0, /* the mean for video, and the middle for audio */
  ARKLT_OFFSET_MEAN = 1,
  ARKLT_OFFSET_MID = 2,
  ARKLT_OFFSET_NONE = 3,
} arklt_offset_mode;

typedef enum {
  ARKLT_EFFORT_FAST = 0,   /* one rho pair for each plane */
  ARKLT_EFFORT_NORMAL = 1, /* a pair for each block, by a cheap rule */
  ARKLT_EFFORT_BEST = 2,   /* pairs and levels by rate and distortion */
} arklt_effort;

/* Start from arklt_encoder_defaults() or arklt_encoder_coded_defaults(). The fields are the
 * properties of the elements. */
typedef struct {
  size_t struct_size; /* lets later releases add fields */
  uint32_t block_width;
  uint32_t block_height;
  arklt_form form;
  arklt_offset_mode offset_mode;
  arklt_rho_mode rho_mode;
  double rho_horizontal;
  double rho_vertical;
  arklt_criterion criterion;
  double threshold; /* as in arklt_estimator_update() */
  uint32_t palette_size;
  double palette[ARKLT_MAX_PALETTE_SIZE];
  double target_step; /* what blocks and the rate criterion choose for; 0 follows the depth */

  bool coded; /* packets of coded levels, which ignore `offset_mode` and `target_step` */
  arklt_effort effort;
  double step;      /* in the samples' units; 0 is 1/32 of their range, which is 8 at 8 bits */
  uint32_t bitrate; /* in kbit/s, over the frames' durations; unless 0, it chooses the step */
} arklt_encoder_config;

typedef struct arklt_encoder arklt_encoder;

/* Fills a configuration of `size` bytes, sizeof(arklt_encoder_config), with the defaults. */
ARKLT_API void arklt_encoder_defaults(arklt_encoder_config *config, size_t size);

/* The same with the defaults of arklt-encode, which writes coded packets. */
ARKLT_API void arklt_encoder_coded_defaults(arklt_encoder_config *config, size_t size);

/* Checks a configuration for packets of `media`. Errors: ARGUMENT, BLOCK_SIZE, PALETTE, RHO, STEP.
 */
ARKLT_API arklt_status arklt_encoder_check(const arklt_encoder_config *config, arklt_media media,
                                           arklt_packet_error *error);

/* Makes an encoder with the defaults, which the caller frees with arklt_encoder_destroy().
 * Errors: ARGUMENT, MEMORY. */
ARKLT_API arklt_status arklt_encoder_create(arklt_encoder **encoder);

/* Accepts NULL. */
ARKLT_API void arklt_encoder_destroy(arklt_encoder *encoder);

/* Copies the configuration, for the frames from the next one on. It may change at any frame.
 * Errors: those of arklt_encoder_check(), after which the encoder is unchanged. */
ARKLT_API arklt_status arklt_encoder_configure(arklt_encoder *encoder,
                                               const arklt_encoder_config *config,
                                               arklt_packet_error *error);

/* Shares the work through `run`, which may be NULL. The bytes do not depend on it. */
ARKLT_API void arklt_encoder_set_threads(arklt_encoder *encoder, arklt_parallel_for *run,
                                         void *user);

/* Forgets what was learnt of the stream, as after a seek. Accepts NULL. */
ARKLT_API void arklt_encoder_reset(arklt_encoder *encoder);

/* The max size of the packet for `frame`, whose planes need no data yet. A coded packet is
 * usually far smaller, and the rest of its room is mostly left untouched.
 * Errors: ARGUMENT, BLOCK_SIZE, PLANE, PACKET_FIELD, PACKET_LIMIT. */
ARKLT_API arklt_status arklt_encoder_bound(arklt_encoder *encoder, const arklt_frame *frame,
                                           size_t *size, arklt_packet_error *error);

/* Writes the packet for `frame` to `data`, which is aligned as by malloc() and has room for
 * `capacity` bytes, and gives its size. It allocates when the format or the configuration changes,
 * and when the content first calls for another plan or coding scheme; otherwise never.
 * Errors: those of arklt_encoder_bound() and arklt_plan_create(), BUFFER_SIZE, ALIGNMENT. */
ARKLT_API arklt_status arklt_encoder_encode(arklt_encoder *encoder, const arklt_frame *frame,
                                            void *data, size_t capacity, size_t *size,
                                            arklt_packet_error *error);

/* NULL for no encoder. */
ARKLT_API const arklt_report *arklt_encoder_report(const arklt_encoder *encoder);

/* One transformed plane outside any packet. */
typedef struct {
  arklt_coding coding;
  double offset;
  void *coefficients; /* coding.grid.size bytes */
} arklt_transformed;

/* For experiments on a stream of single planes: transforms as for a float packet, but
 * makes no packet, so that only the limits of plane.h apply. The caller gives the grid of `result`,
 * with the configured block size, and its coefficients; `map` has a byte for each block. The result
 * points into the encoder and `map`. Errors: those of arklt_plan_create() and arklt_forward(). */
ARKLT_API arklt_status arklt_encoder_transform(arklt_encoder *encoder, arklt_media media,
                                               const arklt_plane *samples, uint8_t *map,
                                               arklt_transformed *result,
                                               arklt_packet_error *error);

ARKLT_END_DECLS
