/* Searches for the pair of rho that should code a stream in fewest bits. */
#pragma once

#include "analysis/estimate/correlation.h"

typedef struct arklt_rate_search arklt_rate_search;

arklt_status arklt_rate_search_create(const arklt_estimator_config *config,
                                      arklt_rate_search **search);

/* Accepts NULL. */
void arklt_rate_search_destroy(arklt_rate_search *search);

/* Empties the reservoir. */
void arklt_rate_search_restart(arklt_rate_search *search);

/* Samples a checked, non-flat plane, and updates `rho` when a search is due. */
void arklt_rate_search_update(arklt_rate_search *search, const arklt_plane *plane, double offset,
                              double rho[2]);
