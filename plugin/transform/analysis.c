/* What arklt-forward learns from the samples: offsets, rho, and the costs of a palette's choices.
 */
#include "analysis.h"

/* The levels of 16-bit samples: the default target step counts no finer ones. */
#define STEP_LEVELS 65536.0

typedef struct {
  GstArkltAnalysis *analysis;
  GstArkltElement *element;
  const GstArkltSettings *settings;
  const GstArkltFrame *frame;
} Job;

static gboolean is_estimated(GstArkltRhoMode mode) {
  return mode == GST_ARKLT_RHO_MODE_STREAM || mode == GST_ARKLT_RHO_MODE_TRACK;
}

static arklt_centering centering_for(GstArkltCentering centering, arklt_media media) {
  switch (centering) {
  case GST_ARKLT_CENTERING_MEAN:
    return ARKLT_CENTERING_MEAN;
  case GST_ARKLT_CENTERING_MID:
    return ARKLT_CENTERING_MID;
  case GST_ARKLT_CENTERING_NONE:
    return ARKLT_CENTERING_NONE;
  default:
    return media == ARKLT_MEDIA_VIDEO ? ARKLT_CENTERING_MEAN : ARKLT_CENTERING_MID;
  }
}

static arklt_status estimate_plane(gpointer context, guint index, guint thread G_GNUC_UNUSED) {
  const Job *job = context;
  const arklt_plane *samples = &job->frame->planes[index];
  arklt_packet_plane *plane = &job->element->packet.planes[index];
  arklt_status status = arklt_plane_offset(
      samples, centering_for(job->settings->centering, job->frame->format->media), &plane->offset);
  if (status != ARKLT_OK || !is_estimated(job->settings->mode))
    return status;
  arklt_estimator **estimator = &job->analysis->estimators[index];
  if (!*estimator)
    status = arklt_estimator_create(&job->analysis->config, estimator);
  arklt_estimate estimate = {0};
  if (status == ARKLT_OK)
    status = arklt_estimator_update(*estimator, samples, plane->offset, job->settings->threshold,
                                    &estimate);
  plane->rho_horizontal = estimate.rho_horizontal;
  plane->rho_vertical = estimate.rho_vertical;
  return status;
}

static void forget_estimates(GstArkltAnalysis *analysis) {
  for (guint i = 0; i < ARKLT_PACKET_MAX_PLANES; i++)
    g_clear_pointer(&analysis->estimators[i], arklt_estimator_destroy);
}

static void forget_costs(GstArkltAnalysis *analysis) {
  for (guint i = 0; i < ARKLT_PACKET_MAX_PLANES; i++)
    g_clear_pointer(&analysis->costs[i], arklt_costs_destroy);
}

arklt_status gst_arklt_analysis_estimate(GstArkltAnalysis *analysis, GstArkltElement *element,
                                         const GstArkltSettings *settings,
                                         const GstArkltFrame *frame) {
  const arklt_estimator_config old = analysis->config;
  const arklt_estimator_config config = {
      .block_width = element->packet.block_width,
      .block_height = element->packet.block_height,
      .memory =
          settings->mode == GST_ARKLT_RHO_MODE_TRACK ? ARKLT_MEMORY_TRACK : ARKLT_MEMORY_STREAM,
      .criterion = settings->criterion,
      .sound = frame->format->media == ARKLT_MEDIA_AUDIO,
      .step = settings->target_step_set && settings->criterion == ARKLT_CRITERION_RATE
                  ? settings->target_step
                  : 0,
  };
  if (!is_estimated(settings->mode) || old.block_width != config.block_width ||
      old.block_height != config.block_height || old.memory != config.memory ||
      old.criterion != config.criterion || old.step != config.step)
    forget_estimates(analysis);
  analysis->config = config;
  Job job = {analysis, element, settings, frame};
  return gst_arklt_workers_run(&element->workers, estimate_plane, &job, frame->format->plane_count);
}

static gdouble target_step(const GstArkltSettings *settings, const arklt_plane *samples) {
  gdouble least = 0;
  gdouble greatest = 0;
  if (settings->target_step_set || samples->type <= ARKLT_SAMPLE_S16 ||
      arklt_plane_range(samples, &least, &greatest) != ARKLT_OK)
    return settings->target_step;
  const gboolean integer = samples->type < ARKLT_SAMPLE_F32;
  return settings->target_step * (greatest - least + integer) / STEP_LEVELS;
}

static arklt_status learn_plane(gpointer context, guint index, guint thread) {
  const Job *job = context;
  GstArkltDesigns *designs = &job->element->designs;
  const arklt_palette *palette = designs->planes[index].palette;
  const arklt_plane *samples = &job->frame->planes[index];
  arklt_costs **costs = &job->analysis->costs[index];
  const arklt_status status = *costs ? ARKLT_OK : arklt_costs_create(palette, costs);
  if (status != ARKLT_OK)
    return status;
  return arklt_palette_learn(palette, gst_arklt_designs_palette_workspace(designs, palette, thread),
                             samples, job->element->packet.planes[index].offset,
                             target_step(job->settings, samples), *costs);
}

arklt_status gst_arklt_analysis_learn(GstArkltAnalysis *analysis, GstArkltElement *element,
                                      const GstArkltSettings *settings, const GstArkltFrame *frame,
                                      gboolean redesigned) {
  if (redesigned)
    forget_costs(analysis);
  if (settings->mode != GST_ARKLT_RHO_MODE_BLOCK)
    return ARKLT_OK;
  Job job = {analysis, element, settings, frame};
  return gst_arklt_workers_run(&element->workers, learn_plane, &job, frame->format->plane_count);
}

void gst_arklt_analysis_clear(GstArkltAnalysis *analysis) {
  forget_estimates(analysis);
  forget_costs(analysis);
}
