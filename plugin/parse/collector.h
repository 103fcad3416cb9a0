/* Puts each large packet of a pushed stream into one buffer before GstBaseParse sees it.
 *
 * The base class would keep all the pieces and then copy them together, at twice the memory. The
 * bytes go on unchanged and in order, whatever they are. Everything here runs under the sink pad's
 * stream lock. */
#pragma once

#include <gst/gst.h>

typedef struct {
  GstPad *pad;
  GstPadChainFunction chain; /* the base class's */
  GstBuffer *packet;         /* NULL, or the bytes that have come */
  gsize size;                /* of the whole packet */
} GstArkltCollector;

GstFlowReturn gst_arklt_collector_chain(GstArkltCollector *collector, GstBuffer *input);

/* Hands on what has come, ahead of an event. */
GstFlowReturn gst_arklt_collector_drain(GstArkltCollector *collector);

void gst_arklt_collector_clear(GstArkltCollector *collector);
