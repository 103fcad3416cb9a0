/* Seeded random numbers and AR(1) fields. */
#include "random.h"

#include <math.h>

/* SplitMix64. */
uint64_t random_bits(uint64_t *state) {
  *state += 0x9e3779b97f4a7c15U;
  uint64_t bits = *state;
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
  return bits ^ (bits >> 31);
}

uint32_t random_below(uint64_t *state, uint32_t limit) {
  return (uint32_t)(random_bits(state) % limit);
}

double random_uniform(uint64_t *state) {
  return ((double)(random_bits(state) >> 12) + 0.5) * 0x1p-52;
}

double random_normal(uint64_t *state) {
  const double radius = sqrt(-2 * log(random_uniform(state)));
  return radius * cos(2 * M_PI * random_uniform(state));
}

void random_bytes(uint64_t *state, void *bytes, size_t count) {
  for (size_t i = 0; i < count; i++)
    ((uint8_t *)bytes)[i] = (uint8_t)random_bits(state);
}

static void correlate(double *line, size_t count, size_t step, double rho) {
  const double innovation = sqrt(1 - rho * rho);
  for (size_t i = 1; i < count; i++)
    line[i * step] = rho * line[(i - 1) * step] + innovation * line[i * step];
}

void random_field(uint64_t *state, size_t width, size_t height, double rho_horizontal,
                  double rho_vertical, double *field) {
  for (size_t i = 0; i < width * height; i++)
    field[i] = random_normal(state);
  for (size_t y = 0; y < height; y++)
    correlate(field + y * width, width, 1, rho_horizontal);
  for (size_t x = 0; x < width; x++)
    correlate(field + x, height, width, rho_vertical);
}
