/* Runs a graph on numbers, many vectors at a time. */
#pragma once

#include <arklt/graph.h>

/* The registers of one thread, for av_free(); NULL if there is no memory. */
void *arklt_registers_create(const arklt_graph *graph);

/* Transforms `count` contiguous vectors. `in` may equal `out`. */
void arklt_graph_run(const arklt_graph *graph, arklt_precision precision, bool inverse,
                     void *registers, const void *in, void *out, size_t count);
