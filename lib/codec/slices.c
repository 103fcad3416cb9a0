/* What the encoder and the decoder of coded packets share. */
#include "codec/slices.h"

#include "entropy/model.h"

#include <arklt/design.h>
#include <math.h>
#include <stdlib.h>

#define ROOT_THIRD 0.57735026918962576451
#define ROOT_SIXTH 0.40824829046386301637

const double arklt_rotation[ARKLT_ROTATED_PLANES][ARKLT_ROTATED_PLANES] = {
    {ROOT_THIRD, ROOT_THIRD, ROOT_THIRD},
    {M_SQRT1_2, 0, -M_SQRT1_2},
    {ROOT_SIXTH, -2 * ROOT_SIXTH, ROOT_SIXTH},
};

void arklt_rotate(double *const planes[ARKLT_ROTATED_PLANES], size_t count, bool forward) {
  for (size_t i = 0; i < count; i++) {
    const double in[] = {planes[0][i], planes[1][i], planes[2][i]};
    for (size_t to = 0; to < ARKLT_ROTATED_PLANES; to++) {
      planes[to][i] = 0;
      for (size_t from = 0; from < ARKLT_ROTATED_PLANES; from++)
        planes[to][i] += in[from] * (forward ? arklt_rotation[to][from] : arklt_rotation[from][to]);
    }
  }
}

void arklt_slices_clear(arklt_slices *slices) {
  free(slices->tables);
  for (size_t i = 0; i < ARKLT_MAX_THREADS; i++)
    free(slices->scratch[i].bytes);
}

void arklt_slices_report(const arklt_coded_header *coded, arklt_report *report) {
  report->coded = coded->present;
  report->rotated = coded->present && coded->rotated;
  report->step = coded->present ? coded->step : 0;
  report->slice_count = coded->present ? coded->slice_count : 0;
  report->damaged_slices = 0;
}

static void design_entry(arklt_basis_entry *entry, uint32_t size, double rho) {
  if (entry->size == size && entry->rho == rho)
    return;
  double matrix[ARKLT_MAX_BLOCK_HEIGHT * ARKLT_MAX_BLOCK_HEIGHT];
  arklt_design_matrix(size, rho, matrix, (size_t)size * size);
  *entry = (arklt_basis_entry){.rho = rho, .size = size, .flat = {rho < 0}};
  for (size_t mode = 0; rho >= 0 && mode < size; mode += 2)
    for (size_t i = 0; i < size; i++)
      entry->flat[mode] += matrix[mode * size + i] / sqrt(size);
  for (size_t i = 0; size == 8 && i < 64; i++)
    entry->matrix[i / 8][i % 8] = (float)matrix[i];
}

static void design_bases(arklt_slices *slices, const arklt_packet *header, uint32_t index) {
  const arklt_packet_plane *plane = &header->planes[index];
  for (uint32_t i = 0; i == 0 || i < plane->palette_size; i++) {
    design_entry(&slices->bases[index][ARKLT_HORIZONTAL][i], header->block_width,
                 plane->palette_size ? plane->palette[i] : plane->rho_horizontal);
    design_entry(&slices->bases[index][ARKLT_VERTICAL][i], header->block_height,
                 plane->palette_size ? plane->palette[i] : plane->rho_vertical);
  }
}

arklt_status arklt_slices_prepare(arklt_slices *slices, const arklt_codec *codec,
                                  arklt_purpose purpose) {
  const arklt_packet *header = &codec->report.header;
  if (slices->coded.scheme != ARKLT_SCHEME_ADAPTIVE && !slices->tables) {
    slices->tables = arklt_lane_tables_create(purpose != ARKLT_FOR_ENCODING);
    if (!slices->tables)
      return ARKLT_ERROR_MEMORY;
  }
  slices->kernels = slices->kernels ? slices->kernels : arklt_kernels_select();
  arklt_status status = slices->kernels ? ARKLT_OK : ARKLT_ERROR_CPU;
  for (uint32_t i = 0; status == ARKLT_OK && i < header->plane_count; i++) {
    arklt_region *region = &slices->regions[i];
    *region = (arklt_region){.grid = header->planes[i].grid, .offset = header->planes[i].offset};
    region->grid.precision = ARKLT_PRECISION_DOUBLE;
    if (purpose != ARKLT_FOR_UNPACKING)
      status = arklt_plane_check(&codec->samples[i], &region->plane);
    if (header->media == ARKLT_MEDIA_VIDEO)
      design_bases(slices, header, i);
  }
  return status;
}

static arklt_rows rows_beside(const arklt_packet *header, uint32_t plane, arklt_rows lead) {
  return arklt_share_rows(header->planes[plane].grid.rows, lead.first, lead.first + lead.count,
                          header->planes[0].grid.rows);
}

arklt_rows arklt_slice_rows(const arklt_slices *slices, const arklt_packet *header, uint32_t slice,
                            uint32_t plane) {
  return rows_beside(
      header, plane,
      arklt_share_rows(header->planes[0].grid.rows, slice, slice + 1, slices->coded.slice_count));
}

arklt_status arklt_slice_walk(const arklt_slices *slices, const arklt_packet *header,
                              uint32_t slice, arklt_row_visit *visit, void *context) {
  const arklt_rows lead = arklt_slice_rows(slices, header, slice, 0);
  arklt_status status = ARKLT_OK;
  for (uint32_t at = lead.first; status == ARKLT_OK && at < lead.first + lead.count; at++)
    for (uint32_t plane = 0; plane < header->plane_count; plane++) {
      const arklt_rows rows = rows_beside(header, plane, (arklt_rows){at, 1});
      for (uint32_t row = rows.first; status == ARKLT_OK && row < rows.first + rows.count; row++)
        status = visit(context, plane, row);
    }
  return status;
}

void *arklt_arena_take(arklt_arena *arena, size_t count, size_t size) {
  uint8_t *bytes = arena->bytes ? arena->bytes + arena->used : NULL;
  arena->used += (count * size + ARKLT_CACHE_LINE - 1) / ARKLT_CACHE_LINE * ARKLT_CACHE_LINE;
  return bytes;
}

arklt_status arklt_slices_carve(arklt_slices *slices, uint32_t thread, arklt_carve *carve,
                                void *context) {
  arklt_arena arena = {NULL, 0};
  carve(context, &arena);
  if (slices->scratch[thread].size < arena.used) {
    free(slices->scratch[thread].bytes);
    slices->scratch[thread].bytes = aligned_alloc(ARKLT_CACHE_LINE, arena.used);
    slices->scratch[thread].size = slices->scratch[thread].bytes ? arena.used : 0;
  }
  if (!slices->scratch[thread].bytes)
    return ARKLT_ERROR_MEMORY;
  carve(context, &(arklt_arena){slices->scratch[thread].bytes, 0});
  return ARKLT_OK;
}

size_t arklt_max_columns(const arklt_packet *header) {
  size_t columns = 0;
  for (uint32_t i = 0; i < header->plane_count; i++)
    columns = header->planes[i].grid.columns > columns ? header->planes[i].grid.columns : columns;
  return columns;
}

static const arklt_basis_entry *entry_of(const arklt_slices *slices, uint32_t plane, uint8_t choice,
                                         arklt_direction direction) {
  return &slices->bases[plane][direction][choice >> 4 * direction & 15];
}

void arklt_add_flat(const arklt_slices *slices, uint32_t plane, uint8_t choice, double amount,
                    double *block) {
  const arklt_basis_entry *horizontal = entry_of(slices, plane, choice, ARKLT_HORIZONTAL);
  const arklt_basis_entry *vertical = entry_of(slices, plane, choice, ARKLT_VERTICAL);
  for (size_t v = 0; v < vertical->size; v += 2)
    for (size_t h = 0; h < horizontal->size; h += 2)
      block[v * horizontal->size + h] += amount * vertical->flat[v] * horizontal->flat[h];
}

double arklt_flat_gain(const arklt_slices *slices, uint32_t plane, uint8_t choice) {
  return entry_of(slices, plane, choice, ARKLT_HORIZONTAL)->flat[0] *
         entry_of(slices, plane, choice, ARKLT_VERTICAL)->flat[0];
}

void arklt_adaptive_slice_carve(arklt_adaptive_slice *slice, const arklt_packet *header,
                                arklt_arena *arena) {
  const size_t columns = arklt_max_columns(header);
  const size_t count = columns * header->block_width * header->block_height;
  for (size_t i = 0; arena->bytes && i < 2; i++)
    arklt_adaptive_models_init(&slice->models[i]);
  for (uint32_t i = 0; i < header->plane_count; i++) {
    slice->planes[i] =
        (arklt_adaptive_plane){.models = &slice->models[i && header->media == ARKLT_MEDIA_VIDEO]};
    slice->rows[i] = arklt_arena_take(arena, count, sizeof(int64_t));
    slice->started[i] = false;
  }
  slice->spare = arklt_arena_take(arena, count, sizeof(int64_t));
  slice->choices = arklt_arena_take(arena, columns, 1);
}

arklt_level_row arklt_adaptive_slice_next(arklt_adaptive_slice *slice, const arklt_packet *header,
                                          uint32_t plane, uint32_t choice_count) {
  const arklt_level_row row = {.width = header->block_width,
                               .height = header->block_height,
                               .columns = header->planes[plane].grid.columns,
                               .video = header->media == ARKLT_MEDIA_VIDEO,
                               .choice_count = choice_count,
                               .levels = slice->spare,
                               .above = slice->started[plane] ? slice->rows[plane] : NULL,
                               .choices = slice->choices};
  slice->spare = slice->rows[plane];
  slice->rows[plane] = row.levels;
  slice->started[plane] = true;
  return row;
}
