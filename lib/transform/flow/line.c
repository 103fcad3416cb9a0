/* Lets plans run the flow graphs. */
#include "transform/line.h"

#include "transform/flow/graph.h"
#include "transform/flow/numbers.h"

#include <libavutil/mem.h>
#include <stdlib.h>

typedef struct {
  arklt_graph *graph;
  arklt_precision precision;
} flow_line;

static arklt_status create(const arklt_line_config *config, void **self) {
  flow_line *line = malloc(sizeof *line);
  if (!line)
    return ARKLT_ERROR_MEMORY;
  line->precision = config->precision;
  const arklt_status status =
      arklt_graph_build(config->form, config->size, 0, config->omit_scale, &line->graph);
  if (status == ARKLT_OK)
    *self = line;
  else
    free(line);
  return status;
}

static void destroy(void *self) {
  flow_line *line = self;
  arklt_graph_destroy(line->graph);
  free(line);
}

static void redesign(void *self, double rho) {
  const flow_line *line = self;
  arklt_constants_redesign(&line->graph->constants, rho);
}

static arklt_status create_scratch(const void *self, void **scratch) {
  const flow_line *line = self;
  *scratch = arklt_registers_create(line->graph);
  return *scratch ? ARKLT_OK : ARKLT_ERROR_MEMORY;
}

static void run_forward(const void *self, void *scratch, const void *in, void *out, size_t count) {
  const flow_line *line = self;
  arklt_graph_run(line->graph, line->precision, false, scratch, in, out, count);
}

static void run_inverse(const void *self, void *scratch, const void *in, void *out, size_t count) {
  const flow_line *line = self;
  arklt_graph_run(line->graph, line->precision, true, scratch, in, out, count);
}

static const double *omitted_scale(const void *self) {
  const flow_line *line = self;
  return line->graph->scale;
}

const arklt_line_class arklt_flow_line = {
    .create = create,
    .destroy = destroy,
    .redesign = redesign,
    .create_scratch = create_scratch,
    .destroy_scratch = av_free,
    .forward = run_forward,
    .inverse = run_inverse,
    .scale = omitted_scale,
};
