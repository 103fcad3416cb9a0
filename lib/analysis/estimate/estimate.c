/* The estimator: runs the criterion, and holds its result until it has moved far enough. */
#include "analysis/estimate/rate.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

struct arklt_estimator {
  arklt_estimator_config config;
  arklt_correlation correlation;
  arklt_rate_search *search; /* NULL for the correlation criterion */
  double correlations[2];
  double rate_rho[2];
  double held[2];
};

arklt_status arklt_estimator_create(const arklt_estimator_config *config,
                                    arklt_estimator **estimator) {
  if (!config || !estimator)
    return ARKLT_ERROR_ARGUMENT;
  *estimator = NULL;
  if ((size_t)config->memory > ARKLT_MEMORY_TRACK ||
      (size_t)config->criterion > ARKLT_CRITERION_RATE)
    return ARKLT_ERROR_ARGUMENT;
  if (!(config->step >= 0 && config->step <= DBL_MAX))
    return ARKLT_ERROR_STEP;
  arklt_grid grid;
  arklt_status status = arklt_grid_init(&grid, 1, 1, config->block_width, config->block_height,
                                        ARKLT_PRECISION_FLOAT);
  if (status != ARKLT_OK)
    return status;
  arklt_estimator *made = calloc(1, sizeof *made);
  if (!made)
    return ARKLT_ERROR_MEMORY;
  made->config = *config;
  made->correlation.kernels = arklt_kernels_select();
  if (!made->correlation.kernels)
    status = ARKLT_ERROR_CPU;
  else if (config->criterion == ARKLT_CRITERION_RATE)
    status = arklt_rate_search_create(config, &made->search);
  if (status != ARKLT_OK) {
    arklt_estimator_destroy(made);
    return status;
  }
  arklt_estimator_reset(made);
  *estimator = made;
  return ARKLT_OK;
}

void arklt_estimator_destroy(arklt_estimator *estimator) {
  if (estimator)
    arklt_rate_search_destroy(estimator->search);
  free(estimator);
}

void arklt_estimator_reset(arklt_estimator *estimator) {
  if (!estimator)
    return;
  estimator->correlation = (arklt_correlation){.kernels = estimator->correlation.kernels,
                                               .memory = estimator->config.memory,
                                               .audio = estimator->config.sound};
  if (estimator->search)
    arklt_rate_search_restart(estimator->search);
  for (size_t d = 0; d < 2; d++) {
    estimator->correlations[d] = ARKLT_INITIAL_RHO;
    estimator->rate_rho[d] = 1;
    estimator->held[d] = estimator->search ? 1 : ARKLT_INITIAL_RHO;
  }
}

arklt_status arklt_estimator_update(arklt_estimator *estimator, const arklt_plane *plane,
                                    double offset, double threshold, arklt_estimate *estimate) {
  if (!estimator || !estimate || !(threshold >= 0))
    return ARKLT_ERROR_ARGUMENT;
  arklt_plane checked;
  const arklt_status status = arklt_plane_check(plane, &checked);
  if (status != ARKLT_OK)
    return status;
  if (!isfinite(offset))
    return ARKLT_ERROR_OFFSET;
  /* The rate search relies on the correlation to detect flat planes and scene cuts. */
  const arklt_update_result result =
      arklt_correlation_update(&estimator->correlation, &checked, estimator->correlations);
  if (estimator->search && result == ARKLT_UPDATE_SCENE_CUT)
    arklt_rate_search_restart(estimator->search);
  if (estimator->search && result != ARKLT_UPDATE_NONE)
    arklt_rate_search_update(estimator->search, &checked, offset, estimator->rate_rho);
  const double *running = estimator->search ? estimator->rate_rho : estimator->correlations;
  double *held = estimator->held;
  bool changed = false;
  for (size_t d = 0; d < 2; d++)
    if (fabs(running[d] - held[d]) > threshold) {
      held[d] = running[d];
      changed = true;
    }
  *estimate = (arklt_estimate){held[0], held[1], changed};
  return ARKLT_OK;
}
