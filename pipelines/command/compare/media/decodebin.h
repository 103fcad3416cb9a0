/* A source and a decodebin, set up to keep a file's samples and to stop at damage. */
#pragma once

#include "input.h"

#include <gst/gst.h>

/* Adds both to the pipeline, which `input` must outlast, and returns the decodebin. Without an
 * input, the source is a generated clip. */
GstElement *decodebin_add(GstBin *pipeline, const char *path, const media_input *input,
                          GError **error);
