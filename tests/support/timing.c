/* Times contenders in turns. */
#include "timing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define MAX_TURNS 201
#define MIN_TURNS 5
#define TURN_SECONDS 2e-3

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static double take_turn(const contender *c) {
  double start = now();
  c->run(c->context);
  const size_t runs = 1 + (size_t)(TURN_SECONDS / (now() - start + 1e-8));
  start = now();
  for (size_t i = 0; i < runs; i++)
    c->run(c->context);
  return (now() - start) / (double)runs;
}

static int ascending(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

void race(contender *contenders, size_t count, double budget) {
  double(*times)[MAX_TURNS] = bench_memory(count * sizeof *times);
  const double end = now() + budget;
  size_t turns = 0;
  for (; turns < MIN_TURNS || (turns < MAX_TURNS && now() < end); turns++)
    for (size_t i = 0; i < count; i++)
      times[i][turns] = contenders[i].run ? take_turn(&contenders[i]) : 0;
  for (size_t i = 0; i < count; i++) {
    qsort(times[i], turns, sizeof **times, ascending);
    contenders[i].seconds = contenders[i].run ? times[i][turns / 2] : NAN;
  }
  free(times);
}

void *bench_memory(size_t size) {
  void *memory;
  if (posix_memalign(&memory, 4096, size) != 0)
    exit(EXIT_FAILURE);
  return memset(memory, 0, size);
}
