/* Choosing the offset and rho for one plane of a stream.
 *
 * For each frame or buffer, call arklt_plane_offset() and then arklt_estimator_update(), and
 * transform that same plane with the results: there is no latency. Both read a fixed sample of a
 * large plane, so they give the same values on every run. NaN and infinity are skipped. */
#pragma once

#include <arklt/plane.h>

ARKLT_BEGIN_DECLS

typedef enum {
  ARKLT_CENTERING_MEAN = 0, /* of the plane, or of sampled rows if it is large */
  ARKLT_CENTERING_MID = 1,  /* 128 for 8 unsigned bits; 0 for signed and floating-point samples */
  ARKLT_CENTERING_NONE = 2, /* 0 */
} arklt_centering;

typedef enum {
  ARKLT_MEMORY_STREAM = 0, /* the whole stream so far: it settles, and then reads little */
  ARKLT_MEMORY_TRACK = 1,  /* the last few frames, or second of audio, since a scene cut */
} arklt_memory;

typedef enum {
  ARKLT_CRITERION_CORRELATION = 0, /* between neighbours, about the mean */
  ARKLT_CRITERION_RATE = 1, /* fewest bits; 1, the DCT, unless another rho is clearly better */
} arklt_criterion;

/* Rho before the first plane that is not flat. The rate criterion starts from the DCT instead. */
#define ARKLT_INITIAL_RHO 0.95

#define ARKLT_DEFAULT_THRESHOLD 0.005

typedef struct {
  uint32_t block_width;
  uint32_t block_height;
  arklt_memory memory;
  arklt_criterion criterion;
  bool sound; /* audio: the planes are successive pieces of one signal, each one block wide */
  /* For the rate criterion, which judges at 1/2, 1, 2 and 4 times this quantiser step. 0 is 1/32 of
   * the samples' range: 8 for 8 bits. */
  double step;
} arklt_estimator_config;

typedef struct {
  double rho_horizontal;
  double rho_vertical; /* for audio, the correlation at a lag of one block width */
  bool changed;        /* by the last update: the plan needs a redesign */
} arklt_estimate;

/* The state of one plane of one stream. One thread at a time may use it. */
typedef struct arklt_estimator arklt_estimator;

/* The offset to take off the plane's samples. It is always finite.
 * Errors: ARGUMENT, PLANE, CPU. */
ARKLT_API arklt_status arklt_plane_offset(const arklt_plane *plane, arklt_centering centering,
                                          double *offset);

/* Makes an estimator, which the caller frees with arklt_estimator_destroy().
 * Errors: ARGUMENT, STEP, BLOCK_SIZE, CPU, MEMORY. */
ARKLT_API arklt_status arklt_estimator_create(const arklt_estimator_config *config,
                                              arklt_estimator **estimator);

/* Accepts NULL. */
ARKLT_API void arklt_estimator_destroy(arklt_estimator *estimator);

/* Forgets the stream, as after a seek. Accepts NULL. */
ARKLT_API void arklt_estimator_reset(arklt_estimator *estimator);

/* Takes in the next plane, of any size and type, and gives the rho to transform it with. `offset`
 * is what the transform will take off.
 *
 * Each rho of the result stays as it is until the running estimate is more than `threshold` (0 or
 * more) away from it. A flat plane, such as a black frame or silence, changes nothing, and a plane
 * one sample wide or high changes nothing in that direction. Allocates nothing.
 * Errors: ARGUMENT, PLANE, OFFSET. */
ARKLT_API arklt_status arklt_estimator_update(arklt_estimator *estimator, const arklt_plane *plane,
                                              double offset, double threshold,
                                              arklt_estimate *estimate);

ARKLT_END_DECLS
