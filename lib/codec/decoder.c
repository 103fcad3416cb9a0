/* The decoder: reads a packet, puts the caller's rho in place of its own, and inverts it. */
#include <arklt/decoder.h>

#include "codec/coded_decoder.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

struct arklt_decoder {
  arklt_codec codec;
  arklt_slices slices;
  uint64_t limit;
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
    arklt_slices_clear(&decoder->slices);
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

void arklt_decoder_set_limit(arklt_decoder *decoder, uint64_t samples) {
  if (decoder)
    decoder->limit = samples;
}

arklt_status arklt_decoder_peek(const void *data, size_t size, arklt_packet_prefix *prefix,
                                bool *coded, arklt_packet_error *error) {
  return arklt_packet_read_prefix(data, size, prefix, coded ? coded : &(bool){false}, error);
}

static uint64_t count_samples(const arklt_packet *header) {
  uint64_t count = 0;
  for (uint32_t i = 0; i < header->plane_count; i++)
    count += header->planes[i].grid.size / arklt_precision_size(header->precision);
  return count;
}

/* Ends each reader. `packet` is NULL if only the header is there. */
static arklt_status accept(arklt_decoder *decoder, arklt_status status, const void *packet,
                           arklt_packet_error *error) {
  arklt_report *report = &decoder->codec.report;
  decoder->packet = NULL;
  decoder->overridden = false;
  if (status != ARKLT_OK)
    return status;
  if (decoder->limit && count_samples(&report->header) > decoder->limit)
    return arklt_packet_refuse(error, ARKLT_ERROR_PACKET_LIMIT,
                               "sample count %" PRIu64 " is above the decoder's limit of %" PRIu64,
                               count_samples(&report->header), decoder->limit);
  arklt_slices_report(&decoder->slices.coded, report);
  decoder->packet = packet;
  return ARKLT_OK;
}

static arklt_status read_packet(arklt_decoder *decoder, const void *data, size_t size, bool whole,
                                arklt_packet_error *error) {
  if (!decoder)
    return arklt_explain(ARKLT_ERROR_ARGUMENT, error);
  const arklt_status status = arklt_packet_read_any(
      data, size, whole, &decoder->codec.report.header, &decoder->slices.coded, error);
  return accept(decoder, status, whole ? data : NULL, error);
}

arklt_status arklt_decoder_read_header(arklt_decoder *decoder, const void *data, size_t size,
                                       arklt_packet_error *error) {
  return read_packet(decoder, data, size, false, error);
}

arklt_status arklt_decoder_next(arklt_decoder *decoder, const void *data, size_t size, bool last,
                                size_t *count, arklt_packet_error *error) {
  if (!decoder)
    return arklt_explain(ARKLT_ERROR_ARGUMENT, error);
  const arklt_status status = arklt_packet_next_any(data, size, last, &decoder->codec.report.header,
                                                    &decoder->slices.coded, count, error);
  return accept(decoder, status, data, error);
}

arklt_status arklt_decoder_read(arklt_decoder *decoder, const void *data, size_t size,
                                arklt_frame *frame, arklt_packet_error *error) {
  const arklt_status status = read_packet(decoder, data, size, true, error);
  if (status == ARKLT_OK && frame) {
    describe(&decoder->codec.report.header, frame);
    frame->rgb = decoder->codec.report.rotated;
  }
  return status;
}

/* Takes an override of rho back out of the header. */
static arklt_status restore_header(arklt_decoder *decoder, arklt_packet_error *error) {
  if (!decoder || !decoder->packet) {
    arklt_explain(ARKLT_ERROR_ARGUMENT, error);
    return ARKLT_ERROR_ARGUMENT;
  }
  return decoder->overridden
             ? read_packet(decoder, decoder->packet, decoder->codec.report.header.size, true, error)
             : ARKLT_OK;
}

/* With rho set in one direction only, the other still needs the plane's palette and map. */
static bool overrides_half(const arklt_decoder *decoder, const arklt_packet_plane *plane) {
  return plane->palette_size && decoder->rho_set[0] != decoder->rho_set[1];
}

/* For half a palette, the override becomes a new entry that every block takes in its direction. */
static arklt_status override_rho(const arklt_decoder *decoder, arklt_packet_plane *plane,
                                 arklt_choice_change *change, arklt_packet_error *error) {
  const bool horizontal = decoder->rho_set[ARKLT_HORIZONTAL];
  const uint32_t entry = plane->palette_size;
  *change = (arklt_choice_change){entry, UINT8_MAX, 0};
  if (!overrides_half(decoder, plane)) {
    if (horizontal) {
      plane->rho_horizontal = decoder->rho[ARKLT_HORIZONTAL];
      plane->palette_size = 0;
      change->keep = 0;
    }
    if (decoder->rho_set[ARKLT_VERTICAL])
      plane->rho_vertical = decoder->rho[ARKLT_VERTICAL];
    return ARKLT_OK;
  }
  if (entry == ARKLT_PACKET_MAX_PALETTE)
    return arklt_packet_refuse(
        error, ARKLT_ERROR_PALETTE,
        "rho cannot be overridden in only one direction for a palette of %" PRIu32 " entries",
        entry);
  plane->palette[plane->palette_size++] =
      decoder->rho[horizontal ? ARKLT_HORIZONTAL : ARKLT_VERTICAL];
  change->keep = horizontal ? ARKLT_CHOICE(0, 15) : ARKLT_CHOICE(15, 0);
  change->add = horizontal ? ARKLT_CHOICE(entry, 0) : ARKLT_CHOICE(0, entry);
  return ARKLT_OK;
}

/* The packet's bytes, aligned, and writable if its maps must change. NULL without memory. */
static uint8_t *usable_bytes(arklt_decoder *decoder) {
  const arklt_packet *header = &decoder->codec.report.header;
  bool copied = (uintptr_t)decoder->packet & (arklt_precision_size(header->precision) - 1);
  for (uint32_t i = 0; i < header->plane_count; i++)
    copied |= overrides_half(decoder, &header->planes[i]);
  if (!copied || !decoder->packet)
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

static arklt_status invert_floats(arklt_codec *codec, const arklt_coded_output *output,
                                  uint8_t *bytes) {
  if (!bytes)
    return ARKLT_ERROR_MEMORY;
  arklt_codec_place(codec, &codec->report.header, bytes);
  for (uint32_t i = 0; i < codec->report.header.plane_count; i++) {
    const arklt_choice_change change = output->changes[i];
    for (size_t j = 0; change.add && j < map_bytes(&codec->report.header.planes[i]); j++)
      codec->maps[i][j] = (codec->maps[i][j] & change.keep) | change.add;
  }
  return arklt_codec_inverse(codec, output->padded_pixels);
}

arklt_status arklt_decoder_decode(arklt_decoder *decoder, const arklt_frame *frame,
                                  arklt_packet_error *error) {
  arklt_status status = restore_header(frame ? decoder : NULL, error);
  if (!frame || status != ARKLT_OK)
    return status;
  arklt_codec *codec = &decoder->codec;
  arklt_packet *header = &codec->report.header;
  decoder->overridden = decoder->rho_set[0] || decoder->rho_set[1];
  arklt_coded_output output = {ARKLT_TO_SAMPLES, .padded_pixels = frame->padded_pixels,
                               .overridden = decoder->overridden};
  uint8_t *bytes = codec->report.coded ? NULL : usable_bytes(decoder);
  status = take_planes(codec, frame, error);
  for (uint32_t i = 0; status == ARKLT_OK && i < header->plane_count; i++)
    status = override_rho(decoder, &header->planes[i], &output.changes[i], error);
  if (status == ARKLT_OK)
    status = arklt_codec_design(codec, decoder->form, error);
  if (status != ARKLT_OK)
    return status;
  return codec->report.coded
             ? arklt_coded_decode(&decoder->slices, codec, decoder->packet, &output, error)
             : arklt_explain(invert_floats(codec, &output, bytes), error);
}

static arklt_status start_coded(arklt_decoder *decoder, arklt_packet_error *error) {
  const arklt_status status = restore_header(decoder, error);
  if (status == ARKLT_OK && !decoder->codec.report.coded)
    return arklt_packet_refuse(error, ARKLT_ERROR_ARGUMENT,
                               "the packet holds float coefficients, and no levels");
  return status;
}

static arklt_status unpack(arklt_decoder *decoder, arklt_coded_output *output,
                           arklt_packet_error *error) {
  const arklt_packet *header = &decoder->codec.report.header;
  for (uint32_t i = 0; i < header->plane_count; i++)
    output->changes[i] = (arklt_choice_change){header->planes[i].palette_size, UINT8_MAX, 0};
  return arklt_coded_decode(&decoder->slices, &decoder->codec, decoder->packet, output, error);
}

arklt_status arklt_decoder_dequantize(arklt_decoder *decoder, void *data, size_t capacity,
                                      size_t *size, arklt_packet_error *error) {
  arklt_status status = start_coded(size ? decoder : NULL, error);
  if (!size || status != ARKLT_OK)
    return status;
  arklt_packet floats = decoder->codec.report.header;
  status = arklt_packet_layout(&floats, error);
  *size = floats.size;
  if (!data || status != ARKLT_OK)
    return status;
  if (capacity < floats.size || (uintptr_t)data & (sizeof(double) - 1))
    return arklt_explain(capacity < floats.size ? ARKLT_ERROR_BUFFER_SIZE : ARKLT_ERROR_ALIGNMENT,
                         error);
  arklt_codec_place(&decoder->codec, &floats, data);
  status = unpack(decoder, &(arklt_coded_output){.target = ARKLT_TO_COEFFICIENTS}, error);
  if (status != ARKLT_OK && status != ARKLT_ERROR_PACKET_SLICE)
    return status;
  floats.flags |= status == ARKLT_OK ? 0 : ARKLT_PACKET_CORRUPTED;
  const arklt_status written = arklt_packet_write(&floats, data, capacity, error);
  return written ? written : status;
}

arklt_status arklt_decoder_levels(arklt_decoder *decoder, int64_t *levels, size_t count,
                                  arklt_packet_error *error) {
  const arklt_status status = start_coded(levels ? decoder : NULL, error);
  if (!levels || status != ARKLT_OK)
    return status;
  const arklt_packet *header = &decoder->codec.report.header;
  if (count < count_samples(header))
    return arklt_explain(ARKLT_ERROR_BUFFER_SIZE, error);
  for (uint32_t i = 0; i < header->plane_count; i++) {
    decoder->codec.coefficients[i] = (uint8_t *)levels;
    levels += header->planes[i].grid.size / arklt_precision_size(header->precision);
  }
  return unpack(decoder, &(arklt_coded_output){.target = ARKLT_TO_LEVELS}, error);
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
  codec->report.coded = false;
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
