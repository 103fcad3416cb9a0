/* The modes of highest model variance in a block. */
#pragma once

#include <arklt/plane.h>

/* Variances fall along both directions, so the zone is the first `kept[v]` modes of each row. */
typedef struct {
  double rho_horizontal;
  double rho_vertical;
  uint32_t keep;
  uint32_t kept[ARKLT_MAX_BLOCK_HEIGHT];
} arklt_zone;

/* Fills `kept` from the other fields, which are valid, with `keep` below the block's size.
 * `variances` is scratch for `width` values. */
void arklt_zone_design(arklt_zone *zone, uint32_t width, uint32_t height, double *variances);
