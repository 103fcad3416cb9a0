/* Follows the activity of a stream's planes, and finds the cuts between scenes.
 *
 * Two scenes may be equally active, but seldom in the same parts. Motion shifts activity too, so a
 * cut must stand out from the planes before it. */
#include "analysis/palette/batch.h"

#include <math.h>

/* The least distance of a cut. Between the odd-numbered Kodak photographs it is over 0.2, and in a
 * pan across one about 0.04. */
#define CUT_DISTANCE 0.15

/* A cut exceeds the recent peak of the distance by this factor. The peak lasts a few planes, as
 * motion that repeats frames comes and goes. */
#define CUT_FACTOR 2
#define MOTION_DECAY 0.7

void arklt_scene_follow(arklt_scene *scene, const arklt_block_batch *batch, float scale) {
  const arklt_palette *palette = batch->palette;
  const float *modes = arklt_batch_trial(batch, palette->base);
  const size_t count = batch->count * palette->block_size;
  double parts[ARKLT_SCENE_PARTS];
  double activity = 0;
  for (size_t i = 0, first = 0; i < ARKLT_SCENE_PARTS; i++) {
    const size_t end = count * (i + 1) / ARKLT_SCENE_PARTS;
    parts[i] = palette->kernels->choice->log_sum(modes + first, end - first, scale);
    activity += parts[i];
    first = end;
  }
  /* Shares hardly depend on the step, which rate control changes all the time. */
  double distance = 0;
  for (size_t i = 0; activity > 0 && i < ARKLT_SCENE_PARTS; i++) {
    const double share = parts[i] / activity;
    distance += scene->activity > 0 ? fabs(share - scene->shares[i]) : 0;
    scene->shares[i] = share;
  }
  scene->activity = activity;
  scene->cut = distance > fmax(CUT_DISTANCE, CUT_FACTOR * scene->motion);
  scene->motion = fmax(distance, MOTION_DECAY * scene->motion);
}
