/* The encoder: its configuration, what it learns of a stream, and the steps to a packet. */
#include <arklt/encoder.h>

#include "codec/coded_encoder.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#define DEFAULT_BLOCK_SIDE 8
#define DEFAULT_TARGET_STEP 8.0
#define FLOAT_DEPTH 16 /* the deepest samples that float coefficients return exactly */

struct arklt_encoder {
  arklt_codec codec;
  arklt_encoder_config config; /* with ARKLT_RHO_AUTO resolved */
  arklt_coded_encoder coded;
  arklt_estimator_config estimation; /* of `estimators` */
  arklt_estimator *estimators[ARKLT_PACKET_MAX_PLANES];
  arklt_costs *costs[ARKLT_PACKET_MAX_PLANES];
};

void arklt_encoder_defaults(arklt_encoder_config *config, size_t size) {
  arklt_palette_config palette = {0};
  arklt_palette_default(&palette);
  arklt_encoder_config defaults = {.struct_size = size,
                                   .block_width = DEFAULT_BLOCK_SIDE,
                                   .block_height = DEFAULT_BLOCK_SIDE,
                                   .rho_horizontal = ARKLT_INITIAL_RHO,
                                   .rho_vertical = ARKLT_INITIAL_RHO,
                                   .threshold = ARKLT_DEFAULT_THRESHOLD,
                                   .palette_size = palette.size,
                                   .effort = ARKLT_EFFORT_NORMAL};
  memcpy(defaults.palette, palette.rho, sizeof defaults.palette);
  if (config)
    memcpy(config, &defaults, arklt_min(size, sizeof defaults));
}

void arklt_encoder_coded_defaults(arklt_encoder_config *config, size_t size) {
  static const double palette[ARKLT_MAX_PALETTE_SIZE] = {1, 0.6, 0};
  arklt_encoder_config defaults;
  arklt_encoder_defaults(&defaults, sizeof defaults);
  defaults.struct_size = size;
  defaults.coded = true;
  defaults.palette_size = 3;
  memcpy(defaults.palette, palette, sizeof palette);
  if (config)
    memcpy(config, &defaults, arklt_min(size, sizeof defaults));
}

static arklt_rho_mode rho_mode_of(const arklt_encoder_config *config) {
  if (config->rho_mode != ARKLT_RHO_AUTO)
    return config->rho_mode;
  if (!config->coded)
    return ARKLT_RHO_STREAM;
  return config->effort == ARKLT_EFFORT_FAST ? ARKLT_RHO_TRACK : ARKLT_RHO_BLOCK;
}

static arklt_status check_blocks(const arklt_encoder_config *config, arklt_media media,
                                 arklt_packet_error *error) {
  if (media == ARKLT_MEDIA_VIDEO && config->block_width > ARKLT_PACKET_MAX_VIDEO_BLOCK_WIDTH)
    return arklt_packet_refuse(error, ARKLT_ERROR_BLOCK_SIZE,
                               "block-width %" PRIu32 " is above %d, the limit for video",
                               config->block_width, ARKLT_PACKET_MAX_VIDEO_BLOCK_WIDTH);
  if ((uint64_t)config->block_width * config->block_height > ARKLT_MAX_BLOCK_SAMPLES)
    return arklt_packet_refuse(error, ARKLT_ERROR_BLOCK_SIZE,
                               "block-width %" PRIu32 " times block-height %" PRIu32
                               " is above %d, the limit for a block",
                               config->block_width, config->block_height, ARKLT_MAX_BLOCK_SAMPLES);
  arklt_grid grid;
  return arklt_explain(arklt_grid_init(&grid, 1, 1, config->block_width, config->block_height,
                                       ARKLT_PRECISION_FLOAT),
                       error);
}

static arklt_status check_palette(const arklt_encoder_config *config, arklt_packet_error *error) {
  if (config->palette_size < 1 || config->palette_size > ARKLT_MAX_PALETTE_SIZE)
    return arklt_packet_refuse(error, ARKLT_ERROR_PALETTE,
                               "palette has %" PRIu32 " entries, and needs 1 to %d",
                               config->palette_size, ARKLT_MAX_PALETTE_SIZE);
  for (uint32_t i = 0; i < config->palette_size; i++)
    if (!(fabs(config->palette[i]) <= 1))
      return arklt_packet_refuse(error, ARKLT_ERROR_RHO,
                                 "palette entry %" PRIu32
                                 " is %.15g, and must be a number from -1 to 1",
                                 i, config->palette[i]);
  return ARKLT_OK;
}

arklt_status arklt_encoder_check(const arklt_encoder_config *config, arklt_media media,
                                 arklt_packet_error *error) {
  if (!config || config->struct_size != sizeof *config)
    return arklt_packet_refuse(error, ARKLT_ERROR_ARGUMENT,
                               "the configuration is not from arklt_encoder_defaults()");
  if (!arklt_form_name(config->form) || (size_t)config->offset_mode > ARKLT_OFFSET_NONE ||
      (size_t)config->rho_mode > ARKLT_RHO_BLOCK || (size_t)config->effort > ARKLT_EFFORT_BEST ||
      (size_t)config->criterion > ARKLT_CRITERION_RATE || !(config->threshold >= 0))
    return arklt_packet_refuse(
        error, ARKLT_ERROR_ARGUMENT,
        "the form, a mode, the effort, the criterion or the threshold is out of range");
  if (!(fabs(config->rho_horizontal) <= 1 && fabs(config->rho_vertical) <= 1))
    return arklt_explain(ARKLT_ERROR_RHO, error);
  if (!(config->target_step >= 0 && isfinite(config->target_step) && config->step >= 0 &&
        isfinite(config->step)))
    return arklt_explain(ARKLT_ERROR_STEP, error);
  const arklt_status status = check_blocks(config, media, error);
  return status || rho_mode_of(config) != ARKLT_RHO_BLOCK ? status : check_palette(config, error);
}

arklt_status arklt_encoder_create(arklt_encoder **encoder) {
  if (!encoder)
    return ARKLT_ERROR_ARGUMENT;
  *encoder = calloc(1, sizeof **encoder);
  if (!*encoder)
    return ARKLT_ERROR_MEMORY;
  arklt_encoder_defaults(&(*encoder)->config, sizeof(arklt_encoder_config));
  return ARKLT_OK;
}

static void forget_estimates(arklt_encoder *encoder) {
  for (uint32_t i = 0; i < ARKLT_PACKET_MAX_PLANES; i++)
    arklt_estimator_destroy(encoder->estimators[i]);
  memset(encoder->estimators, 0, sizeof encoder->estimators);
}

static void forget_costs(arklt_encoder *encoder) {
  for (uint32_t i = 0; i < ARKLT_PACKET_MAX_PLANES; i++)
    arklt_costs_destroy(encoder->costs[i]);
  memset(encoder->costs, 0, sizeof encoder->costs);
}

void arklt_encoder_reset(arklt_encoder *encoder) {
  if (encoder) {
    forget_estimates(encoder);
    forget_costs(encoder);
    encoder->coded.rate = (arklt_rate_control){0};
  }
}

void arklt_encoder_destroy(arklt_encoder *encoder) {
  arklt_encoder_reset(encoder);
  if (encoder) {
    arklt_transforms_clear(&encoder->codec.transforms);
    arklt_slices_clear(&encoder->coded.slices);
  }
  free(encoder);
}

arklt_status arklt_encoder_configure(arklt_encoder *encoder, const arklt_encoder_config *config,
                                     arklt_packet_error *error) {
  const arklt_status status = encoder ? arklt_encoder_check(config, ARKLT_MEDIA_AUDIO, error)
                                      : arklt_explain(ARKLT_ERROR_ARGUMENT, error);
  if (encoder && status == ARKLT_OK) {
    encoder->config = *config;
    encoder->config.rho_mode = rho_mode_of(config);
  }
  return status;
}

void arklt_encoder_set_threads(arklt_encoder *encoder, arklt_parallel_for *run, void *user) {
  if (encoder) {
    encoder->codec.parallel_for = run;
    encoder->codec.user = user;
  }
}

const arklt_report *arklt_encoder_report(const arklt_encoder *encoder) {
  return encoder ? &encoder->codec.report : NULL;
}

static bool is_estimated(arklt_rho_mode mode) {
  return mode != ARKLT_RHO_FIXED && mode != ARKLT_RHO_BLOCK;
}

static arklt_centering centering_of(arklt_offset_mode mode, arklt_media media) {
  if (mode == ARKLT_OFFSET_MEAN || (mode == ARKLT_OFFSET_AUTO && media == ARKLT_MEDIA_VIDEO))
    return ARKLT_CENTERING_MEAN;
  return mode == ARKLT_OFFSET_NONE ? ARKLT_CENTERING_NONE : ARKLT_CENTERING_MID;
}

static arklt_status estimate_plane(void *job, uint32_t index, uint32_t thread) {
  (void)thread;
  arklt_encoder *encoder = job;
  const arklt_encoder_config *config = &encoder->config;
  arklt_packet *header = &encoder->codec.report.header;
  const arklt_plane *samples = &encoder->codec.samples[index];
  arklt_packet_plane *plane = &header->planes[index];
  arklt_status status =
      arklt_plane_offset(samples, centering_of(config->offset_mode, header->media), &plane->offset);
  if (status != ARKLT_OK || !is_estimated(config->rho_mode))
    return status;
  arklt_estimator **estimator = &encoder->estimators[index];
  if (!*estimator)
    status = arklt_estimator_create(&encoder->estimation, estimator);
  arklt_estimate rho = {0};
  if (status == ARKLT_OK)
    status = arklt_estimator_update(*estimator, samples, plane->offset, config->threshold, &rho);
  plane->rho_horizontal = rho.rho_horizontal;
  plane->rho_vertical = rho.rho_vertical;
  return status;
}

/* Sets the header's offsets, and its rho where the mode estimates it. */
static arklt_status estimate(arklt_encoder *encoder) {
  const arklt_encoder_config *config = &encoder->config;
  const arklt_packet *header = &encoder->codec.report.header;
  const arklt_estimator_config old = encoder->estimation;
  const arklt_estimator_config now = {
      .block_width = config->block_width,
      .block_height = config->block_height,
      .memory = config->rho_mode == ARKLT_RHO_TRACK ? ARKLT_MEMORY_TRACK : ARKLT_MEMORY_STREAM,
      .criterion = config->criterion,
      .sound = header->media == ARKLT_MEDIA_AUDIO,
      .step = config->criterion == ARKLT_CRITERION_RATE ? config->target_step : 0,
  };
  if (!is_estimated(config->rho_mode) || old.block_width != now.block_width ||
      old.block_height != now.block_height || old.memory != now.memory ||
      old.criterion != now.criterion || old.sound != now.sound || old.step != now.step)
    forget_estimates(encoder);
  encoder->estimation = now;
  return arklt_codec_run(&encoder->codec, estimate_plane, encoder, header->plane_count);
}

/* The default step treats samples wider than 16 bits as if they had 16. */
static double target_step(const arklt_encoder_config *config, const arklt_plane *samples) {
  double min = 0;
  double max = 0;
  if (config->target_step)
    return config->target_step;
  if (samples->type <= ARKLT_SAMPLE_S16 || arklt_plane_range(samples, &min, &max) != ARKLT_OK)
    return DEFAULT_TARGET_STEP;
  return DEFAULT_TARGET_STEP * (max - min + (samples->type < ARKLT_SAMPLE_F32)) / (1 << 16);
}

static arklt_status learn_plane(void *job, uint32_t index, uint32_t thread) {
  arklt_encoder *encoder = job;
  arklt_codec *codec = &encoder->codec;
  const arklt_palette *palette = codec->transforms.planes[index].palette;
  arklt_palette_workspace *workspace = arklt_codec_palette_workspace(codec, index, thread);
  arklt_costs **costs = &encoder->costs[index];
  if (!workspace || (!*costs && arklt_costs_create(palette, costs) != ARKLT_OK))
    return ARKLT_ERROR_MEMORY;
  return arklt_palette_learn(palette, workspace, &codec->samples[index],
                             codec->report.header.planes[index].offset,
                             target_step(&encoder->config, &codec->samples[index]), *costs);
}

/* Takes the planes in hand to their coefficients and maps. */
static arklt_status transform(arklt_encoder *encoder, arklt_packet_error *error) {
  arklt_codec *codec = &encoder->codec;
  arklt_status status = arklt_explain(estimate(encoder), error);
  if (status == ARKLT_OK)
    status = arklt_codec_design(codec, encoder->config.form, error);
  if (status != ARKLT_OK)
    return status;
  if (codec->report.redesigned)
    forget_costs(encoder);
  if (encoder->config.rho_mode == ARKLT_RHO_BLOCK)
    status = arklt_codec_run(codec, learn_plane, encoder, codec->report.header.plane_count);
  return arklt_explain(status ? status : arklt_codec_forward(codec, encoder->costs), error);
}

/* Fills the header with what the frame and the configuration give. */
static arklt_status describe(arklt_encoder *encoder, const arklt_frame *frame,
                             arklt_packet_error *error) {
  const arklt_encoder_config *config = &encoder->config;
  arklt_packet *header = &encoder->codec.report.header;
  encoder->codec.report.coded = config->coded;
  header->media = frame->media;
  header->precision = ARKLT_PRECISION_FLOAT;
  header->flags = frame->flags;
  header->pts = frame->pts;
  header->duration = frame->duration;
  header->block_width = config->block_width;
  header->block_height = config->block_height;
  header->caps = frame->caps;
  header->plane_count = frame->plane_count;
  const arklt_status status = arklt_codec_take_planes(&encoder->codec, frame, error);
  header->length = frame->media == ARKLT_MEDIA_AUDIO ? (uint32_t)encoder->codec.samples->length : 0;
  for (uint32_t i = 0; status == ARKLT_OK && i < frame->plane_count; i++) {
    const arklt_plane *samples = &encoder->codec.samples[i];
    const size_t word = 8 * arklt_sample_size(samples->type);
    arklt_packet_plane *plane = &header->planes[i];
    *plane = (arklt_packet_plane){
        samples->width,
        samples->height,
        samples->type,
        samples->depth ? samples->depth : (uint8_t)(word - samples->shift),
        .rho_horizontal = config->rho_horizontal,
        .rho_vertical = config->rho_vertical,
        .palette_size = config->rho_mode == ARKLT_RHO_BLOCK ? config->palette_size : 0};
    memcpy(plane->palette, config->palette, palette_bytes(plane));
    if (plane->depth > FLOAT_DEPTH)
      header->precision = ARKLT_PRECISION_DOUBLE;
    if (frame->media == ARKLT_MEDIA_AUDIO && samples->length != header->length)
      return arklt_packet_refuse(error, ARKLT_ERROR_PLANE, "the channels differ in length");
  }
  return status;
}

arklt_status arklt_encoder_bound(arklt_encoder *encoder, const arklt_frame *frame, size_t *size,
                                 arklt_packet_error *error) {
  if (!encoder || !frame || !size || frame->plane_count > ARKLT_PACKET_MAX_PLANES)
    return arklt_explain(ARKLT_ERROR_ARGUMENT, error);
  arklt_status status = check_blocks(&encoder->config, frame->media, error);
  if (status == ARKLT_OK)
    status = describe(encoder, frame, error);
  if (status == ARKLT_OK)
    status = arklt_packet_layout(&encoder->codec.report.header, error);
  *size = status == ARKLT_OK ? encoder->codec.report.header.size : 0;
  if (status != ARKLT_OK || !encoder->config.coded)
    return status;
  return arklt_coded_bound(&encoder->coded, &encoder->codec, &encoder->config, size, error);
}

static arklt_status encode_coded(arklt_encoder *encoder, const arklt_frame *frame, uint8_t *data,
                                 size_t *size, arklt_packet_error *error) {
  arklt_status status =
      is_estimated(encoder->config.rho_mode) ? arklt_explain(estimate(encoder), error) : ARKLT_OK;
  if (status == ARKLT_OK)
    status = arklt_coded_encode(&encoder->coded, &encoder->codec, &encoder->config, frame->rgb,
                                data, *size, error);
  *size = status == ARKLT_OK ? encoder->codec.report.header.size : 0;
  return status;
}

arklt_status arklt_encoder_encode(arklt_encoder *encoder, const arklt_frame *frame, void *data,
                                  size_t capacity, size_t *size, arklt_packet_error *error) {
  arklt_status status = data ? arklt_encoder_bound(encoder, frame, size, error)
                             : arklt_explain(ARKLT_ERROR_ARGUMENT, error);
  if (!data || status != ARKLT_OK)
    return status;
  if (capacity < *size)
    return arklt_packet_refuse(error, ARKLT_ERROR_BUFFER_SIZE,
                               "a buffer of %zu bytes is below the packet's bound of %zu", capacity,
                               *size);
  if (encoder->config.coded)
    return encode_coded(encoder, frame, data, size, error);
  arklt_packet *header = &encoder->codec.report.header;
  arklt_codec_place(&encoder->codec, header, data);
  status = transform(encoder, error);
  return status ? status : arklt_packet_write(header, data, capacity, error);
}

arklt_status arklt_encoder_transform(arklt_encoder *encoder, arklt_media media,
                                     const arklt_plane *samples, uint8_t *map,
                                     arklt_transformed *result, arklt_packet_error *error) {
  if (!encoder || encoder->config.coded || !samples || !result || result->coding.grid.rows < 1 ||
      result->coding.grid.block_width != encoder->config.block_width ||
      result->coding.grid.block_height != encoder->config.block_height)
    return arklt_explain(ARKLT_ERROR_ARGUMENT, error);
  const arklt_frame frame = {media, .plane_count = 1, .planes = {*samples}};
  arklt_status status = describe(encoder, &frame, error);
  arklt_packet_plane *plane = &encoder->codec.report.header.planes[0];
  plane->grid = result->coding.grid;
  encoder->codec.report.header.precision = plane->grid.precision;
  encoder->codec.coefficients[0] = result->coefficients;
  encoder->codec.maps[0] = map;
  if (status == ARKLT_OK)
    status = transform(encoder, error);
  result->offset = plane->offset;
  result->coding = (arklt_coding){plane->grid,         plane->rho_horizontal,
                                  plane->rho_vertical, plane->palette_size ? map : NULL,
                                  plane->palette,      plane->palette_size};
  return status;
}
