/* Makes coded packets: settles the header, and has each slice written by its scheme. */
#pragma once

#include "codec/bitrate.h"
#include "codec/slices.h"

#include <arklt/encoder.h>

/* Larger floating-point samples are clipped, so that no coefficient or step overflows. */
#define ARKLT_MAX_SAMPLE 1e290

/* All zeros is empty. */
typedef struct {
  arklt_slices slices;
  arklt_rate_control rate;
  uint64_t previous_pts;
} arklt_coded_encoder;

/* Both take the codec with its header laid out as a float packet's, and its samples in hand. */
arklt_status arklt_coded_bound(arklt_coded_encoder *encoder, const arklt_codec *codec,
                               const arklt_encoder_config *config, size_t *bound,
                               arklt_packet_error *error);
arklt_status arklt_coded_encode(arklt_coded_encoder *encoder, arklt_codec *codec,
                                const arklt_encoder_config *config, bool rgb, uint8_t *data,
                                size_t bound, arklt_packet_error *error);

/* One slice, and the room for its bytes. */
typedef struct {
  arklt_slices *slices;
  arklt_codec *codec;
  arklt_effort effort;
  uint32_t index;
  uint32_t thread;
  uint8_t *bytes;
  size_t room;
} arklt_slice_order;

/* Each gives the size of what it wrote. Errors: MEMORY, BUFFER_SIZE. */
arklt_status arklt_encode_adaptive(const arklt_slice_order *order, size_t *size);
arklt_status arklt_encode_lanes(const arklt_slice_order *order, size_t *size);
