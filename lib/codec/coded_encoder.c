/* Makes coded packets: settles the header, and has each slice written by its scheme.
 *
 * Each slice is written into its own share of the caller's buffer, and then moved down. */
#include "codec/coded_encoder.h"

#include "entropy/adaptive.h"

#include <inttypes.h>
#include <math.h>

#define SLICE_SAMPLES (1U << 18) /* of the first plane */
#define MIN_SLICE_SAMPLES (1U << 16)
#define MIN_SLICES 4
#define DEFAULT_LEVELS 32    /* the default step is the samples' range over this */
#define MAX_LANE_LEVELS 1024 /* in the samples' range, for every level to fit in 15 bits */
#define MIN_LANE_COLUMNS 4   /* a narrower picture would leave most lanes empty */
#define LOSSLESS_STEP 0.25   /* a finer step gains nothing on integer samples */
#define DEFAULT_SECONDS 0.04
#define RUN 256

static bool is_float(const arklt_packet_plane *plane) {
  return plane->type == ARKLT_SAMPLE_F32 || plane->type == ARKLT_SAMPLE_F64;
}

/* The number of values of the deepest plane; 2 for floating point. */
static double sample_range(const arklt_packet *header) {
  double range = 0;
  for (uint32_t i = 0; i < header->plane_count; i++)
    range = fmax(range, is_float(&header->planes[i]) ? 2 : exp2(header->planes[i].depth));
  return range;
}

/* Floating-point samples may lie far outside their nominal range. */
static double measured_range(const arklt_codec *codec) {
  const arklt_packet *header = &codec->report.header;
  double range = sample_range(header);
  for (uint32_t i = 0; i < header->plane_count; i++) {
    arklt_plane plane = codec->samples[i];
    if (header->length)
      plane = (arklt_plane){plane.data,
                            0,
                            plane.step,
                            header->length,
                            1,
                            .type = plane.type,
                            .swapped = plane.swapped};
    for (uint32_t y = 0; is_float(&header->planes[i]) && y < plane.height; y++)
      for (uint64_t x = 0; x < plane.width; x += RUN) {
        double values[RUN] = {0};
        arklt_plane_read(&plane, (uint32_t)x, y, RUN, values);
        for (size_t j = 0; j < RUN; j++)
          if (fabs(values[j]) > range && isfinite(values[j]))
            range = fabs(values[j]);
      }
  }
  return fmin(range, ARKLT_MAX_SAMPLE);
}

/* No coefficient is above this, whatever the rotation and the level taken off. */
static double max_coefficient(const arklt_packet *header, double range) {
  return 4 * range * sqrt((double)header->block_width * header->block_height);
}

static double configured_step(const arklt_encoder_config *config, const arklt_packet *header) {
  return config->step > 0 ? config->step : sample_range(header) / DEFAULT_LEVELS;
}

static double finest_useful_step(const arklt_packet *header) {
  return is_float(header->planes) ? 0x1p-26 : LOSSLESS_STEP;
}

static uint32_t count_slices(const arklt_packet *header) {
  const arklt_packet_plane *first = header->planes;
  const size_t area = (size_t)first->width * first->height;
  const size_t few = arklt_min((area - 1) / MIN_SLICE_SAMPLES + 1, MIN_SLICES);
  /* An even count keeps two threads equally busy. */
  const size_t many = (area + SLICE_SAMPLES) / SLICE_SAMPLES / 2 * 2;
  return (uint32_t)arklt_min(arklt_min(many > few ? many : few, first->grid.rows),
                             ARKLT_MAX_SLICES);
}

/* A level of B bits takes at most 2 B + 1 raw bits and 12 modelled ones, which average under 1.6
 * bits each. In the lane scheme it takes at most 26 bits, and rows are padded to whole groups. */
static uint64_t slice_bound(const arklt_slices *slices, const arklt_packet *header, uint32_t slice,
                            uint32_t level_bits) {
  const uint64_t area = (uint64_t)header->block_width * header->block_height;
  const uint64_t block = area * (level_bits / 4 + 4) + 16;
  uint64_t size = 128;
  for (uint32_t i = 0; i < header->plane_count; i++)
    size += block * arklt_slice_rows(slices, header, slice, i).count *
            (header->planes[i].grid.columns + (arklt_lanes_fit(header) ? 15 : 0));
  return size;
}

arklt_status arklt_coded_bound(arklt_coded_encoder *encoder, const arklt_codec *codec,
                               const arklt_encoder_config *config, size_t *bound,
                               arklt_packet_error *error) {
  const arklt_packet *header = &codec->report.header;
  if (header->media == ARKLT_MEDIA_VIDEO && header->plane_count > ARKLT_MAX_CODED_VIDEO_PLANES)
    return arklt_packet_refuse(error, ARKLT_ERROR_PACKET_LIMIT,
                               "plane count %" PRIu32 " is above %d, the limit for coded video",
                               header->plane_count, ARKLT_MAX_CODED_VIDEO_PLANES);
  const double step =
      config->bitrate ? finest_useful_step(header) : configured_step(config, header);
  double bits = log2(2 + max_coefficient(header, sample_range(header)) / step);
  for (uint32_t i = 0; i < header->plane_count; i++)
    bits = is_float(&header->planes[i]) ? INFINITY : bits;
  const uint32_t level_bits = (uint32_t)fmin(bits, log2(ARKLT_MAX_LEVEL)) + 2;
  const uint32_t count = encoder->slices.coded.slice_count = count_slices(header);
  uint64_t share = 0;
  for (uint32_t i = 0; i < count; i++) {
    const uint64_t size = slice_bound(&encoder->slices, header, i, level_bits);
    share = size > share ? size : share;
  }
  const uint64_t size = arklt_coded_header_bound(header, count) + share * count;
  *bound = size < ARKLT_PACKET_MAX_SIZE ? (size_t)size : ARKLT_PACKET_MAX_SIZE;
  return ARKLT_OK;
}

static arklt_status encode_slice(void *job, uint32_t index, uint32_t thread) {
  arklt_slice_order order = *(const arklt_slice_order *)job;
  order.index = index;
  order.thread = thread;
  order.bytes += index * order.room;
  arklt_coded_header *coded = &order.slices->coded;
  size_t size = 0;
  const arklt_status status =
      (coded->scheme == ARKLT_SCHEME_ADAPTIVE ? arklt_encode_adaptive : arklt_encode_lanes)(&order,
                                                                                            &size);
  if (status == ARKLT_OK)
    coded->slices[index] = (arklt_slice){0, (uint32_t)size, crc_of(order.bytes, size)};
  return status;
}

/* Writes the slices into their shares, and the header. */
static arklt_status encode_at(arklt_slice_order *order, double step, uint8_t *data) {
  arklt_coded_header *coded = &order->slices->coded;
  arklt_packet *header = &order->codec->report.header;
  coded->step = step;
  coded->scheme = ARKLT_SCHEME_ADAPTIVE;
  if (arklt_lanes_fit(header) && header->planes[0].grid.columns >= MIN_LANE_COLUMNS &&
      sample_range(header) <= MAX_LANE_LEVELS * step)
    coded->scheme = ARKLT_SCHEME_LANES;
  arklt_status status = arklt_slices_prepare(order->slices, order->codec, ARKLT_FOR_ENCODING);
  if (status == ARKLT_OK)
    status = arklt_codec_run(order->codec, encode_slice, order, coded->slice_count);
  if (status == ARKLT_OK)
    arklt_coded_write(header, coded, data);
  return status;
}

/* Without a duration, a packet is taken to last as long as the one before it. */
static double seconds_of(arklt_coded_encoder *encoder, const arklt_packet *header) {
  const uint64_t previous = encoder->previous_pts;
  encoder->previous_pts = header->pts;
  if (header->duration != ARKLT_PACKET_NO_TIME && header->duration > 0)
    return (double)header->duration / 1e9;
  const bool later =
      encoder->rate.step > 0 && header->pts != ARKLT_PACKET_NO_TIME && header->pts > previous;
  return later ? (double)(header->pts - previous) / 1e9 : DEFAULT_SECONDS;
}

static arklt_status encode_to_rate(arklt_coded_encoder *encoder, arklt_slice_order *order,
                                   const arklt_encoder_config *config, uint8_t *data) {
  arklt_report *report = &order->codec->report;
  const double max = max_coefficient(&report->header, measured_range(order->codec));
  const double min = max / ARKLT_MAX_LEVEL;
  const double wanted = configured_step(config, &report->header);
  report->bitrate_missed = false;
  if (!config->bitrate) {
    encoder->rate = (arklt_rate_control){0};
    return encode_at(order, fmin(fmax(wanted, min), max), data);
  }
  const double limits[] = {fmax(min, finest_useful_step(&report->header)), max / 4};
  double step = arklt_rate_start(&encoder->rate, config->bitrate,
                                 seconds_of(encoder, &report->header), wanted, limits);
  arklt_status status = ARKLT_OK;
  do
    status = encode_at(order, step, data);
  while (status == ARKLT_OK &&
         arklt_rate_retry(&encoder->rate, (double)report->header.size, &step));
  report->bitrate_missed = status == ARKLT_OK && !arklt_rate_finish(&encoder->rate);
  return status;
}

/* Estimates are rounded to what one byte holds. Rotated planes share one transform. */
static void settle_planes(arklt_packet *header, bool estimated, bool rotated) {
  for (uint32_t i = 0; i < header->plane_count; i++) {
    arklt_packet_plane *plane = &header->planes[i];
    const arklt_packet_plane *source = rotated && i < ARKLT_ROTATED_PLANES ? header->planes : plane;
    plane->rho_horizontal =
        estimated ? round(source->rho_horizontal * 100) / 100 : source->rho_horizontal;
    plane->rho_vertical =
        estimated ? round(source->rho_vertical * 100) / 100 : source->rho_vertical;
    plane->offset = arklt_plane_mid(&(arklt_plane){.type = plane->type, .depth = plane->depth});
    plane->position = plane->map_position = 0;
  }
}

arklt_status arklt_coded_encode(arklt_coded_encoder *encoder, arklt_codec *codec,
                                const arklt_encoder_config *config, bool rgb, uint8_t *data,
                                size_t bound, arklt_packet_error *error) {
  arklt_packet *header = &codec->report.header;
  arklt_coded_header *coded = &encoder->slices.coded;
  coded->present = true;
  coded->rotated = rgb && arklt_planes_can_rotate(header);
  settle_planes(header, config->rho_mode != ARKLT_RHO_FIXED, coded->rotated);
  arklt_status status = arklt_codec_design(codec, config->form, error);
  if (status != ARKLT_OK)
    return status;
  const size_t start = arklt_coded_header_bound(header, coded->slice_count);
  arklt_slice_order order = {&encoder->slices, codec, config->effort, .bytes = data + start,
                             .room = (bound - start) / coded->slice_count};
  status = encode_to_rate(encoder, &order, config, data);
  if (status == ARKLT_ERROR_BUFFER_SIZE)
    return arklt_packet_refuse(error, ARKLT_ERROR_PACKET_LIMIT,
                               "step %g makes a packet of more than %zu bytes", coded->step, bound);
  size_t end = header->header_size;
  for (uint32_t i = 0; status == ARKLT_OK && i < coded->slice_count; end += coded->slices[i++].size)
    memmove(data + end, order.bytes + i * order.room, coded->slices[i].size);
  arklt_slices_report(coded, &codec->report);
  return arklt_explain(status, error);
}
