/* What arklt-forward learns from the samples: offsets, rho, and the costs of a palette's choices.
 * The planes are shared among the workers. */
#pragma once

#include "element.h"
#include "settings.h"

/* All zeros has learnt nothing. */
typedef struct {
  arklt_estimator_config config;
  arklt_estimator *estimators[ARKLT_PACKET_MAX_PLANES];
  arklt_costs *costs[ARKLT_PACKET_MAX_PLANES];
} GstArkltAnalysis;

/* Sets the offsets in the element's packet, and rho too in the modes `stream` and `track`. */
arklt_status gst_arklt_analysis_estimate(GstArkltAnalysis *analysis, GstArkltElement *element,
                                         const GstArkltSettings *settings,
                                         const GstArkltFrame *frame);

/* Fills `costs` in the mode `block`, once the element's designs are up to date. */
arklt_status gst_arklt_analysis_learn(GstArkltAnalysis *analysis, GstArkltElement *element,
                                      const GstArkltSettings *settings, const GstArkltFrame *frame,
                                      gboolean redesigned);

void gst_arklt_analysis_clear(GstArkltAnalysis *analysis);
