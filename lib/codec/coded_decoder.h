/* Decodes the slices of a coded packet to samples, coefficients or levels, and conceals damage. */
#pragma once

#include "codec/slices.h"

typedef enum {
  ARKLT_TO_SAMPLES,      /* the codec's samples */
  ARKLT_TO_COEFFICIENTS, /* its coefficients, in the header's precision, and its maps */
  ARKLT_TO_LEVELS,       /* its coefficients, as int64_t */
} arklt_target;

/* A stored choice, of a palette of `count` entries, is used as `(choice & keep) | add`. */
typedef struct {
  uint32_t count;
  uint8_t keep;
  uint8_t add;
} arklt_choice_change;

typedef struct {
  arklt_target target;
  uint8_t *padded_pixels;
  bool overridden; /* the header's rho is not the packet's */
  arklt_choice_change changes[ARKLT_PACKET_MAX_PLANES];
} arklt_coded_output;

/* For samples, the codec's transforms must be up to date.
 * Errors: those of arklt_slices_prepare(), PACKET_SLICE. */
arklt_status arklt_coded_decode(arklt_slices *slices, arklt_codec *codec, const uint8_t *packet,
                                const arklt_coded_output *output, arklt_packet_error *error);

/* One slice on its way to the output. */
typedef struct {
  arklt_slices *slices;
  arklt_codec *codec;
  const arklt_coded_output *output;
  uint32_t index;
  uint32_t thread;
  const uint8_t *bytes;
  size_t size;
  double *coefficients[ARKLT_ROTATED_PLANES]; /* this and the rest are from the next function */
  double *samples;
  uint8_t *choices;
} arklt_slice_reader;

void arklt_slice_reader_carve(arklt_slice_reader *reader, arklt_arena *arena);

/* Takes a row of levels, [column][v][h], and their stored choices to the output. Errors: MEMORY. */
arklt_status arklt_deliver_row(const arklt_slice_reader *reader, uint32_t plane, uint32_t row,
                               const int64_t *levels, const uint8_t *choices);

/* The entries that a plane's stored choices can name; 0 if it stores none. */
static inline uint32_t arklt_stored_choices(const arklt_slice_reader *reader, uint32_t plane) {
  return arklt_follows_choices(reader->slices, plane) ? 0 : reader->output->changes[plane].count;
}

/* Errors: MEMORY, PACKET_SLICE. */
arklt_status arklt_decode_lanes(arklt_slice_reader *reader);
