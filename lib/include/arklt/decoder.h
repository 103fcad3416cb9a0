/* The decoder: packets to frames.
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

/* Reads the packet at the start of `data`, which may have any alignment, and describes its frame in
 * `frame`, if that is not NULL: all but the planes' memory. The report's header gives the packet's
 * size. `data` must stay as it is while the frame's caps are used, and until the packet is decoded.
 * Errors: ARGUMENT, and the PACKET errors. */
ARKLT_API arklt_status arklt_decoder_read(arklt_decoder *decoder, const void *data, size_t size,
                                          arklt_frame *frame, arklt_packet_error *error);

/* Decodes the packet last read into the planes of `frame`, which have the described sizes and any
 * type and layout. Errors: ARGUMENT (no packet is read), PLANE, PALETTE (a full palette with rho
 * set in one direction only), and those of arklt_plan_create(). */
ARKLT_API arklt_status arklt_decoder_decode(arklt_decoder *decoder, const arklt_frame *frame,
                                            arklt_packet_error *error);

/* NULL for no decoder. */
ARKLT_API const arklt_report *arklt_decoder_report(const arklt_decoder *decoder);

/* The inverse of arklt_encoder_transform(). Errors: those of arklt_plan_create(), arklt_inverse()
 * and arklt_palette_inverse(). */
ARKLT_API arklt_status arklt_decoder_invert(arklt_decoder *decoder, const arklt_transformed *plane,
                                            const arklt_plane *samples, arklt_packet_error *error);

ARKLT_END_DECLS
