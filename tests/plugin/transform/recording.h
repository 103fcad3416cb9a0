/* Whole pipelines, with a record of the buffers that pass a pad. */
#pragma once

#include "rig.h"

GstElement *pipeline_new(const char *description);

/* Plays to the end; FALSE after an error. The pipeline stays in PLAYING. */
gboolean pipeline_play(GstElement *pipeline);
void pipeline_free(GstElement *pipeline);

/* Fills with copies of the buffers at a pad of the named element. Keep it while the pipeline runs.
 */
GPtrArray *pipeline_record(GstElement *pipeline, const char *element, const char *pad);

/* The current caps of the named element's sink pad, for the caller to g_free(). */
char *pipeline_caps(GstElement *pipeline, const char *element);

/* The same samples at the same times, however audio is cut into buffers. */
void assert_same_recording(const char *caps, GPtrArray *a, GPtrArray *b);
