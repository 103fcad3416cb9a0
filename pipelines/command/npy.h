/* Writes NumPy's .npy format, version 1.0. */
#pragma once

#include <glib.h>
#include <stdio.h>

typedef enum {
  NPY_FLOAT32,
  NPY_FLOAT64,
  NPY_INT32,
  NPY_INT64,
} npy_type;

/* Writes the header of a row-major array of up to four dimensions, whose values the caller then
 * writes in this machine's byte order. All headers have the same length, so a caller that learns
 * the shape late can rewind and write it again. Returns FALSE, with errno set, if writing fails. */
gboolean npy_write_header(FILE *to, npy_type type, const guint64 *shape, size_t dimensions);
