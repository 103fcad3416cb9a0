/* Times contenders in turns, so that each meets the same state of the machine. */
#pragma once

#include <stddef.h>

typedef struct {
  void (*run)(void *context); /* NULL for a peer that is not installed */
  void *context;
  double seconds; /* the result: the median time of one run, or NaN without `run` */
} contender;

/* Takes turns for about `budget` seconds, and at least five times. Each turn starts with an untimed
 * run, which brings back the contender's own data and clock rate. */
void race(contender *contenders, size_t count, double budget);

/* Zeroed memory on a page boundary, for free(). Exits if there is none. */
void *bench_memory(size_t size);
