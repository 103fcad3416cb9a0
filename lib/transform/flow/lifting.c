/* Runs the reversible integer transform. Sums are unsigned, so that they wrap around. */
#include <arklt/lifting.h>

#include "design/ladder.h"

#include <stdlib.h>
#include <string.h>

struct arklt_lifting {
  arklt_ladder ladders[2]; /* by arklt_direction */
};

/* The lines of one block that run in one direction. */
typedef struct {
  uint32_t *values;
  size_t count;
  size_t line_step;
  size_t sample_step;
} block_lines;

/* Each row is one wire of all the lines. */
typedef uint32_t wire_values[ARKLT_MAX_LIFTING_SIZE][ARKLT_MAX_LIFTING_SIZE];

static void apply_steps(const arklt_ladder *ladder, wire_values wires, size_t lines, bool inverse) {
  const uint32_t bits = ladder->bits;
  const int64_t half = (int64_t)1 << (bits - 1);
  for (size_t i = 0; i < ladder->step_count; i++) {
    const arklt_lifting_step step = ladder->steps[inverse ? ladder->step_count - 1 - i : i];
    for (size_t line = 0; line < lines; line++) {
      const int64_t product = (int64_t)step.multiplier * (int32_t)wires[step.source][line];
      const uint32_t lift = (uint32_t)((uint64_t)(product + half) >> bits);
      wires[step.target][line] += inverse ? -lift : lift;
    }
  }
}

static void run_lines(const arklt_ladder *ladder, const block_lines *lines, bool inverse) {
  wire_values wires;
  for (uint32_t n = 0; n < ladder->size; n++)
    for (size_t line = 0; line < lines->count; line++) {
      const uint32_t value = lines->values[line * lines->line_step + n * lines->sample_step];
      wires[inverse ? ladder->order[n] : n][line] =
          inverse ? value * (uint32_t)ladder->signs[n] : value;
    }
  apply_steps(ladder, wires, lines->count, inverse);
  for (uint32_t n = 0; n < ladder->size; n++)
    for (size_t line = 0; line < lines->count; line++)
      lines->values[line * lines->line_step + n * lines->sample_step] =
          inverse ? wires[n][line] : wires[ladder->order[n]][line] * (uint32_t)ladder->signs[n];
}

static arklt_status run(const arklt_lifting *lifting, const int32_t *in, int32_t *out, size_t count,
                        bool inverse) {
  if (!lifting || !in || !out)
    return ARKLT_ERROR_ARGUMENT;
  const size_t width = lifting->ladders[ARKLT_HORIZONTAL].size;
  const size_t height = lifting->ladders[ARKLT_VERTICAL].size;
  for (size_t block = 0; block < count; block++) {
    uint32_t *values = (uint32_t *)out + block * width * height;
    memmove(values, in + block * width * height, width * height * sizeof *values);
    const block_lines lines[2] = {
        [ARKLT_HORIZONTAL] = {values, height, width, 1},
        [ARKLT_VERTICAL] = {values, width, 1, width},
    };
    const arklt_direction first = inverse ? ARKLT_VERTICAL : ARKLT_HORIZONTAL;
    run_lines(&lifting->ladders[first], &lines[first], inverse);
    run_lines(&lifting->ladders[!first], &lines[!first], inverse);
  }
  return ARKLT_OK;
}

arklt_status arklt_lifting_forward(const arklt_lifting *lifting, const int32_t *in, int32_t *out,
                                   size_t count) {
  return run(lifting, in, out, count, false);
}

arklt_status arklt_lifting_inverse(const arklt_lifting *lifting, const int32_t *in, int32_t *out,
                                   size_t count) {
  return run(lifting, in, out, count, true);
}

arklt_status arklt_lifting_create(const arklt_lifting_config *config, arklt_lifting **lifting) {
  if (!config || !lifting)
    return ARKLT_ERROR_ARGUMENT;
  *lifting = NULL;
  arklt_lifting *made = malloc(sizeof *made);
  if (!made)
    return ARKLT_ERROR_MEMORY;
  const uint32_t bits = config->bits ? config->bits : ARKLT_DEFAULT_LIFTING_BITS;
  arklt_status status = arklt_ladder_design(&made->ladders[ARKLT_HORIZONTAL], config->block_width,
                                            config->rho_horizontal, bits);
  if (status == ARKLT_OK)
    status = arklt_ladder_design(&made->ladders[ARKLT_VERTICAL], config->block_height,
                                 config->rho_vertical, bits);
  if (status == ARKLT_OK)
    *lifting = made;
  else
    free(made);
  return status;
}

void arklt_lifting_destroy(arklt_lifting *lifting) {
  free(lifting);
}

arklt_status arklt_lifting_get_constants(const arklt_lifting *lifting, arklt_direction direction,
                                         arklt_lifting_constants *constants) {
  if (!lifting || !constants || (size_t)direction > ARKLT_VERTICAL)
    return ARKLT_ERROR_ARGUMENT;
  const arklt_ladder *ladder = &lifting->ladders[direction];
  *constants = (arklt_lifting_constants){ladder->size,  ladder->bits,  ladder->step_count,
                                         ladder->steps, ladder->order, ladder->signs};
  return ARKLT_OK;
}
