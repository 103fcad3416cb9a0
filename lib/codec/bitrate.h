/* Rate control: chooses each packet's step from the packets before it and its own trial sizes. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* All zeros knows nothing of the stream. */
typedef struct {
  double rate;          /* bytes a second */
  double debt;          /* bytes spent beyond that rate; below 0 if fewer were */
  double step;          /* of the latest trial */
  double density;       /* its bytes a second */
  double shortfall;     /* seconds' worth of the rate that the min step has left unused in a row */
  double usual_seconds; /* the max of the recent packets' durations, decaying */
  bool reached;         /* the verdict on the latest packet that was not exempt */

  double seconds; /* this and the rest describe the packet in hand */
  double target;  /* in bytes a second */
  double limits[2];
  double too_fine; /* the steps tried so far bracket the wanted one; 0 for none */
  double too_coarse;
  uint32_t trials;
  bool exempt; /* the packet is short: it takes the running step, and only adds to the debt */
} arklt_rate_control;

/* The first step to try for a packet of `seconds`, within `limits`. `guess` serves the first. */
double arklt_rate_start(arklt_rate_control *control, uint32_t bitrate, double seconds, double guess,
                        const double limits[2]);

/* Takes the size that `*step` gave. Returns true, with a new step, if it is worth another trial. */
bool arklt_rate_retry(arklt_rate_control *control, double size, double *step);

/* Accounts for the last trial as sent. Returns false if the rate is out of the steps' reach. */
bool arklt_rate_finish(arklt_rate_control *control);
