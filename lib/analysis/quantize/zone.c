/* The modes of highest model variance in a block. */
#include "analysis/quantize/zone.h"

#include <arklt/design.h>
#include <math.h>
#include <string.h>

/* At rho = 0 all variances are equal, and at 1 all but one are 0; just inside, they have an order.
 */
#define INSIDE 1e-6

static void design_variances(uint32_t size, double rho, double *variances) {
  arklt_design_variances(size, fmin(fmax(fabs(rho), INSIDE), 1 - INSIDE), variances, size);
}

void arklt_zone_design(arklt_zone *zone, uint32_t width, uint32_t height, double *variances) {
  memset(zone->kept, 0, sizeof zone->kept);
  if (height == 1) {
    zone->kept[0] = zone->keep;
    return;
  }
  double vertical[ARKLT_MAX_BLOCK_HEIGHT];
  design_variances(width, zone->rho_horizontal, variances);
  design_variances(height, zone->rho_vertical, vertical);
  for (uint32_t i = 0; i < zone->keep; i++) {
    size_t best = 0;
    double max = -1;
    for (size_t v = 0; v < height; v++)
      if (zone->kept[v] < width && vertical[v] * variances[zone->kept[v]] > max) {
        max = vertical[v] * variances[zone->kept[v]];
        best = v;
      }
    zone->kept[best]++;
  }
}
