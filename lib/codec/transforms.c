/* The plans and palettes that a header asks for, kept between packets and run over the planes.
 *
 * For threads and for interleaved planes, they run in bands of block rows. A band covers the same
 * part of every plane, so such planes find their bytes in the cache, and two threads never write to
 * the same row. */
#include "codec/transforms.h"

#include "analysis/palette/palette.h"
#include "packet/layout.h"

#include <inttypes.h>

_Static_assert(ARKLT_PACKET_MAX_PALETTE == ARKLT_MAX_PALETTE_SIZE, "a packet holds any palette");

/* A band is small enough for the second-level cache, and high enough to fill the vectors of the
 * forms that work across rows. */
#define BAND_SAMPLES 65536
#define BAND_HEIGHT 32

arklt_status arklt_explain(arklt_status status, arklt_packet_error *error) {
  return status ? arklt_packet_refuse(error, status, "%s", arklt_strerror(status)) : status;
}

arklt_status arklt_codec_run(const arklt_codec *codec, arklt_task *task, void *job,
                             uint32_t count) {
  if (codec->parallel_for)
    return codec->parallel_for(codec->user, task, job, count);
  arklt_status status = ARKLT_OK;
  for (uint32_t i = 0; i < count && status == ARKLT_OK; i++)
    status = task(job, i, 0);
  return status;
}

arklt_status arklt_codec_take_planes(arklt_codec *codec, const arklt_frame *frame,
                                     arklt_packet_error *error) {
  for (uint32_t i = 0; i < frame->plane_count; i++) {
    arklt_plane *plane = &codec->samples[i];
    *plane = frame->planes[i];
    if (frame->media != ARKLT_MEDIA_AUDIO)
      continue;
    const size_t step = plane->step ? plane->step : arklt_sample_size(plane->type);
    const uint64_t length = plane->length ? plane->length : (uint64_t)plane->width * plane->height;
    if (!length || length > UINT32_MAX || length > (uint64_t)plane->width * plane->height ||
        (plane->height > 1 && plane->data && plane->stride != (ptrdiff_t)(plane->width * step)))
      return arklt_packet_refuse(error, ARKLT_ERROR_PLANE,
                                 "channel %" PRIu32 " is not 1 to 2^32 samples end to end", i);
    plane->length = length;
    plane->width = codec->report.header.block_width;
    plane->height = (uint32_t)((length - 1) / plane->width + 1);
    plane->stride = (ptrdiff_t)(plane->width * step);
  }
  return ARKLT_OK;
}

void arklt_codec_place(arklt_codec *codec, const arklt_packet *header, uint8_t *bytes) {
  for (uint32_t i = 0; i < header->plane_count; i++) {
    codec->coefficients[i] = bytes + header->planes[i].position;
    codec->maps[i] = bytes + header->planes[i].map_position;
  }
}

void arklt_codec_fill_pixels(const arklt_codec *codec, uint8_t *padded_pixels, arklt_rows rows) {
  const arklt_plane *plane = &codec->samples[0];
  const size_t height = codec->report.header.block_height;
  const size_t end = arklt_min((rows.first + rows.count) * height, plane->height);
  for (size_t y = rows.first * height; padded_pixels && y < end; y++)
    memset(padded_pixels + (ptrdiff_t)y * plane->stride, UINT8_MAX, plane->width * plane->step);
}

static bool same_values(const double *a, const double *b, uint32_t count) {
  for (uint32_t i = 0; i < count; i++)
    if (a[i] != b[i])
      return false;
  return true;
}

static bool same_rho(const arklt_packet_plane *a, const arklt_packet_plane *b) {
  if (a->palette_size || b->palette_size)
    return a->palette_size == b->palette_size &&
           same_values(a->palette, b->palette, a->palette_size);
  return a->rho_horizontal == b->rho_horizontal && a->rho_vertical == b->rho_vertical;
}

static arklt_status design_plan(arklt_plan_config config, const arklt_packet_plane *request,
                                arklt_plan **plan) {
  config.rho_horizontal = request->rho_horizontal;
  config.rho_vertical = request->rho_vertical;
  return *plan ? arklt_plan_set_rho(*plan, config.rho_horizontal, config.rho_vertical)
               : arklt_plan_create(&config, plan);
}

static arklt_status design_palette(const arklt_plan_config *shape,
                                   const arklt_packet_plane *request, arklt_palette **palette) {
  const arklt_palette_config *old = *palette ? arklt_palette_get_config(*palette) : NULL;
  if (old && old->size == request->palette_size &&
      same_values(old->rho, request->palette, old->size))
    return ARKLT_OK;
  arklt_palette_config config = {shape->block_width, shape->block_height, request->palette_size,
                                 .form = shape->form, .precision = shape->precision};
  memcpy(config.rho, request->palette, config.size * sizeof *config.rho);
  arklt_palette_destroy(*palette);
  *palette = NULL;
  return arklt_palette_create(&config, palette);
}

static arklt_status design_plane(arklt_transforms *transforms, uint32_t index) {
  const arklt_packet_plane *request = &transforms->requests[index];
  for (uint32_t i = 0; i < index; i++)
    if (same_rho(&transforms->requests[i], request)) {
      transforms->planes[index] = transforms->planes[i];
      return ARKLT_OK;
    }
  arklt_plane_transform *owned = &transforms->owned[index];
  const arklt_status status = request->palette_size
                                  ? design_palette(&transforms->shape, request, &owned->palette)
                                  : design_plan(transforms->shape, request, &owned->plan);
  transforms->planes[index] = (arklt_plane_transform){
      request->palette_size ? NULL : owned->plan, request->palette_size ? owned->palette : NULL};
  return status;
}

arklt_status arklt_codec_design(arklt_codec *codec, arklt_form form, arklt_packet_error *error) {
  const arklt_packet *header = &codec->report.header;
  arklt_transforms *transforms = &codec->transforms;
  const arklt_plan_config *shape = &transforms->shape;
  const bool coded = codec->report.coded;
  const arklt_precision precision = coded ? ARKLT_PRECISION_DOUBLE : header->precision;
  bool changed = transforms->coded != coded || shape->block_width != header->block_width ||
                 shape->block_height != header->block_height || shape->form != form ||
                 shape->precision != precision || transforms->plane_count != header->plane_count;
  if (changed) {
    arklt_transforms_clear(transforms);
    transforms->shape = (arklt_plan_config){header->block_width, header->block_height, .form = form,
                                            .precision = precision};
    transforms->coded = coded;
    transforms->plane_count = header->plane_count;
  }
  for (uint32_t i = 0; i < header->plane_count && !changed; i++)
    changed = !same_rho(&transforms->requests[i], &header->planes[i]);
  for (uint32_t i = 0; i < header->plane_count && changed; i++) {
    transforms->requests[i] = header->planes[i];
    const arklt_status status = design_plane(transforms, i);
    if (status != ARKLT_OK) {
      arklt_transforms_clear(transforms);
      return arklt_packet_refuse(
          error, status, "form %s cannot run on %" PRIu32 "x%" PRIu32 " blocks: %s",
          arklt_form_name(form), header->block_width, header->block_height, arklt_strerror(status));
    }
  }
  const arklt_plane_transform *first = &transforms->planes[0];
  codec->report.redesigned = changed;
  codec->report.kernel =
      first->plan ? arklt_plan_kernel(first->plan) : arklt_palette_kernel(first->palette);
  return ARKLT_OK;
}

void arklt_transforms_clear(arklt_transforms *transforms) {
  for (uint32_t i = 0; i < transforms->plane_count; i++) {
    arklt_plan_destroy(transforms->owned[i].plan);
    arklt_palette_destroy(transforms->owned[i].palette);
  }
  for (uint32_t i = 0; i < ARKLT_MAX_THREADS; i++) {
    arklt_workspace_destroy(transforms->workspaces[i]);
    for (uint32_t size = 0; size < ARKLT_MAX_PALETTE_SIZE; size++)
      arklt_palette_workspace_destroy(transforms->palette_workspaces[i][size]);
  }
  memset(transforms, 0, sizeof *transforms);
}

arklt_palette_workspace *arklt_codec_palette_workspace(arklt_codec *codec, uint32_t plane,
                                                       uint32_t thread) {
  const arklt_palette *palette = codec->transforms.planes[plane].palette;
  arklt_palette_workspace **workspace =
      &codec->transforms.palette_workspaces[thread][arklt_palette_get_config(palette)->size - 1];
  return *workspace || arklt_palette_workspace_create(palette, workspace) == ARKLT_OK ? *workspace
                                                                                      : NULL;
}

static arklt_workspace *plan_workspace(arklt_codec *codec, const arklt_plan *plan,
                                       uint32_t thread) {
  arklt_workspace **workspace = &codec->transforms.workspaces[thread];
  return *workspace || arklt_workspace_create(plan, workspace) == ARKLT_OK ? *workspace : NULL;
}

arklt_status arklt_codec_transform_blocks(arklt_codec *codec, uint32_t plane, uint32_t thread,
                                          const uint8_t *choices, size_t count, const double *in,
                                          double *out, bool forward) {
  const arklt_plan *plan = codec->transforms.planes[plane].plan;
  if (plan) {
    arklt_workspace *workspace = plan_workspace(codec, plan, thread);
    return workspace ? (forward ? arklt_forward_blocks : arklt_inverse_blocks)(plan, workspace, in,
                                                                               out, count)
                     : ARKLT_ERROR_MEMORY;
  }
  const arklt_palette *palette = codec->transforms.planes[plane].palette;
  arklt_palette_workspace *workspace = arklt_codec_palette_workspace(codec, plane, thread);
  for (size_t i = 0; workspace && i < count; i += palette->capacity)
    arklt_palette_transform(palette, workspace, choices + i,
                            arklt_min(count - i, palette->capacity), in + i * palette->block_size,
                            out + i * palette->block_size, forward);
  return workspace ? ARKLT_OK : ARKLT_ERROR_MEMORY;
}

typedef struct {
  arklt_codec *codec;
  arklt_costs *const *costs; /* NULL for the inverse */
  uint8_t *padded_pixels;
  uint32_t count;
} band_job;

static arklt_status run_rows(const band_job *job, uint32_t index, arklt_rows rows,
                             uint32_t thread) {
  arklt_codec *codec = job->codec;
  const arklt_plane_transform *transform = &codec->transforms.planes[index];
  const arklt_plane *samples = &codec->samples[index];
  const arklt_grid *grid = &codec->report.header.planes[index].grid;
  const double offset = codec->report.header.planes[index].offset;
  uint8_t *coefficients = codec->coefficients[index];
  if (transform->plan) {
    arklt_workspace *workspace = plan_workspace(codec, transform->plan, thread);
    if (!workspace)
      return ARKLT_ERROR_MEMORY;
    return job->costs ? arklt_forward(transform->plan, workspace, samples, offset, coefficients,
                                      grid->size, &rows)
                      : arklt_inverse(transform->plan, workspace, coefficients, grid->size, offset,
                                      samples, &rows);
  }
  arklt_palette_workspace *workspace = arklt_codec_palette_workspace(codec, index, thread);
  if (!workspace)
    return ARKLT_ERROR_MEMORY;
  return job->costs ? arklt_palette_forward(transform->palette, workspace, job->costs[index],
                                            samples, offset, coefficients, grid->size,
                                            codec->maps[index], arklt_block_count(grid), &rows)
                    : arklt_palette_inverse(transform->palette, workspace, coefficients, grid->size,
                                            codec->maps[index], arklt_block_count(grid), offset,
                                            samples, &rows);
}

static arklt_status run_band(void *context, uint32_t band, uint32_t thread) {
  const band_job *job = context;
  const arklt_packet *header = &job->codec->report.header;
  arklt_status status = ARKLT_OK;
  for (uint32_t i = 0; i < header->plane_count && status == ARKLT_OK; i++) {
    const arklt_rows rows =
        arklt_share_rows(header->planes[i].grid.rows, band, band + 1, job->count);
    if (i == 0)
      arklt_codec_fill_pixels(job->codec, job->padded_pixels, rows);
    status = run_rows(job, i, rows, thread);
  }
  return status;
}

/* One thread gains nothing from bands of packed planes, and pays for setting each up. */
static bool needs_bands(const arklt_codec *codec) {
  for (uint32_t i = 0; i < codec->report.header.plane_count; i++)
    if (codec->samples[i].step > arklt_sample_size(codec->samples[i].type))
      return true;
  return codec->parallel_for != NULL;
}

static arklt_status run_bands(band_job job) {
  const arklt_packet *header = &job.codec->report.header;
  const arklt_packet_plane *first = &header->planes[0];
  size_t size = 0;
  for (uint32_t i = 0; i < header->plane_count; i++)
    size += header->planes[i].grid.size;
  size_t count = size / arklt_precision_size(header->precision) / BAND_SAMPLES + 1;
  count = count < first->grid.rows ? count : first->grid.rows;
  count = count < first->height / BAND_HEIGHT ? count : first->height / BAND_HEIGHT;
  job.count = count && needs_bands(job.codec) ? (uint32_t)count : 1;
  return arklt_codec_run(job.codec, run_band, &job, job.count);
}

arklt_status arklt_codec_forward(arklt_codec *codec, arklt_costs *const *costs) {
  return run_bands((band_job){codec, .costs = costs});
}

arklt_status arklt_codec_inverse(arklt_codec *codec, void *padded_pixels) {
  return run_bands((band_job){codec, .padded_pixels = padded_pixels});
}
