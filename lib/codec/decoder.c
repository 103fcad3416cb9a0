/* The decoder: reads a packet, puts the caller's rho in place of its own, and inverts it. */
#include <arklt/decoder.h>

#include "codec/transforms.h"
#include "packet/layout.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

struct arklt_decoder {
  arklt_codec codec;
  arklt_form form;
  double rho[2]; /* by arklt_direction */
  bool rho_set[2];
  const uint8_t *packet; /* NULL until one is read */
  bool overridden;       /* the header holds `rho`, and not what the packet says */
  uint8_t *copy;         /* of a packet that is misaligned, or whose maps must change */
  size_t copy_size;
};

arklt_status arklt_decoder_create(arklt_decoder **decoder) {
  if (!decoder)
    return ARKLT_ERROR_ARGUMENT;
  *decoder = calloc(1, sizeof **decoder);
  return *decoder ? ARKLT_OK : ARKLT_ERROR_MEMORY;
}

void arklt_decoder_destroy(arklt_decoder *decoder) {
  if (decoder) {
    arklt_transforms_clear(&decoder->codec.transforms);
    free(decoder->copy);
  }
  free(decoder);
}

void arklt_decoder_set_threads(arklt_decoder *decoder, arklt_parallel_for *run, void *user) {
  if (decoder) {
    decoder->codec.parallel_for = run;
    decoder->codec.user = user;
  }
}

arklt_status arklt_decoder_set_form(arklt_decoder *decoder, arklt_form form) {
  if (!decoder || !arklt_form_name(form))
    return decoder ? ARKLT_ERROR_FORM_NAME : ARKLT_ERROR_ARGUMENT;
  decoder->form = form;
  return ARKLT_OK;
}

arklt_status arklt_decoder_set_rho(arklt_decoder *decoder, arklt_direction direction,
                                   const double *rho) {
  if (!decoder || (size_t)direction > ARKLT_VERTICAL)
    return ARKLT_ERROR_ARGUMENT;
  if (rho && !(fabs(*rho) <= 1))
    return ARKLT_ERROR_RHO;
  decoder->rho_set[direction] = rho != NULL;
  decoder->rho[direction] = rho ? *rho : 0;
  return ARKLT_OK;
}

const arklt_report *arklt_decoder_report(const arklt_decoder *decoder) {
  return decoder ? &decoder->codec.report : NULL;
}

static void describe(const arklt_packet *header, arklt_frame *frame) {
  *frame = (arklt_frame){header->media, header->caps,     header->flags,
                         header->pts,   header->duration, .plane_count = header->plane_count};
  for (uint32_t i = 0; i < header->plane_count; i++) {
    const arklt_packet_plane *plane = &header->planes[i];
    frame->planes[i] = (arklt_plane){.width = header->length ? header->length : plane->width,
                                     .height = header->length ? 1 : plane->height,
                                     .type = plane->type,
                                     .depth = plane->depth};
  }
}

arklt_status arklt_decoder_read(arklt_decoder *decoder, const void *data, size_t size,
                                arklt_frame *frame, arklt_packet_error *error) {
  if (!decoder)
    return arklt_explain(ARKLT_ERROR_ARGUMENT, error);
  const arklt_status status = arklt_packet_read(data, size, &decoder->codec.report.header, error);
  decoder->packet = status == ARKLT_OK ? data : NULL;
  decoder->overridden = false;
  if (status == ARKLT_OK && frame)
    describe(&decoder->codec.report.header, frame);
  return status;
}

/* With rho set in one direction only, the other still needs the plane's palette and map. */
static bool overrides_half(const arklt_decoder *decoder, const arklt_packet_plane *plane) {
  return plane->palette_size && decoder->rho_set[0] != decoder->rho_set[1];
}

/* For half a palette, the override becomes a new entry that every block takes in its direction. */
static arklt_status override_rho(const arklt_decoder *decoder, arklt_packet_plane *plane,
                                 uint8_t *map, arklt_packet_error *error) {
  const bool horizontal = decoder->rho_set[ARKLT_HORIZONTAL];
  if (!overrides_half(decoder, plane)) {
    if (horizontal) {
      plane->rho_horizontal = decoder->rho[ARKLT_HORIZONTAL];
      plane->palette_size = 0;
    }
    if (decoder->rho_set[ARKLT_VERTICAL])
      plane->rho_vertical = decoder->rho[ARKLT_VERTICAL];
    return ARKLT_OK;
  }
  const uint32_t entry = plane->palette_size;
  if (entry == ARKLT_PACKET_MAX_PALETTE)
    return arklt_packet_refuse(
        error, ARKLT_ERROR_PALETTE,
        "rho cannot be overridden in only one direction for a palette of %" PRIu32 " entries",
        entry);
  plane->palette[plane->palette_size++] =
      decoder->rho[horizontal ? ARKLT_HORIZONTAL : ARKLT_VERTICAL];
  for (size_t i = 0; i < arklt_block_count(&plane->grid); i++)
    map[i] = horizontal ? ARKLT_CHOICE(entry, ARKLT_CHOICE_VERTICAL(map[i]))
                        : ARKLT_CHOICE(ARKLT_CHOICE_HORIZONTAL(map[i]), entry);
  return ARKLT_OK;
}

/* The packet's bytes, aligned, and writable if its maps must change. NULL without memory. */
static uint8_t *usable_bytes(arklt_decoder *decoder) {
  const arklt_packet *header = &decoder->codec.report.header;
  bool copied = (uintptr_t)decoder->packet & (arklt_precision_size(header->precision) - 1);
  for (uint32_t i = 0; i < header->plane_count; i++)
    copied |= overrides_half(decoder, &header->planes[i]);
  if (!copied)
    return (uint8_t *)decoder->packet;
  if (decoder->copy_size < header->size) {
    free(decoder->copy);
    decoder->copy = aligned_alloc(ARKLT_PACKET_ALIGNMENT, header->size);
    decoder->copy_size = decoder->copy ? header->size : 0;
  }
  return decoder->copy ? memcpy(decoder->copy, decoder->packet, header->size) : NULL;
}

static arklt_status take_planes(arklt_codec *codec, const arklt_frame *frame,
                                arklt_packet_error *error) {
  const arklt_packet *header = &codec->report.header;
  if (frame->media != header->media || frame->plane_count != header->plane_count)
    return arklt_packet_refuse(error, ARKLT_ERROR_PLANE,
                               "the frame lacks the packet's media or its %" PRIu32 " planes",
                               header->plane_count);
  const arklt_status status = arklt_codec_take_planes(codec, frame, error);
  for (uint32_t i = 0; status == ARKLT_OK && i < header->plane_count; i++)
    if (codec->samples[i].width != header->planes[i].width ||
        codec->samples[i].height != header->planes[i].height ||
        (header->length && codec->samples[i].length != header->length))
      return arklt_packet_refuse(error, ARKLT_ERROR_PLANE,
                                 "plane %" PRIu32 " does not have the packet's size", i);
  return status;
}

arklt_status arklt_decoder_decode(arklt_decoder *decoder, const arklt_frame *frame,
                                  arklt_packet_error *error) {
  if (!decoder || !decoder->packet || !frame)
    return arklt_explain(ARKLT_ERROR_ARGUMENT, error);
  arklt_codec *codec = &decoder->codec;
  arklt_packet *header = &codec->report.header;
  arklt_status status = decoder->overridden
                            ? arklt_packet_read(decoder->packet, header->size, header, error)
                            : ARKLT_OK;
  decoder->overridden = decoder->rho_set[0] || decoder->rho_set[1];
  if (status == ARKLT_OK)
    status = take_planes(codec, frame, error);
  uint8_t *bytes = usable_bytes(decoder);
  if (!bytes)
    return arklt_explain(ARKLT_ERROR_MEMORY, error);
  for (uint32_t i = 0; status == ARKLT_OK && i < header->plane_count; i++) {
    codec->coefficients[i] = bytes + header->planes[i].position;
    codec->maps[i] = bytes + header->planes[i].map_position;
    status = override_rho(decoder, &header->planes[i], codec->maps[i], error);
  }
  if (status == ARKLT_OK)
    status = arklt_codec_design(codec, decoder->form, error);
  return status ? status : arklt_explain(arklt_codec_inverse(codec, frame->padded_pixels), error);
}

arklt_status arklt_decoder_invert(arklt_decoder *decoder, const arklt_transformed *plane,
                                  const arklt_plane *samples, arklt_packet_error *error) {
  if (!decoder || !plane || !samples || plane->coding.grid.rows < 1 ||
      (plane->coding.map &&
       (!plane->coding.palette || plane->coding.palette_size - 1 >= ARKLT_MAX_PALETTE_SIZE)))
    return arklt_explain(ARKLT_ERROR_ARGUMENT, error);
  const arklt_coding *coding = &plane->coding;
  arklt_codec *codec = &decoder->codec;
  arklt_packet *header = &codec->report.header;
  decoder->packet = NULL;
  header->precision = coding->grid.precision;
  header->block_width = coding->grid.block_width;
  header->block_height = coding->grid.block_height;
  header->plane_count = 1;
  header->planes[0] = (arklt_packet_plane){.height = samples->height,
                                           .offset = plane->offset,
                                           .rho_horizontal = coding->rho_horizontal,
                                           .rho_vertical = coding->rho_vertical,
                                           .palette_size = coding->map ? coding->palette_size : 0,
                                           .grid = coding->grid};
  if (coding->map)
    memcpy(header->planes[0].palette, coding->palette, palette_bytes(header->planes));
  codec->samples[0] = *samples;
  codec->coefficients[0] = plane->coefficients;
  codec->maps[0] = (uint8_t *)coding->map;
  const arklt_status status = arklt_codec_design(codec, decoder->form, error);
  return status ? status : arklt_explain(arklt_codec_inverse(codec, NULL), error);
}
