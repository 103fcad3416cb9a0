/* The work that the library's benchmarks time: planes of a picture through a plan and back. */
#pragma once

#include "support/timing.h"

#include <arklt/plan.h>

#define MAX_COMPONENTS 4

/* `components` planes like `plane`, each one sample further on, as in NV12 or stereo audio. */
typedef struct {
  arklt_plan *plan;
  arklt_plane plane;
  size_t components;
  uint32_t band; /* block rows that all components finish before the next; 0 is all of them */
  arklt_grid grid;
  uint8_t *coefficients;
} work;

/* A plane of `components` interleaved samples, filled with the luma of tiled photographs. Free its
 * `data`. */
arklt_plane make_picture(uint32_t width, uint32_t height, arklt_sample_type type, uint8_t depth,
                         uint8_t shift, size_t components);

/* The instruction sets that a benchmark shows, in a list that ends with NULL: the best one that the
 * processor runs and ARKLT_CPU allows, and then AVX2 if that is another. */
const char *const *work_sets(void);

/* Holds the plans and elements that are made from now on to `cpu`, and prints that as a heading. */
void work_announce(const char *cpu);

/* Takes `plane` over, and runs it forward once. Returns NULL if the processor lacks `cpu`; a NULL
 * `cpu` asks for the best. Samples of over 16 bits take double precision, as in the elements. */
work *work_new(const char *cpu, uint32_t block_width, uint32_t block_height, arklt_plane plane);
void work_free(work *w);

void work_forward(void *w);
void work_inverse(void *w);

/* The same traffic without the arithmetic, for a packed 8-bit plane of whole blocks. Widening and
 * then narrowing returns the plane. */
void work_widen(void *context);
void work_narrow(void *context);

/* Exits with a message unless `holds`. */
void insist(bool holds, const char *what);
