/* Runs a packet's designs over its frame, in bands of block rows.
 *
 * A band covers the same part of every plane. Interleaved planes thus meet their bytes in the
 * cache, and two threads never write to the same row. The bands do not depend on the number of
 * threads. */
#include "bands.h"

/* A band is small enough for the second-level cache, and high enough to fill the vectors of the
 * forms that work across rows. */
#define BAND_SAMPLES 65536
#define BAND_HEIGHT 32

typedef struct {
  const GstArkltBands *bands;
  guint count;
} Job;

static guint count_bands(const arklt_packet *packet) {
  const gsize samples = packet->size / arklt_precision_size(packet->precision);
  const guint most = MIN(packet->planes[0].grid.rows, packet->planes[0].height / BAND_HEIGHT);
  return (guint)MAX(MIN(samples / BAND_SAMPLES + 1, most), 1);
}

static arklt_rows rows_of(const Job *job, guint band, guint index) {
  const guint64 rows = job->bands->packet->planes[index].grid.rows;
  const guint32 first = (guint32)(rows * band / job->count);
  return (arklt_rows){first, (guint32)(rows * (band + 1) / job->count) - first};
}

static gsize block_count(const arklt_packet_plane *plane) {
  return (gsize)plane->grid.columns * plane->grid.rows;
}

static arklt_status forward_rows(const GstArkltBands *bands, guint index, arklt_rows rows,
                                 guint thread) {
  const GstArkltDesign *design = &bands->designs->planes[index];
  const arklt_packet_plane *plane = &bands->packet->planes[index];
  const arklt_plane *samples = &bands->frame->planes[index];
  guint8 *coefficients = bands->data + plane->position;
  if (design->plan)
    return arklt_forward(design->plan,
                         gst_arklt_designs_plan_workspace(bands->designs, design->plan, thread),
                         samples, plane->offset, coefficients, plane->grid.size, &rows);
  return arklt_palette_forward(
      design->palette, gst_arklt_designs_palette_workspace(bands->designs, design->palette, thread),
      bands->costs[index], samples, plane->offset, coefficients, plane->grid.size,
      bands->data + plane->map_position, block_count(plane), &rows);
}

static arklt_status inverse_rows(const GstArkltBands *bands, guint index, arklt_rows rows,
                                 guint thread) {
  const GstArkltDesign *design = &bands->designs->planes[index];
  const arklt_packet_plane *plane = &bands->packet->planes[index];
  const arklt_plane *samples = &bands->frame->planes[index];
  const guint8 *coefficients = bands->data + plane->position;
  if (design->plan)
    return arklt_inverse(design->plan,
                         gst_arklt_designs_plan_workspace(bands->designs, design->plan, thread),
                         coefficients, plane->grid.size, plane->offset, samples, &rows);
  return arklt_palette_inverse(
      design->palette, gst_arklt_designs_palette_workspace(bands->designs, design->palette, thread),
      coefficients, plane->grid.size, bands->data + plane->map_position, block_count(plane),
      plane->offset, samples, &rows);
}

static arklt_status forward_band(gpointer context, guint band, guint thread) {
  const Job *job = context;
  arklt_status status = ARKLT_OK;
  for (guint i = 0; i < job->bands->packet->plane_count && status == ARKLT_OK; i++)
    status = forward_rows(job->bands, i, rows_of(job, band, i), thread);
  return status;
}

static arklt_status inverse_band(gpointer context, guint band, guint thread) {
  const Job *job = context;
  const GstArkltFrame *frame = job->bands->frame;
  if (frame->format->medium->prime) {
    const arklt_rows rows = rows_of(job, band, 0);
    const guint height = job->bands->packet->block_height;
    frame->format->medium->prime(frame, rows.first * height,
                                 MIN((rows.first + rows.count) * height, frame->planes[0].height));
  }
  arklt_status status = ARKLT_OK;
  for (guint i = 0; i < job->bands->packet->plane_count && status == ARKLT_OK; i++)
    status = inverse_rows(job->bands, i, rows_of(job, band, i), thread);
  return status;
}

arklt_status gst_arklt_bands_forward(const GstArkltBands *bands, GstArkltWorkers *workers) {
  Job job = {bands, count_bands(bands->packet)};
  return gst_arklt_workers_run(workers, forward_band, &job, job.count);
}

arklt_status gst_arklt_bands_inverse(const GstArkltBands *bands, GstArkltWorkers *workers) {
  Job job = {bands, count_bands(bands->packet)};
  return gst_arklt_workers_run(workers, inverse_band, &job, job.count);
}
