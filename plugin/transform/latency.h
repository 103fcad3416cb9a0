/* The latency that an element adds. The element keeps the value, under its object lock. */
#pragma once

#include <gst/gst.h>

/* Stores `value`, and tells the pipeline if it is new. */
void gst_arklt_latency_set(GstElement *element, GstClockTime *latency, GstClockTime value);

/* Adds it to upstream's answer, if `question` is a latency query. */
void gst_arklt_latency_add(GstElement *element, const GstClockTime *latency, GstQuery *question);
