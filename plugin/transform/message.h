/* The fields of element messages about a packet. */
#pragma once

#include <gst/gst.h>

/* A new structure with `timestamp`, `stream-time`, `running-time` and `duration`. */
GstStructure *gst_arklt_report_new(const gchar *name, const GstSegment *segment,
                                   GstClockTime timestamp, GstClockTime duration);

/* Sets a field to a GstValueArray of doubles. */
void gst_arklt_report_array(GstStructure *report, const gchar *field, const gdouble *values,
                            guint count);

/* Appends doubles to a value of GST_TYPE_ARRAY. */
void gst_arklt_array_append(GValue *array, const gdouble *values, guint count);
