/* What the encoder and the decoder of coded packets share: the walk through a slice, each thread's
 * memory, the modes of a flat block, and the rotation of colours. */
#pragma once

#include "codec/transforms.h"
#include "entropy/adaptive.h"
#include "kernels/table.h"
#include "packet/coded.h"
#include "plane/plane.h"

#define ARKLT_ROTATED_PLANES 3

/* One rho in one direction of a video block. */
typedef struct {
  double rho;
  uint32_t size;
  /* The modes of a constant of unit norm. For rho below 0, the first mode alone stands for it. */
  double flat[ARKLT_MAX_BLOCK_HEIGHT];
  float matrix[8][8]; /* W, if the size is 8 */
} arklt_basis_entry;

/* All zeros is empty. */
typedef struct {
  arklt_coded_header coded;
  const arklt_kernels *kernels;
  arklt_basis_entry bases[ARKLT_MAX_CODED_VIDEO_PLANES][2][ARKLT_MAX_PALETTE_SIZE];
  arklt_region regions[ARKLT_PACKET_MAX_PLANES]; /* the samples, for blocks of doubles */
  struct arklt_lane_tables *tables;              /* made at their first use */
  struct {
    uint8_t *bytes;
    size_t size;
  } scratch[ARKLT_MAX_THREADS];
} arklt_slices;

void arklt_slices_clear(arklt_slices *slices);

/* Copies what the report says of a coded packet from its header. */
void arklt_slices_report(const arklt_coded_header *coded, arklt_report *report);

typedef enum {
  ARKLT_FOR_ENCODING,
  ARKLT_FOR_DECODING,
  ARKLT_FOR_UNPACKING, /* decoding without samples */
} arklt_purpose;

/* Brings the kernels, the tables, the bases and the regions up to date with the header.
 * Errors: CPU, MEMORY, and those of arklt_plane_check(). */
arklt_status arklt_slices_prepare(arklt_slices *slices, const arklt_codec *codec,
                                  arklt_purpose purpose);

/* The block rows that a slice holds of a plane. */
arklt_rows arklt_slice_rows(const arklt_slices *slices, const arklt_packet *header, uint32_t slice,
                            uint32_t plane);

/* Visits the block rows of a slice in the order of the format, until a visit fails. */
typedef arklt_status arklt_row_visit(void *context, uint32_t plane, uint32_t row);
arklt_status arklt_slice_walk(const arklt_slices *slices, const arklt_packet *header,
                              uint32_t slice, arklt_row_visit *visit, void *context);

/* Cuts arrays from one block of memory. Without `bytes` it only adds up their sizes. */
typedef struct {
  uint8_t *bytes;
  size_t used;
} arklt_arena;

void *arklt_arena_take(arklt_arena *arena, size_t count, size_t size);

/* Calls `carve` to measure and again to place its arrays in a thread's memory, which grows when it
 * has to. Errors: MEMORY. */
typedef void arklt_carve(void *context, arklt_arena *arena);
arklt_status arklt_slices_carve(arklt_slices *slices, uint32_t thread, arklt_carve *carve,
                                void *context);

/* The max over the planes of the blocks in a row. */
size_t arklt_max_columns(const arklt_packet *header);

/* Adds `amount` times the modes of a flat block of unit norm, under `choice`, to `block`. */
void arklt_add_flat(const arklt_slices *slices, uint32_t plane, uint8_t choice, double amount,
                    double *block);

/* The first of those modes. */
double arklt_flat_gain(const arklt_slices *slices, uint32_t plane, uint8_t choice);

/* The orthonormal rotation of red, green and blue: a row for each coded plane. */
extern const double arklt_rotation[ARKLT_ROTATED_PLANES][ARKLT_ROTATED_PLANES];

/* Rotates `count` values of three planes in place, or rotates them back. */
void arklt_rotate(double *const planes[ARKLT_ROTATED_PLANES], size_t count, bool forward);

/* Whether a plane takes its choices from plane 0, and codes none. */
static inline bool arklt_follows_choices(const arklt_slices *slices, uint32_t plane) {
  return slices->coded.rotated && plane > 0 && plane < ARKLT_ROTATED_PLANES;
}

/* The levels of the adaptive scheme in one slice. */
typedef struct {
  arklt_range_coder coder;
  arklt_adaptive_models models[2]; /* for plane 0 and all audio, and for the other video planes */
  arklt_adaptive_plane planes[ARKLT_PACKET_MAX_PLANES];
  int64_t *rows[ARKLT_PACKET_MAX_PLANES]; /* the latest of each plane */
  bool started[ARKLT_PACKET_MAX_PLANES];
  int64_t *spare;
  uint8_t *choices;
} arklt_adaptive_slice;

void arklt_adaptive_slice_carve(arklt_adaptive_slice *slice, const arklt_packet *header,
                                arklt_arena *arena);

/* Takes the memory for a plane's next row. The row before it stays valid until the next call. */
arklt_level_row arklt_adaptive_slice_next(arklt_adaptive_slice *slice, const arklt_packet *header,
                                          uint32_t plane, uint32_t choice_count);
