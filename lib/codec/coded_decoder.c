/* Decodes the slices of a coded packet to samples, coefficients or levels, and conceals damage. */
#include "codec/coded_decoder.h"

#include "transform/samples.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>

#define RUN 256

static size_t row_area(const arklt_packet *header, size_t columns) {
  return columns * header->block_width * header->block_height;
}

void arklt_slice_reader_carve(arklt_slice_reader *reader, arklt_arena *arena) {
  const arklt_packet *header = &reader->codec->report.header;
  const size_t count = row_area(header, arklt_max_columns(header));
  for (size_t i = 0; i < (reader->slices->coded.rotated ? ARKLT_ROTATED_PLANES : 1); i++)
    reader->coefficients[i] = arklt_arena_take(arena, count, sizeof(double));
  reader->samples = arklt_arena_take(arena, count, sizeof(double));
  reader->choices = arklt_arena_take(arena, arklt_max_columns(header), 1);
}

static void dequantize(const arklt_slice_reader *reader, uint32_t plane, const int64_t *levels,
                       double *coefficients) {
  const arklt_report *report = &reader->codec->report;
  const size_t area = row_area(&report->header, 1);
  const size_t columns = report->header.planes[plane].grid.columns;
  for (size_t i = 0; i < columns * area; i++)
    coefficients[i] = (double)levels[i] * report->step;
  for (size_t i = 0; report->header.media == ARKLT_MEDIA_VIDEO && i < columns; i++) {
    coefficients[i * area] = 0;
    arklt_add_flat(reader->slices, plane, reader->choices[i],
                   (double)levels[i * area] * report->step, coefficients + i * area);
  }
}

static arklt_status deliver_coefficients(const arklt_slice_reader *reader, uint32_t plane,
                                         uint32_t row, const double *coefficients) {
  arklt_codec *codec = reader->codec;
  const arklt_packet *header = &codec->report.header;
  const size_t columns = header->planes[plane].grid.columns;
  const size_t count = row_area(header, columns);
  if (reader->output->target == ARKLT_TO_SAMPLES) {
    const arklt_status status =
        arklt_codec_transform_blocks(codec, plane, reader->thread, reader->choices, columns,
                                     coefficients, reader->samples, false);
    if (status == ARKLT_OK)
      arklt_move_blocks(reader->slices->kernels, &reader->slices->regions[plane], row * columns,
                        columns, reader->samples, ARKLT_WRITE_PLANE);
    return status;
  }
  if (header->planes[plane].palette_size)
    memcpy(codec->maps[plane] + row * columns, reader->choices, columns);
  void *to = codec->coefficients[plane] + row * count * arklt_precision_size(header->precision);
  if (header->precision == ARKLT_PRECISION_DOUBLE)
    memcpy(to, coefficients, count * sizeof(double));
  for (size_t i = 0; header->precision == ARKLT_PRECISION_FLOAT && i < count; i++)
    ((float *)to)[i] = (float)(fabs(coefficients[i]) <= FLT_MAX ? coefficients[i] : 0);
  return ARKLT_OK;
}

/* Rotated planes share their transforms, so their coefficients can be rotated back. */
arklt_status arklt_deliver_row(const arklt_slice_reader *reader, uint32_t plane, uint32_t row,
                               const int64_t *levels, const uint8_t *choices) {
  const arklt_packet *header = &reader->codec->report.header;
  const size_t columns = header->planes[plane].grid.columns;
  const size_t count = row_area(header, columns);
  if (reader->output->target == ARKLT_TO_LEVELS) {
    memcpy(reader->codec->coefficients[plane] + row * count * sizeof *levels, levels,
           count * sizeof *levels);
    return ARKLT_OK;
  }
  const arklt_choice_change change = reader->output->changes[plane];
  for (size_t i = 0; !arklt_follows_choices(reader->slices, plane) && i < columns; i++)
    reader->choices[i] = (change.count > 1 ? choices[i] & change.keep : 0) | change.add;
  const bool rotated = reader->slices->coded.rotated && plane < ARKLT_ROTATED_PLANES;
  dequantize(reader, plane, levels, reader->coefficients[rotated ? plane : 0]);
  if (!rotated)
    return deliver_coefficients(reader, plane, row, reader->coefficients[0]);
  arklt_status status = ARKLT_OK;
  if (plane == ARKLT_ROTATED_PLANES - 1) {
    arklt_rotate(reader->coefficients, count, false);
    for (uint32_t i = 0; status == ARKLT_OK && i < ARKLT_ROTATED_PLANES; i++)
      status = deliver_coefficients(reader, i, row, reader->coefficients[i]);
  }
  return status;
}

typedef struct {
  arklt_slice_reader *reader;
  arklt_adaptive_slice levels;
} adaptive_decoder;

static void carve_adaptive(void *context, arklt_arena *arena) {
  adaptive_decoder *d = context;
  arklt_slice_reader_carve(d->reader, arena);
  arklt_adaptive_slice_carve(&d->levels, &d->reader->codec->report.header, arena);
}

static arklt_status decode_adaptive_row(void *context, uint32_t plane, uint32_t index) {
  adaptive_decoder *d = context;
  const arklt_level_row row = arklt_adaptive_slice_next(
      &d->levels, &d->reader->codec->report.header, plane, arklt_stored_choices(d->reader, plane));
  if (!arklt_adaptive_read(&d->levels.coder, &d->levels.planes[plane], &row))
    return ARKLT_ERROR_PACKET_SLICE;
  return arklt_deliver_row(d->reader, plane, index, row.levels, row.choices);
}

static arklt_status decode_adaptive(arklt_slice_reader *reader) {
  adaptive_decoder d = {reader, {.coder = arklt_range_start(reader->bytes, reader->size, false)}};
  const arklt_status status =
      arklt_slices_carve(reader->slices, reader->thread, carve_adaptive, &d);
  return status ? status
                : arklt_slice_walk(reader->slices, &reader->codec->report.header, reader->index,
                                   decode_adaptive_row, &d);
}

typedef struct {
  arklt_slice_reader model; /* with the bytes of the whole packet */
  bool damaged[ARKLT_MAX_SLICES];
} packet_job;

static arklt_status decode_slice(void *context, uint32_t index, uint32_t thread) {
  packet_job *job = context;
  arklt_slice_reader reader = job->model;
  const arklt_coded_header *coded = &reader.slices->coded;
  reader.index = index;
  reader.thread = thread;
  reader.bytes += coded->slices[index].position;
  reader.size = coded->slices[index].size;
  arklt_codec_fill_pixels(reader.codec, reader.output->padded_pixels,
                          arklt_slice_rows(reader.slices, &reader.codec->report.header, index, 0));
  arklt_status status = ARKLT_ERROR_PACKET_SLICE;
  if (crc_of(reader.bytes, reader.size) == coded->slices[index].crc)
    status = coded->scheme == ARKLT_SCHEME_ADAPTIVE ? decode_adaptive(&reader)
                                                    : arklt_decode_lanes(&reader);
  job->damaged[index] = status == ARKLT_ERROR_PACKET_SLICE;
  return job->damaged[index] ? ARKLT_OK : status;
}

/* Video fades from the row above the gap to the row below it. Audio is silent. */
static void conceal_samples(const arklt_region *region, bool video, uint32_t top, uint32_t end) {
  const arklt_plane *plane = &region->plane;
  const bool edged = video && (top > 0 || end < plane->height);
  for (uint32_t x = 0; x < plane->width; x += RUN) {
    const uint32_t count = (uint32_t)arklt_min(RUN, plane->width - x);
    double above[RUN];
    double below[RUN];
    double values[RUN];
    if (edged) {
      arklt_plane_read(plane, x, top > 0 ? top - 1 : end, count, above);
      arklt_plane_read(plane, x, end < plane->height ? end : top - 1, count, below);
    }
    for (uint32_t y = top; y < end; y++) {
      const double share = (y - top + 1.0) / (end - top + 1.0);
      for (uint32_t i = 0; i < count; i++)
        values[i] = edged ? above[i] + share * (below[i] - above[i]) : region->offset;
      arklt_plane_write(plane, x, y, count, values);
    }
  }
}

static void conceal(const arklt_slice_reader *reader, uint32_t plane, uint32_t first,
                    uint32_t last) {
  const arklt_packet *header = &reader->codec->report.header;
  const arklt_packet_plane *shape = &header->planes[plane];
  const size_t top = arklt_slice_rows(reader->slices, header, first, plane).first;
  const arklt_rows bottom = arklt_slice_rows(reader->slices, header, last, plane);
  const size_t end = bottom.first + bottom.count;
  const arklt_target target = reader->output->target;
  if (target == ARKLT_TO_SAMPLES) {
    conceal_samples(&reader->slices->regions[plane], header->media == ARKLT_MEDIA_VIDEO,
                    (uint32_t)top * header->block_height,
                    (uint32_t)arklt_min(end * header->block_height, shape->height));
    return;
  }
  const size_t columns = shape->grid.columns;
  const size_t bytes =
      row_area(header, columns) *
      (target == ARKLT_TO_LEVELS ? sizeof(int64_t) : arklt_precision_size(header->precision));
  memset(reader->codec->coefficients[plane] + top * bytes, 0, (end - top) * bytes);
  if (target == ARKLT_TO_COEFFICIENTS && shape->palette_size)
    memset(reader->codec->maps[plane] + top * columns, 0, (end - top) * columns);
}

arklt_status arklt_coded_decode(arklt_slices *slices, arklt_codec *codec, const uint8_t *packet,
                                const arklt_coded_output *output, arklt_packet_error *error) {
  const uint32_t count = slices->coded.slice_count;
  packet_job job = {.model = {slices, codec, output, .bytes = packet}};
  arklt_status status = arklt_slices_prepare(
      slices, codec, output->target == ARKLT_TO_SAMPLES ? ARKLT_FOR_DECODING : ARKLT_FOR_UNPACKING);
  if (status == ARKLT_OK)
    status = arklt_codec_run(codec, decode_slice, &job, count);
  if (status != ARKLT_OK)
    return arklt_explain(status, error);
  uint32_t damaged = 0;
  for (uint32_t first = 0, end = 0; first < count; first = end + 1) {
    for (end = first; end < count && job.damaged[end];)
      end++;
    for (uint32_t plane = 0; end > first && plane < codec->report.header.plane_count; plane++)
      conceal(&job.model, plane, first, end - 1);
    damaged += end - first;
  }
  codec->report.damaged_slices = damaged;
  return damaged ? arklt_packet_refuse(error, ARKLT_ERROR_PACKET_SLICE,
                                       "%" PRIu32 " of the packet's %" PRIu32 " slices %s damaged",
                                       damaged, count, damaged > 1 ? "are" : "is")
                 : ARKLT_OK;
}
