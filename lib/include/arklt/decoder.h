/* The decoder: packets of either kind, float or coded, to frames.
 *
 * For each packet, arklt_decoder_read() describes the frame. Give its planes memory, by hand or
 * with arklt_frame_attach(), and arklt_decoder_decode() fills them. One thread at a time may use a
 * decoder. Every `error` may be NULL. */
#pragma once

#include <arklt/encoder.h>

ARKLT_BEGIN_DECLS

typedef struct arklt_decoder arklt_decoder;

/* Makes a decoder, which the caller frees with arklt_decoder_destroy(). Errors: ARGUMENT, MEMORY.
 */
ARKLT_API arklt_status arklt_decoder_create(arklt_decoder **decoder);

/* Accepts NULL. */
ARKLT_API void arklt_decoder_destroy(arklt_decoder *decoder);

/* As arklt_encoder_set_threads(). */
ARKLT_API void arklt_decoder_set_threads(arklt_decoder *decoder, arklt_parallel_for *run,
                                         void *user);

/* Sets how the transform is computed; `auto` at first. Errors: ARGUMENT, FORM_NAME. */
ARKLT_API arklt_status arklt_decoder_set_form(arklt_decoder *decoder, arklt_form form);

/* Inverts one direction with `*rho` in place of the packets' values; NULL goes back to those.
 * Errors: ARGUMENT, RHO. */
ARKLT_API arklt_status arklt_decoder_set_rho(arklt_decoder *decoder, arklt_direction direction,
                                             const double *rho);

/* Refuses packets of more than `samples` samples, over all planes and in whole blocks, with
 * ARKLT_ERROR_PACKET_LIMIT. A coded packet of a hundred bytes can claim 2^29. 0 lifts the cap. */
ARKLT_API void arklt_decoder_set_limit(arklt_decoder *decoder, uint64_t samples);

/* As arklt_packet_peek(), for either kind. `coded` may be NULL. The precision of a coded packet is
 * in its header only. */
ARKLT_API arklt_status arklt_decoder_peek(const void *data, size_t size,
                                          arklt_packet_prefix *prefix, bool *coded,
                                          arklt_packet_error *error);

/* As arklt_packet_read_header(), for either kind. The header goes into the report. */
ARKLT_API arklt_status arklt_decoder_read_header(arklt_decoder *decoder, const void *data,
                                                 size_t size, arklt_packet_error *error);

/* As arklt_packet_next(), for either kind. ARKLT_OK leaves the packet read, as the next function
 * does. */
ARKLT_API arklt_status arklt_decoder_next(arklt_decoder *decoder, const void *data, size_t size,
                                          bool last, size_t *count, arklt_packet_error *error);

/* Reads the packet at the start of `data`, which may have any alignment, and describes its frame in
 * `frame`, if that is not NULL: all but the planes' memory. The report's header gives the packet's
 * size. `data` must stay as it is while the frame's caps are used, and until the packet is decoded.
 * Errors: ARGUMENT, and the PACKET errors. */
ARKLT_API arklt_status arklt_decoder_read(arklt_decoder *decoder, const void *data, size_t size,
                                          arklt_frame *frame, arklt_packet_error *error);

/* Decodes the packet last read into the planes of `frame`, which have the described sizes and any
 * type and layout. Errors: ARGUMENT (no packet is read), PLANE, PALETTE (a full palette with rho
 * set in one direction only), and those of arklt_plan_create(). After PACKET_SLICE the frame is
 * whole: the damaged slices are concealed, and the others are exact. */
ARKLT_API arklt_status arklt_decoder_decode(arklt_decoder *decoder, const arklt_frame *frame,
                                            arklt_packet_error *error);

/* Writes the coded packet last read as a float packet that decodes to the same frame. `data` is
 * aligned as by malloc(); if it is NULL, only `size` is set. Damaged slices are left at 0.
 * Errors: ARGUMENT (no coded packet is read), BUFFER_SIZE, ALIGNMENT, MEMORY, PACKET_SLICE. */
ARKLT_API arklt_status arklt_decoder_dequantize(arklt_decoder *decoder, void *data, size_t capacity,
                                                size_t *size, arklt_packet_error *error);

/* Writes the levels of the coded packet last read: plane after plane, each in the order of its
 * grid. `count` is the room in levels. Errors: those of arklt_decoder_dequantize(). */
ARKLT_API arklt_status arklt_decoder_levels(arklt_decoder *decoder, int64_t *levels, size_t count,
                                            arklt_packet_error *error);

/* NULL for no decoder. */
ARKLT_API const arklt_report *arklt_decoder_report(const arklt_decoder *decoder);

/* The inverse of arklt_encoder_transform(). Errors: those of arklt_plan_create(), arklt_inverse()
 * and arklt_palette_inverse(). */
ARKLT_API arklt_status arklt_decoder_invert(arklt_decoder *decoder, const arklt_transformed *plane,
                                            const arklt_plane *samples, arklt_packet_error *error);

ARKLT_END_DECLS
